#include "receiver/fading/residual.h"

#include "core/arena.h"
#include "kernels/kernels.h"
#include "modulator/filters.h"
#include "modulator/modulator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t width_of(const burst_residual *self)
{
    return 2 * (size_t)self->shape.rx;
}

static size_t most_samples(const burst_residual *self)
{
    return (self->observations + self->most_length + (size_t)llabs(self->own_start)) * self->period;
}

static void lay_out(void *handle, arena *memory)
{
    burst_residual *self = handle;
    const size_t taps = self->vectors * self->period * self->most_length;
    const size_t periods = STRETCH_ROOM + 2 * self->most_length;
    PLACE(memory, self->own_taps, self->vectors * self->period * self->own_length);
    PLACE(memory, self->taps, self->shape.filters * taps);
    PLACE(memory, self->reversed, self->shape.filters * taps);
    PLACE(memory, self->phases, self->period * periods * width_of(self));
    PLACE(memory, self->scratch, size_max(periods * width_of(self), taps));
}

pskh_status residual_create(burst_residual **created, const pskh_modulator *modulator, residual_shape shape)
{
    const modulation_scheme *scheme = modulator_scheme(modulator);
    burst_residual plan = {shape,
                           shape.is_waveform ? scheme->samples_per_symbol : scheme->vectors,
                           scheme->vectors,
                           modulator_model(modulator)->lead,
                           shape.symbols + pskh_modulator_overhead(modulator),
                           .own_start = modulator_model(modulator)->lead,
                           .own_length = 1};
    SCOPED filter_bank *bank = NULL;
    if (shape.is_waveform) {
        TRY(receive_filters(&bank, scheme, 1));
        plan.own_length = bank->length;
        plan.own_start = (int64_t)filters_delay(scheme) + 1 - (int64_t)bank->length;
    }
    plan.most_length = plan.own_length + 2 * (size_t)ceil(shape.max_delay);
    TRY(arena_create(created, &plan, sizeof plan, lay_out, "the receiver"));
    burst_residual *self = *created;
    for (size_t v = 0; v < self->vectors; v++)
        for (size_t n = 0; n < self->period * self->own_length; n++)
            self->own_taps[v * self->period * self->own_length + n] =
                bank ? bank_taps(bank, v, n % self->period)[n / self->period] : (float)(n == v);
    TRY(resampler_create(PART(self, interpolator), (uint32_t)self->period));
    TRY(ALLOCATE_PART(self, rows, most_samples(self) * width_of(self)));
    return ALLOCATE_PART(self, explained,
                         shape.filters * self->observations * self->vectors * width_of(self));
}

pskh_status pulse_spread(const pskh_modulator *modulator, double *spread)
{
    SCOPED filter_bank *bank = NULL;
    TRY(receive_filters(&bank, modulator_scheme(modulator), 1));
    double mean = 0, square = 0;
    for (size_t phase = 0; phase < bank->inputs; phase++)
        for (size_t t = 0; t < bank->length; t++) {
            const double time = (double)t + (double)phase / (double)bank->inputs;
            const double energy = pow(bank_taps(bank, 0, phase)[t], 2);
            mean += energy * time;
            square += energy * time * time;
        }
    *spread = fmax(square - mean * mean, 0);
    return PSKH_OK;
}

static float *explained_at(const burst_residual *self, size_t filter, int64_t observation)
{
    const size_t row = filter * self->observations + (size_t)(observation + (int64_t)self->lead);
    return self->explained + row * self->vectors * width_of(self);
}

void residual_start(burst_residual *self, const sample_view *samples, size_t observations, size_t filters)
{
    const size_t width = width_of(self), count = size_min(samples->count, most_samples(self));
    self->samples = (sample_view){self->rows, samples->first, count, width};
    memcpy(self->rows, samples->rows, count * width * sizeof(float));
    for (size_t filter = 0; filter < filters; filter++)
        memset(explained_at(self, filter, -(int64_t)self->lead), 0,
               observations * self->vectors * width * sizeof(float));
}

void residual_span(burst_residual *self, double earliest, double latest)
{
    self->start = self->own_start + (int64_t)floor(earliest);
    self->length = self->own_length + (size_t)(ceil(latest) - floor(earliest));
}

void residual_delay_filter(const burst_residual *self, size_t filter, double delay)
{
    const size_t period = self->period, own = period * self->own_length;
    const sample_clock clock = {((double)(self->start - self->own_start) - delay) * (double)period, 1};
    for (size_t v = 0; v < self->vectors; v++) {
        resample(self->interpolator, self->scratch, 0, period * self->length, clock,
                 &(sample_view){self->own_taps + v * own, 0, own, 1});
        float *taps = residual_taps(self, filter) + v * period * self->length;
        for (size_t phase = 0; phase < period; phase++)
            rows_copy(taps + phase * self->length, 1, self->scratch + phase, period, self->length, 1);
    }
    residual_keep_filter(self, filter);
}

void residual_keep_filter(const burst_residual *self, size_t filter)
{
    const size_t count = residual_tap_count(self), length = self->length;
    for (size_t row = filter * count; row < (filter + 1) * count; row += length)
        for (size_t t = 0; t < length; t++)
            self->reversed[row + t] = self->taps[row + length - 1 - t];
}

/* The periods from `from` on in which the samples have this phase, and its first sample among them. */
typedef struct phase_run {
    size_t first;
    size_t count;
    float *rows;
} phase_run;

static phase_run run_of(const burst_residual *self, size_t phase, int64_t from, size_t periods)
{
    const int64_t period = (int64_t)self->period, count = (int64_t)self->samples.count;
    const int64_t start = from * period + (int64_t)phase - self->samples.first;
    const size_t first = start < 0 ? size_min((size_t)((period - 1 - start) / period), periods) : 0;
    const size_t end = start < count ? size_min((size_t)((count - start + period - 1) / period), periods) : 0;
    if (end <= first)
        return (phase_run){0, 0, self->rows};
    return (phase_run){first, end - first,
                       self->rows + (size_t)(start + (int64_t)first * period) * width_of(self)};
}

void residual_explain(burst_residual *self, size_t filter, int64_t first, size_t count, const float *z)
{
    const size_t width = width_of(self), vectors = self->vectors, length = self->length;
    const size_t periods = count + length - 1, margin = (length - 1) * width;
    float *old = explained_at(self, filter, first), *change = self->scratch + margin;
    memset(self->scratch, 0, (periods * width + margin) * sizeof(float));
    for (size_t v = 0; v < vectors; v++) {
        for (size_t k = 0; k < count; k++)
            for (size_t d = 0, i = (k * vectors + v) * width; d < width; d++)
                change[k * width + d] = old[i + d] - z[i + d];
        for (size_t phase = 0; phase < self->period; phase++)
            kernels()->signal->filter(self->phases + phase * periods * width, self->scratch, periods * width,
                                      self->reversed +
                                          ((filter * vectors + v) * self->period + phase) * length,
                                      length, width, v > 0);
    }
    memcpy(old, z, count * vectors * width * sizeof *z);
    for (size_t phase = 0; phase < self->period; phase++) {
        const phase_run run = run_of(self, phase, first + self->start, periods);
        const float *restrict sums = self->phases + (phase * periods + run.first) * width;
        for (size_t k = 0; k < run.count; k++)
            for (size_t d = 0; d < width; d++)
                run.rows[k * self->period * width + d] += sums[k * width + d];
    }
}

void residual_match(const burst_residual *self, size_t filters, int64_t first, size_t count, float *y)
{
    const size_t width = width_of(self), vectors = self->vectors, length = self->length;
    const size_t periods = count + length - 1;
    memset(self->phases, 0, self->period * periods * width * sizeof(float));
    for (size_t phase = 0; phase < self->period; phase++) {
        const phase_run run = run_of(self, phase, first + self->start, periods);
        rows_copy(self->phases + (phase * periods + run.first) * width, width, run.rows, self->period * width,
                  run.count, width);
    }
    for (size_t filter = 0; filter < filters; filter++, y += count * vectors * width) {
        const float *z = explained_at(self, filter, first), *taps = residual_taps(self, filter);
        for (size_t v = 0; v < vectors; v++) {
            rows_copy(self->scratch, width, z + v * width, vectors * width, count, width);
            for (size_t phase = 0; phase < self->period; phase++, taps += length)
                kernels()->signal->filter(self->scratch, self->phases + phase * periods * width,
                                          count * width, taps, length, width, true);
            rows_copy(y + v * width, vectors * width, self->scratch, width, count, width);
        }
    }
}
