#include "receiver/path_fit.h"

#include "core/hermitian.h"
#include "kernels/kernels.h"
#include "modulator/filters.h"
#include "modulator/modulator.h"
#include "modulator/resampler.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_STEPS = 5
};

/* A column that the others explain but for this share holds only their rounding. */
static const double ridge = 2e-6;

/* Signals are sequences as in kernels/spectra.h, and times are in samples. The columns of the least-squares
 * problem are the DC, and then each path's delayed reference for each transmit antenna. */
struct path_fit {
    size_t size; /* of the one block, which begins with this struct */
    size_t tx, rx, period, vectors;
    int64_t first; /* of the samples to fit */
    size_t rows;
    int64_t earliest, latest;
    int64_t reference_first;
    size_t reference_length;
    size_t tap_count;
    int64_t tap_origin; /* where the filter of an observation begins, from a whole period of the reference */
    size_t most_paths, most_columns, stride;
    bool with_dc;
    bool moves_delays;

    resampler interpolator;
    float *reference; /* [tx] */
    float *taps;      /* the front end's filters, [vector] */
    float *received;  /* [rx], derotated and of unit mean power */
    float *residual;  /* [rx] */
    float *columns;
    float *shifted;              /* [tx] */
    float *slopes;               /* [path][rx] */
    double complex *coordinates; /* [path][rx][column] */
    double complex *factor;      /* of the columns' Gram matrix */
    double complex *projections; /* [rx][column] */
    double complex *weights;     /* likewise */
    float *matrices;
    double delays[MAX_FITTED_PATHS];
    double periods[MAX_FITTED_PATHS]; /* the same in symbol periods, for the caller */
    size_t paths;
    double energy; /* of the residual */
};

static float *sequence(const path_fit *self, float *planes, size_t index)
{
    return planes + 2 * index * self->stride;
}

static void lay_out(path_fit *self, arena *memory)
{
    const size_t floats = 2 * self->stride, columns = self->most_columns;
    arena_take(memory, 1, sizeof *self);
    resampler_lay_out(&self->interpolator, (uint32_t)self->period, memory);
    PLACE(memory, self->reference, self->tx * floats);
    PLACE(memory, self->taps, self->vectors * floats);
    PLACE(memory, self->received, self->rx * floats);
    PLACE(memory, self->residual, self->rx * floats);
    PLACE(memory, self->columns, columns * floats);
    PLACE(memory, self->shifted, self->tx * floats);
    PLACE(memory, self->slopes, self->moves_delays * self->most_paths * self->rx * floats);
    PLACE(memory, self->coordinates, self->moves_delays * self->most_paths * self->rx * columns);
    PLACE(memory, self->factor, columns * columns);
    PLACE(memory, self->projections, self->rx * columns);
    PLACE(memory, self->weights, self->rx * columns);
    PLACE(memory, self->matrices, 2 * self->most_paths * self->rx * self->tx);
}

static path_fit plan(const pskh_modulator *modulator, const fit_settings *settings, const filter_bank *bank)
{
    const modulation_scheme *scheme = modulator_scheme(modulator);
    const double period = scheme->samples_per_symbol;
    const int64_t reach =
        (int64_t)interpolation_reach(scheme->samples_per_symbol) + scheme->samples_per_symbol;
    path_fit self = {
        .tx = pskh_modulator_antennas(modulator),
        .rx = settings->rx,
        .period = scheme->samples_per_symbol,
        .vectors = scheme->vectors,
        .first = (int64_t)floor((scheme_delay(scheme) + settings->from) * period),
        .rows = (size_t)ceil((settings->to - settings->from) * period),
        .earliest = (int64_t)floor(settings->earliest * period),
        .latest = (int64_t)ceil(settings->latest * period),
        .tap_count = bank->length * bank->inputs,
        .tap_origin =
            ((int64_t)filters_delay(scheme) + 1 - (int64_t)bank->length) * scheme->samples_per_symbol,
        .with_dc = settings->with_dc,
        .moves_delays = settings->symbols != NULL,
    };
    self.reference_first = self.first - self.latest - reach;
    self.reference_length = self.rows + (size_t)(self.latest - self.earliest + 2 * reach);
    /* A third of the symbol periods that hold signal is left over to measure the noise. */
    const double periods =
        fmin(settings->to - settings->from, settings->count + settings->latest - settings->earliest);
    self.most_paths = size_min(size_max((size_t)(2 * periods / 3) / self.tx, 1), MAX_FITTED_PATHS);
    self.most_columns = 1 + self.most_paths * self.tx;
    self.stride = round_up(size_max(self.reference_length, self.tap_count), KERNEL_LANES) + KERNEL_LANES;
    return self;
}

static void set_reference(const path_fit *self, const sample_view *sent)
{
    view_to_planes(self->reference, self->stride, sent, self->reference_first, 1, self->reference_length);
}

static pskh_status modulate_reference(const path_fit *self, const pskh_modulator *original,
                                      const fit_settings *settings)
{
    pskh_modulator *modulator = NULL;
    TRY(pskh_modulator_clone(&modulator, original));
    pskh_modulator_reset(modulator);
    const size_t length = pskh_modulator_output_size(modulator, settings->count), width = 2 * self->tx;
    size_t head = 0, tail = 0;
    float *rows = NULL;
    pskh_status status = ALLOCATE(rows, length * width);
    if (status == PSKH_OK)
        status = pskh_modulator_process(modulator, settings->symbols, settings->count, rows, length, &head);
    if (status == PSKH_OK)
        status = pskh_modulator_flush(modulator, rows + head * width, length - head, &tail);
    if (status == PSKH_OK)
        set_reference(self, &(sample_view){rows, 0, head + tail, width});
    free(rows);
    pskh_modulator_destroy(modulator);
    return status;
}

static pskh_status build(path_fit **fit, const pskh_modulator *modulator, const fit_settings *settings,
                         const filter_bank *bank)
{
    path_fit planned = plan(modulator, settings, bank);
    arena memory = {0};
    lay_out(&planned, &memory);
    TRY(arena_allocate_bounded(&memory, "the estimate of the paths"));
    planned.size = memory.size;
    path_fit *self = *fit = memcpy(memory.block, &planned, sizeof planned);
    lay_out(self, &(arena){.block = memory.block});
    resampler_prepare(&self->interpolator);
    for (size_t vector = 0; vector < self->vectors; vector++)
        for (size_t n = 0; n < self->tap_count; n++)
            sequence(self, self->taps, vector)[n] =
                bank_taps(bank, vector, n % self->period)[n / self->period];
    return settings->symbols ? modulate_reference(self, modulator, settings) : PSKH_OK;
}

pskh_status path_fit_create(path_fit **fit, const pskh_modulator *modulator, const fit_settings *settings)
{
    filter_bank bank = {0};
    pskh_status status = receive_filters(&bank, modulator_scheme(modulator), 1);
    if (status == PSKH_OK)
        status = build(fit, modulator, settings, &bank);
    bank_release(&bank);
    return status;
}

pskh_status path_fit_clone(path_fit **copy, const path_fit *fit)
{
    *copy = duplicate(fit, fit->size, 1);
    if (!*copy)
        return PSKH_ERROR_MEMORY;
    lay_out(*copy, &(arena){.block = (unsigned char *)*copy});
    return PSKH_OK;
}

/* Σ conj(a)·b */
static double complex correlate(const path_fit *self, const float *a, const float *b, size_t count)
{
    float sum[2];
    kernels()->spectra->dot(sum, a, b, self->stride, count);
    return load_pair(sum, 0);
}

/* Writes [tx] sequences. */
static void delay_reference(const path_fit *self, float *out, double delay)
{
    for (size_t d = 0; d < 2 * self->tx; d++)
        resample(&self->interpolator, out + d * self->stride, self->first, self->rows,
                 (sample_clock){-delay, 1},
                 &(sample_view){self->reference + d * self->stride, self->reference_first,
                                self->reference_length, 1});
}

static size_t columns_of(const path_fit *self, size_t paths)
{
    return 1 + paths * self->tx;
}

/* out[r] += factor·Σ weight·in, over so many columns' weights from `first` on. */
static void add_weighted(const path_fit *self, float *out, float *in, size_t first, size_t count,
                         double factor)
{
    for (size_t r = 0; r < self->rx; r++)
        for (size_t i = 0; i < count; i++) {
            float weight[2];
            store_pair(weight, 0, factor * self->weights[r * self->most_columns + first + i]);
            kernels()->spectra->add_scaled(sequence(self, out, r), sequence(self, in, i), weight,
                                           self->stride, self->rows);
        }
}

/* Takes a column into the factor of the Gram matrix and into the projections. */
static void take_column(const path_fit *self, size_t column)
{
    const size_t side = self->most_columns;
    const float *values = sequence(self, self->columns, column);
    double complex *row = self->factor + column * side;
    for (size_t other = 0; other <= column; other++)
        row[other] = correlate(self, values, sequence(self, self->columns, other), self->rows);
    row[column] *= 1 + ridge;
    cholesky_row(self->factor, side, column, ridge * creal(row[column]));
    for (size_t r = 0; r < self->rx; r++)
        self->projections[r * side + column] =
            correlate(self, values, sequence(self, self->received, r), self->rows);
}

/* Fits all paths together, of which those from `changed` on have new delays. */
static void solve(path_fit *self, size_t changed)
{
    const size_t side = self->most_columns, count = columns_of(self, self->paths);
    for (size_t path = changed; path < self->paths; path++)
        delay_reference(self, sequence(self, self->columns, columns_of(self, path)), self->delays[path]);
    for (size_t column = columns_of(self, changed); column < count; column++)
        take_column(self, column);
    memcpy(self->weights, self->projections, self->rx * side * sizeof *self->weights);
    for (size_t r = 0; r < self->rx; r++) {
        solve_lower(self->weights + r * side, self->factor, side, count);
        solve_upper(self->weights + r * side, self->factor, side, count);
    }
    memcpy(self->residual, self->received, 2 * self->rx * self->stride * sizeof(float));
    add_weighted(self, self->residual, self->columns, 0, count, -1);
    self->energy = 0;
    for (size_t r = 0; r < self->rx; r++)
        self->energy += creal(correlate(self, sequence(self, self->residual, r),
                                        sequence(self, self->residual, r), self->rows));
}

/* The derivative of a path's signal by its delay, and its coordinates in the span of the columns. */
static void find_slope(const path_fit *self, size_t path)
{
    const double step = (double)self->period / (double)(16 * self->vectors);
    const size_t count = columns_of(self, self->paths);
    float *slopes = sequence(self, self->slopes, path * self->rx);
    memset(slopes, 0, 2 * self->rx * self->stride * sizeof *slopes);
    for (int side = -1; side <= 1; side += 2) {
        delay_reference(self, self->shifted, self->delays[path] + side * step);
        add_weighted(self, slopes, self->shifted, columns_of(self, path), self->tx, side / (2 * step));
    }
    for (size_t r = 0; r < self->rx; r++) {
        double complex *coordinates = self->coordinates + (path * self->rx + r) * count;
        for (size_t column = 0; column < count; column++)
            coordinates[column] =
                correlate(self, sequence(self, self->columns, column), sequence(self, slopes, r), self->rows);
        solve_lower(coordinates, self->factor, self->most_columns, count);
    }
}

/* Re Σ aᴴ·b over the receive antennas. */
static double antennas_product(const path_fit *self, float *a, float *b)
{
    double sum = 0;
    for (size_t r = 0; r < self->rx; r++)
        sum += creal(correlate(self, sequence(self, a, r), sequence(self, b, r), self->rows));
    return sum;
}

/* A Gauss–Newton step for all delays. Only the part of a slope that the matrices cannot make up for counts
 * (Kaufman, BIT 15, 1975). Gives the energy that the step should remove. */
static double find_moves(const path_fit *self, double complex *moves)
{
    const size_t paths = self->paths, values = self->rx * columns_of(self, paths);
    double complex curvatures[MAX_FITTED_PATHS * MAX_FITTED_PATHS];
    for (size_t path = 0; path < paths; path++) {
        float *slopes = sequence(self, self->slopes, path * self->rx);
        find_slope(self, path);
        moves[path] = antennas_product(self, slopes, self->residual);
        for (size_t other = 0; other <= path; other++)
            curvatures[path * paths + other] =
                antennas_product(self, slopes, sequence(self, self->slopes, other * self->rx)) *
                    (other == path ? 1.0001 : 1) -
                creal(inner_product(self->coordinates + path * values, self->coordinates + other * values,
                                    values));
        cholesky_row(curvatures, paths, path, 0);
    }
    solve_lower(moves, curvatures, paths, paths);
    const double gain = creal(inner_product(moves, moves, paths));
    solve_upper(moves, curvatures, paths, paths);
    return gain;
}

/* Moves the delays while that removes more than the noise of a sample. A step that fails is cut, and then
 * undone. */
static void refine_delays(path_fit *self)
{
    static const double shares[] = {1, 0.25, 0};
    const double farthest = 0.3 * (double)self->period / (double)self->vectors;
    for (int step = 0; self->moves_delays && step < MOST_STEPS; step++) {
        double complex moves[MAX_FITTED_PATHS];
        double delays[MAX_FITTED_PATHS];
        const double energy = self->energy;
        if (!(find_moves(self, moves) > 0.5 * energy / (double)(self->rows * self->rx)))
            return;
        memcpy(delays, self->delays, sizeof delays);
        const double *share = shares;
        do {
            for (size_t path = 0; path < self->paths; path++) {
                const double delay =
                    delays[path] + *share * fmin(fmax(creal(moves[path]), -farthest), farthest);
                self->delays[path] = fmin(fmax(delay, (double)self->earliest), (double)self->latest);
            }
            solve(self, 0);
            if (*share++ == 0)
                return;
        } while (!(self->energy < energy));
    }
}

static void add_path(path_fit *self)
{
    const int64_t step = (int64_t)size_max(self->period / (2 * self->vectors), 1);
    double best = -1;
    for (int64_t delay = self->earliest; delay <= self->latest; delay += step) {
        float *delayed = self->reference + (self->first - delay - self->reference_first);
        double energy = 0;
        for (size_t i = 0; i < self->rx * self->tx; i++)
            energy += power_of(correlate(self, sequence(self, delayed, i % self->tx),
                                         sequence(self, self->residual, i / self->tx), self->rows));
        if (energy > best)
            self->delays[self->paths] = (double)delay;
        best = fmax(best, energy);
    }
    solve(self, self->paths++);
}

/* The residual's energy behind the front end, which leaves out noise and distortion beyond the signal's band.
 * It samples where the first path that was found has its symbols. */
static double observed_energy(const path_fit *self)
{
    const int64_t period = (int64_t)self->period, length = (int64_t)self->tap_count,
                  rows = (int64_t)self->rows;
    int64_t start = (self->tap_origin + llround(self->delays[0]) - self->first) % period;
    double energy = 0;
    for (start -= length + period; start < rows; start += period) {
        const int64_t from = start > 0 ? start : 0, to = start + length < rows ? start + length : rows;
        for (size_t i = 0; from < to && i < self->rx * self->vectors; i++)
            energy += power_of(correlate(self, sequence(self, self->taps, i % self->vectors) + (from - start),
                                         sequence(self, self->residual, i / self->vectors) + from,
                                         (size_t)(to - from)));
    }
    return energy;
}

static double noise_of(const path_fit *self, double observed)
{
    const double outputs = (double)(self->rows * self->vectors) / (double)self->period;
    return observed /
           ((double)self->rx * fmax(outputs - (double)(self->with_dc + self->paths * self->tx), 1));
}

/* Fills in `received` and the DC's column, and gives the samples' mean power. Their mean goes to `dc`. */
static double load(const path_fit *self, const sample_view *samples, int64_t origin, double carrier,
                   float *dc)
{
    double power = 0;
    view_to_planes(self->received, self->stride, samples, origin + self->first, 1, self->rows);
    for (size_t d = 0; d < 2 * self->rx; d++) {
        float *plane = self->received + d * self->stride;
        double sum = 0, squares = 0;
        for (size_t n = 0; self->with_dc && n < self->rows; n++)
            sum += plane[n];
        dc[d] = (float)(sum / (double)self->rows);
        for (size_t n = 0; n < self->rows; n++) {
            plane[n] -= dc[d];
            squares += (double)plane[n] * plane[n];
        }
        power += squares / (double)(self->rows * self->rx);
    }
    for (size_t n = 0; n < self->rows; n++) {
        const double turns = -carrier * (double)(self->first + (int64_t)n);
        self->columns[n] = (float)(turns - (double)(int64_t)turns);
    }
    kernels()->spectra->phasors(self->columns, self->stride, self->columns, self->rows);
    const float scale = power > 1e-60 ? (float)(1 / sqrt(power)) : 0;
    for (size_t r = 0; r < self->rx; r++) {
        float *antenna = sequence(self, self->received, r);
        kernels()->spectra->multiply_add(antenna, antenna, self->columns, NULL, self->stride, self->rows);
        kernels()->signal->filter(antenna, antenna, 2 * self->stride, &scale, 1, 0, false);
    }
    if (!self->with_dc)
        memset(self->columns, 0, 2 * self->stride * sizeof(float));
    return power;
}

/* A path is worth its error if it explains twice what noise would, and more than the best of the delays that
 * were tried would by chance. One that falls far short of that on the grid is not refined. A peak reducer
 * puts much distortion where the front end does not see it, so a part of the gain must show behind that. */
static bool try_another_path(path_fit *self)
{
    const double entries = (double)(self->rx * self->tx), energy = self->energy,
                 observed = observed_energy(self);
    const double threshold = fmax(2 * entries, entries + 3 * sqrt(entries) + 3);
    const double least_n0 = 1e-6 * (double)self->period; /* 60 dB below a symbol: the rest is rounding */
    double delays[MAX_FITTED_PATHS];
    memcpy(delays, self->delays, sizeof delays);
    add_path(self);
    const bool promises =
        energy - self->energy > 0.8 * threshold * fmax(noise_of(self, observed_energy(self)), least_n0);
    if (promises) {
        refine_delays(self);
        const double left = observed_energy(self), least = threshold * fmax(noise_of(self, left), least_n0);
        if (energy - self->energy > least && observed - left > 0.5 * least)
            return true;
    }
    memcpy(self->delays, delays, sizeof delays);
    self->paths--;
    solve(self, promises && self->moves_delays ? 0 : self->paths);
    return false;
}

/* Adds the paths that are worth it, and writes all down. */
static void complete(path_fit *fit, double power, fitted_channel *channel)
{
    while (fit->paths < fit->most_paths && try_another_path(fit))
        continue;
    const double scale = sqrt(power);
    const double unknowns = (double)(fit->with_dc + fit->paths * fit->tx);
    channel->power = power * (double)fit->rx;
    channel->n0 = power * noise_of(fit, observed_energy(fit));
    channel->error = unknowns / fmax((double)fit->rows / (double)fit->period - unknowns, 1);
    channel->paths = (path_set){fit->matrices, fit->periods, (uint32_t)fit->paths};
    for (size_t r = 0; r < fit->rx; r++) {
        const double complex *weights = fit->weights + r * fit->most_columns;
        store_pair(channel->dc, r, load_pair(channel->dc, r) + scale * weights[0]);
        for (size_t i = 0; i < fit->paths * fit->tx; i++)
            store_pair(fit->matrices, (i / fit->tx * fit->rx + r) * fit->tx + i % fit->tx,
                       scale * weights[1 + i]);
    }
    for (size_t path = 0; path < fit->paths; path++)
        fit->periods[path] = fit->delays[path] / (double)fit->period;
}

void fit_paths(path_fit *fit, const sample_view *samples, int64_t origin, double carrier, bool again,
               fitted_channel *channel)
{
    const double power = load(fit, samples, origin, carrier, channel->dc);
    fit->paths = again ? fit->paths : 0;
    take_column(fit, 0);
    solve(fit, 0);
    if (!again)
        add_path(fit);
    refine_delays(fit);
    complete(fit, power, channel);
}

void refit_paths(path_fit *fit, const sample_view *samples, const sample_view *sent, fitted_channel *channel)
{
    set_reference(fit, sent);
    const double power = load(fit, samples, 0, 0, channel->dc);
    fit->paths = size_min(channel->paths.count, fit->most_paths);
    for (size_t path = 0; path < fit->paths; path++)
        fit->delays[path] =
            fmin(fmax(channel->paths.delays[path] * (double)fit->period, (double)fit->earliest),
                 (double)fit->latest);
    take_column(fit, 0);
    solve(fit, 0);
    complete(fit, power, channel);
}

/* With the fit m, a small offset ω leaves the residual j·ω·(n − n̄)·m. */
double fit_carrier_error(const path_fit *fit)
{
    double energy = 0, moment = 0, inertia = 0, turn = 0;
    for (size_t r = 0; r < fit->rx; r++) {
        const float *received = sequence(fit, fit->received, r), *residual = sequence(fit, fit->residual, r);
        for (size_t n = 0, m = fit->stride; n < fit->rows; n++, m++) {
            const double real = received[n] - residual[n], imaginary = received[m] - residual[m];
            const double power = real * real + imaginary * imaginary, time = (double)n;
            energy += power;
            moment += time * power;
            inertia += time * time * power;
            turn += time * (real * residual[m] - imaginary * residual[n]);
        }
    }
    const double spread = energy > 0 ? inertia - moment * moment / energy : 0;
    return spread > 0 ? turn / spread / (2 * M_PI) : 0;
}
