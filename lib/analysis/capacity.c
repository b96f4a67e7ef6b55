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
#include "core/memory.h"
#include "kernels/kernels.h"

#include <float.h>
#include <math.h>

enum {
    WORK_PER_REPORT = 1 << 22 /* roughly in multiplications */
};

typedef struct estimate estimate;

/* Gives one sample of the rate, for the channel's present matrix. */
typedef pskh_status (*rate_sampler)(estimate *run, double *bits);

struct estimate {
    rate_sampler sample;
    const pskh_constellation *constellation; /* NULL for Gaussian input */
    double n0;
    uint64_t samples;
    pskh_progress progress;
    void *context;

    pskh_channel *channel;
    uint32_t tx;
    uint32_t rx;
    average running;
    bool new_matrix;
    random_stream label_stream;
    random_stream noise;
    float *sent;     /* the planes of the points, in the order of their labels */
    float *received; /* the same behind H */
    float *likelihoods;
};

static pskh_status sample_gaussian(estimate *run, double *bits)
{
    double gains[PSKH_MAX_ANTENNAS];
    TRY(pskh_singular_values(channel_current_matrix(run->channel), run->tx, run->rx, gains,
                             PSKH_MAX_ANTENNAS));
    *bits = 0;
    for (size_t i = 0; i < size_min(run->tx, run->rx); i++)
        *bits += log1p(gains[i] * gains[i] / (run->tx * run->n0)) / M_LN2;
    return PSKH_OK;
}

/* Sends a random symbol, and leaves each label's likelihood in `likelihoods`. Gives their entropy in bits. */
static double observe(estimate *run)
{
    const pskh_constellation *constellation = run->constellation;
    const size_t stride = constellation->stride;
    const uint32_t dimensions = 2 * run->rx;
    if (run->new_matrix)
        kernels()->signal->mix_planes(run->received, run->sent, stride, channel_current_matrix(run->channel),
                                      run->rx, run->tx);
    const uint32_t label = random_below(&run->label_stream, constellation->points);
    float row[MAX_DIMENSIONS];
    for (size_t d = 0; d < dimensions; d++)
        row[d] = run->received[d * stride + label];
    kernels()->random->gaussian(row, row, dimensions, (float)sqrt(run->n0 / 2), &run->noise,
                                run->running.count * round_up(dimensions, RANDOM_BLOCK));
    kernels()->points->distances(run->likelihoods, row, run->received, stride, dimensions);
    for (size_t p = constellation->points; p < stride; p++)
        run->likelihoods[p] = FLT_MAX;
    return kernels()->soft->posterior(run->likelihoods, stride, (float)(1 / run->n0)) / M_LN2;
}

static pskh_status sample_symbol(estimate *run, double *bits)
{
    *bits = fmax(0, run->constellation->bits - observe(run));
    return PSKH_OK;
}

static double binary_entropy(double zero, double one)
{
    const double rarer = fmin(zero, one) / (zero + one);
    return rarer > 0 ? -(rarer * log(rarer) + (1 - rarer) * log1p(-rarer)) / M_LN2 : 0;
}

/* The likelihoods are in the order of the labels, so their two halves belong to the two values of the highest
 * bit. Adding the halves marginalises that bit, and leaves the same layout for the next. */
static pskh_status sample_bits(estimate *run, double *bits)
{
    observe(run);
    *bits = 0;
    for (size_t half = run->constellation->points / 2; half > 0; half /= 2) {
        double zero = 0;
        double one = 0;
        for (size_t p = 0; p < half; p++) {
            zero += run->likelihoods[p];
            one += run->likelihoods[half + p];
            run->likelihoods[p] += run->likelihoods[half + p];
        }
        *bits += 1 - binary_entropy(zero, one);
    }
    return PSKH_OK;
}

static pskh_status prepare_points(estimate *run)
{
    const pskh_constellation *constellation = run->constellation;
    const size_t stride = constellation->stride;
    TRY(ALLOCATE_PART(run, sent, 2 * run->tx * stride));
    TRY(ALLOCATE_PART(run, received, 2 * run->rx * stride));
    TRY(ALLOCATE_PART(run, likelihoods, stride));
    for (size_t d = 0; d < 2 * run->tx; d++)
        for (size_t p = 0; p < constellation->points; p++)
            run->sent[d * stride + constellation->labels[p]] = constellation->planes[d * stride + p];
    run->label_stream = random_open(channel_seed(run->channel), RANDOM_ANALYSIS, 0);
    run->noise = random_open(channel_seed(run->channel), RANDOM_ANALYSIS, 1);
    return PSKH_OK;
}

static pskh_status take_samples(estimate *run, const pskh_channel *channel)
{
    TRY(pskh_channel_clone(PART(run, channel), channel));
    if (run->constellation)
        TRY(prepare_points(run));
    const bool fades = !channel_is_constant(channel);
    const uint32_t pass_frames = channel_pass_frames(channel);
    const uint64_t samples = !run->constellation && !fades ? 1
                             : run->samples                ? run->samples
                                                           : size_max(PSKH_DEFAULT_SAMPLES, pass_frames);
    /* Samples that fill no whole pass through a sequence must not all come from its start. */
    const uint64_t in_order = samples - samples % pass_frames;
    const size_t work = (size_t)run->rx * run->tx * (run->constellation ? run->constellation->stride : 64);
    for (uint64_t frame = 0; frame < samples; frame++) {
        if (frame % (WORK_PER_REPORT / work + 1) == 0)
            TRY(report_progress(run->progress, run->context, (double)frame / (double)samples));
        run->new_matrix = fades || frame == 0;
        if (run->new_matrix)
            TRY(pskh_channel_set_frame(run->channel,
                                       frame < in_order ? frame : channel_random_frame(channel, frame)));
        double bits = 0;
        TRY(run->sample(run, &bits));
        average_add(&run->running, bits);
    }
    return report_progress(run->progress, run->context, 1);
}

static pskh_status run_estimate(rate_sampler sample, const pskh_constellation *constellation,
                                const pskh_channel *channel, double n0, uint64_t samples,
                                pskh_progress progress, void *context, pskh_information_rate *rate)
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
    SCOPED estimate *run = NULL;
    TRY(ALLOCATE(run, 1));
    *run = (estimate){sample, constellation, n0, samples, progress, context, .tx = tx, .rx = rx};
    TRY(take_samples(run, channel));
    average_write(&run->running, rate);
    return PSKH_OK;
}

pskh_status pskh_capacity(const pskh_constellation *constellation, const pskh_channel *channel, double n0,
                          uint64_t samples, pskh_progress progress, void *context,
                          pskh_information_rate *rate)
{
    REQUIRE_POINTER(constellation);
    return run_estimate(sample_symbol, constellation, channel, n0, samples, progress, context, rate);
}

pskh_status pskh_bicm_capacity(const pskh_constellation *constellation, const pskh_channel *channel,
                               double n0, uint64_t samples, pskh_progress progress, void *context,
                               pskh_information_rate *rate)
{
    REQUIRE_POINTER(constellation);
    return run_estimate(sample_bits, constellation, channel, n0, samples, progress, context, rate);
}

pskh_status pskh_gaussian_capacity(const pskh_channel *channel, double n0, uint64_t samples,
                                   pskh_progress progress, void *context, pskh_information_rate *rate)
{
    return run_estimate(sample_gaussian, NULL, channel, n0, samples, progress, context, rate);
}
