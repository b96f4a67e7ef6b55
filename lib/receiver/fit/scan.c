/* The residual r against the reference and the front end's taps, at all lags. For either one, s,
 *
 *     Σ conj(r[n])·s[n + lag]    is the inverse transform of conj(R)·S, over its size. */
#include "core/interpolation.h"
#include "receiver/fit/state.h"

#include <math.h>
#include <string.h>

static void pad(float *out, const float *in, size_t length, const path_fit *self)
{
    memcpy(out, in, length * sizeof *in);
    memset(out + length, 0, (self->fourier.size - length) * sizeof *out);
}

void fit_transform(const path_fit *self, size_t first, float *sequences, size_t count, size_t length)
{
    const size_t stride = spectrum_stride(self);
    for (size_t i = 0; i < count; i++) {
        float *spectrum = self->spectra + 2 * (first + i) * stride;
        for (size_t part = 0; part < 2; part++)
            pad(spectrum + part * stride, sequence(self, sequences, i) + part * self->stride, length, self);
        kernels()->signal->fourier(spectrum, spectrum + stride, &self->fourier);
    }
}

/* Gives [lag]: the powers for all receive antennas and these spectra, times the size squared. */
static const float *lag_powers(const path_fit *self, size_t first, size_t count, size_t lags)
{
    const kernel_set *set = kernels();
    const size_t stride = spectrum_stride(self);
    float *powers = memset(self->lags + 2 * stride, 0, stride * sizeof *powers);
    for (size_t i = 0; i < self->rx * count; i++) {
        set->spectra->multiply_add(self->lags, self->echoes + 2 * (i / count) * stride,
                                   self->spectra + 2 * (first + i % count) * stride, NULL, stride,
                                   self->fourier.size);
        set->signal->fourier(self->lags + stride, self->lags, &self->fourier);
        set->spectra->add_powers(powers, self->lags, stride, lags);
    }
    return powers;
}

/* It samples where the first path that was found has its symbols. */
double fit_scan_residual(const path_fit *self)
{
    const size_t stride = spectrum_stride(self);
    /* With its planes swapped, a spectrum is j times its conjugate. */
    for (size_t r = 0; r < self->rx; r++) {
        float *echo = self->echoes + 2 * r * stride;
        pad(echo + stride, sequence(self, self->residual, r), self->rows, self);
        pad(echo, sequence(self, self->residual, r) + self->stride, self->rows, self);
        kernels()->signal->fourier(echo + stride, echo, &self->fourier);
    }
    const float *powers = lag_powers(self, self->tx, self->vectors, self->fourier.size);
    const int64_t size = (int64_t)self->fourier.size, period = (int64_t)self->period;
    const int64_t first = ((int64_t)self->rows - (int64_t)self->tap_count - size) / 2;
    const int64_t phase = (self->tap_origin + llround(self->delays[0]) - self->first - first) % period;
    double energy = 0;
    for (int64_t start = first + (phase + period) % period; start < first + size; start += period)
        energy += powers[(size_t)-start & (self->fourier.size - 1)];
    return energy / (double)(size * size);
}

double fit_strongest_delay(const path_fit *self)
{
    const int64_t origin = self->first - self->reference_first;
    const float *powers = lag_powers(self, 0, self->tx, (size_t)(origin - self->earliest) + 2);
    int64_t best = origin - self->earliest;
    for (int64_t lag = best; lag >= origin - self->latest; lag--)
        best = powers[lag] > powers[best] ? lag : best;
    const double lag = (double)best + parabola_top(powers[best - 1], powers[best], powers[best + 1], 0.5);
    return fmin(fmax((double)origin - lag, (double)self->earliest), (double)self->latest);
}
