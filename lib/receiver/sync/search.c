#include "receiver/sync/search.h"

#include "core/interpolation.h"
#include "core/samples.h"
#include "kernels/kernels.h"
#include "modulator/filters.h"
#include "modulator/model.h"
#include "modulator/modulator.h"
#include "receiver/noise/prediction.h"

#include <math.h>
#include <string.h>

enum {
    TIMING_LAGS = 2, /* beyond the paths' spread, since a timing between two symbols shows in both */
    OBSERVATIONS_PER_DIMENSION =
        4,          /* so the shifts span a quarter at most, and the rest measures the noise */
    PEAK_GUARD = 6, /* symbols beyond the paths and the shifts, in which a pulse's tails still correlate */
    SHORTEST_BLOCK = 256,
    OVERLAPS_PER_BLOCK = 4, /* so that three quarters of each transform are new */
};

/* Carrier offsets are tried at most 0.6 cycles per preamble apart. Midway between two, 1.3 dB are lost. */
static const double grid_cycles = 0.6;

static const double farthest_top = 1.5; /* in steps: beyond its three points, a parabola soon means nothing */

/* Only a share that has come this much of the way from that of noise to one that could pass is tested. */
static const double candidate_way = 0.4;

static const double colour_significance = 6; /* 4 % of white blocks are changed, by less than 0.1 dB */

/* What is left of a constant is its rounding, below this share of its power. It must not be scaled up. */
static const double dc_rounding = 1e-12;

/* This floor keeps the transforms' rounding from counting where the stream is silent. */
static const float least_energy = 1e-5F;

static size_t offsets_for(const preamble_search *self, double max_carrier)
{
    return (size_t)ceil(max_carrier * (double)self->size / (double)self->grid - 0.5 - 1e-9);
}

static float *sequence(const preamble_search *self, float *planes, size_t index)
{
    return planes + 2 * index * self->stride;
}

static void lay_out(void *handle, arena *memory)
{
    preamble_search *self = handle;
    const size_t tx = self->test.tx, rx = self->test.rx;
    preamble_test_lay_out(&self->test, memory);
    fourier_lay_out(&self->fourier, self->size, memory);
    PLACE(memory, self->rows, (self->lead + self->size) * self->vectors * 2 * size_max(rx, tx));
    PLACE(memory, self->observed, 2 * rx * self->stride);
    PLACE(memory, self->coloured, 2 * rx * self->stride);
    PLACE(memory, self->spectra, 2 * rx * self->stride);
    PLACE(memory, self->templates, 2 * tx * self->stride);
    PLACE(memory, self->product, 4 * self->stride);
    PLACE(memory, self->ones, self->test.length + self->test.lags);
    PLACE(memory, self->sums, (2 * offsets_for(self, MAX_CARRIER) + 1) * self->size);
    PLACE(memory, self->shares, self->stride);
}

/* The templates are scaled so that a correlation's power is the energy in the direction of that preamble. */
static void prepare(preamble_search *self, const pskh_constellation *constellation, const uint32_t *preamble)
{
    const size_t tx = self->test.tx, length = self->test.length;
    fourier_prepare(&self->fourier);
    rows_of_symbols(self->rows, constellation, preamble, length);
    const sample_view points = {self->rows, 0, length, 2 * tx};
    preamble_test_prepare(&self->test, &points);
    view_to_planes(self->templates, self->stride, &points, 0, 1, self->size);
    const float scale = sqrtf((float)tx / (float)length) / (float)self->size;
    for (size_t t = 0; t < tx; t++) {
        float *real = sequence(self, self->templates, t), *imaginary = real + self->stride;
        kernels()->signal->fourier(real, imaginary, &self->fourier);
        for (size_t bin = 0; bin < self->size; bin++) {
            real[bin] *= scale;
            imaginary[bin] *= -scale;
        }
    }
    for (size_t k = 0; k < length + self->test.lags; k++)
        self->ones[k] = 1;
}

pskh_status search_create(preamble_search **search, const pskh_modulator *modulator, uint32_t rx,
                          const sync_settings *settings, const uint32_t *preamble)
{
    const modulation_scheme *scheme = modulator_scheme(modulator);
    const size_t tx = pskh_modulator_antennas(modulator), length = settings->preamble;
    const size_t spread = (size_t)ceil(settings->max_delay),
                 lags = size_min(spread + TIMING_LAGS, length / (OBSERVATIONS_PER_DIMENSION * tx));
    preamble_search plan = {.test = {.tx = tx, .rx = rx, .length = length, .lags = lags},
                            .period = scheme->samples_per_symbol,
                            .vectors = scheme->vectors,
                            .lead = scheme->lead,
                            .apart = spread + lags + PEAK_GUARD,
                            .for_packets = settings->for_packets};
    for (plan.size = SHORTEST_BLOCK; plan.size < OVERLAPS_PER_BLOCK * (length + lags + plan.apart);)
        plan.size *= 2;
    plan.samples = (plan.size + filters_delay(scheme)) * plan.period;
    plan.stride = 2 * plan.size + KERNEL_LANES;
    plan.grid = (size_t)(grid_cycles * (double)plan.size / (double)length);
    TRY(arena_create(search, &plan, sizeof plan, lay_out, "the synchroniser"));
    prepare(*search, modulator_model(modulator)->constellation, preamble);
    search_tune(*search, settings, 1);
    return pskh_demodulator_create(PART(*search, front_end), modulator, rx);
}

/* Each symbol has one test for each carrier offset at most, and the union bound gives each its part of the
 * rate. */
void search_tune(preamble_search *self, const sync_settings *settings, size_t bands)
{
    preamble_test *test = &self->test;
    self->bands = bands;
    self->offsets = offsets_for(self, settings->max_carrier);
    const size_t tests = (2 * self->offsets + 1) * (1 + self->for_packets) * bands;
    preamble_test_tune(test, settings->false_alarm_rate / (double)tests);
    const double noise = (double)(test->lags * test->tx) / (double)(test->length + test->lags);
    const double passing = 1 - exp(-test->threshold / (double)test->rx);
    self->least_share = (float)((1 - candidate_way) * noise + candidate_way * passing);
}

/* The starts in a block whose preamble and shifts it holds whole. */
static size_t starts_of(const preamble_search *self)
{
    return self->size - self->test.length - self->test.lags;
}

size_t search_hop(const preamble_search *self)
{
    return (starts_of(self) - self->apart) * self->period;
}

size_t search_reach(const preamble_search *self)
{
    return self->samples - search_hop(self);
}

/* Σ values, or with `squares` of their squares. Four sums hide the latency of the addition. */
static double sum_of(const float *values, size_t count, bool squares)
{
    double sums[4] = {0};
    for (size_t k = 0; k + 4 <= count; k += 4)
        for (size_t i = 0; i < 4; i++)
            sums[i] += squares ? (double)values[k + i] * values[k + i] : values[k + i];
    for (size_t k = count - count % 4; k < count; k++)
        sums[0] += squares ? (double)values[k] * values[k] : values[k];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static void standardize(const preamble_search *self, float *antenna, size_t count)
{
    double power = 0, dc_power = 0;
    for (float *plane = antenna; plane <= antenna + self->stride; plane += self->stride) {
        const float mean = (float)(sum_of(plane, count, false) / (double)count);
        for (size_t k = 0; k < count; k++)
            plane[k] -= mean;
        power += sum_of(plane, count, true) / (double)count;
        dc_power += (double)mean * mean;
    }
    const float scale = power > dc_rounding * dc_power + LEAST_POWER ? (float)(1 / sqrt(power)) : 0;
    for (size_t part = 0; part < 2; part++)
        scale_values(antenna + part * self->stride, antenna + part * self->stride, count, scale, false);
}

static void copy_planes(const preamble_search *self, float *out, const float *in, size_t count)
{
    for (size_t d = 0; d < count; d++)
        memcpy(out + d * self->stride, in + d * self->stride, self->size * sizeof *out);
}

/* Coloured noise that the antennas share is taken from the later ones first. Otherwise their difference,
 * which lacks it, would get the opposite colour. */
double search_whiten(const preamble_search *self, size_t count)
{
    const spectra_kernels *spectra = kernels()->spectra;
    double least = 1;
    for (size_t r = 0; r < self->test.rx; r++)
        standardize(self, sequence(self, self->observed, r), count);
    copy_planes(self, self->coloured, self->observed, 2 * self->test.rx);
    for (size_t r = 0; r < self->test.rx; r++) {
        float *antenna = sequence(self, self->observed, r), *before = self->spectra;
        if (least < PLAIN_COLOUR)
            standardize(self, antenna, count);
        copy_planes(self, before, antenna, 2);
        const double left = whiten_in_time(antenna, self->product, self->stride, count, colour_significance);
        least = fmin(least, left);
        if (left < 1)
            standardize(self, antenna, count);
        for (size_t later = r + 1; later < self->test.rx && left < PLAIN_COLOUR; later++) {
            float *other = sequence(self, self->observed, later);
            spectra->add_scaled(other, before,
                                -spectra->dot(before, other, self->stride, count) / (double)count,
                                self->stride, count);
        }
    }
    return least;
}

/* Of T/2's two vectors, the second is the symbol. */
size_t search_observe(const preamble_search *self, const sample_view *samples, int64_t first, size_t most)
{
    const size_t width = samples->width, place = (size_t)(first - samples->first);
    size_t written = 0;
    pskh_demodulator_reset(self->front_end);
    pskh_demodulator_process(self->front_end, samples->rows + place * width,
                             size_min(samples->count - place, most), self->rows, self->lead + self->size,
                             &written);
    if (written <= self->lead)
        return 0;
    view_to_planes(self->observed, self->stride,
                   &(sample_view){self->rows, 0, written * self->vectors, width},
                   (int64_t)((self->lead + 1) * self->vectors - 1), self->vectors, self->size);
    return written - self->lead;
}

static void transform_observed(const preamble_search *self)
{
    copy_planes(self, self->spectra, self->observed, 2 * self->test.rx);
    for (size_t r = 0; r < self->test.rx; r++)
        kernels()->signal->fourier(sequence(self, self->spectra, r),
                                   sequence(self, self->spectra, r) + self->stride, &self->fourier);
    copy_planes(self, self->spectra + self->size, self->spectra, 2 * self->test.rx);
}

static void correlate(const preamble_search *self, size_t offset)
{
    const kernel_set *set = kernels();
    const size_t shift = (self->size + offset * self->grid - self->offsets * self->grid) % self->size;
    const size_t count = starts_of(self) + self->test.lags;
    memset(self->shares, 0, self->size * sizeof(float));
    for (size_t i = 0; i < self->test.rx * self->test.tx; i++) {
        set->spectra->multiply_add(self->product, sequence(self, self->spectra, i / self->test.tx) + shift,
                                   sequence(self, self->templates, i % self->test.tx), NULL, self->stride,
                                   self->size);
        set->signal->fourier(self->product + self->stride, self->product, &self->fourier);
        set->spectra->add_powers(self->shares, self->product, self->stride, count);
    }
    set->signal->filter(self->sums + offset * self->size, self->shares, starts_of(self), self->ones,
                        self->test.lags, 1, false);
}

static void find_shares(const preamble_search *self)
{
    const kernel_set *set = kernels();
    float *powers = self->product, *energies = self->product + self->stride;
    memset(powers, 0, self->size * sizeof(float));
    for (size_t r = 0; r < self->test.rx; r++)
        set->spectra->add_powers(powers, sequence(self, self->observed, r), self->stride, self->size);
    set->signal->filter(energies, powers, starts_of(self), self->ones, self->test.length + self->test.lags, 1,
                        false);
    set->peaks->largest(self->shares, self->sums, starts_of(self), 2 * self->offsets + 1, self->size);
    for (size_t k = 0; k < starts_of(self); k++)
        self->shares[k] /= energies[k] + least_energy;
}

static bool is_peak(const preamble_search *self, size_t start)
{
    if (self->shares[start] < self->least_share)
        return false;
    for (size_t k = start > self->apart ? start - self->apart : 0; k <= start + self->apart; k++)
        if (self->shares[k] > self->shares[start])
            return false;
    return true;
}

static double best_carrier(const preamble_search *self, size_t start)
{
    size_t best = 0;
    for (size_t offset = 1; offset <= 2 * self->offsets; offset++)
        best =
            self->sums[offset * self->size + start] > self->sums[best * self->size + start] ? offset : best;
    return ((double)best - (double)self->offsets) * (double)self->grid / (double)self->size;
}

/* The top of a parabola through three offsets, twice. */
double search_refine_carrier(const preamble_search *self, size_t start, double carrier)
{
    for (int round = 1; round <= 2; round++) {
        const double step = grid_cycles / 2 / round / (double)self->test.length;
        double energies[3];
        for (int i = 0; i < 3; i++) {
            preamble_test_load(&self->test, self->observed + start, self->stride, carrier + (i - 1) * step);
            energies[i] = preamble_energy(&self->test);
        }
        carrier += step * parabola_top(energies[0], energies[1], energies[2], farthest_top);
    }
    preamble_test_load(&self->test, self->observed + start, self->stride, carrier);
    return carrier;
}

double search_significance(const preamble_search *self, size_t start, double carrier)
{
    preamble_test_load(&self->test, self->observed + start, self->stride, carrier);
    return preamble_significance(&self->test);
}

bool search_first(const preamble_search *self, size_t starts, double least, search_hit *hit)
{
    transform_observed(self);
    for (size_t offset = 0; offset <= 2 * self->offsets; offset++)
        correlate(self, offset);
    find_shares(self);
    for (size_t start = 0; start < starts; start++) {
        if (!is_peak(self, start))
            continue;
        hit->carrier = best_carrier(self, start);
        hit->significance = search_significance(self, start, hit->carrier);
        hit->start = (int64_t)start;
        if (hit->significance > least)
            return true;
    }
    return false;
}
