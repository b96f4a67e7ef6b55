#include "detector/sequence/search.h"

#include "core/matrix.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    USUAL_SURVIVORS = 256, /* the most, unless the points are crowded */
    USUAL_CANDIDATES = 1 << 17,
    CACHED_FLOATS = 1 << 17,
};

/* Of the heaviest candidate's. Later arcs are not quite Gaussian, so it lies far below any rate that counts.
 */
static const float negligible_weight = 1e-9F;

/* By so many deviations a metric may exceed its mean before the excess counts. */
static const float usual_deviations = 3;

/* Where one antenna receives several, wrong sequences look right for longest. */
static size_t capacity_for(const sliding_window *window)
{
    const pskh_constellation *points = window->model->constellation;
    const size_t usual =
        size_min(size_max(USUAL_CANDIDATES / points->stride, FEW_SURVIVORS), USUAL_SURVIVORS);
    return window->rx == 1 && points->antennas > 1 && points->points <= MOST_CROWDING
               ? size_max(usual, points->points)
               : usual;
}

void sequence_place(sequence_search *search, arena *storage, const sliding_window *window,
                    const outlook *view)
{
    const signal_model *model = window->model;
    const sequence_metric *metric = &search->metric;
    const size_t stride = model->constellation->stride, dimensions = model_dimensions(model);
    const size_t capacity = capacity_for(window);
    const size_t pairs = size_max(stride, capacity);
    metric_place(&search->metric, storage, window, view);
    search->view = view;
    search->capacity = capacity;
    search->rows =
        size_max(view->rows, (size_t)(model->last + 1 - view->first) * signal_model_vectors(model));
    search->slots = size_min(size_max(CACHED_FLOATS / (2 * metric->reduced * stride), 1),
                             model_is_curved(model) ? model->constellation->points : 1);
    PLACE(storage, search->history, SEARCH_HISTORY * capacity);
    PLACE(storage, search->settled, capacity);
    PLACE(storage, search->biases, capacity);
    PLACE(storage, search->bases, capacity);
    PLACE(storage, search->spare, 2 * capacity);
    for (size_t side = 0; side < 2; side++)
        PLACE(storage, search->pending[side], search->rows * dimensions * capacity);
    PLACE(storage, search->residuals, 2 * metric->size * capacity);
    PLACE(storage, search->projected, 2 * metric->reduced * capacity);
    PLACE(storage, search->weights, capacity * stride);
    PLACE(storage, search->listed, capacity * stride);
    PLACE(storage, search->from, pairs);
    PLACE(storage, search->to, pairs);
    PLACE(storage, search->arcs, (2 * dimensions + 1) * pairs);
    PLACE(storage, search->basis, 2 * metric->reduced * stride);
    PLACE(storage, search->responses, search->slots * 2 * metric->reduced * stride);
    PLACE(storage, search->holders, search->slots);
}

static size_t stride_of(search_step step)
{
    return round_up(step.count, KERNEL_LANES);
}

static float *pending_after(const sequence_search *search, ptrdiff_t t)
{
    return search->pending[(size_t)t % 2];
}

/* The pairs of `from` and `to`. A linear model's terms weigh the newer point in place of the midpoint. */
static void describe_pairs(const sequence_search *search, const signal_model *model, size_t stride)
{
    const size_t dimensions = model_dimensions(model);
    const float *rows = model->constellation->rows;
    if (model_is_curved(model)) {
        kernels()->arcs->describe(search->arcs, stride, search->from, search->to, stride, rows,
                                  (uint32_t)dimensions);
        return;
    }
    kernels()->varying->planes_of_rows(search->arcs, stride, rows, dimensions, search->to, stride,
                                       dimensions);
    memset(search->arcs + dimensions * stride, 0, (dimensions + 1) * stride * sizeof(float));
}

/* Adds the pairs that end in the symbols `to` to the e of step t. */
static void add_pairs(const sequence_search *search, const signal_model *model, ptrdiff_t t, size_t stride,
                      size_t oldest_row)
{
    const size_t dimensions = model_dimensions(model);
    describe_pairs(search, model, stride);
    for (size_t row = oldest_row; row < search->rows; row++) {
        const arc_term term = outlook_term(search->view, model, row);
        kernels()->arcs->weigh(pending_after(search, t) + (row - oldest_row) * dimensions * stride, stride,
                               search->arcs, stride, &term, true, (uint32_t)dimensions);
    }
}

/* Ends step t, whose survivors are listed: they inherit e, and the outlook moves on. */
static void advance(sequence_search *search, const signal_model *model, size_t count, bool has_pair)
{
    const ptrdiff_t t = search->t++;
    search->counts[(size_t)t % SEARCH_HISTORY] = count;
    const search_step old = sequence_history(search, t - 1), step = sequence_history(search, t);
    const size_t stride = stride_of(step), vectors = signal_model_vectors(model);
    const size_t left = vectors * model_dimensions(model), planes = search->rows * model_dimensions(model);
    float *pending = pending_after(search, t);
    memset(pending, 0, planes * stride * sizeof *pending);
    for (size_t s = 0; s < stride; s++) {
        const survivor *child = step.survivors + size_min(s, count - 1);
        const float *inherited = pending_after(search, t - 1) + child->parent;
        search->from[s] = old.survivors[child->parent].symbol;
        search->to[s] = child->symbol;
        for (size_t plane = left; s < count && plane < planes; plane++)
            pending[(plane - left) * stride + s] = inherited[plane * stride_of(old)];
    }
    if (has_pair)
        add_pairs(search, model, t, stride, vectors);
}

void sequence_start(sequence_search *search, const sliding_window *window, size_t width, noise_levels noise)
{
    const signal_model *model = window->model;
    const ptrdiff_t first = position_max(window->start, -WARM_UP);
    window_decisions(window)[window_horizon(window)] = GUARD_SYMBOL;
    search->width = size_min(width, search->capacity);
    search->noise = noise;
    search->excess = 1;
    search->strain = 0;
    search->settled[0] = search->biases[0] = 0;
    search->t = position_max(window->start, first + search->view->first - model->last) - 1;
    search->counts[(size_t)(search->t - 1) % SEARCH_HISTORY] = 1;
    sequence_history(search, search->t - 1).survivors[0] = (survivor){0};
    memset(pending_after(search, search->t - 1), 0,
           search->rows * model_dimensions(model) * KERNEL_LANES * sizeof(float));
    for (bool has_pair = false; search->t < first; has_pair = true) {
        sequence_history(search, search->t).survivors[0] =
            (survivor){0, window_decisions(window)[search->t], 1, 1};
        advance(search, model, 1, has_pair);
    }
}

static void add_squares(float *restrict sums, const float *planes, size_t count, size_t stride, float sign)
{
    for (size_t plane = 0; plane < count; plane++, planes += stride)
        for (size_t s = 0; s < stride; s++)
            sums[s] += sign * planes[s] * planes[s];
}

/* ρ for the survivors, with ‖ρ‖² as their bases. */
static void find_residuals(sequence_search *search, const sliding_window *window, const float *pending)
{
    const sequence_metric *metric = &search->metric;
    const size_t stride = stride_of(sequence_history(search, search->t - 1));
    metric_enter(&search->metric, window, search->view, search->t, search->noise);
    kernels()->signal->mix_planes(search->residuals, pending, stride, metric->whitened, metric->size,
                                  metric->inputs);
    for (size_t d = 0; d < 2 * (size_t)metric->size; d++) {
        float *restrict plane = search->residuals + d * stride;
        for (size_t s = 0; s < stride; s++)
            plane[s] = metric->target[d] - plane[s];
    }
    memset(search->bases, 0, stride * sizeof(float));
    add_squares(search->bases, search->residuals, 2 * (size_t)metric->size, stride, 1);
}

static const float *responses_from(const sequence_search *search, const signal_model *model, uint32_t a)
{
    const pskh_constellation *points = model->constellation;
    const sequence_metric *metric = &search->metric;
    const size_t slot = a % search->slots, stride = points->stride, dimensions = model_dimensions(model);
    const uint64_t holder = metric->edition * points->points + (model_is_curved(model) ? a : 0);
    float *responses = search->responses + slot * 2 * metric->reduced * stride;
    if (search->holders[slot] == holder)
        return responses;
    search->holders[slot] = holder;
    for (size_t b = 0; b < stride; b++) {
        search->from[b] = a;
        search->to[b] = (uint32_t)b & (points->points - 1);
    }
    describe_pairs(search, model, stride);
    for (size_t j = 0; j < search->view->rank; j++)
        kernels()->arcs->weigh(search->basis + j * dimensions * stride, stride, search->arcs, stride,
                               search->view->basis + j, false, (uint32_t)dimensions);
    kernels()->signal->mix_planes(responses, search->basis, stride, metric->root, metric->reduced,
                                  metric->reduced);
    return responses;
}

static void weigh_candidates(sequence_search *search, const signal_model *model, const float *prior_costs)
{
    const sequence_metric *metric = &search->metric;
    const pskh_constellation *points = model->constellation;
    const search_step old = sequence_history(search, search->t - 1);
    const size_t stride = stride_of(old), dimensions = 2 * (size_t)metric->reduced;
    const float scale = 1 / search->excess;
    kernels()->signal->mix_planes(search->projected, search->residuals, stride, metric->projection,
                                  metric->reduced, metric->size);
    add_squares(search->bases, search->projected, dimensions, stride, -1);
    for (size_t s = 0; s < old.count; s++) {
        float z[MAX_DIMENSIONS], *restrict costs = search->weights + s * points->stride;
        for (size_t d = 0; d < dimensions; d++)
            z[d] = search->projected[d * stride + s];
        kernels()->points->distances(costs, z, responses_from(search, model, old.survivors[s].symbol),
                                     points->stride, (uint32_t)dimensions);
        const float base = search->biases[s] + scale * (search->settled[s] + search->bases[s]);
        for (size_t b = 0; b < points->stride; b++)
            costs[b] = base + scale * costs[b] + (prior_costs ? prior_costs[b] : 0);
        for (size_t b = points->points; b < points->stride; b++)
            costs[b] = HIGHEST_COST;
    }
}

/* τ, from above. It stops a little early, which leaves a few places empty and no bias. */
static float find_threshold(const sequence_search *search, size_t listed)
{
    float threshold = INFINITY;
    for (size_t heavy = 0, before = SIZE_MAX; before == SIZE_MAX || heavy > before + search->width / 16;) {
        float light = 0;
        before = isinf(threshold) ? SIZE_MAX : heavy;
        heavy = 0;
        for (size_t i = 0; i < listed; i++) {
            const float weight = search->weights[search->listed[i]];
            heavy += weight >= threshold;
            light += weight < threshold ? weight : 0;
        }
        if (heavy >= search->width)
            break;
        threshold = light / (float)(search->width - heavy);
    }
    return threshold;
}

/* Gives the number of survivors. The sampling is systematic, from a start that the golden ratio spreads. */
static size_t select_survivors(const sequence_search *search, size_t stride, size_t listed)
{
    survivor *survivors = sequence_history(search, search->t).survivors;
    const float threshold = listed > search->width ? find_threshold(search, listed) : 0;
    float due = threshold * (float)((uint32_t)search->t * 0x9E3779B9U >> 8) * 0x1p-24F;
    size_t count = 0;
    for (size_t i = 0; i < listed && count < search->width; i++) {
        const uint32_t place = search->listed[i];
        const float weight = search->weights[place];
        if (weight < threshold) {
            due -= weight;
            if (due > 0)
                continue;
            due += threshold;
        }
        survivors[count++] = (survivor){place / (uint32_t)stride, place % (uint32_t)stride, weight,
                                        weight < threshold ? threshold / weight : 1};
        search->weights[place] = 0;
    }
    return count;
}

/* The excess sets in gradually, up to the ratio of the metric to its mean. */
static void count_excess(sequence_search *search, float least_metric)
{
    const float values = (float)search->metric.observed;
    const float beyond = fmaxf(least_metric / (values + usual_deviations * sqrtf(values) + 1), 1);
    search->excess = fmaxf(fminf(beyond * beyond, least_metric / fmaxf(values, 1)), 1);
    search->strain += logf(beyond);
}

/* Gives the survivors their parents' costs, less those of the heaviest. */
static void inherit_costs(sequence_search *search, const signal_model *model, size_t count,
                          const float *prior_costs, float lowest)
{
    const survivor *survivors = sequence_history(search, search->t).survivors;
    const size_t stride = stride_of(sequence_history(search, search->t - 1));
    size_t best = 0;
    float *settled = search->spare, *biases = search->spare + count;
    for (size_t s = 0; s < count; s++) {
        best = survivors[s].weight > survivors[best].weight ? s : best;
        biases[s] =
            search->biases[survivors[s].parent] + (prior_costs ? prior_costs[survivors[s].symbol] : 0);
    }
    count_excess(search, (lowest - logf(survivors[best].weight) - biases[best]) * search->excess -
                             search->settled[survivors[best].parent]);
    add_squares(search->settled, search->residuals, 2 * search->metric.modes * signal_model_vectors(model),
                stride, 1);
    for (size_t s = 0; s < count; s++)
        settled[s] = search->settled[survivors[s].parent];
    for (size_t s = 0; s < count; s++) {
        search->settled[s] = settled[s] - settled[best];
        search->biases[s] = biases[s] - biases[best] - logf(survivors[s].boost);
    }
}

void sequence_step(sequence_search *search, const sliding_window *window, const float *prior_costs)
{
    const signal_model *model = window->model;
    const size_t stride = model->constellation->stride;
    const size_t candidates = sequence_history(search, search->t - 1).count * stride;
    find_residuals(search, window, pending_after(search, search->t - 1));
    weigh_candidates(search, model, prior_costs);
    float lowest = 0;
    kernels()->soft->soft_min(search->spare, KERNEL_LANES,
                              &(cost_grid){search->weights, 1, candidates / KERNEL_LANES, KERNEL_LANES},
                              true);
    for (size_t lane = 0; lane < KERNEL_LANES; lane++)
        lowest = lane == 0 || search->spare[lane] < lowest ? search->spare[lane] : lowest;
    const size_t listed = kernels()->points->at_most(search->listed, search->weights, candidates,
                                                     lowest - logf(negligible_weight));
    kernels()->soft->posterior(search->weights, candidates, 1);
    const size_t count = select_survivors(search, stride, listed);
    inherit_costs(search, model, count, prior_costs, lowest);
    advance(search, model, count, true);
}

/* Behind the last symbol nothing is unknown. */
static void close_burst(float *costs, sequence_search *search, const sliding_window *window)
{
    const signal_model *model = window->model;
    const search_step last = sequence_history(search, search->t - 1);
    const size_t stride = stride_of(last);
    float *pending = pending_after(search, search->t);
    memcpy(pending, pending_after(search, search->t - 1),
           search->rows * model_dimensions(model) * stride * sizeof *pending);
    for (size_t s = 0; s < stride; s++) {
        search->from[s] = last.survivors[size_min(s, last.count - 1)].symbol;
        search->to[s] = GUARD_SYMBOL;
    }
    if (model_is_curved(model))
        add_pairs(search, model, search->t, stride, 0);
    find_residuals(search, window, pending);
    float least = INFINITY;
    for (size_t s = 0; s < last.count; s++)
        least = fminf(least, search->bases[s]);
    count_excess(search, least);
    for (size_t s = 0; s < last.count; s++)
        costs[s] = search->biases[s] + (search->settled[s] + search->bases[s]) / search->excess;
}

size_t sequence_rank(float *probabilities, sequence_search *search, const sliding_window *window)
{
    const search_step last = sequence_history(search, search->t - 1);
    for (size_t s = 0; s < stride_of(last); s++)
        probabilities[s] =
            s < last.count ? -logf(last.survivors[s].weight * last.survivors[s].boost) : HIGHEST_COST;
    if (window->final && search->t == window_horizon(window))
        close_burst(probabilities, search, window);
    kernels()->soft->posterior(probabilities, stride_of(last), 1);
    size_t best = 0;
    for (size_t s = 0; s < last.count; s++)
        best = probabilities[s] > probabilities[best] ? s : best;
    return best;
}

void sequence_decide(const sequence_search *search, const sliding_window *window, size_t chosen,
                     ptrdiff_t first)
{
    for (ptrdiff_t t = search->t - 1; t >= first; t--) {
        const survivor *node = sequence_history(search, t).survivors + chosen;
        window_decisions(window)[t] = node->symbol;
        chosen = node->parent;
    }
}
