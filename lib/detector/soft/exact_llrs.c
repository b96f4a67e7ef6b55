#include "detector/soft/exact_llrs.h"

#include "modulator/rows.h"

enum {
    LEAST_TREE_POINTS = 16384, /* fewer are summed as fast all at once */
    SUM_COST = 8,              /* of a point in such a sum, beside one for each of its dimensions */
    MOST_MISSES = 3,           /* of the sums over the leaves, after which a batch is left to the search */
    COST_PER_STEP = 300,       /* of a tree search, in the same units */
};

void exact_llrs_place(exact_llrs *method, arena *storage, const sliding_window *window)
{
    const pskh_constellation *points = window->model->constellation;
    PLACE(storage, method->labeled_points, 2 * points->antennas * points->stride);
    for (size_t d = 0; storage->block && d < 2 * (size_t)points->antennas; d++)
        for (size_t p = 0; p < points->points; p++)
            method->labeled_points[d * points->stride + points->labels[p]] =
                window->model->taps[0] * points->planes[d * points->stride + p];
    received_place(&method->received, storage, window, method->labeled_points);
    method->received.channel = NO_CHANNEL;
}

/* The search gets about as long as the sums over all points would take, and gives false if that is too
 * short. */
static bool search_tree_llrs(const soft_window *soft, float *llrs, symbol_range batch)
{
    const sliding_window *window = &soft->detector->window;
    const pskh_constellation *points = soft_points(soft);
    size_t budget = SYMBOL_BATCH * points->points * (window->observation_size + SUM_COST) / COST_PER_STEP;
    const bool has_priors = soft_has_priors(soft, batch);
    size_t misses = 0;
    for (ptrdiff_t k = batch.first; k < batch.end; k++, llrs += points->bits) {
        const tree_demapping demapping = {.observation = window_observation(window, k),
                                          .inverse_n0 = soft_inverse_n0(soft)[k],
                                          .priors = has_priors ? soft_prior_rows(soft, k) : NULL,
                                          .bits = points->bits,
                                          .max_log = soft->max_log,
                                          .saturates = soft->saturates};
        const search_tree *tree =
            tree_for(&soft->detector->symbol_wise.tree, window, window_channel(window, k), USUAL_RIDGE);
        if (misses < MOST_MISSES && kernels()->tree->sum_leaves(llrs, &demapping, tree))
            continue;
        misses++;
        if (!kernels()->tree->llrs(llrs, &demapping, tree, &budget))
            return false;
    }
    return true;
}

static bool direct_llrs(exact_llrs *method, const soft_window *soft, float *llrs, symbol_range batch)
{
    const kernel_set *set = kernels();
    const sliding_window *window = &soft->detector->window;
    const detector_plan *plan = soft->detector->plan;
    const symbol_wise_search *search = &soft->detector->symbol_wise;
    const pskh_constellation *points = soft_points(soft);
    const bool varies = window_channel(window, batch.first) != window_channel(window, batch.end - 1);
    if (soft->max_log || points->points < KERNEL_LANES ||
        (varies && (!plan->features.values || plan->scaled_points)))
        return false;
    observed_batch observed = {.observations = soft->observation_planes,
                               .dimensions = 2 * window->rx,
                               .form = &(quadratic_form){search->gram, search->correlation, NULL},
                               .features = &plan->features};
    set->varying->planes_from_rows(soft->observation_planes, SYMBOL_BATCH,
                                   window_observation(window, batch.first), observed.dimensions,
                                   range_length(batch), observed.dimensions);
    if (varies) {
        window_matrix_planes(soft->channels.values, SYMBOL_BATCH, window, batch);
        set->varying->grams(search->gram.values, range_length(batch), &soft->channels);
        set->varying->mix_adjoint(search->correlation, soft->observation_planes, range_length(batch),
                                  &soft->channels);
    } else {
        observed.received =
            received_points_for(&method->received, window, window_channel(window, batch.first));
    }
    float planes[MAX_LABEL_BITS * SYMBOL_BATCH];
    if (!set->batch->direct_llrs(planes, &observed,
                                 &(llr_batch){.costs = soft->costs,
                                              .scale = soft_inverse_n0(soft) + batch.first,
                                              .priors = batch_priors(soft, batch),
                                              .bits = points->bits,
                                              .symbols = range_length(batch),
                                              .scratch = soft->ranks}))
        return false;
    rows_from_planes(llrs, points->bits, planes, SYMBOL_BATCH, range_length(batch), points->bits);
    return true;
}

void exact_llrs_write(exact_llrs *method, soft_window *soft, float *llrs, size_t count)
{
    const pskh_constellation *points = soft_points(soft);
    const pskh_constellation *product = soft->detector->plan->product;
    const bool has_tree =
        product && product->fingerprint == points->fingerprint && points->points >= LEAST_TREE_POINTS;
    for (symbol_range rest = {0, (ptrdiff_t)count}; rest.first < rest.end; rest.first += SYMBOL_BATCH) {
        const symbol_range batch = first_batch(rest);
        float *out = llrs + batch.first * points->bits;
        if ((has_tree && search_tree_llrs(soft, out, batch)) || direct_llrs(method, soft, out, batch))
            continue;
        batch_distances(soft, batch, window_observation(&soft->detector->window, batch.first));
        batch_llrs(out, soft, batch, soft_inverse_n0(soft) + batch.first);
    }
}
