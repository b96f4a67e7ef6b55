/* The steps of a search within a window, the ends of a burst, and the traceback. full_plan.c has the
 * metric, and kernels/full_trellis.h the survivors. */
#include "detector/trellis/full_search.h"

#include <float.h>
#include <math.h>
#include <string.h>

static size_t slot_count(const full_search *search)
{
    return search->plan->tables.groups * search->plan->tables.stride;
}

void full_search_place(full_search *search, arena *storage, const sliding_window *window,
                       const full_plan *plan)
{
    const branch_tables *tables = &plan->tables;
    const size_t tx_dims = model_dimensions(window->model);
    const size_t rx_dims = 2 * (size_t)window->rx;
    full_step *step = &search->step;
    search->plan = plan;
    search->depth = window->block + window->lookahead + 2;
    step->tables = tables;
    step->tx_dimensions = (uint32_t)tx_dims;
    step->rx_dimensions = (uint32_t)rx_dims;
    step->feedback_stride = tables->tail_size + round_up(tx_dims, KERNEL_LANES);
    step->direct_weight = window->model->direct_gain * window->model->direct_gain;

    const size_t slots = slot_count(search);
    for (size_t side = 0; side < 2; side++) {
        PLACE(storage, search->sides[side].metrics, slots);
        PLACE(storage, search->sides[side].parents, slots);
        PLACE(storage, search->sides[side].feedback, slots * step->feedback_stride);
    }
    PLACE(storage, step->residuals, rx_dims * slots);
    PLACE(storage, step->centre_metrics, slots);
    PLACE(storage, step->leader_residuals, rx_dims * tables->groups);
    PLACE(storage, step->ceilings, tables->groups);
    PLACE(storage, step->leaders, tables->groups);
    PLACE(storage, step->row_channels, tables->row_mask + 1);
    if (plan->by_midpoints) {
        search->midpoints.tables = &plan->midpoints;
        PLACE(storage, search->midpoints.energies, tables->points * tables->stride);
        PLACE(storage, search->midpoints.projections, tables->stride);
        PLACE(storage, search->midpoints.turned, tables->stride);
        PLACE(storage, search->midpoints.rivals, tables->stride);
    } else {
        PLACE(storage, step->received, (tables->row_mask + 1) * (rx_dims + 1) * tables->stride);
    }
    PLACE(storage, search->direct_costs, tables->stride);
    step->adjoint = PLACE(storage, search->adjoint, rx_dims * tx_dims / 2);
    PLACE(storage, search->path_memory, search->depth * slots);
}

static survivor_set newest_survivors(const full_search *search)
{
    survivor_set side = search->sides[search->side];
    side.nodes = search->path_memory + search->level * slot_count(search);
    return side;
}

/* What the pair (a, b) adds to dimension d of the observation `delay` + 1 steps after its own. */
static float later_term(const full_search *search, uint32_t a, uint32_t b, size_t delay, size_t d)
{
    const branch_tables *tables = &search->plan->tables;
    const size_t tx_dims = search->step.tx_dimensions;
    const size_t row = a & tables->row_mask;
    const size_t place = d * tables->stride + b;
    if (delay == 0)
        return tables->next[row * tx_dims * tables->stride + place] - search->plan->centres[place];
    return tables->tails[(row * tables->points + b) * tables->tail_size + (delay - 1) * tx_dims + d];
}

/* A burst starts from one survivor, the guard. The kernel will add the terms of the pair that leads to it,
 * but no such pair is sent. So the feedback starts as the negative of those terms. */
static void start_burst(full_search *search)
{
    const survivor_set start = newest_survivors(search);
    const size_t tx_dims = search->step.tx_dimensions;
    for (size_t slot = 0; slot < slot_count(search); slot++) {
        start.metrics[slot] = slot == GUARD_SYMBOL ? 0 : INFINITY;
        start.parents[slot] = 0;
    }
    start.nodes[0] = (path_node){GUARD_SYMBOL, 0};
    for (size_t delay = 0; delay + 1 < search->plan->term_count; delay++)
        for (size_t d = 0; d < tx_dims; d++)
            start.feedback[delay * tx_dims + d] = -later_term(search, GUARD_SYMBOL, GUARD_SYMBOL, delay, d);
    search->next = 0;
}

/* The kernel's bound takes Hᴴ, scaled so that its squares stay within the range of a float. */
static void take_channel(full_search *search, const sliding_window *window, uint64_t channel)
{
    full_step *step = &search->step;
    const size_t tx_dims = step->tx_dimensions;
    const size_t rx_dims = step->rx_dimensions;
    step->channel = channel;
    step->matrix = window_matrix(window, channel);
    float largest = FLT_MIN;
    for (size_t i = 0; i < rx_dims * tx_dims / 2; i++)
        largest = fabsf(step->matrix[i]) > largest ? fabsf(step->matrix[i]) : largest;
    for (size_t r = 0; r < rx_dims; r += 2)
        for (size_t t = 0; t < tx_dims; t += 2) {
            search->adjoint[t / 2 * rx_dims + r] = step->matrix[r / 2 * tx_dims + t] / largest;
            search->adjoint[t / 2 * rx_dims + r + 1] = -step->matrix[r / 2 * tx_dims + t + 1] / largest;
        }
    const float rounding_margin = 1.001F;
    step->adjoint_scale = rounding_margin * largest;
}

/* The tables expect P or Q beyond each symbol, but nothing is sent beyond a guard. Adding that mean to the
 * observation cancels it. */
static void add_guard_mean(float *observation, const full_search *search, const float *planes)
{
    const full_step *step = &search->step;
    float mean[MAX_DIMENSIONS];
    float received[MAX_DIMENSIONS];
    for (size_t d = 0; d < step->tx_dimensions; d++)
        mean[d] = planes[d * step->tables->stride + GUARD_SYMBOL];
    kernels()->signal->mix_rows(received, mean, 1, step->matrix, step->rx_dimensions / 2,
                                step->tx_dimensions / 2);
    for (size_t d = 0; d < step->rx_dimensions; d++)
        observation[d] += received[d];
}

static void advance(full_search *search, const sliding_window *window, received_points *points)
{
    const full_plan *plan = search->plan;
    full_step *step = &search->step;
    const ptrdiff_t k = search->next + plan->newest_term;
    const uint64_t channel = window_channel(window, k);
    if (channel != step->channel || !step->matrix)
        take_channel(search, window, channel);
    step->observation = window_observation(window, k);

    float corrected[MAX_DIMENSIONS];
    const bool after_guard = search->next == window->start + (ptrdiff_t)plan->term_count - 1;
    const bool to_guard = search->next == window_horizon(window);
    if (after_guard || to_guard) {
        memcpy(corrected, step->observation, step->rx_dimensions * sizeof(float));
        if (after_guard)
            add_guard_mean(corrected, search, plan->postcursor_mean);
        if (to_guard)
            add_guard_mean(corrected, search, plan->precursor_mean);
        step->observation = corrected;
    }
    step->direct_costs = NULL;
    if (window->model->direct_gain != 0) {
        const point_set *set = received_points_for(points, window, window_channel(window, search->next));
        direct_costs(search->direct_costs, window, search->next, set->planes, set->stride);
        step->direct_costs = search->direct_costs;
    }

    step->before = newest_survivors(search);
    search->side ^= 1;
    search->level = search->level + 1 < search->depth ? search->level + 1 : 0;
    step->after = newest_survivors(search);
    if (plan->by_midpoints) {
        search->midpoints.received = received_points_for(points, window, channel)->planes;
        kernels()->full_trellis->advance_midpoints(step, &search->midpoints);
    } else {
        kernels()->full_trellis->advance(step);
    }
    step->observation = NULL;
    search->next++;
}

/* After a burst's last step, some observations still hold its postcursors. This gives a survivor's metric
 * with those, or stops at some value above `limit`. */
static float closing_metric(const full_search *search, const sliding_window *window, size_t slot, float limit)
{
    const survivor_set last = newest_survivors(search);
    const size_t tx_dims = search->step.tx_dimensions;
    const uint32_t parent = last.parents[slot];
    const uint32_t symbol = (uint32_t)(slot % search->plan->tables.stride);
    float metric = last.metrics[slot];
    ptrdiff_t k = search->next + search->plan->newest_term;
    for (size_t delay = 0; delay + 1 < search->plan->term_count && k < window->end && metric < limit;
         delay++, k++) {
        float signal[MAX_DIMENSIONS];
        float received[MAX_DIMENSIONS];
        for (size_t d = 0; d < tx_dims; d++)
            signal[d] = last.feedback[parent * search->step.feedback_stride + delay * tx_dims + d] +
                        later_term(search, last.nodes[parent].symbol, symbol, delay, d);
        kernels()->signal->mix_rows(received, signal, 1, window_matrix(window, window_channel(window, k)),
                                    window->rx, (uint32_t)tx_dims / 2);
        const float *observation = window_observation(window, k);
        for (size_t d = 0; d < search->step.rx_dimensions; d++)
            metric += (observation[d] - received[d]) * (observation[d] - received[d]);
    }
    return metric;
}

/* The survivor to trace back from. At the end of a curved burst, it must end in the guard. */
static size_t best_slot(const full_search *search, const sliding_window *window)
{
    const float *metrics = newest_survivors(search).metrics;
    const size_t slots = slot_count(search);
    const bool at_guard = search->next > window_horizon(window);
    const size_t first = at_guard ? GUARD_SYMBOL : 0;
    const size_t spacing = at_guard ? search->plan->tables.stride : 1;
    size_t best = first;
    for (size_t slot = first; slot < slots; slot += spacing)
        best = metrics[slot] < metrics[best] ? slot : best;
    if (!window->final || spacing == slots)
        return best;

    float lowest = closing_metric(search, window, best, INFINITY);
    for (size_t slot = first; slot < slots; slot += spacing) {
        const float metric = metrics[slot] < lowest ? closing_metric(search, window, slot, lowest) : INFINITY;
        if (metric < lowest) {
            lowest = metric;
            best = slot;
        }
    }
    return best;
}

static void trace_back(const full_search *search, const sliding_window *window, size_t slot)
{
    uint32_t *decisions = window_decisions(window);
    decisions[search->next - 1] = (uint32_t)(slot % search->plan->tables.stride);
    uint32_t parent = newest_survivors(search).parents[slot];
    size_t level = search->level;
    for (ptrdiff_t k = search->next - 2; k >= 0; k--) {
        const path_node node = search->path_memory[level * slot_count(search) + parent];
        decisions[k] = node.symbol;
        parent = node.parent;
        level = (level > 0 ? level : search->depth) - 1;
    }
}

void full_search_run(full_search *search, const sliding_window *window, received_points *points)
{
    if (window->start == 0)
        start_burst(search);
    search->step.matrix = NULL; /* it may point into the handle that this one is a clone of */
    while (search->next < window_pair_end(window))
        advance(search, window, points);
    trace_back(search, window, best_slot(search, window));
    search->next -= (ptrdiff_t)window->block;
}
