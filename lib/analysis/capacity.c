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
#include "constellation/features.h"
#include "core/hermitian.h"
#include "core/samples.h"
#include "core/workspace.h"
#include "kernels/kernels.h"

#include <math.h>

enum {
    WORK_PER_REPORT = 1 << 23 /* roughly in multiplications */
};

/* Costs from Hᴴ·H are rounded by 1e-7 of their size, which up to this SNR is far below N0. */
static const float largest_snr_of_forms = 1e4F;

/* Between these, I + Hᴴ·H/(tx·N0) keeps seven digits of both terms. */
static const double least_snr_of_factors = 1e-9, largest_snr_of_factors = 1e9;

/* A batch of random symbols, as a receiver sees them. */
typedef struct observer {
    const pskh_constellation *constellation;
    double n0;
    random_stream symbol_stream;
    random_stream noise;
    point_set sent;
    point_set received; /* behind a constant H; its planes are NULL if H fades */
    point_features features;
    matrix_planes channels;
    matrix_planes gram;
    float *points; /* planes, of the symbols and then of Hᴴ·y */
    float *observations;
    float *costs;
} observer;

static pskh_status prepare_observer(observer *run, workspace *memory, const pskh_channel *channel)
{
    const pskh_constellation *points = run->constellation;
    const uint32_t tx = points->antennas, rx = pskh_channel_rx(channel);
    run->symbol_stream = random_open(channel_seed(channel), RANDOM_ANALYSIS, 0);
    run->noise = random_open(channel_seed(channel), RANDOM_ANALYSIS, 1);
    run->sent = (point_set){points->planes, NULL, points->stride, points->points, 2 * tx};
    run->received = (point_set){NULL, NULL, points->stride, points->points, 2 * rx};
    run->channels = (matrix_planes){NULL, SYMBOL_BATCH, rx, tx};
    run->gram = (matrix_planes){NULL, SYMBOL_BATCH, tx, tx};
    TRY(TAKE(memory, run->channels.values, matrix_plane_count(&run->channels) * SYMBOL_BATCH));
    TRY(TAKE(memory, run->gram.values, matrix_plane_count(&run->gram) * SYMBOL_BATCH));
    TRY(TAKE(memory, run->points, (size_t)2 * tx * SYMBOL_BATCH));
    TRY(TAKE(memory, run->observations, (size_t)2 * rx * SYMBOL_BATCH));
    TRY(TAKE(memory, run->costs, points->stride * SYMBOL_BATCH));
    if (!channel_is_constant(channel)) {
        TRY(point_features_fill(&run->features, points));
        return run->features.values ? workspace_keep(memory, run->features.values) : PSKH_OK;
    }
    TRY(TAKE(memory, run->received.planes, 2 * points->stride * rx));
    kernels()->signal->mix_planes(run->received.planes, points->planes, points->stride,
                                  channel_current_matrix(channel), rx, tx);
    return PSKH_OK;
}

/* y = w − H·(−x), for the samples from `first` on. */
static void send_symbols(observer *run, const float *matrices, uint64_t first)
{
    const kernel_set *set = kernels();
    const size_t size = matrix_plane_count(&run->channels), dimensions = run->sent.dimensions;
    uint32_t symbols[SYMBOL_BATCH];
    set->varying->planes_from_rows(run->channels.values, SYMBOL_BATCH, matrices, size, SYMBOL_BATCH, size);
    set->random->words(symbols, SYMBOL_BATCH, run->constellation->bits, &run->symbol_stream, first);
    set->varying->planes_of_rows(run->points, SYMBOL_BATCH, run->constellation->rows, dimensions, symbols,
                                 SYMBOL_BATCH, dimensions);
    scale_values(run->points, run->points, dimensions * SYMBOL_BATCH, -1, false);
    set->random->gaussian(run->observations, NULL, (size_t)run->received.dimensions * SYMBOL_BATCH,
                          (float)sqrt(run->n0 / 2), &run->noise, first * run->received.dimensions);
    set->varying->subtract_mixed(run->observations, run->observations, run->points, SYMBOL_BATCH,
                                 &run->channels);
}

static void find_costs(observer *run)
{
    const kernel_set *set = kernels();
    const uint32_t *labels = run->constellation->labels;
    if (run->received.planes) {
        set->batch->distances(run->costs, run->observations, &run->received, labels, 0, SYMBOL_BATCH);
        return;
    }
    if (run->features.values) {
        set->varying->grams(run->gram.values, SYMBOL_BATCH, &run->channels);
        if (set->signal->bounded(run->gram.values, matrix_plane_count(&run->gram) * SYMBOL_BATCH,
                                 largest_snr_of_forms * (float)run->n0 / run->features.peak_energy)) {
            set->varying->mix_adjoint(run->points, run->observations, SYMBOL_BATCH, &run->channels);
            set->batch->quadratic_costs(run->costs, &(quadratic_form){run->gram, run->points, NULL},
                                        &run->features);
            return;
        }
    }
    set->batch->distances_through(run->costs, run->observations, &run->sent, labels, &run->channels);
}

static void find_rates(double *rates, observer *run, const float *matrices, uint64_t first, bool bitwise)
{
    float entropies[SYMBOL_BATCH];
    send_symbols(run, matrices, first);
    find_costs(run);
    kernels()->batch->entropies(entropies, run->costs, (float)(1 / run->n0), run->constellation->bits,
                                bitwise);
    for (size_t i = 0; i < SYMBOL_BATCH; i++)
        rates[i] = entropies[i] < (float)run->constellation->bits
                       ? (double)run->constellation->bits - entropies[i]
                       : 0;
}

/* By Cholesky's method on the smaller side. It gives false where rounding could hide a singular value. */
static bool add_log_determinant(double *bits, const float *matrix, uint32_t tx, uint32_t rx, double n0)
{
    const size_t side = size_min(tx, rx), length = size_max(tx, rx);
    const size_t apart = tx <= rx ? 1 : tx, along = tx <= rx ? tx : 1;
    const double snr = energy_of_pairs(matrix, side * length) / (tx * n0);
    if (!(snr > least_snr_of_factors && snr < largest_snr_of_factors))
        return false;
    double complex factor[MAX_SIDE * MAX_SIDE];
    double determinant = 1;
    for (size_t i = 0; i < side; i++) {
        for (size_t j = 0; j <= i; j++) {
            double complex sum = 0;
            for (size_t k = 0; k < length; k++)
                sum += times(load_pair(matrix, i * apart + k * along),
                             conj(load_pair(matrix, j * apart + k * along)));
            factor[i * side + j] = sum * (1 / (tx * n0)) + (i == j);
        }
        cholesky_row(factor, side, i, 0);
        determinant *= creal(factor[i * side + i]); /* at most 10^4.5 each, so 64 of them are finite */
    }
    *bits += 2 * log2(determinant);
    return true;
}

static pskh_status add_gaussian_rate(double *bits, const float *matrix, uint32_t tx, uint32_t rx, double n0)
{
    if (add_log_determinant(bits, matrix, tx, rx, n0))
        return PSKH_OK;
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
    SCOPED workspace memory = {0};
    observer run = {constellation, .n0 = n0};
    const size_t matrix_size = (size_t)2 * rx * tx;
    float *matrices = NULL;
    TRY(TAKE(&memory, matrices, matrix_size * SYMBOL_BATCH));
    if (constellation)
        TRY(prepare_observer(&run, &memory, channel));

    if (!constellation && channel_is_constant(channel))
        samples = 1;
    else if (samples == 0)
        samples = size_max(PSKH_DEFAULT_SAMPLES, channel_pass_frames(channel));
    const size_t work = matrix_size * SYMBOL_BATCH * (constellation ? constellation->stride : 64);
    average running = {0};
    for (uint64_t first = 0; first < samples; first += SYMBOL_BATCH) {
        if (first / SYMBOL_BATCH % (WORK_PER_REPORT / work + 1) == 0)
            TRY(report_progress(progress, context, (double)first / (double)samples));
        const size_t count = size_min(SYMBOL_BATCH, samples - first);
        double rates[SYMBOL_BATCH] = {0};
        channel_sample(channel, matrices, first, SYMBOL_BATCH, samples);
        if (constellation)
            find_rates(rates, &run, matrices, first, bitwise);
        for (size_t i = 0; !constellation && i < count; i++)
            TRY(add_gaussian_rate(rates + i, matrices + i * matrix_size, tx, rx, n0));
        average_add(&running, rates, count);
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
