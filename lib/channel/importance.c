/* The notation is that of importance.h. The modes u_i and the λ_i are the eigenvectors and eigenvalues of
 * Rrx. For a difference d of two points, the components z_i = u_iᴴ·H·d are independent:
 *
 *     z_i ~ CN(μ_i, λ_i·σ²),    with μ_i = u_iᴴ·given·d and σ² = ‖scatter·Rtx^½·d‖².
 *
 * Multiplying that density by exp(−s·|z_i|²) and completing the square narrows it by c_i = 1 + s·λ_i·σ²:
 *
 *     z_i ~ CN(μ_i/c_i, λ_i·σ²/c_i),    and m(d, s) = Π exp(−s·|μ_i|²/c_i) / c_i.
 *
 * For Rayleigh fading without correlation, that is m = (1 + s·‖d‖²)^−rx. */
#include "channel/importance.h"

#include "channel/state.h"
#include "constellation/constellation.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

enum {
    MAX_LEVELS = MAX_PAIR_RATES
};

static const double level_ratio = 4;       /* the least factor between the rates of two levels */
static const double share_ratio = 1.0 / 3; /* of the frames, from one level to the next */
static const double sharpest_tilt = 1e9;   /* rate·E|(H·x)_i|²; single precision resolves no deeper fade */
static const double rarest_event = 1e-19;  /* keeps the weights within what a simulation can add up */

struct importance_sampler {
    const pskh_constellation *constellation;
    uint32_t rx;
    double complex *modes;        /* the eigenvectors of Rrx, [rx][rx] */
    double eigenvalues[MAX_SIDE]; /* its eigenvalues */
    double complex *means;        /* given·x along each mode, [point][rx]; NULL without a line of sight */
    double complex *scattered;    /* scatter·Rtx^½·x, [point][tx] */
    uint32_t levels;
    double shares[MAX_LEVELS]; /* α_l */
    float rates[MAX_LEVELS];   /* s_l, falling */
    double *masses;            /* [level][a]: Σ m over the pairs of points ≤ a; the last one is M(s_l) */
};

/* σ² for the difference of the points a and b. */
static double pair_variance(const importance_sampler *sampler, size_t a, size_t b)
{
    const size_t tx = sampler->constellation->antennas;
    double variance = 0;
    for (size_t t = 0; t < tx; t++)
        variance += power_of(sampler->scattered[a * tx + t] - sampler->scattered[b * tx + t]);
    return variance;
}

/* Likewise μ_i. */
static double complex pair_mean(const importance_sampler *sampler, size_t a, size_t b, size_t mode)
{
    return sampler->means ? sampler->means[a * sampler->rx + mode] - sampler->means[b * sampler->rx + mode]
                          : 0;
}

/* Likewise m(d, s). */
static double pair_mass(const importance_sampler *sampler, size_t a, size_t b, double rate)
{
    const double variance = pair_variance(sampler, a, b);
    double product = 1;
    double exponent = 0;
    for (size_t mode = 0; mode < sampler->rx; mode++) {
        const double narrowing = 1 + rate * sampler->eigenvalues[mode] * variance;
        product *= narrowing;
        if (sampler->means)
            exponent -= rate * power_of(pair_mean(sampler, a, b, mode)) / narrowing;
    }
    return (sampler->means ? exp(exponent) : 1) / product;
}

static pskh_status find_modes(importance_sampler *sampler, const pskh_channel *channel)
{
    const size_t rx = channel->rx;
    TRY(ALLOCATE_PART(sampler, modes, (rx + 1) * rx));
    if (channel->rx_root) {
        memcpy(sampler->modes, channel->rx_root, rx * rx * sizeof *sampler->modes);
        TRY(diagonalize(sampler->modes, sampler->eigenvalues, channel->rx));
    }
    for (size_t mode = 0; mode < rx; mode++) {
        if (!channel->rx_root)
            sampler->modes[mode * rx + mode] = 1;
        sampler->eigenvalues[mode] = channel->rx_root ? pow(sampler->eigenvalues[mode], 2) : 1;
    }
    return PSKH_OK;
}

/* The components of matrix·vector along the modes. */
static void project_on_modes(const importance_sampler *sampler, double complex *along, const float *matrix,
                             const double complex *vector)
{
    const size_t tx = sampler->constellation->antennas;
    double complex received[MAX_SIDE];
    for (size_t r = 0; r < sampler->rx; r++) {
        received[r] = 0;
        for (size_t t = 0; t < tx; t++)
            received[r] += load_pair(matrix, r * tx + t) * vector[t];
    }
    for (size_t mode = 0; mode < sampler->rx; mode++)
        along[mode] = inner_product(sampler->modes + mode * sampler->rx, received, sampler->rx);
}

static pskh_status map_points(importance_sampler *sampler, const pskh_channel *channel)
{
    const size_t points = sampler->constellation->points;
    const size_t tx = channel->tx;
    TRY(ALLOCATE_PART(sampler, scattered, points * tx));
    if (channel->given)
        TRY(ALLOCATE_PART(sampler, means, points * channel->rx));
    for (size_t p = 0; p < points; p++) {
        double complex point[MAX_SIDE];
        load_vector(point, sampler->constellation->rows + 2 * p * tx, tx);
        transform(sampler->scattered + p * tx, channel->tx_root, point, tx);
        for (size_t t = 0; t < tx; t++)
            sampler->scattered[p * tx + t] *= channel->scatter;
        if (channel->given)
            project_on_modes(sampler, sampler->means + p * channel->rx, channel->given->values, point);
    }
    return PSKH_OK;
}

/* Adds the level unless its channels are too rare to matter. */
static void try_level(importance_sampler *sampler, float rate)
{
    const size_t points = sampler->constellation->points;
    double *masses = sampler->masses + sampler->levels * points;
    double total = 0;
    for (size_t a = 0; a < points; a++) {
        for (size_t b = 0; b < a; b++)
            total += pair_mass(sampler, a, b, rate);
        masses[a] = total;
    }
    if (total >= rarest_event)
        sampler->rates[sampler->levels++] = rate;
}

/* The first level has s = 1/8N0, halved until its channels are not too rare. The others fall geometrically
 * from there, and so do their shares. */
static void choose_levels(importance_sampler *sampler, double n0)
{
    const double mildest = 2; /* a lower rate changes H too little to be worth a share of the frames */
    double rate = fmin(1 / (8 * n0), sharpest_tilt);
    double ratio = 2;
    do {
        try_level(sampler, (float)rate);
        if (sampler->levels == 1)
            ratio = fmax(level_ratio, pow(rate / mildest, 1.0 / MAX_LEVELS));
        rate /= ratio;
    } while (sampler->levels == 0 || (sampler->levels < MAX_LEVELS && rate >= mildest));
    for (uint32_t level = 0; level < sampler->levels; level++)
        sampler->shares[level] =
            pow(share_ratio, level) * (1 - share_ratio) / (1 - pow(share_ratio, sampler->levels));
}

pskh_status importance_check(const pskh_channel *channel, const pskh_constellation *constellation)
{
    TRY(channel_require_flat(channel, "importance sampling"));
    if (channel->scatter == 0 || channel_varies(channel))
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "the channel is %s%s; importance sampling needs rayleigh or rician block fading",
                      channel_name(channel->kind),
                      channel_has_doppler(channel) ? " with a Doppler shift"
                      : channel_redraws(channel)   ? " with hold"
                                                   : "");
    TRY(require_table(constellation, "importance sampling", "leave it out"));
    if (constellation->points > MAX_IMPORTANCE_POINTS)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "the constellation has %u points; importance sampling takes at most %d",
                      constellation->points, MAX_IMPORTANCE_POINTS);
    return PSKH_OK;
}

pskh_status importance_create(importance_sampler **sampler, const pskh_channel *channel,
                              const pskh_constellation *constellation, double n0)
{
    TRY(ALLOCATE(*sampler, 1));
    (*sampler)->constellation = constellation;
    (*sampler)->rx = channel->rx;
    TRY(find_modes(*sampler, channel));
    TRY(map_points(*sampler, channel));
    TRY(ALLOCATE_PART(*sampler, masses, (size_t)MAX_LEVELS * constellation->points));
    choose_levels(*sampler, n0);
    return PSKH_OK;
}

static size_t pick_level(const importance_sampler *sampler, double uniform)
{
    size_t level = 0;
    while (level + 1 < sampler->levels && uniform > sampler->shares[level])
        uniform -= sampler->shares[level++];
    return level;
}

/* Picks a > b with a probability in proportion to the pair's mass. */
static void pick_pair(const importance_sampler *sampler, size_t level, double uniform, size_t *a, size_t *b)
{
    const size_t points = sampler->constellation->points;
    const double *masses = sampler->masses + level * points;
    const double wanted = uniform * masses[points - 1];
    for (*a = 1; *a + 1 < points && masses[*a] < wanted;)
        ++*a;
    double passed = masses[*a - 1];
    for (*b = 0; *b + 1 < *a; ++*b) {
        passed += pair_mass(sampler, *a, *b, sampler->rates[level]);
        if (passed >= wanted)
            break;
    }
}

/* Turns a draw of H from p into one from the tilted density. Each z_i is shifted and scaled,
 *
 *     z_i' = μ_i/c_i + (z_i − μ_i)/√c_i.
 *
 * The tilt depends on H only through H·d, so what is independent of H·d stays. The other part is the linear
 * regression of H on H·d:
 *
 *     H' = H + Σ (z_i' − z_i)·u_i·gᴴ,    with g = scatter²·Rtx·d/σ², for which gᴴ·d = 1. */
static void tilt(const importance_sampler *sampler, pskh_channel *channel, size_t a, size_t b, double rate)
{
    float *matrix = channel->matrix;
    const size_t tx = channel->tx;
    const size_t rx = channel->rx;
    const float *rows = sampler->constellation->rows;
    const double variance = pair_variance(sampler, a, b);
    if (variance < 1e-24) /* full correlation can hide a difference from the scattered part */
        return;

    double complex difference[MAX_SIDE];
    double complex shaped[MAX_SIDE];
    double complex regression[MAX_SIDE]; /* g */
    for (size_t t = 0; t < tx; t++) {
        difference[t] = load_pair(rows, a * tx + t) - load_pair(rows, b * tx + t);
        shaped[t] =
            (sampler->scattered[a * tx + t] - sampler->scattered[b * tx + t]) * (channel->scatter / variance);
    }
    transform(regression, channel->tx_root, shaped, tx);

    double complex changes[MAX_SIDE];
    project_on_modes(sampler, changes, matrix, difference);
    for (size_t mode = 0; mode < rx; mode++) {
        const double narrowing = 1 + rate * sampler->eigenvalues[mode] * variance;
        const double complex mean = pair_mean(sampler, a, b, mode);
        changes[mode] = mean / narrowing + (changes[mode] - mean) / sqrt(narrowing) - changes[mode];
    }
    for (size_t r = 0; r < rx; r++) {
        double complex change = 0;
        for (size_t mode = 0; mode < rx; mode++)
            change += changes[mode] * sampler->modes[mode * rx + r];
        for (size_t t = 0; t < tx; t++)
            store_pair(matrix, r * tx + t, load_pair(matrix, r * tx + t) + change * conj(regression[t]));
    }
}

/* Room for the planes of the points behind H. */
size_t importance_scratch_size(const importance_sampler *sampler)
{
    return 2 * (size_t)sampler->rx * sampler->constellation->stride;
}

double importance_bias(const importance_sampler *sampler, pskh_channel *channel, float *planes)
{
    const pskh_constellation *constellation = sampler->constellation;
    random_stream stream = random_open(channel->seed, RANDOM_IMPORTANCE, channel->frame);
    if (random_below(&stream, MAX_IMPORTANCE_WEIGHT) != 0) {
        const size_t level = pick_level(sampler, random_uniform(&stream));
        size_t a = 0;
        size_t b = 0;
        pick_pair(sampler, level, random_uniform(&stream), &a, &b);
        tilt(sampler, channel, a, b, sampler->rates[level]);
    }

    double sums[MAX_LEVELS]; /* S(H, s_l) */
    kernels()->signal->mix_planes(planes, constellation->planes, constellation->stride, channel->matrix,
                                  channel->rx, channel->tx);
    kernels()->pairs->sums(sums, sampler->rates, sampler->levels, planes, constellation->stride,
                           constellation->points, 2 * channel->rx);
    double tilted = 0;
    for (size_t level = 0; level < sampler->levels; level++)
        tilted +=
            sampler->shares[level] * sums[level] / sampler->masses[(level + 1) * constellation->points - 1];
    return MAX_IMPORTANCE_WEIGHT / (1 + (MAX_IMPORTANCE_WEIGHT - 1) * tilted);
}
