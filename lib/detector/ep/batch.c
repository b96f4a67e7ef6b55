#include "detector/ep/batch.h"

#include "core/matrix.h"
#include "modulator/rows.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    STEPS_PER_LEVEL = 16,   /* of a tree search, which then takes about as long as the rounds */
    STEPS_PER_GUESS = 8,    /* and for each value of the factors that the channel does not show */
    MOST_GUESSED_BITS = 17, /* with more it would take over 10 ms for a symbol */
    MOST_BLIND_BITS = 20,   /* with more it would hardly ever succeed */
    LATTICE_GUESSES = 4,    /* of N0 */
    MOST_RUNS = 12,         /* of the rounds, at ever lower guesses of N0 */
};

/* Between two squared radii that the tree tries, and between two guesses of N0. */
static const float radius_step = 16, n0_step = 4;

static const double lattice_step = 32; /* between its guesses of N0 */

static const float sure_share = 1e-3F;  /* of the squared distance of two points, as a variance */
static const float least_gain = 1e-24F; /* of ‖H‖², which keeps those guesses above 0 */

/* Of the surprise. Noise exceeds it for one symbol in a hundred. */
static const float surprising_deviations = 3;

/* The most that a right bit costs on average, in nats, under a prior that is true to its size. */
static const float prior_cost_per_bit = 0.28F;

/* λ over the MMSE's. A smaller one keeps the penalties below the noise. */
static const double ridge_share = 0.25;

static size_t budget_of(const tree_search *tree)
{
    return STEPS_PER_LEVEL * tree->tree.depth +
           (tree->blind_bits <= MOST_BLIND_BITS
                ? (size_t)STEPS_PER_GUESS << size_min(tree->blind_bits, MOST_GUESSED_BITS)
                : 0);
}

static bool needs_lattice(const ep_search *search)
{
    return search->grid.points && search->tree.blind_bits > MOST_GUESSED_BITS;
}

/* Puts the lattice's guess into `points` if it fits better than `*misfit`, which it then lowers. */
static void guess_lane(uint32_t *points, double *misfit, ep_search *search, const sliding_window *window,
                       ptrdiff_t first, size_t lane, double n0)
{
    const size_t size = 2 * (size_t)window->rx;
    float observation[MAX_DIMENSIONS];
    uint32_t guess[MAX_DIMENSIONS];
    rows_from_planes(observation, size, search->observations + lane, SYMBOL_BATCH, 1, size);
    const double own =
        lattice_guess(guess, &search->grid, window, window_channel(window, first + (ptrdiff_t)lane),
                      observation, n0 * search->points->antennas);
    for (size_t i = 0; own < *misfit && i < search->points->factor_count; i++)
        points[i * SYMBOL_BATCH + lane] = guess[i];
    *misfit = fmin(*misfit, own);
}

/* Looks within `*radius` for a lane's nearest point, which goes to `tried`. Gives whether it has looked
 * everywhere. */
static bool search_lane(ep_search *search, size_t lane, float *radius)
{
    const size_t size = 2 * (size_t)search->channels.rows;
    const float first_radius = *radius;
    float observation[MAX_DIMENSIONS];
    uint32_t path[MAX_TREE_LEVELS], points[MAX_DIMENSIONS] = {0};
    rows_from_planes(observation, size, search->observations + lane, SYMBOL_BATCH, 1, size);
    const bool is_complete =
        kernels()->tree->nearest(path, radius, observation, &search->tree.tree, budget_of(&search->tree));
    if (*radius < first_radius)
        tree_points(points, &search->tree, path);
    for (size_t i = 0; *radius < first_radius && i < search->points->factor_count; i++)
        search->tried.points[i * SYMBOL_BATCH + lane] = points[i];
    return is_complete;
}

static void write_vectors(float *vectors, const pskh_constellation *constellation, const uint32_t *points)
{
    for (size_t i = 0; i < constellation->factor_count; i++, points += SYMBOL_BATCH) {
        const point_factor *factor = constellation->factors + i;
        for (size_t d = 0; d < factor->dimensions; d++, vectors += SYMBOL_BATCH)
            for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
                vectors[lane] = factor->values[points[lane] * factor->dimensions + d];
    }
}

static void copy_lane(void *to, const void *from, size_t planes, size_t lane)
{
    for (size_t place = lane * sizeof(float); planes > 0; planes--, place += SYMBOL_BATCH * sizeof(float))
        memcpy((char *)to + place, (const char *)from + place, sizeof(float));
}

/* A search from a wide radius gets lost below its first wrong choice, so the radius grows. Gives whether it
 * has found the nearest point. If not, none lies within `*empty`. */
static bool search_outwards(ep_search *search, size_t lane, float *empty)
{
    float widest = fmaxf((float)search->tree.penalty, FLT_MIN);
    while (widest < INFINITY) {
        float radius = widest *= radius_step;
        if (!search_lane(search, lane, &radius))
            return false;
        if (radius < widest)
            return true;
        *empty = widest;
    }
    return false;
}

/* Gives the lanes that it has decided. With `blind`, it leaves out those that need the lattice. */
static uint32_t decide_by_tree(ep_search *search, const sliding_window *window, ptrdiff_t first,
                               uint32_t lanes, uint32_t *blind, float *empty)
{
    uint32_t decided = 0;
    for (size_t lane = 0; lanes >> lane; lane++) {
        if (!(lanes >> lane & 1))
            continue;
        tree_for(&search->tree, window, window_channel(window, first + (ptrdiff_t)lane), 0);
        if (blind && needs_lattice(search)) {
            *blind |= 1U << lane;
        } else if (search_outwards(search, lane, empty + lane)) {
            decided |= 1U << lane;
            copy_lane(search->kept.points, search->tried.points, search->points->factor_count, lane);
        }
    }
    return decided;
}

/* Decides those lanes whose guess fits better than a wrong point is likely to, and gives them. All points
 * together fill a ball of the squared radius ‖H‖²/(e·tx), so each has the share 2^(−bits/rx) of that. */
static uint32_t decide_by_lattice(ep_search *search, const sliding_window *window, ptrdiff_t first,
                                  uint32_t lanes)
{
    const double share =
        exp2(-(double)search->points->bits / window->rx) / (2 * M_E * search->points->antennas);
    double misfits[SYMBOL_BATCH];
    uint32_t decided = 0;
    for (int guess = 1; guess <= LATTICE_GUESSES; guess++)
        for (size_t lane = 0; lanes >> lane; lane++) {
            const double bound = share * search->gains[lane];
            misfits[lane] = guess == 1 ? bound : misfits[lane];
            if (lanes >> lane & 1)
                guess_lane(search->kept.points, misfits + lane, search, window, first, lane,
                           bound * pow(lattice_step, 0.5 - guess) / window->rx);
            decided |= (uint32_t)(misfits[lane] < bound) << lane;
        }
    return decided;
}

/* N0 is not known. The guesses fall from that at which the points crowd the channel, until the rounds are
 * sure or the tree has shown that no point fits so well. The likeliest guess wins. The nearest of their
 * points would not do: among many antennas, one that is all wrong can fit better than one that is nearly
 * right. */
void ep_batch_decide(ep_search *search, const sliding_window *window, ptrdiff_t first, ep_batch batch)
{
    const ep_outcome *tried = &search->tried;
    const float rx = (float)window->rx, tx = (float)search->points->antennas, none[SYMBOL_BATCH] = {0};
    const float crowding = tx * exp2f((float)search->points->bits / fmaxf(rx, tx));
    float likeliest[SYMBOL_BATCH], empty[SYMBOL_BATCH] = {0}, inverse_n0[SYMBOL_BATCH];
    uint32_t open = (1U << batch.symbols) - 1, blind = 0;
    if (search->tree.product) {
        open ^= decide_by_tree(search, window, first, open, &blind, empty);
        open ^= decide_by_lattice(search, window, first, blind);
        open ^= decide_by_tree(search, window, first, open & blind, NULL, empty);
    }
    for (size_t lane = 0; lane < SYMBOL_BATCH; lane++)
        inverse_n0[lane] = rx * crowding / fmaxf(search->gains[lane], least_gain);
    batch.inverse_n0 = inverse_n0;
    batch.distortion = none;
    for (int run = 0; open && run < MOST_RUNS; run++) {
        kernels()->ep->propagate(tried, &batch);
        for (size_t lane = 0; lane < batch.symbols; lane++) {
            const float likelihood = (float)run * logf(n0_step) - tried->surprise[lane];
            if (open >> lane & 1 && (run == 0 || likelihood > likeliest[lane])) {
                likeliest[lane] = likelihood;
                copy_lane(search->kept.points, tried->points, search->points->factor_count, lane);
            }
            inverse_n0[lane] *= n0_step;
            if (empty[lane] * inverse_n0[lane] > rx ||
                (tried->variance[lane] * crowding < sure_share && tried->surprise[lane] < 1))
                open &= ~(1U << lane);
        }
    }
    write_vectors(search->kept.means, search->points, search->kept.points);
}

/* Tree and lattice know neither the priors nor the distortion, so the rounds judge what they have found. */
static bool finds_better(ep_search *search, const sliding_window *window, ptrdiff_t first,
                         const ep_batch *batch, size_t lane)
{
    const float rx = (float)window->rx, surprise = search->kept.surprise[lane];
    const float allowance = batch->priors ? prior_cost_per_bit * (float)search->points->bits : 0;
    if (!search->tree.product || !(surprise > 1 + (surprising_deviations * sqrtf(rx) + allowance) / rx))
        return false;
    const uint64_t channel = window_channel(window, first + (ptrdiff_t)lane);
    const double energy = energy_of_pairs(window_matrix(window, channel), window_matrix_size(window) / 2);
    const double n0 = 1 / batch->inverse_n0[lane] + batch->distortion[lane] * energy / rx;
    tree_for(&search->tree, window, channel, ridge_share * n0 * search->points->antennas);
    double misfit = n0 * rx * surprise;
    const float widest = (float)(misfit + search->tree.penalty);
    if (needs_lattice(search))
        guess_lane(search->tried.points, &misfit, search, window, first, lane, n0);
    float radius = (float)(misfit + search->tree.penalty);
    if (misfit > n0 * (rx + surprising_deviations * sqrtf(rx)))
        search_lane(search, lane, &radius);
    return radius < widest;
}

void ep_batch_demap(ep_search *search, const sliding_window *window, ptrdiff_t first, ep_batch batch)
{
    const pskh_constellation *points = search->points;
    const ep_outcome *kept = &search->kept, *tried = &search->tried;
    uint32_t found = 0;
    kernels()->ep->propagate(kept, &batch);
    for (size_t lane = 0; lane < batch.symbols; lane++)
        found |= (uint32_t)finds_better(search, window, first, &batch, lane) << lane;
    if (!found)
        return;
    write_vectors(search->vectors, points, tried->points);
    batch.seeds = search->vectors;
    batch.rounds = 2;
    kernels()->ep->propagate(tried, &batch);
    for (size_t lane = 0; lane < batch.symbols; lane++)
        if (found >> lane & 1 && tried->surprise[lane] < kept->surprise[lane]) {
            copy_lane(kept->llrs, tried->llrs, points->bits, lane);
            copy_lane(kept->means, tried->means, 2 * (size_t)points->antennas, lane);
            kept->variance[lane] = tried->variance[lane];
        }
}
