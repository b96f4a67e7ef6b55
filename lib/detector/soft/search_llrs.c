#include "detector/soft/search_llrs.h"

#include <math.h>
#include <string.h>

enum {
    USUAL_CANDIDATES = 2048 /* in a step, which then takes about as long as one of the reduced trellis */
};

/* No prior counts for more, so that a weight still shows what the observations say of its point. */
static const float highest_prior_cost = 30;

/* Noise alone strains a search by less. */
static const double usual_strain = 2;

/* A wider search that leaves more than this share of the strain shows that the model or N0 is at fault. */
static const double least_progress = 0.9;
static const double least_progress_at_full_rank = 0.5; /* where a lost sequence is soon found again */

/* So much strain in each step is noise that N0 lacks, and then counts in the whole window. The strain leaves
 * out a margin for chance, and the best sequence explains some of the noise away. */
static const double lasting_strain = 0.2;
static const double excess_over_strain = 2;

void search_llrs_place(search_llrs *method, arena *storage, const sliding_window *window, const outlook *view)
{
    const size_t stride = window->model->constellation->stride;
    sequence_place(&method->search, storage, window, view);
    PLACE(storage, method->dropped, SMOOTHED_STEPS * stride);
    PLACE(storage, method->lost, SMOOTHED_STEPS * method->search.capacity);
    PLACE(storage, method->prior_costs, stride);
    PLACE(storage, method->shares, 2 * method->search.capacity);
}

/* For each point, or NULL. */
static const float *prior_costs(const search_llrs *method, const soft_window *soft, ptrdiff_t k)
{
    if (!soft_has_priors(soft, (symbol_range){k, k + 1}))
        return NULL;
    const pskh_constellation *points = soft_points(soft);
    float *by_label = soft->ranks;
    by_label[0] = 0;
    for (size_t bit = 0; bit < points->bits; bit++) {
        const float prior = soft_prior_rows(soft, k)[points->bits - 1 - bit];
        const float of_one = fmaxf(prior, 0), of_zero = fmaxf(-prior, 0);
        for (size_t label = 0, known = (size_t)1 << bit; label < known; label++) {
            by_label[known + label] = by_label[label] + of_one;
            by_label[label] += of_zero;
        }
    }
    for (size_t point = 0; point < points->points; point++) {
        const float cost = by_label[points->labels[point]];
        method->prior_costs[point] = cost < highest_prior_cost ? cost : highest_prior_cost;
    }
    return method->prior_costs;
}

static float *dropped_at(const search_llrs *method, const soft_window *soft, ptrdiff_t t)
{
    return method->dropped + (size_t)(t + WARM_UP) % SMOOTHED_STEPS * soft_points(soft)->stride;
}

static float *lost_at(const search_llrs *method, ptrdiff_t t)
{
    return method->lost + (size_t)(t + WARM_UP) % SMOOTHED_STEPS * method->search.capacity;
}

static void step(search_llrs *method, const soft_window *soft)
{
    sequence_search *search = &method->search;
    const ptrdiff_t t = search->t;
    const size_t stride = soft_points(soft)->stride, parents = sequence_history(search, t - 1).count;
    sequence_step(search, &soft->detector->window, prior_costs(method, soft, t));
    float *restrict dropped = dropped_at(method, soft, t), *restrict lost = lost_at(method, t);
    memset(dropped, 0, stride * sizeof *dropped);
    for (size_t s = 0; s < parents; s++) {
        const float *weights = search->weights + s * stride;
        float sums[KERNEL_LANES] = {0};
        for (size_t first = 0; first < stride; first += KERNEL_LANES)
            for (size_t lane = 0; lane < KERNEL_LANES; lane++) {
                dropped[first + lane] += weights[first + lane];
                sums[lane] += weights[first + lane];
            }
        lost[s] = 0;
        for (size_t lane = 0; lane < KERNEL_LANES; lane++)
            lost[s] += sums[lane];
    }
}

/* Turns what the survivors' children have into the survivors' own shares. */
static void share_out(float *shares, search_step nodes)
{
    double kept = 0, total = 0;
    for (size_t s = 0; s < nodes.count; s++) {
        kept += nodes.survivors[s].weight;
        total += shares[s] /= nodes.survivors[s].boost;
    }
    for (size_t s = 0; s < nodes.count; s++)
        shares[s] = (float)(shares[s] * kept / total);
}

/* Sets one lane of the costs. */
static void find_costs(const search_llrs *method, const soft_window *soft, ptrdiff_t t, size_t lane,
                       const float *shares)
{
    const pskh_constellation *points = soft_points(soft);
    const search_step nodes = sequence_history(&method->search, t);
    const float *priors = prior_costs(method, soft, t);
    float *weights = dropped_at(method, soft, t);
    for (size_t s = 0; s < nodes.count; s++)
        weights[nodes.survivors[s].symbol] += shares[s];
    for (size_t point = 0; point < points->points; point++)
        soft->costs[points->labels[point] * SYMBOL_BATCH + lane] =
            -logf(weights[point] + 1e-35F) - (priors ? priors[point] : 0);
}

/* From the newest step back to the batch. */
static void smooth(search_llrs *method, const soft_window *soft, symbol_range batch)
{
    sequence_search *search = &method->search;
    const sliding_window *window = &soft->detector->window;
    float *shares = method->shares, *older = shares + search->capacity;
    sequence_decide(search, window, sequence_rank(shares, search, window), batch.first);
    for (ptrdiff_t t = search->t - 1; t >= batch.first; t--) {
        const search_step nodes = sequence_history(search, t);
        share_out(shares, nodes);
        if (t < batch.end)
            find_costs(method, soft, t, (size_t)(t - batch.first), shares);
        memcpy(older, lost_at(method, t), sequence_history(search, t - 1).count * sizeof *older);
        for (size_t s = 0; s < nodes.count; s++)
            older[nodes.survivors[s].parent] += shares[s];
        memcpy(shares, older, sequence_history(search, t - 1).count * sizeof *shares);
    }
}

static void search_window(search_llrs *method, soft_window *soft, float *llrs, size_t count, size_t width,
                          double noise_factor)
{
    const sliding_window *window = &soft->detector->window;
    sequence_start(&method->search, window, width, (noise_levels){soft_inverse_n0(soft), 1, noise_factor});
    for (symbol_range rest = {0, (ptrdiff_t)count}; rest.first < rest.end; rest.first += SYMBOL_BATCH) {
        while (method->search.t < position_min(rest.first + SMOOTHED_STEPS, window_horizon(window)))
            step(method, soft);
        smooth(method, soft, first_batch(rest));
        batch_llrs(llrs + rest.first * soft_points(soft)->bits, soft, first_batch(rest), NULL);
    }
}

void search_llrs_write(search_llrs *method, soft_window *soft, float *llrs, size_t count)
{
    const sequence_search *search = &method->search;
    const size_t first_width = size_max(USUAL_CANDIDATES / soft_points(soft)->stride, FEW_SURVIVORS);
    double strain = INFINITY;
    for (size_t width = first_width;; width *= WIDENING) {
        search_window(method, soft, llrs, count, width, 1);
        if (search->strain < usual_strain || search->strain > least_progress * strain ||
            width >= search->capacity)
            break;
        if (search->metric.size == search->metric.inputs &&
            search->strain >= fmin(lasting_strain * (double)search->t, least_progress_at_full_rank * strain))
            break;
        strain = search->strain;
    }
    const double mean_strain = search->strain / (double)search->t;
    if (mean_strain >= lasting_strain)
        search_window(method, soft, llrs, count, first_width, excess_over_strain * exp(mean_strain));
}
