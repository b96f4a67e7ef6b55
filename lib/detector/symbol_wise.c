#include "detector/symbol_wise.h"

#include <math.h>
#include <string.h>

enum {
    WHOLE_ROUNDS = 48,    /* rows that fill the rounds of any kernel */
    LONG_RUN = 4,         /* of equal matrices, from which it pays to pass the points through each */
    FULL_PER_STEP = 1600, /* products of a full search, in twice the time of one step of the tree */
};

static bool has_slabs(const detector_plan *plan)
{
    return plan->model->constellation->points >= SLAB_LEAST_POINTS;
}

static bool has_tree(const detector_plan *plan)
{
    return plan->product != NULL;
}

static bool has_batches(const detector_plan *plan)
{
    return plan->features.values && !plan->scaled_points && !has_tree(plan);
}

void symbol_wise_place(symbol_wise_search *search, arena *storage, const sliding_window *window,
                       const detector_plan *plan)
{
    const pskh_constellation *points = plan->model->constellation;
    search->plan = plan;
    if (has_slabs(plan))
        slab_search_place(&search->slabs, storage, window);
    if (has_tree(plan)) {
        tree_search_place(&search->tree, storage, window, plan->product, plan->model->taps[0]);
        PLACE(storage, search->open_places, SLAB_MOST_ROWS);
        PLACE(storage, search->open_rows, SLAB_MOST_ROWS * window->observation_size);
        PLACE(storage, search->open_symbols, SLAB_MOST_ROWS);
    }
    if (!plan->features.values)
        return;
    search->channels = (matrix_planes){NULL, SYMBOL_BATCH, window->rx, points->antennas};
    search->gram = (matrix_planes){NULL, SYMBOL_BATCH, points->antennas, points->antennas};
    PLACE(storage, search->channels.values, matrix_plane_count(&search->channels) * SYMBOL_BATCH);
    PLACE(storage, search->gram.values, matrix_plane_count(&search->gram) * SYMBOL_BATCH);
    PLACE(storage, search->observations, window->observation_size * SYMBOL_BATCH);
    PLACE(storage, search->correlation, 2 * points->antennas * SYMBOL_BATCH);
    PLACE(storage, search->costs, has_batches(plan) ? points->stride * SYMBOL_BATCH : 0);
}

static void search_all(symbol_wise_search *search, uint32_t *symbols, const float *rows, size_t count,
                       const sliding_window *window, received_points *points)
{
    const point_set *set = received_points_for(points, window, window->channel);
    if (has_slabs(search->plan) && count >= SLAB_LEAST_ROWS)
        slab_search_run(&search->slabs, symbols, rows, count, points);
    else
        kernels()->points->nearest(symbols, rows, count, set);
}

/* The tree gets half the time that a full search takes for an observation, and leaves the rest to that. So a
 * singular channel or strong noise costs little more than without a tree. */
static void search_tree_first(symbol_wise_search *search, uint32_t *symbols, const float *rows, size_t count,
                              const sliding_window *window, received_points *points)
{
    const size_t size = window->observation_size;
    const size_t budget = points->set.count * (size + 3) / FULL_PER_STEP;
    const search_tree *tree = tree_for(&search->tree, window, window->channel, USUAL_RIDGE);
    const tree_kernels *loops = kernels()->tree;
    size_t open = 0;
    for (size_t k = 0; k < count; k++) {
        uint32_t path[MAX_LABEL_BITS], label = 0;
        float radius = INFINITY;
        if (loops->nearest(path, &radius, rows + k * size, tree, budget) && radius < INFINITY) {
            for (size_t level = 0; level < tree->depth; level++)
                label |= tree->labels[path[level]];
            symbols[k] = search->plan->product->symbol_of_label[label];
            continue;
        }
        memcpy(search->open_rows + open * size, rows + k * size, size * sizeof *rows);
        search->open_places[open++] = (uint32_t)k;
    }
    if (open > 0)
        search_all(search, search->open_symbols, search->open_rows, open, window, points);
    for (size_t i = 0; i < open; i++)
        symbols[search->open_places[i]] = search->open_symbols[i];
}

/* Observations that must be cleaned borrow the window's buffer. */
static bool decide_run(symbol_wise_search *search, uint32_t *symbols, const float *observations, size_t count,
                       const sliding_window *window, received_points *points)
{
    const size_t part =
        has_slabs(search->plan) ? SLAB_MOST_ROWS : window->block / WHOLE_ROUNDS * WHOLE_ROUNDS;
    bool finite = true;
    for (size_t done = 0, rows = 0; done < count; done += rows) {
        rows = size_min(part, count - done);
        const float *values = observations + done * window->observation_size;
        if (!kernels()->signal->bounded(values, rows * window->observation_size, MAX_SAMPLE)) {
            rows = size_min(rows, window->block);
            values =
                memcpy(window->observation_buffer, values, rows * window->observation_size * sizeof *values);
            finite &= zero_beyond(window->observation_buffer, rows * window->observation_size, MAX_SAMPLE);
        }
        (has_tree(search->plan) ? search_tree_first : search_all)(search, symbols + done, values, rows,
                                                                  window, points);
    }
    return finite;
}

/* Far more than rounding can do to a cost, on this way or the other. */
static void find_tolerances(float *restrict tolerances, const symbol_wise_search *search)
{
    const size_t tx = search->gram.columns;
    memset(tolerances, 0, SYMBOL_BATCH * sizeof *tolerances);
    for (size_t t = 0; t < tx; t++)
        for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
            tolerances[lane] += 2 * search->plan->features.peak_energy *
                                search->gram.values[2 * t * (tx + 1) * SYMBOL_BATCH + lane];
    for (size_t d = 0; d < 2 * (size_t)search->channels.rows; d++)
        for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
            tolerances[lane] +=
                search->observations[d * SYMBOL_BATCH + lane] * search->observations[d * SYMBOL_BATCH + lane];
    for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
        tolerances[lane] *= 0x1p-17F;
}

/* Takes ‖H·x‖² from Hᴴ·H, so that the points need not pass through each H. That rounds otherwise, so near
 * ties are decided again as a single observation would be. */
static void decide_batch(symbol_wise_search *search, uint32_t *symbols, const float *observations,
                         const float *matrices, size_t count, sliding_window *window, received_points *points)
{
    const kernel_set *set = kernels();
    const pskh_constellation *sent = window->model->constellation;
    const size_t size = window->observation_size;
    const size_t matrix_size = window_matrix_size(window);
    set->varying->planes_from_rows(search->channels.values, SYMBOL_BATCH, matrices, matrix_size, count,
                                   matrix_size);
    set->varying->planes_from_rows(search->observations, SYMBOL_BATCH, observations, size, count, size);
    set->varying->grams(search->gram.values, count, &search->channels);
    set->varying->mix_adjoint(search->correlation, search->observations, count, &search->channels);
    set->batch->quadratic_costs(search->costs, &(quadratic_form){search->gram, search->correlation, NULL},
                                &search->plan->features);
    uint32_t labels[SYMBOL_BATCH];
    float margins[SYMBOL_BATCH];
    float tolerances[SYMBOL_BATCH];
    set->batch->lowest(labels, margins, search->costs, sent->bits);
    find_tolerances(tolerances, search);
    for (size_t k = 0; k < count; k++) {
        symbols[k] = sent->symbol_of_label[labels[k]];
        if (margins[k] > tolerances[k])
            continue;
        window_set_channel(window, matrices + k * matrix_size);
        search_all(search, symbols + k, observations + k * size, 1, window, points);
    }
}

bool symbol_wise_decide(symbol_wise_search *search, uint32_t *symbols, const float *observations,
                        const float *matrices, size_t count, sliding_window *window, received_points *points)
{
    if (!matrices)
        return decide_run(search, symbols, observations, count, window, points);
    const size_t matrix_size = window_matrix_size(window);
    bool finite = true;
    for (size_t done = 0, taken = 0; done < count; done += taken) {
        const float *rows = observations + done * window->observation_size;
        const size_t batch = size_min(SYMBOL_BATCH, count - done);
        taken = window_take_channel(window, matrices + done * matrix_size, count - done);
        if (taken < LONG_RUN && taken < batch && has_batches(search->plan) &&
            kernels()->signal->bounded(rows, batch * window->observation_size, MAX_SAMPLE)) {
            taken = batch;
            decide_batch(search, symbols + done, rows, matrices + done * matrix_size, batch, window, points);
        } else {
            finite &= decide_run(search, symbols + done, rows, taken, window, points);
        }
    }
    if (count > 0)
        window_set_channel(window, matrices + (count - 1) * matrix_size);
    return finite;
}
