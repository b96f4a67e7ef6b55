#include "receiver/equalizer/verdict.h"

#include "core/hermitian.h"

#include <math.h>
#include <string.h>

enum {
    SAMPLED_BINS = 16,
    SAMPLED_SYMBOLS = 61,
};

/* The figures were tuned on links of 1 to 3 antennas, for all modulators. */

/* With less capacity than the entropy less this, a search is lost most of the time. */
static const double largest_deficit = 0.5;

/* For each antenna, a start fails if it loses this much of the capacity, plus a share of what it has beyond
 * the entropy. A curved scheme's search is slower, and its feedback also wins back the remainder. */
static const double tolerated_loss = 0.58, linear_share = 0.35, curved_share = 1.1;

/* Near the capacity the beam is wide and slow, and gains little unless the feedback has stalled. So up to
 * this much more is tolerated, until the capacity exceeds the entropy by `ample_room` for each antenna. */
static const double crowded_loss = 0.5, ample_room = 1.8, stall = 0.35;

/* A start with this surplus makes too few errors for them to confirm each other. */
static const double ample_surplus = 0.8;

/* Relative to the spacing of the points: the doubt of beliefs that are firm, and a variance that does no
 * harm. */
static const double firm_doubt = 1e-3, harmless_variance = 3e-3;

static const double largest_residual = 16; /* over its mean; noise exceeds it once in 1e7 vectors */

/* A curved scheme counts its remainder as noise, so its start looks worse than it is and its beliefs keep
 * this much doubt. They stand if the residual stays below the second figure, shared among the antennas. */
static const double curved_doubt = 0.05, curved_residual = 20;

double gaussian_rate(const double complex *precision, double variance, size_t tx)
{
    square_matrix sum;
    for (size_t i = 0; i < tx * tx; i++)
        sum[i] = variance * precision[i] + (i % (tx + 1) == 0);
    cholesky(sum, tx, 0);
    double product = 1;
    for (size_t i = 0; i < tx; i++)
        product *= fmax(creal(sum[i * tx + i]), 1);
    return 2 * log(product);
}

static double capacity(const linear_outcome *outcome)
{
    const double distortion = outcome->distortion;
    const window_shape *shape = &outcome->beliefs->shape;
    const size_t tx = shape->tx, step = shape->length / SAMPLED_BINS;
    double sum = 0;
    for (size_t bin = step / 2; bin < shape->length; bin += step) {
        square_matrix gram;
        for (size_t i = 0; i < tx * tx; i++)
            gram[i] = value_at(outcome->symbol_grams, shape, i, bin) / outcome->n0;
        sum += gaussian_rate(gram, 1 / (double)tx + distortion, tx) -
               (distortion > 0 ? gaussian_rate(gram, distortion, tx) : 0);
    }
    return sum / SAMPLED_BINS;
}

/* From a few symbols. The fraction is near the entropy of a bit. */
static double entropy(const linear_outcome *outcome)
{
    const symbol_beliefs *beliefs = outcome->beliefs;
    const size_t bits = beliefs->constellation->bits, count = outcome->wanted.end - outcome->wanted.first;
    const size_t sampled = size_min(count, SAMPLED_SYMBOLS);
    if (!beliefs->has_priors)
        return (double)bits * M_LN2;
    double sum = 0;
    for (size_t i = 0; i < sampled; i++)
        for (size_t bit = 0; bit < bits; bit++) {
            const float llr =
                beliefs->priors[bit * beliefs->shape.stride + outcome->wanted.first + i * count / sampled];
            sum += 1 / (1 + llr * llr * (0.18F + 0.016F * llr * llr));
        }
    return sum * M_LN2 / (double)sampled;
}

/* Firm beliefs that do not explain the samples are wrong, or the model is. */
static bool leaves_residual(const linear_outcome *outcome, double largest, float *scratch)
{
    const symbol_beliefs *beliefs = outcome->beliefs;
    const window_shape *shape = &beliefs->shape;
    const size_t tx = shape->tx;
    const double variance = (outcome->distortion + harmless_variance * beliefs->spacing) / shape->vectors;
    double mean = 0;
    for (size_t bin = 0; bin < shape->bins; bin += shape->bins / SAMPLED_BINS)
        for (size_t i = 0; i < tx * tx; i++) {
            const double complex entry = value_at(outcome->grams, shape, i, bin);
            mean += (variance * power_of(entry) + (i % (tx + 1) == 0 ? outcome->n0 * creal(entry) : 0)) /
                    SAMPLED_BINS;
        }
    const float limit = (float)(largest * mean * (double)(shape->bins * shape->bins));
    float *powers = sequence_of(scratch, shape, tx);
    memcpy(scratch, outcome->residual, sequence_floats(shape, tx) * sizeof *scratch);
    from_spectra(scratch, tx, shape, &outcome->expected->vector_fourier);
    kernels()->points->energies(powers, scratch, shape->stride, 2 * shape->tx);
    return !kernels()->signal->bounded(powers + outcome->wanted.first * shape->vectors,
                                       (outcome->wanted.end - outcome->wanted.first) * shape->vectors, limit);
}

bool needs_search(const linear_outcome *outcome, float *scratch)
{
    const double tx = outcome->beliefs->shape.tx, needed = entropy(outcome);
    const double surplus = (outcome->first_rate - needed) / tx;
    const bool firm = outcome->beliefs->doubt < firm_doubt * outcome->beliefs->spacing;
    const bool lacks_antennas = outcome->beliefs->shape.rx < outcome->beliefs->shape.tx;
    if (firm && surplus > ample_surplus && !lacks_antennas)
        return leaves_residual(outcome, largest_residual, scratch);
    const double most = capacity(outcome), room = (most - needed) / tx;
    if (most < needed - largest_deficit)
        return false;
    if (lacks_antennas && room > ample_room) /* errors hide where Γ is weak, and the search is quick */
        return true;
    const bool curved = outcome->expected->remainder > 0,
               stalled = most - outcome->last_rate > stall * (1 + tx);
    const double tolerated = tolerated_loss + (curved ? curved_share : linear_share) * fmax(surplus, 0) +
                             (stalled ? 0 : crowded_loss * fmax(1 - room / ample_room, 0));
    if ((most - outcome->first_rate) / tx <= tolerated)
        return firm && leaves_residual(outcome, largest_residual, scratch);
    return !curved || outcome->beliefs->doubt > curved_doubt * outcome->beliefs->spacing ||
           leaves_residual(outcome, curved_residual / tx, scratch);
}
