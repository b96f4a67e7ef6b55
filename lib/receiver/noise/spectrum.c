#include "receiver/noise/spectrum.h"

#include "amplifier/peaks/band.h"
#include "kernels/kernels.h"
#include "modulator/model.h"
#include "modulator/modulator.h"
#include "modulator/moments.h"

#include <math.h>
#include <string.h>

enum {
    FRAME_SYMBOLS = 256, /* at least. A tone that drifts then costs about a hundredth of the band. */
    GROUPS = 16,         /* of the band's bins, whose sums have the median taken */
    WIDEST_SURROUNDINGS = 8,
    SMOOTHING = 3, /* bins on each side, for a broad peak. The window leaves half of them independent. */
    LOBE = 2,      /* bins on each side of a tone */
};

/* Chance takes a bin of the signal for interference about once in e^16 times. */
static const double rarity = 16;

static const double least_peak = 2.5; /* over the median. A lower one costs more to remove than to bear. */

static const double frame_doubt = 2.5; /* by which the median of one frame's few bins can be too low */

/* Over the median: what the preamble's estimate of the DC seldom leaves in its bins. */
static const double dc_error = 12;

pskh_status spectrum_plan(burst_spectrum *self, const pskh_modulator *modulator, uint32_t rx,
                          double max_delay)
{
    const modulation_scheme *scheme = modulator_scheme(modulator);
    *self = (burst_spectrum){.rx = rx,
                             .period = scheme->samples_per_symbol,
                             .size = FRAME_SYMBOLS,
                             .mean_share = energy_of_mean(modulator_model(modulator)->constellation)};
    while (self->size < FRAME_SYMBOLS * self->period)
        self->size *= 2;
    self->surroundings = (size_t)fmax(fmin(FRAME_SYMBOLS / (4 * max_delay), WIDEST_SURROUNDINGS), 2 * LOBE);
    self->stride = self->size + KERNEL_LANES;
    TRY(pulse_bandwidth(&scheme->pulse, &self->bandwidth));
    self->bandwidth = fmax(self->bandwidth, 1) / (double)self->period;
    return PSKH_OK;
}

void spectrum_lay_out(burst_spectrum *self, arena *memory)
{
    fourier_lay_out(&self->fourier, self->size, memory);
    PLACE(memory, self->window, 2 * self->stride);
    PLACE(memory, self->frame, 2 * self->rx * self->stride);
    PLACE(memory, self->powers, self->size);
    PLACE(memory, self->mean, self->size);
    PLACE(memory, self->largest, self->size);
}

void spectrum_prepare(const burst_spectrum *self)
{
    fourier_prepare(&self->fourier);
    for (size_t n = 0; n < self->size; n++)
        self->window[n] = (float)(1 - cos(2 * M_PI * (double)n / (double)self->size)) / 2;
}

static size_t wrapped(const burst_spectrum *self, size_t bin)
{
    return bin & (self->size - 1);
}

static size_t bins_apart(const burst_spectrum *self, size_t a, size_t b)
{
    return size_min(wrapped(self, a - b), wrapped(self, b - a));
}

/* It sorts them. */
static float median_of(float *values, size_t count)
{
    for (size_t i = 1; i < count; i++)
        for (size_t j = i; j > 0 && values[j] < values[j - 1]; j--) {
            const float lower = values[j];
            values[j] = values[j - 1];
            values[j - 1] = lower;
        }
    return values[count / 2];
}

void spectrum_load(const burst_spectrum *self, const sample_view *samples, int64_t first)
{
    view_to_planes(self->frame, self->stride, samples, first, 1, self->size);
}

bool spectrum_transform(const burst_spectrum *self, size_t antenna)
{
    const kernel_set *set = kernels();
    float *values = self->frame + 2 * antenna * self->stride;
    set->spectra->multiply_add(values, values, self->window, NULL, self->stride, self->size);
    set->signal->fourier(values, values + self->stride, &self->fourier);
    memset(self->powers, 0, self->size * sizeof *self->powers);
    set->spectra->add_powers(self->powers, values, self->stride, self->size);
    float sums[GROUPS] = {0};
    const size_t each = self->size / self->period / GROUPS;
    for (size_t i = 0; i < each; i++)
        for (size_t group = 0; group < GROUPS; group++)
            sums[group] += self->powers[wrapped(self, self->centre + (group - GROUPS / 2) * each + i)];
    const float scale = (float)each / fmaxf(median_of(sums, GROUPS), 1e-37F);
    const bool is_heard = sums[GROUPS / 2] > 1e-35F && isfinite(sums[GROUPS - 1]);
    scale_values(self->powers, self->powers, self->size, scale, false);
    return is_heard;
}

bool spectrum_is_in_band(const burst_spectrum *self, size_t bin)
{
    return (double)(2 * bins_apart(self, bin, self->centre)) <= self->bandwidth * (double)self->size;
}

/* What the mean of so many exponential values seldom exceeds, by a fit to the tail of the gamma law. */
static double chance_level(double count)
{
    return 1 + sqrt(2 * rarity / count) + 2 * rarity / (3 * count);
}

/* The line of the points' mean, over the median. */
static double own_line(const burst_spectrum *self, size_t bin)
{
    return bins_apart(self, bin, self->centre) <= LOBE
               ? self->mean_share * (double)self->size / (double)self->period
               : 0;
}

static double level_around(const burst_spectrum *self, const float *powers, size_t bin)
{
    float around[2 * WIDEST_SURROUNDINGS + 1];
    for (size_t i = 0; i <= 2 * self->surroundings; i++)
        around[i] = powers[wrapped(self, bin + i - self->surroundings)];
    return fmax(median_of(around, 2 * self->surroundings + 1), 1) * (1 + own_line(self, bin));
}

bool spectrum_stands_out(const burst_spectrum *self, size_t bin, double power, double count)
{
    const double least = fmax(chance_level(count), least_peak);
    return power > least && power > least * level_around(self, self->mean, bin);
}

/* A tone that sweeps raises the mean all along its way, but not the rest of its frame. */
bool spectrum_stands_out_in_frame(const burst_spectrum *self, const float *powers, size_t bin)
{
    const double least = frame_doubt * chance_level(1);
    return spectrum_stands_out(self, bin, powers[bin], 1) ||
           (powers[bin] > least && powers[bin] > least * level_around(self, powers, bin));
}

double spectrum_broad_level(const burst_spectrum *self, size_t bin)
{
    double level = 0, own = 0;
    for (size_t near = bin - SMOOTHING; near != bin + SMOOTHING + 1; near++)
        level += self->mean[wrapped(self, near)] / (2 * SMOOTHING + 1);
    if (level <= least_peak)
        return 1;
    for (size_t near = bin - SMOOTHING; near != bin + SMOOTHING + 1; near++)
        own += own_line(self, near) / (2 * SMOOTHING + 1);
    return level > (1 + own) * fmax(chance_level((double)self->frames * (SMOOTHING + 0.5)), least_peak)
               ? level
               : 1;
}

static void add_frame(burst_spectrum *self, size_t antenna)
{
    if (!spectrum_transform(self, antenna))
        return;
    const float *restrict powers = self->powers;
    float *restrict largest = self->largest;
    for (size_t bin = 0; bin < self->size; bin++)
        largest[bin] = powers[bin] > largest[bin] ? powers[bin] : largest[bin];
    scale_values(self->mean, powers, self->size, 1, true);
    self->frames++;
}

static interference_kinds judge(const burst_spectrum *self)
{
    interference_kinds verdict = {0};
    const float brief = (float)chance_level(1);
    for (size_t bin = 0; bin < self->size; bin++) {
        if (self->mean[bin] <= least_peak && self->largest[bin] <= brief)
            continue;
        const double level = spectrum_broad_level(self, bin);
        const double dc = bins_apart(self, bin, 0) < LOBE ? dc_error : 0;
        const bool is_sharp = spectrum_stands_out(self, bin, self->mean[bin] - dc, (double)self->frames) ||
                              spectrum_stands_out(self, bin, self->largest[bin] - dc, 1);
        if (spectrum_is_in_band(self, bin)) {
            verdict.sharp |= is_sharp;
            verdict.broad |= level > 1;
        } else {
            verdict.outside |= is_sharp || level > 1;
        }
    }
    return verdict;
}

interference_kinds spectrum_survey(burst_spectrum *self, const sample_view *samples, double carrier,
                                   bool thorough)
{
    const size_t room = size_excess(samples->count, self->size);
    const size_t steps = (room + self->size - 1) / self->size;
    const size_t antennas = thorough ? self->rx : (self->rx + steps) / (steps + 1);
    self->centre = wrapped(self, (size_t)llround(carrier * (double)self->size));
    self->frames = 0;
    memset(self->mean, 0, self->size * sizeof *self->mean);
    memset(self->largest, 0, self->size * sizeof *self->largest);
    for (size_t step = 0; step <= steps; step++) {
        spectrum_load(self, samples, samples->first + (int64_t)(step * room / size_max(steps, 1)));
        for (size_t i = 0; i < antennas; i++)
            add_frame(self, (step * antennas + i) % self->rx);
    }
    scale_values(self->mean, self->mean, self->size, 1 / (float)size_max(self->frames, 1), false);
    return judge(self);
}
