/* A fit's memory, and the waveform that it compares the samples with. */
#include "modulator/filters.h"
#include "modulator/modulator.h"
#include "receiver/fit/state.h"

#include <math.h>
#include <string.h>

static void lay_out(void *handle, arena *memory)
{
    path_fit *self = handle;
    const size_t floats = 2 * self->stride, columns = self->most_columns;
    PLACE(memory, self->reference, self->tx * floats);
    PLACE(memory, self->taps, self->vectors * floats);
    PLACE(memory, self->received, self->rx * floats);
    PLACE(memory, self->residual, self->rx * floats);
    PLACE(memory, self->columns, columns * floats);
    PLACE(memory, self->shifted, self->tx * floats);
    PLACE(memory, self->slopes, self->moves_delays * self->most_paths * self->rx * floats);
    PLACE(memory, self->coordinates, self->moves_delays * self->most_paths * self->rx * columns);
    PLACE(memory, self->gram, columns * columns);
    PLACE(memory, self->factor, columns * columns);
    PLACE(memory, self->projections, self->rx * columns);
    PLACE(memory, self->weights, self->rx * columns);
    PLACE(memory, self->mixing, 2 * self->rx * columns);
    PLACE(memory, self->matrices, 2 * self->most_paths * self->rx * self->tx);
    fourier_lay_out(&self->fourier, self->fourier.size, memory);
    PLACE(memory, self->spectra, 2 * (self->tx + self->vectors) * spectrum_stride(self));
    PLACE(memory, self->echoes, 2 * self->rx * spectrum_stride(self));
    PLACE(memory, self->lags, 3 * spectrum_stride(self));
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
    self.most_rows = self.rows;
    self.idle = fmax(-settings->from - 0.5, 0) * period;
    self.reference_first = self.first - self.latest - reach;
    self.reference_length = self.rows + (size_t)(self.latest - self.earliest + 2 * reach);
    const double with_signal =
        fmin(settings->to - settings->from, settings->count + settings->latest - settings->earliest);
    self.most_paths = size_min(size_max(paths_within(&self, with_signal * period), 1), MAX_FITTED_PATHS);
    self.most_columns = 1 + self.most_paths * self.tx;
    self.stride = round_up(size_max(self.reference_length, self.tap_count), KERNEL_LANES) + KERNEL_LANES;
    self.fourier.size = LEAST_FOURIER_SIZE;
    while (self.fourier.size <
           size_max(size_max(self.reference_length, self.tap_count), self.rows + self.tap_count / 2))
        self.fourier.size *= 2;
    return self;
}

/* The planes are scaled whole, so nothing may stay behind their last row. */
void fit_shorten(path_fit *fit, size_t symbols)
{
    const size_t rows = fit->most_rows - symbols * fit->period;
    if (rows < fit->rows)
        memset(fit->received, 0, 2 * fit->rx * fit->stride * sizeof *fit->received);
    fit->rows = rows;
}

void fit_set_reference(const path_fit *self, const sample_view *sent)
{
    view_to_planes(self->reference, self->stride, sent, self->reference_first, 1, self->reference_length);
    fit_transform(self, 0, self->reference, self->tx, self->reference_length);
}

static pskh_status modulate_reference(const path_fit *self, const pskh_modulator *original,
                                      const fit_settings *settings)
{
    SCOPED pskh_modulator *modulator = NULL;
    SCOPED float *rows = NULL;
    TRY(modulator_clone_idle(&modulator, original));
    TRY(ALLOCATE(rows, pskh_modulator_output_size(modulator, settings->count) * 2 * self->tx));
    const sample_view sent = modulate_burst(modulator, rows, settings->symbols, settings->count);
    fit_set_reference(self, &sent);
    return PSKH_OK;
}

pskh_status path_fit_create(path_fit **fit, const pskh_modulator *modulator, const fit_settings *settings)
{
    SCOPED filter_bank *bank = NULL;
    TRY(receive_filters(&bank, modulator_scheme(modulator), 1));
    path_fit planned = plan(modulator, settings, bank);
    TRY(arena_create(fit, &planned, sizeof planned, lay_out, "the estimate of the paths"));
    path_fit *self = *fit;
    TRY(resampler_create(PART(self, interpolator), (uint32_t)self->period));
    for (size_t vector = 0; vector < self->vectors; vector++)
        for (size_t n = 0; n < self->tap_count; n++)
            sequence(self, self->taps, vector)[n] =
                bank_taps(bank, vector, n % self->period)[n / self->period];
    fourier_prepare(&self->fourier);
    fit_transform(self, self->tx, self->taps, self->vectors, self->tap_count);
    return settings->symbols ? modulate_reference(self, modulator, settings) : PSKH_OK;
}
