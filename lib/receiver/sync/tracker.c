#include "receiver/sync/tracker.h"

#include "core/hermitian.h"
#include "core/interpolation.h"
#include "modulator/modulator.h"

#include <math.h>
#include <string.h>

enum {
    FEWEST_CLOCK_POINTS = 8,
    KNOT_SYMBOLS = 8,      /* known symbols that lie this close share a knot */
    STEPS_PER_SYMBOL = 16, /* of the grid, for a burst's end. The likelihood repeats after one symbol. */
};

/* The grid goes beyond the range, so that an error at its edge has a neighbour on each side. */
static const double grid_over_range = 1.25;

static const double drift_noise = 1e-3; /* what the drift within a window counts as, at −30 dB */

/* In squared symbol periods, for paths that fade fully and disagree fully on the timing. On bursts of 700 to
 * 10,000 symbols, the clock's error is near its least for this value. */
static const double wander_variance = 1;

static size_t clock_points_for(size_t length, double max_clock_ppm)
{
    return size_max((size_t)ceil(grid_over_range / 1e6 * max_clock_ppm * STEPS_PER_SYMBOL * (double)length),
                    FEWEST_CLOCK_POINTS);
}

static void lay_out(void *handle, arena *memory)
{
    burst_tracker *self = handle;
    const window_shape *shape = &self->shape;
    const size_t tx = shape->tx;
    matched_lay_out(&self->matched, memory);
    expected_lay_out(&self->expected, memory);
    PLACE(memory, self->grams, sequence_floats(shape, tx * tx));
    PLACE(memory, self->outputs, sequence_floats(shape, 2 * tx));
    PLACE(memory, self->estimates, sequence_floats(shape, self->matched.bands * tx));
    PLACE(memory, self->symbols, sequence_floats(shape, tx));
    PLACE(memory, self->turns, sequence_floats(shape, 1));
    PLACE(memory, self->likelihoods, 2 * clock_points_for(self->longest, MAX_CLOCK_PPM) + 1);
    PLACE(memory, self->knots, self->longest / KNOT_SYMBOLS + self->longest / shape->hop + 2);
}

pskh_status tracker_create(burst_tracker **tracker, const pskh_modulator *modulator, uint32_t rx,
                           const sync_settings *settings, size_t longest)
{
    const window_shape shape = window_shape_for(modulator, rx, sync_reach(settings) + 1, longest, false);
    burst_tracker plan = {.shape = shape,
                          .matched = matched_plan(shape, modulator_scheme(modulator)),
                          .expected.shape = shape,
                          .constellation = modulator_model(modulator)->constellation,
                          .longest = longest,
                          .preamble = settings->preamble,
                          .reference = (settings->preamble - settings->max_delay) / 2 - 1};
    TRY(arena_create(tracker, &plan, sizeof plan, lay_out, "the synchroniser"));
    TRY(expected_prepare(&(*tracker)->expected, modulator_model(modulator)));
    return matched_prepare(&(*tracker)->matched, modulator_scheme(modulator));
}

/* Equalises each band by itself, and gives the sum whose phase tells the timing. */
static double complex compare_bands(burst_tracker *self)
{
    const window_shape *shape = &self->shape;
    const spectra_kernels *spectra = kernels()->spectra;
    const size_t tx = shape->tx;
    float prior[2 * MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS] = {0};
    for (size_t t = 0; t < tx; t++)
        store_pair(prior, t * tx + t, (double)tx);
    const bin_systems systems = {
        {self->grams, shape->stride, shape->tx, shape->tx}, prior, (float)(1 / self->n0), LEAST_PIVOT_SHARE};
    double complex sum = 0;
    for (size_t band = 0; band < self->matched.bands; band++) {
        float *output = sequence_of(self->outputs, shape, band % 2 * tx);
        float *below = sequence_of(self->outputs, shape, (1 - band % 2) * tx);
        float *estimate = sequence_of(self->estimates, shape, band * tx);
        const float *adjoint = sequence_of(self->expected.gains, shape, 1) + band_bin(&self->matched, band);
        matched_band(&self->matched, output, band);
        for (size_t t = 0; t < tx; t++)
            spectra->multiply_add(sequence_of(output, shape, t), sequence_of(output, shape, t), adjoint, NULL,
                                  shape->stride, shape->length);
        memcpy(estimate, output, sequence_floats(shape, tx) * sizeof *estimate);
        spectra->solve_bins(estimate, self->mean_covariance, shape->length, &systems);
        for (size_t t = 0; band > 0 && t < tx; t++)
            sum += spectra->dot(sequence_of(below, shape, t), sequence_of(estimate, shape, t), shape->stride,
                                shape->length);
    }
    return sum / ((double)shape->length * self->n0);
}

/* Adds a window's word on the timing at so many symbols from the reference, where `known` periods of lateness
 * were allowed for already. Gives the likeliest ε. */
static double update_clock(const burst_tracker *self, double complex word, double time, double known)
{
    const size_t points = 2 * self->clock_points + 1;
    const double complex step = unit_phasor(self->clock_step * time);
    word = times(word, unit_phasor(-self->clock_step * (double)self->clock_points * time - known));
    size_t best = 0;
    for (size_t point = 0; point < points; point++, word = times(word, step)) {
        self->likelihoods[point] += 2 * creal(word);
        best = self->likelihoods[point] > self->likelihoods[best] ? point : best;
    }
    const double *top = self->likelihoods + best;
    const double between = best > 0 && best + 1 < points ? parabola_top(top[-1], top[0], top[1], 1) : 0;
    return ((double)best - (double)self->clock_points + between) * self->clock_step;
}

/* Before any window, ε is Gaussian with the variance of a uniform draw from the range, range²/3. */
static void start_clock(burst_tracker *self, size_t length, double max_clock_ppm)
{
    self->clock_points = clock_points_for(length, max_clock_ppm);
    self->clock_step = grid_over_range / 1e6 * max_clock_ppm / (double)self->clock_points;
    for (size_t point = 0; point <= 2 * self->clock_points; point++)
        self->likelihoods[point] =
            -3.0 / 2 * pow(grid_over_range * ((double)point / (double)self->clock_points - 1), 2);
}

/* N times the equalised symbols of a window that is so late. */
static void find_symbols(const burst_tracker *self, double lateness)
{
    const window_shape *shape = &self->shape;
    for (size_t band = 0; band < self->matched.bands; band++) {
        delay_phasors(&self->matched, self->turns, band, -lateness);
        for (size_t t = 0; t < shape->tx; t++) {
            float *sum = sequence_of(self->symbols, shape, t);
            kernels()->spectra->multiply_add(sum, sequence_of(self->estimates, shape, band * shape->tx + t),
                                             self->turns, band > 0 ? sum : NULL, shape->stride,
                                             shape->length);
        }
    }
    from_spectra(self->symbols, shape->tx, shape, &self->expected.symbol_fourier);
}

/* A known x has the correlation xᴴ·Σ̄⁻¹·x̂, and the information 2·xᴴ·(Σ̄⁻¹ − V⁻¹)·x. */
static void add_knots(burst_tracker *self, burst_layout layout, size_t first, size_t end)
{
    const window_shape *shape = &self->shape;
    const size_t tx = shape->tx;
    square_matrix covariance, gain;
    load_vector(covariance, self->mean_covariance, tx * tx);
    invert_hermitian(gain, covariance, tx);
    for (size_t k = first, members = 0, opened = 0; k < end; k++) {
        if (!known_symbol(layout, k))
            continue;
        double complex point[MAX_SIDE], image[MAX_SIDE];
        float row[2 * MAX_EQUALIZED_ANTENNAS];
        rows_of_symbols(row, self->constellation, known_symbol(layout, k), 1);
        load_vector(point, row, tx);
        transform(image, gain, point, tx);
        if (members == 0 || k >= opened + KNOT_SYMBOLS) {
            self->knots[self->knot_count++] = (phase_knot){0};
            members = 0;
            opened = k;
        }
        phase_knot *knot = self->knots + self->knot_count - 1;
        knot->time += ((double)k - knot->time) / (double)++members;
        for (size_t t = 0; t < tx; t++) {
            const float *seen = sequence_of(self->symbols, shape, t) + shape->margin + (k - first);
            knot->correlation +=
                times(conj(image[t]), __builtin_complex((double)seen[0], (double)seen[shape->stride]));
        }
        knot->information += 2 * fmax((double)shape->length * creal(inner_product(point, image, tx)) -
                                          (double)tx * creal(inner_product(point, point, tx)),
                                      0);
    }
}

/* Paths that fade move the signal's centre in time, which looks like a drift. So ε has an error that no SNR
 * removes, and the prior draws it towards 0 by this factor. */
static double trust_in_clock(const burst_tracker *self, const path_set *paths, size_t length,
                             double max_clock_ppm)
{
    const size_t entries = (size_t)self->shape.rx * self->shape.tx;
    double total = 0;
    double complex timing = 0; /* paths that are whole symbols apart agree on it */
    for (size_t path = 0; path < paths->count; path++) {
        const double energy = energy_of_pairs(paths->matrices + 2 * path * entries, entries);
        timing += energy * unit_phasor(paths->delays[path]);
        total += energy;
    }
    const double drift = max_clock_ppm / 1e6 * (double)length, prior = drift * drift / 3;
    const double wander = wander_variance * fmin(self->verdict.stray, 1) * (total - cabs(timing));
    return wander > 0 ? prior / (prior + wander / total) : 1;
}

double track_burst(burst_tracker *self, const sample_view *samples, const burst_layout *layout,
                   const path_set *paths, double n0, double max_clock_ppm)
{
    const window_shape *shape = &self->shape;
    const double gain = matched_set_channel(&self->matched, paths), period = shape->samples_per_symbol;
    /* All that a curved scheme has beyond its linear part acts as noise. */
    self->n0 =
        (gain > 0 ? fmin(n0 / gain, LARGEST_N0) : 1) + self->expected.remainder + drift_noise / shape->tx;
    grams_for_symbols(&self->expected, self->grams, self->matched.grams);
    start_clock(self, layout->length, max_clock_ppm);
    self->knot_count = 0;
    double clock = 0;
    for (size_t first = 0, hop = shape->hop; first < layout->length; first += hop) {
        const size_t end = size_min(first + hop, layout->length);
        const int64_t start = (int64_t)first - (int64_t)shape->margin;
        const double middle =
            (fmax((double)start, 0) + (double)size_min(end + shape->margin, layout->length)) / 2;
        const double shift = round(clock * (middle - self->reference) * period);
        sample_view shifted = *samples;
        shifted.first -= (int64_t)shift;
        matched_load(&self->matched, &shifted, start);
        clock = update_clock(self, compare_bands(self), middle - self->reference, shift / period);
        find_symbols(self, clock * ((double)(first + end) / 2 - self->reference) - shift / period);
        add_knots(self, *layout, first, end);
    }
    self->verdict = track_phase(self->knots, self->knot_count,
                                (preamble_word){self->preamble, gain > 0 && n0 > 0 ? gain / n0 : 1});
    return clock * trust_in_clock(self, paths, layout->length, max_clock_ppm);
}
