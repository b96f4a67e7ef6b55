#include "receiver/equalizer/matched.h"

#include "core/matrix.h"
#include "core/samples.h"
#include "modulator/filters.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MAX_BANDS = 32,
    PATHS_AT_ONCE = 8,
};

/* Only samples that have nothing to do with the channel reach this, and it keeps all that follows finite. */
static const float largest_output = 1e12F;

matched_filter matched_plan(window_shape shape, const modulation_scheme *scheme)
{
    const double sampled = scheme->samples_per_symbol;
    const double width = scheme->pulse.bandwidth > 0 ? fmin(scheme->pulse.bandwidth, sampled) : sampled;
    return (matched_filter){shape, 2 * (uint32_t)ceil(fmin(width, MAX_BANDS) / 2),
                            .peak = scheme_delay(scheme)};
}

void matched_lay_out(matched_filter *self, arena *memory)
{
    const window_shape *shape = &self->shape;
    const size_t tx = shape->tx, rx = shape->rx;
    fourier_lay_out(&self->fourier, shape->length, memory);
    PLACE(memory, self->shifts, sequence_floats(shape, self->bands));
    PLACE(memory, self->pulse, sequence_floats(shape, self->bands));
    PLACE(memory, self->responses, sequence_floats(shape, self->bands * rx * tx));
    PLACE(memory, self->received, sequence_floats(shape, self->bands * rx));
    PLACE(memory, self->scratch, sequence_floats(shape, size_max(size_max(rx, PATHS_AT_ONCE), tx * tx + 1)));
    PLACE(memory, self->taper, shape->stride);
    PLACE(memory, self->scales, shape->stride);
    PLACE(memory, self->grams, sequence_floats(shape, tx * tx));
    PLACE(memory, self->output, sequence_floats(shape, tx));
}

static double band_edge(const matched_filter *self, size_t band)
{
    return (double)band - 0.5 * self->bands;
}

size_t band_bin(const matched_filter *self, size_t band)
{
    return (band + self->bands / 2) % self->shape.vectors * self->shape.length;
}

void delay_phasors(const matched_filter *self, float *out, size_t band, double delay)
{
    const int length = (int)self->shape.length;
    const float first = (float)remainder(-band_edge(self, band) * delay, 1), step = (float)(-delay / length);
    for (int bin = 0; bin < length; bin++)
        out[bin] = first + step * (float)bin;
    kernels()->spectra->phasors(out, self->shape.stride, out, self->shape.length);
}

/* R(φ) = Σ e^(−2πj·φ·p/S)·R_p(φ mod 1) by Horner's rule. R_p is the spectrum of each period's sample p. */
static void find_spectra(const matched_filter *self, const sample_view *samples, int64_t first, bool fades)
{
    const window_shape *shape = &self->shape;
    const size_t antennas = samples->width / 2;
    for (size_t phase = shape->samples_per_symbol; phase-- > 0;) {
        view_to_planes(self->scratch, shape->stride, samples, first + (int64_t)phase,
                       shape->samples_per_symbol, shape->length);
        for (size_t d = 0; fades && d < 2 * antennas; d++)
            kernels()->varying->scale(self->scratch + d * shape->stride, self->taper, shape->length, FLT_MAX);
        to_spectra(self->scratch, antennas, shape, &self->fourier);
        for (size_t band = 0; band < self->bands; band++) {
            float *spectra = sequence_of(self->received, shape, band * antennas);
            if (phase + 1 == shape->samples_per_symbol) {
                memcpy(spectra, self->scratch, sequence_floats(shape, antennas) * sizeof(float));
                continue;
            }
            for (size_t r = 0; r < antennas; r++)
                kernels()->spectra->multiply_add(
                    sequence_of(spectra, shape, r), sequence_of(spectra, shape, r),
                    sequence_of(self->shifts, shape, band), sequence_of(self->scratch, shape, r),
                    shape->stride, shape->length);
        }
    }
}

/* F is the spectrum of the filter of observation 0, in the window that starts there. Of aliases that are the
 * same frequency, only that below half the sample rate counts. */
static void find_pulse(const matched_filter *self, const modulation_scheme *scheme, const filter_bank *bank,
                       float *taps)
{
    const window_shape *shape = &self->shape;
    const size_t period = shape->samples_per_symbol;
    const size_t first = filters_delay(scheme) + 1 + shape->length - bank->length - self->peak;
    for (size_t t = 0; t < bank->length; t++)
        for (size_t phase = 0; phase < period; phase++)
            taps[2 * ((first + t) % shape->length * period + phase)] = bank_taps(bank, 0, phase)[t];
    find_spectra(self, &(sample_view){taps, 0, shape->length * period, 2}, 0, false);
    const float scale = sqrtf((float)shape->vectors / (float)period);
    for (size_t plane = 0; plane < 2 * (size_t)self->bands; plane++)
        for (size_t bin = 0; bin < shape->length; bin++) {
            const double twice = 2 * (band_edge(self, plane / 2) + (double)bin / (double)shape->length);
            if (twice >= -(double)period && twice < (double)period)
                self->pulse[plane * shape->stride + bin] =
                    scale * self->received[plane * shape->stride + bin];
        }
}

pskh_status matched_prepare(matched_filter *self, const modulation_scheme *scheme)
{
    const window_shape *shape = &self->shape;
    fourier_prepare(&self->fourier);
    for (size_t band = 0; band < self->bands; band++)
        delay_phasors(self, sequence_of(self->shifts, shape, band), band, 1.0 / shape->samples_per_symbol);
    SCOPED filter_bank *bank = NULL;
    SCOPED float *taps = NULL;
    TRY(receive_filters(&bank, scheme, 1));
    TRY(ALLOCATE(taps, 2 * shape->length * shape->samples_per_symbol));
    find_pulse(self, scheme, bank, taps);
    for (size_t k = 0; k < shape->length; k++) {
        const double inside =
            ((double)size_min(k, shape->length - 1 - k) + 0.5) / (double)taper_length(shape);
        self->taper[k] = inside < 1 ? (float)pow(sin(M_PI / 2 * inside), 2) : 1;
    }
    return PSKH_OK;
}

static matrix_planes band_response(const matched_filter *self, size_t band)
{
    const window_shape *shape = &self->shape;
    return (matrix_planes){sequence_of(self->responses, shape, band * shape->rx * shape->tx), shape->stride,
                           shape->rx, shape->tx};
}

/* Adds the scratch planes to a band's bins. The first band of those bins replaces them. */
static void fold(const matched_filter *self, float *out, size_t band, size_t sequences)
{
    const window_shape *shape = &self->shape;
    for (size_t plane = 0; plane < 2 * sequences; plane++)
        scale_values(out + plane * shape->stride + band_bin(self, band),
                     self->scratch + plane * shape->stride, shape->length, 1, band >= shape->vectors);
}

static void find_response(const matched_filter *self, size_t band, const path_set *paths, double scale)
{
    const window_shape *shape = &self->shape;
    const spectra_kernels *spectra = kernels()->spectra;
    const size_t entries = (size_t)shape->rx * shape->tx;
    float *response = band_response(self, band).values;
    for (size_t first = 0; first == 0 || first < paths->count; first += PATHS_AT_ONCE) {
        const size_t count = size_min(paths->count - first, PATHS_AT_ONCE);
        for (size_t i = 0; i < count; i++)
            delay_phasors(self, sequence_of(self->scratch, shape, i), band, paths->delays[first + i]);
        spectra->mix(response, self->scratch, shape->length,
                     &(sequence_mix){paths->matrices + 2 * first * entries, count, entries, 1,
                                     2 * shape->stride, shape->stride, shape->stride, first > 0});
    }
    scale_values(self->scratch, sequence_of(self->pulse, shape, band), 2 * shape->stride, (float)scale,
                 false);
    for (size_t i = 0; i < entries; i++)
        spectra->multiply_add(sequence_of(response, shape, i), sequence_of(response, shape, i), self->scratch,
                              NULL, shape->stride, shape->length);
}

double matched_set_channel(const matched_filter *self, const path_set *paths)
{
    const window_shape *shape = &self->shape;
    const double gain =
        energy_of_pairs(paths->matrices, (size_t)paths->count * shape->rx * shape->tx) / shape->tx;
    const double scale = gain > LEAST_POWER ? 1 / sqrt(gain) : 0;
    for (size_t band = 0; band < self->bands; band++) {
        find_response(self, band, paths, scale);
        matched_band_grams(self, self->scratch, band);
        fold(self, self->grams, band, (size_t)shape->tx * shape->tx);
    }
    const float sample_scale = (float)(scale * sqrt((double)shape->vectors / shape->samples_per_symbol));
    for (size_t bin = 0; bin < shape->length; bin++)
        self->scales[bin] = sample_scale;
    return gain;
}

void matched_load(const matched_filter *self, const sample_view *samples, int64_t start)
{
    find_spectra(self, samples, (start + self->peak) * self->shape.samples_per_symbol, false);
}

void matched_load_tapered(const matched_filter *self, const sample_view *samples, int64_t start)
{
    find_spectra(self, samples, (start + self->peak) * self->shape.samples_per_symbol, true);
}

void matched_restore(const matched_filter *self, float *spectrum)
{
    const window_shape *shape = &self->shape;
    const float scale = self->scales[0];
    scale_values(spectrum, spectrum, sequence_floats(shape, shape->tx), scale > 0 ? -1 / scale : 0, false);
    for (size_t band = 0; band < self->bands; band++) {
        const matrix_planes response = band_response(self, band);
        float *received = sequence_of(self->received, shape, band * shape->rx);
        kernels()->varying->subtract_mixed(received, received, spectrum + band_bin(self, band), shape->length,
                                           &response);
    }
}

void matched_band_grams(const matched_filter *self, float *out, size_t band)
{
    const matrix_planes response = band_response(self, band);
    kernels()->varying->grams(out, self->shape.length, &response);
}

void matched_band(const matched_filter *self, float *out, size_t band)
{
    const window_shape *shape = &self->shape;
    const matrix_planes response = band_response(self, band);
    kernels()->varying->mix_adjoint(out, sequence_of(self->received, shape, band * shape->rx), shape->length,
                                    &response);
    for (size_t d = 0; d < 2 * (size_t)shape->tx; d++)
        kernels()->varying->scale(out + d * shape->stride, self->scales, shape->length, largest_output);
}

void matched_sum_bands(const matched_filter *self)
{
    for (size_t band = 0; band < self->bands; band++) {
        matched_band(self, self->scratch, band);
        fold(self, self->output, band, self->shape.tx);
    }
}
