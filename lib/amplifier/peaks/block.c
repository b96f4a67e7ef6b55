/* For the waveform s, the reducer looks for the y that solves the convex problem
 *
 *     minimise what the front end sees of y − s,
 *     subject to ‖y(t)‖ ≤ level at all times, and y − s within the band.
 *
 * A level near or below the mean also raises the dips: it lowers all else, and the output is scaled up again.
 *
 * Each of the two halves is easy alone. The nearest point under the level is z = Π(w), which scales a sample
 * back. The nearest one under the other half is s + F·(w − s), with the filter F of band.c. Douglas–Rachford
 * splitting, which is ADMM in another form (Boyd et al., "Distributed optimization and statistical learning
 * via the alternating direction method of multipliers", 2011), alternates them:
 *
 *     z = Π(w),    y = s + F·(2z − w − s),    w ← w + γ·(y − z).
 *
 * Unlike clipping and filtering, w remembers what the filter has undone, and pushes harder there. With γ near
 * 2, a few rounds leave peaks some tenths of a dB above the level, most of them between the samples.
 *
 * A limiter then takes those away. It interpolates the power, finds the gain that each sample needs to stay
 * under the ceiling, and takes a running minimum of it and then a mean over the same width. That is smooth,
 * and nowhere above the gain needed. So the peak does not grow with the length of the stream.
 *
 * The block counts as periodic, which is wrong only near its ends. There it fades into its neighbours. A
 * mixture of two waveforms under the ceiling is under it too. */
#include "amplifier/peaks/block.h"

#include "core/interpolation.h"

#include <math.h>
#include <string.h>

enum {
    GAIN_TAPS = 2 * GAIN_REACH + 1,
    MARGIN =
        KERNEL_LANES /* samples at each end that the limiter needs as context, and that count for nothing */
};

_Static_assert(ENVELOPE_REACH + GAIN_TAPS <= MARGIN, "the limiter reads within the block");

static const float relaxation = 1.8F; /* γ: the splitting converges below 2, and in few rounds near it */

double census_amplitude(size_t bin)
{
    const uint32_t bits = (uint32_t)(bin + CENSUS_FIRST) << CENSUS_SHIFT;
    float power = 0;
    memcpy(&power, &bits, sizeof power);
    return sqrt((double)power);
}

static size_t block_samples(const peak_block *block)
{
    return BLOCK_PERIODS * block->grid;
}

peak_block block_shape(const waveform_band *band, bool per_antenna)
{
    const size_t dimensions = 2 * (size_t)band->antennas;
    /* A stride of a power of two would put all planes into the same sets of the cache. */
    peak_block block = {.grid = band_grid(band),
                        .stride = BLOCK_PERIODS * band_grid(band) + KERNEL_LANES,
                        .dimensions = dimensions,
                        .shared = per_antenna ? 2 : dimensions};
    for (size_t size = 0; size < WINDOW_SIZES; size++)
        block.windows[size].filter = (alias_filter){.bins = BLOCK_PERIODS >> size,
                                                    .aliases = band_grid(band),
                                                    .rows = 2 * (size_t)ceil(band->width / 2),
                                                    .vectors = band->scheme ? band->scheme->vectors : 0};
    return block;
}

void block_lay_out(peak_block *block, arena *memory)
{
    for (peak_window *window = block->windows; window < block->windows + WINDOW_SIZES; window++) {
        alias_filter *filter = &window->filter;
        PLACE(memory, filter->diagonal, filter->rows * filter->bins);
        PLACE(memory, filter->visible, 2 * filter->vectors * filter->rows * filter->bins);
        fourier_lay_out(&window->transform, filter->bins * block->grid, memory);
    }
    PLACE(memory, block->signal, block->dimensions * block->stride);
    PLACE(memory, block->result, block->dimensions * block->stride);
    PLACE(memory, block->state, block->shared * block->stride);
    PLACE(memory, block->powers, ENVELOPE_PHASES * block->stride);
    PLACE(memory, block->gains, block->stride);
    PLACE(memory, block->fade, block->stride);
}

/* Where two blocks overlap, their weights are sin² and cos². */
static void prepare_fade(const peak_block *block)
{
    const size_t samples = block_samples(block);
    const double ramp = (double)(OVERLAP_PERIODS * block->grid) - 2 * MARGIN;
    for (size_t n = 0; n < samples; n++) {
        const double from_end = (double)size_min(n, samples - 1 - n) + 0.5 - MARGIN;
        block->fade[n] = (float)pow(sin(M_PI_2 * fmin(fmax(from_end / ramp, 0), 1)), 2);
    }
}

/* This stands for ADMM's penalty parameter, which decides how near a few rounds come to the solution. The
 * rule is a fit to the lowest peaks for RRC and SI, at an EVM from −55 to −19 dB. */
static double visible_gain(double evm_db)
{
    const double halfway_db = -24, width_db = 25;
    return 1 / (1 + exp(-(evm_db - halfway_db) / width_db));
}

/* The rounds converge fastest near −35 dB, where a fifth would lower SI's peaks by only 0.02 dB. */
static int rounds_for(double evm_db)
{
    const int fewest_rounds = 4;
    const double fastest_db = -35, db_per_round = 3;
    return fewest_rounds + (int)(fabs(evm_db - fastest_db) / db_per_round);
}

/* The first w, over s. If the level scales the whole waveform by g, the rounds come to rest at
 * 2g − 1 + (1 − g)/visible_gain. Starting above that makes the first round clip harder, which saves a round.
 */
static float first_scale(const peak_block *block)
{
    const float head_start = 0.27F;
    const float gain = fminf(block->levels.level, 1);
    return (2 + head_start) * gain - 1 + (1 - gain) / block->visible_gain;
}

pskh_status block_prepare(peak_block *block, const waveform_band *band, double evm_db)
{
    block->rounds = rounds_for(evm_db);
    block->visible_gain = (float)visible_gain(evm_db);
    prepare_fade(block);
    for (size_t phase = 1; phase < ENVELOPE_PHASES; phase++)
        interpolation_taps(block->envelope_taps[phase - 1], ENVELOPE_REACH, (double)phase / ENVELOPE_PHASES);
    for (peak_window *window = block->windows; window < block->windows + WINDOW_SIZES; window++) {
        fourier_prepare(&window->transform);
        TRY(band_filter_design(&window->filter, band, block->visible_gain));
    }
    return PSKH_OK;
}

/* The samples of a block that are worked on. */
typedef struct block_part {
    const peak_window *window;
    size_t first, count;
} block_part;

/* The silence around a burst holds the limiter's margins, and keeps the burst's end from its periodic copy.
 */
static block_part choose_part(const peak_block *block)
{
    const size_t margin = block->burst_first > 0 ? MARGIN : 0;
    const size_t gap = block->burst_first > 0 ? MARGIN : OVERLAP_PERIODS / 2 * block->grid;
    const size_t first = block->burst_first * block->grid - margin;
    for (const peak_window *window = block->windows + WINDOW_SIZES - 1; window > block->windows; window--)
        if (block->burst_end * block->grid + gap <= first + window->transform.size)
            return (block_part){window, first, window->transform.size};
    return (block_part){block->windows, 0, block_samples(block)};
}

/* Outside the burst nothing is sent, so there z is 0 and not w. With s = 0, reflect() has left r = w. */
static void pin_to_silence(const peak_planes *planes, size_t first, size_t end)
{
    for (size_t d = 0; d < planes->dimensions; d++) {
        float *change = planes->change + d * planes->stride + first;
        memcpy(planes->state + d * planes->stride + first, change, (end - first) * sizeof *change);
        scale_values(change, change, end - first, -1, false);
    }
}

/* Leaves y in the planes of the change. */
static void iterate(const peak_block *block, block_part part, const peak_planes *planes, float level)
{
    const kernel_set *set = kernels();
    for (size_t i = 0; i < planes->dimensions * planes->stride; i += planes->stride)
        scale_values(planes->state + i, planes->signal + i, part.count, first_scale(block), false);
    for (int round = 0; round < block->rounds; round++) {
        set->peaks->reflect(planes, level, relaxation);
        pin_to_silence(planes, 0, block->burst_first * block->grid - part.first);
        pin_to_silence(planes, block->burst_end * block->grid - part.first, part.count);
        for (size_t d = 0; d < planes->dimensions; d += 2) {
            float *real = planes->change + d * planes->stride;
            float *imaginary = real + planes->stride;
            set->signal->fourier(real, imaginary, &part.window->transform);
            set->peaks->confine(real, imaginary, &part.window->filter);
            set->signal->fourier(imaginary, real, &part.window->transform);
        }
    }
    for (size_t i = 0; i < planes->dimensions * planes->stride; i += planes->stride)
        scale_values(planes->change + i, planes->signal + i, part.count, 1, true);
}

/* Leaves in powers[n] the highest power from sample n up to the next, for all n that the limiter reads. */
static void find_envelope(const peak_block *block, block_part part, const float *planes)
{
    const kernel_set *set = kernels();
    const size_t first = MARGIN / 2;
    const size_t count = part.count - MARGIN;
    memset(block->powers, 0, part.count * sizeof *block->powers);
    for (size_t d = 0; d < block->shared; d += 2)
        set->spectra->add_powers(block->powers, planes + d * block->stride, block->stride, part.count);
    for (size_t phase = 1; phase < ENVELOPE_PHASES; phase++)
        set->signal->filter(block->powers + phase * block->stride + first,
                            block->powers + first + 1 - ENVELOPE_REACH, count,
                            block->envelope_taps[phase - 1], 2 * ENVELOPE_REACH, 1, false);
    set->peaks->largest(block->powers + first, block->powers + first, count, ENVELOPE_PHASES, block->stride);
}

static void count_peaks(const peak_block *block, block_part part, float mean_power)
{
    const size_t first = OVERLAP_PERIODS * block->grid / 2;
    for (size_t n = first; n < first + HOP_PERIODS * block->grid; n++) {
        const bool is_known = n >= part.first + MARGIN / 2 && n + MARGIN / 2 < part.first + part.count;
        const float power = is_known ? block->powers[n - part.first] / mean_power : 0;
        uint32_t bits = 0;
        memcpy(&bits, &power, sizeof bits);
        const size_t bin = size_max(bits >> CENSUS_SHIFT, CENSUS_FIRST) - CENSUS_FIRST;
        block->census[size_min(bin, CENSUS_BINS - 1)]++;
    }
}

static void limit_and_fade(const peak_block *block, block_part part, float *planes, float ceiling)
{
    const kernel_set *set = kernels();
    /* A Hann window, sin²(πk/8) over its sum. */
    static const float window[GAIN_TAPS] = {0.0366117F, 0.125F, 0.2133883F, 0.25F,
                                            0.2133883F, 0.125F, 0.0366117F};
    float taps[GAIN_TAPS];
    scale_values(taps, window, GAIN_TAPS, block->levels.scale, false);

    /* A sample borders on two stretches of the envelope, so the minimum has one more term than the mean. */
    const size_t count = part.count - 2 * MARGIN;
    float *needed = block->powers + block->stride;
    set->peaks->largest(needed, block->powers + MARGIN - GAIN_TAPS, count + GAIN_TAPS, GAIN_TAPS + 1, 1);
    set->peaks->limiting_gains(needed, count + GAIN_TAPS, ceiling);
    set->signal->filter(block->gains + MARGIN, needed, count, taps, GAIN_TAPS, 1, false);
    memset(block->gains + MARGIN + count, 0, MARGIN * sizeof *block->gains);
    set->varying->scale(block->gains, block->fade + part.first, part.count, INFINITY);
    for (size_t d = 0; d < block->shared; d++)
        set->varying->scale(planes + d * block->stride, block->gains, part.count, INFINITY);
}

void block_reduce(const peak_block *block)
{
    const float mean_power = (float)block->shared / (float)block->dimensions;
    const block_part part = choose_part(block);
    memset(block->result, 0, block->dimensions * block->stride * sizeof *block->result);
    for (size_t first = 0; first < block->dimensions; first += block->shared) {
        const peak_planes planes = {.signal = block->signal + first * block->stride + part.first,
                                    .state = block->state,
                                    .change = block->result + first * block->stride + part.first,
                                    .count = part.count,
                                    .stride = block->stride,
                                    .dimensions = block->shared};
        iterate(block, part, &planes, block->levels.level * sqrtf(mean_power));
        find_envelope(block, part, planes.change);
        if (block->census)
            count_peaks(block, part, mean_power);
        limit_and_fade(block, part, planes.change, block->levels.ceiling * sqrtf(mean_power));
    }
}
