/* With the observations a of the waveform and b of the reduced one, the best real gain and the EVM are
 *
 *     g = Re⟨a, b⟩/‖a‖²,    EVM = ‖b − g·a‖²/‖g·a‖².
 *
 * Where echoes expose a share of the hidden change, the EVM of the samples themselves counts with that share.
 *
 * The EVM falls as the level rises, so a root search finds the level. The ceiling then goes as low as it can
 * while the limiter's own error stays a small part of the EVM. */
#include "amplifier/peaks/calibration.h"

#include "core/matrix.h"
#include "core/workspace.h"
#include "modulator/filters.h"
#include "modulator/modulator.h"

#include <pskh/demodulator.h>

#include <math.h>
#include <string.h>

enum {
    PROBE_VALUES = 1 << 20, /* complex ones */
    MOST_PROBE_PERIODS = 1 << 15,
    ROUGH_SHARE = 8, /* the first search uses one in so many periods */
    EDGE_PERIODS = 16,
    MOST_TRIALS = 12
};

/* Below the lowest level a few rounds no longer converge. No waveform reaches the highest. */
static const double lowest_level_db = -6;
static const double highest_level_db = 20;
static const float no_ceiling = 1e18F;

/* The search aims a little below the allowed EVM, since other symbols give a slightly different one. */
static const double reserve_db = 0.15;
static const double tolerance_db = 0.05;

/* The cut is the mean square of what the limiter must take from each sample. Since its gain is smooth, its
 * error is a few times that. The error counts towards the EVM, and about a hundredth of it leaks out of the
 * band. */
static const double largest_cut_db = -49;
static const double cut_below_evm_db = 13;
static const double error_over_cut = 3;

/* The secant's slope is in dB of the EVM for each dB of the level. It must stay below 0, where the filters'
 * own error flattens the curve, and a flat one must not throw the level far. */
static const double first_slope = -8;
static const double flattest_slope = -0.05;
static const double longest_step_db = 3;

static const double least_evm = 1e-15; /* rounding can leave 0 or less, which has no logarithm */

typedef struct probe {
    peak_stream *stream;
    pskh_demodulator *front_end; /* NULL if the samples themselves are observed */
    double exposure;
    double headroom_db;
    size_t period;        /* the samples of a period */
    size_t observed_size; /* the floats that a period gives the receiver */
    const float *samples;
    size_t periods;         /* in use */
    size_t unobserved;      /* periods that fill the front end's filter */
    const float *reference; /* a */

    float *reduced;
    float *observed[2]; /* a and b, behind a front end */
    double level_db;    /* where the search stands */
    double slope;       /* of the EVM against the level, both in dB */
} probe;

size_t probe_periods(const waveform_band *band)
{
    const size_t fitting = PROBE_VALUES / ((size_t)band->antennas * band->samples_per_symbol);
    return size_max(size_min(fitting, MOST_PROBE_PERIODS), FEWEST_PROBE_PERIODS);
}

size_t rough_periods(size_t periods)
{
    return size_max(periods / ROUGH_SHARE, FEWEST_PROBE_PERIODS);
}

/* Points `observations` at what the receiver gets, and tells how many floats that is. */
static pskh_status observe(const probe *test, const float *samples, float *room, const float **observations,
                           size_t *size)
{
    /* The probe starts and ends abruptly. A front end's own filter leaves out those ends. */
    size_t count = test->periods - 2 * EDGE_PERIODS;
    *observations = test->front_end ? room : samples + EDGE_PERIODS * test->observed_size;
    if (test->front_end) {
        TRY(pskh_demodulator_reset(test->front_end));
        TRY(pskh_demodulator_process(test->front_end, samples, test->periods * test->period, room,
                                     test->periods, &count));
    }
    *size = count * test->observed_size;
    return PSKH_OK;
}

/* Sets the EVM, and gives the gain. */
static double compare(double *evm, const float *reference, const float *values, size_t size)
{
    const double energy = sum_of_products(reference, reference, size);
    const double gain = sum_of_products(reference, values, size) / energy;
    *evm = fmax(sum_of_products(values, values, size) / (gain * gain * energy) - 1, least_evm);
    return gain;
}

/* Reduces the probe at the stream's levels. */
static pskh_status measure(const probe *test, peak_effect *effect)
{
    memset(test->stream->block.census, 0, CENSUS_BINS * sizeof(uint32_t));
    stream_flush(test->stream,
                 stream_process(test->stream, test->samples, test->periods * test->period, test->reduced));
    const float *observations = NULL;
    size_t size = 0;
    TRY(observe(test, test->reduced, test->observed[1], &observations, &size));
    effect->gain = compare(&effect->evm, test->reference, observations, size);
    if (!test->front_end)
        return PSKH_OK;
    const size_t period = test->period * test->stream->block.dimensions, edge = EDGE_PERIODS * period;
    compare(&effect->change, test->samples + edge, test->reduced + edge, test->periods * period - 2 * edge);
    effect->evm += test->exposure * fmax(effect->change - effect->evm, 0);
    return PSKH_OK;
}

/* Secant steps, with bisection where they leave the bracket. It ends on a level that it has measured. */
static pskh_status search_level(probe *test, double target_db)
{
    double too_low = -INFINITY;
    double high_enough = INFINITY;
    double last_level = 0;
    double last_excess = 0;
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        const double level = test->level_db;
        peak_effect effect;
        test->stream->block.levels = (peak_levels){(float)pow(10, level / 20), no_ceiling, 1};
        TRY(measure(test, &effect));
        const double excess = 10 * log10(effect.evm) - target_db;
        *(excess > 0 ? &too_low : &high_enough) = level;
        if (trial > 0)
            test->slope = fmin((excess - last_excess) / (level - last_level), flattest_slope);
        double next = level - fmin(fmax(excess / test->slope, -longest_step_db), longest_step_db);
        if (!(next > too_low && next < high_enough))
            next = (too_low + high_enough) / 2;
        next = fmin(fmax(next, lowest_level_db), highest_level_db);
        if (fabs(excess) <= tolerance_db || next == level || trial + 1 == MOST_TRIALS)
            break;
        last_level = level;
        last_excess = excess;
        test->level_db = next;
    }
    return PSKH_OK;
}

/* The lowest ceiling C for which the mean of max(0, 1 − C/peak)² is at most `cut`. */
static float find_ceiling(const uint32_t *census, double cut)
{
    double samples = 0;
    for (size_t bin = 0; bin < CENSUS_BINS; bin++)
        samples += census[bin];
    double sums[3] = {0}; /* of 1, 1/peak and 1/peak², over the peaks above the ceiling */
    size_t bin = CENSUS_BINS - 1;
    for (; bin > 1; bin--) {
        const double inverse = 1 / census_amplitude(bin);
        const double lower = census_amplitude(bin - 1);
        sums[0] += census[bin];
        sums[1] += census[bin] * inverse;
        sums[2] += census[bin] * inverse * inverse;
        if (sums[0] - 2 * lower * sums[1] + lower * lower * sums[2] > cut * samples)
            break;
    }
    return (float)census_amplitude(bin + 1);
}

static double from_db(double decibels)
{
    return pow(10, decibels / 10);
}

static pskh_status find_levels(probe *test, size_t periods, double evm_db, peak_effect *effect)
{
    size_t size = 0;
    test->periods = periods;
    TRY(observe(test, test->samples, test->observed[0], &test->reference, &size));
    if (sum_of_products(test->reference, test->reference, size) == 0)
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the samples are 0 but for their ends; give a stretch without gaps");
    double cut = from_db(fmin(largest_cut_db, evm_db - cut_below_evm_db));
    const double target_db = 10 * log10(from_db(evm_db - reserve_db) - error_over_cut * cut);
    test->slope = first_slope;
    test->periods = test->unobserved + rough_periods(periods - test->unobserved);
    TRY(search_level(test, target_db));
    test->periods = periods;
    TRY(search_level(test, target_db));

    peak_levels *levels = &test->stream->block.levels;
    const float level = levels->level, headroom = (float)from_db(test->headroom_db / 2);
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        levels->ceiling = headroom * find_ceiling(test->stream->block.census, cut);
        levels->level = headroom * level;
        TRY(measure(test, effect));
        if (10 * log10(effect->evm) <= evm_db - reserve_db + tolerance_db)
            return PSKH_OK;
        cut /= 2;
    }
    return REFUSE(
        PSKH_ERROR_UNSUPPORTED,
        "evm_db is %g, but the reducer's own filters give this waveform %.1f dB, since it has power "
        "outside its band; allow more",
        evm_db, 10 * log10(effect->evm));
}

/* `energy` is what the probe's samples would have, at a mean of 1 for each symbol. */
static pskh_status calibrate(probe test, size_t periods, double energy, double evm_db, peak_effect *effect)
{
    peak_block *block = &test.stream->block;
    const size_t values = periods * test.period * block->dimensions;
    SCOPED workspace memory = {0};
    TRY(TAKE(&memory, test.reduced, values));
    for (size_t i = 0; i < 2 && test.front_end; i++)
        TRY(TAKE(&memory, test.observed[i], periods * test.observed_size));
    TRY(TAKE(&memory, block->census, CENSUS_BINS));
    const pskh_status status = find_levels(&test, periods, evm_db, effect);
    block->census = NULL;
    TRY(status);
    block->levels.scale = (float)sqrt(energy / sum_of_products(test.reduced, test.reduced, values));
    effect->gain *= block->levels.scale;
    effect->peak = pow((double)block->levels.ceiling * block->levels.scale, 2);
    return PSKH_OK;
}

pskh_status calibrate_on_modulator(peak_stream *stream, peak_effect *effect, const waveform_band *band,
                                   const pskh_modulator *modulator, double evm_db, size_t symbols)
{
    const size_t unobserved = filters_delay(band->scheme);
    const size_t periods = unobserved + symbols;
    const size_t values = periods * band->samples_per_symbol * stream->block.dimensions;
    SCOPED float *samples = NULL;
    SCOPED pskh_modulator *source = NULL;
    SCOPED pskh_demodulator *front_end = NULL;
    TRY(ALLOCATE(samples, values));
    TRY(modulator_clone_idle(&source, modulator));
    TRY(pskh_demodulator_create(&front_end, modulator, band->antennas));

    /* The waveform overwrites the ramp, which is shorter, and starts where the filter has filled. */
    const size_t ramp = round_up(2 * (size_t)band->scheme->span + 2, BANK_BLOCK);
    modulate_random(source, samples, 0, ramp);
    modulate_random(source, samples, ramp, periods);
    const probe test = {.stream = stream,
                        .front_end = front_end,
                        .exposure = band->exposure,
                        .headroom_db = band->headroom_db,
                        .period = band->samples_per_symbol,
                        .observed_size = band->scheme->vectors * stream->block.dimensions,
                        .unobserved = unobserved,
                        .samples = samples};
    return calibrate(test, periods, sum_of_products(samples, samples, values), evm_db, effect);
}

pskh_status calibrate_on_samples(peak_stream *stream, peak_effect *effect, const float *samples,
                                 size_t periods, double evm_db)
{
    const size_t period = stream->to_grid->inputs;
    const probe test = {.stream = stream,
                        .period = period,
                        .observed_size = period * stream->block.dimensions,
                        .samples = samples};
    return calibrate(test, periods, (double)periods, evm_db, effect);
}
