/* Information rates of y = H·x + w by Monte Carlo, for a receiver that knows H. A point x carries R bits b_i,
 * all points are equally likely, and h is the entropy of a posterior, P(x | y, H) ∝ exp(−‖y − H·x‖²/N0):
 *
 *     symbol-wise    I(x; y | H) = R − E h(x | y, H)
 *     bit-wise       Σ I(b_i; y | H) = Σ 1 − E h(b_i | y, H)
 *     Gaussian       E log2 det(I + H·Hᴴ/(tx·N0)) = E Σ log2(1 + σ_i²/(tx·N0)), over the singular values of H
 *
 * The second is the BICM capacity of Caire, Taricco and Biglieri (IEEE Trans. Information Theory 44, 1998),
 * and the third is Telatar's (European Trans. Telecommunications 10, 1999).
 *
 * Each sample takes the entropy of the whole posterior, not −log2 P of the symbol that was sent: the mean is
 * the same, and the variance much smaller. */
#include "analysis/average.h"

#include "channel/channel.h"
#include "constellation/constellation.h"
#include "core/workspace.h"
#include "kernels/kernels.h"

#include <float.h>
#include <math.h>

enum {
    WORK_PER_REPORT = 1 << 22 /* roughly in multiplications */
};

/* Random symbols, as a receiver sees them. */
typedef struct observer {
    const pskh_constellation *constellation;
    uint32_t rx;
    double n0;
    random_stream label_stream;
    random_stream noise;
    float *sent;     /* the planes of the points, in the order of their labels */
    float *received; /* the same behind H */
    float *likelihoods;
} observer;

static pskh_status prepare_points(observer *run, workspace *memory, uint64_t seed)
{
    const pskh_constellation *constellation = run->constellation;
    const size_t stride = constellation->stride;
    TRY(TAKE(memory, run->sent, 2 * constellation->antennas * stride));
    TRY(TAKE(memory, run->received, 2 * run->rx * stride));
    TRY(TAKE(memory, run->likelihoods, stride));
    for (size_t d = 0; d < 2 * constellation->antennas; d++)
        for (size_t p = 0; p < constellation->points; p++)
            run->sent[d * stride + constellation->labels[p]] = constellation->planes[d * stride + p];
    run->label_stream = random_open(seed, RANDOM_ANALYSIS, 0);
    run->noise = random_open(seed, RANDOM_ANALYSIS, 1);
    return PSKH_OK;
}

/* Sends a random symbol, and leaves each label's likelihood in `likelihoods`. Gives the symbol-wise rate. The
 * matrix is NULL if it has not changed. */
static double observe(observer *run, const float *matrix, uint64_t sample)
{
    const pskh_constellation *constellation = run->constellation;
    const size_t stride = constellation->stride;
    const uint32_t dimensions = 2 * run->rx;
    if (matrix)
        kernels()->signal->mix_planes(run->received, run->sent, stride, matrix, run->rx,
                                      constellation->antennas);
    const uint32_t label = random_below(&run->label_stream, constellation->points);
    float row[MAX_DIMENSIONS];
    for (size_t d = 0; d < dimensions; d++)
        row[d] = run->received[d * stride + label];
    kernels()->random->gaussian(row, row, dimensions, (float)sqrt(run->n0 / 2), &run->noise,
                                sample * round_up(dimensions, RANDOM_BLOCK));
    kernels()->points->distances(run->likelihoods, row, run->received, stride, dimensions);
    for (size_t p = constellation->points; p < stride; p++)
        run->likelihoods[p] = FLT_MAX;
    const double entropy = kernels()->soft->posterior(run->likelihoods, stride, (float)(1 / run->n0)) / M_LN2;
    return fmax(0, constellation->bits - entropy);
}

static double binary_entropy(double zero, double one)
{
    const double rarer = fmin(zero, one) / (zero + one);
    return rarer > 0 ? -(rarer * log(rarer) + (1 - rarer) * log1p(-rarer)) / M_LN2 : 0;
}

/* The likelihoods are in the order of the labels, so their two halves belong to the two values of the highest
 * bit. Adding the halves marginalises that bit, and leaves the same layout for the next. */
static double bitwise_rate(float *likelihoods, size_t points)
{
    double bits = 0;
    for (size_t half = points / 2; half > 0; half /= 2) {
        double zero = 0;
        double one = 0;
        for (size_t p = 0; p < half; p++) {
            zero += likelihoods[p];
            one += likelihoods[half + p];
            likelihoods[p] += likelihoods[half + p];
        }
        bits += 1 - binary_entropy(zero, one);
    }
    return bits;
}

static pskh_status add_gaussian_rate(double *bits, const float *matrix, uint32_t tx, uint32_t rx, double n0)
{
    double gains[PSKH_MAX_ANTENNAS];
    TRY(pskh_singular_values(matrix, tx, rx, gains, PSKH_MAX_ANTENNAS));
    for (size_t i = 0; i < size_min(tx, rx); i++)
        *bits += log1p(gains[i] * gains[i] / (tx * n0)) / M_LN2;
    return PSKH_OK;
}

/* Without a constellation, the input is Gaussian. */
static pskh_status estimate(const pskh_constellation *constellation, bool bitwise,
                            const pskh_channel *channel, double n0, uint64_t samples, pskh_progress progress,
                            void *context, pskh_information_rate *rate)
{
    REQUIRE_POINTER(channel);
    TRY(channel_require_flat(channel, "a capacity"));
    TRY(check_noise(n0));
    if (samples != 0)
        TRY(check_integer("samples", samples, 2, (uint64_t)1e15));
    TRY(check_rate(rate));
    const uint32_t tx = pskh_channel_tx(channel), rx = pskh_channel_rx(channel);
    if (constellation && constellation->antennas != tx)
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "constellation has %u antennas; it must have the channel's %u",
                      constellation->antennas, tx);
    SCOPED pskh_channel *fading = NULL;
    SCOPED workspace memory = {0};
    observer run = {constellation, rx, .n0 = n0};
    TRY(pskh_channel_clone(&fading, channel));
    if (constellation)
        TRY(prepare_points(&run, &memory, channel_seed(channel)));

    const bool fades = !channel_is_constant(channel);
    const uint32_t pass_frames = channel_pass_frames(channel);
    samples = !constellation && !fades ? 1 : samples ? samples : size_max(PSKH_DEFAULT_SAMPLES, pass_frames);
    /* Samples that fill no whole pass through a sequence must not all come from its start. */
    const uint64_t in_order = samples - samples % pass_frames;
    const size_t work = (size_t)rx * tx * (constellation ? constellation->stride : 64);
    average running = {0};
    for (uint64_t frame = 0; frame < samples; frame++) {
        if (frame % (WORK_PER_REPORT / work + 1) == 0)
            TRY(report_progress(progress, context, (double)frame / (double)samples));
        const float *matrix = fades || frame == 0 ? channel_current_matrix(fading) : NULL;
        if (matrix)
            channel_start(fading, frame < in_order ? frame : channel_random_frame(channel, frame));
        double bits = constellation ? observe(&run, matrix, frame) : 0;
        if (!constellation)
            TRY(add_gaussian_rate(&bits, matrix, tx, rx, n0));
        else if (bitwise)
            bits = bitwise_rate(run.likelihoods, constellation->points);
        average_add(&running, bits);
    }
    TRY(report_progress(progress, context, 1));
    average_write(&running, rate);
    return PSKH_OK;
}

pskh_status pskh_capacity(const pskh_constellation *constellation, const pskh_channel *channel, double n0,
                          uint64_t samples, pskh_progress progress, void *context,
                          pskh_information_rate *rate)
{
    TRY(require_table(constellation, "a capacity", "measure the rate of the LLRs, with the ep detector"));
    return estimate(constellation, /*bitwise=*/false, channel, n0, samples, progress, context, rate);
}

pskh_status pskh_bicm_capacity(const pskh_constellation *constellation, const pskh_channel *channel,
                               double n0, uint64_t samples, pskh_progress progress, void *context,
                               pskh_information_rate *rate)
{
    TRY(require_table(constellation, "a capacity", "measure the rate of the LLRs, with the ep detector"));
    return estimate(constellation, /*bitwise=*/true, channel, n0, samples, progress, context, rate);
}

pskh_status pskh_gaussian_capacity(const pskh_channel *channel, double n0, uint64_t samples,
                                   pskh_progress progress, void *context, pskh_information_rate *rate)
{
    return estimate(NULL, /*bitwise=*/false, channel, n0, samples, progress, context, rate);
}
