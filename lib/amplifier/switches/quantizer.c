/* A quantiser Q with error feedback, as in a delta-sigma modulator:
 *
 *     w[k] = x[k] + Σ h_t·e[k − t],    y[k] = Q(w[k]),    e[k] = y[k] − w[k].
 *
 * So y = x + N·e with N(z) = 1 + Σ h_t·z^−t, and e is nearly white. The taps minimise the power of N·e within
 * a band of the share B of the sample rate, plus λ times all its power. That is linear prediction, for the
 * autocorrelation sinc(B·t) + λ·δ(t).
 *
 * Shaping adds to the error's total power, and the part of it that points along x raises the sum power. So
 * where ‖y‖ would exceed the input's peak by more than a margin, w is drawn in until it does not. That
 * pull is shaped with the rest of e, but only up to a bound: a longer one would come back as the next excess,
 * and keep itself going. The same holds for clipping. */
#include "amplifier/switches/quantizer.h"

#include "core/hermitian.h"
#include "core/memory.h"
#include "kernels/sizes.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MOST_RETRIES = 6
};

void design_shaping(float *taps, double share, double outer_weight)
{
    double correlation[SHAPING_TAPS + 1] = {1 + outer_weight};
    for (size_t t = 1; t <= SHAPING_TAPS; t++)
        correlation[t] = sin(M_PI * share * (double)t) / (M_PI * share * (double)t);
    double complex matrix[SHAPING_TAPS * SHAPING_TAPS], solution[SHAPING_TAPS];
    for (size_t i = 0; i < SHAPING_TAPS; i++) {
        solution[i] = -correlation[i + 1];
        for (size_t j = 0; j < SHAPING_TAPS; j++)
            matrix[i * SHAPING_TAPS + j] = correlation[i > j ? i - j : j - i];
    }
    const bool is_solved = solve_hermitian(solution, matrix, SHAPING_TAPS);
    for (size_t t = 0; t < SHAPING_TAPS; t++)
        taps[t] = is_solved ? (float)creal(solution[t]) : 0;
}

void quantizer_reset(quantizer *self)
{
    memset(&self->stream, 0, sizeof self->stream);
}

INLINE float clamped(float value, float limit)
{
    value = value < limit ? value : limit;
    return value > -limit ? value : -limit;
}

INLINE float power_of_row(const float *row, size_t dimensions)
{
    float sums[2] = {0};
    for (size_t d = 0; d < dimensions; d += 2)
        for (size_t i = 0; i < 2; i++)
            sums[i] += row[d + i] * row[d + i];
    return sums[0] + sums[1];
}

/* y = Q(share·w) */
INLINE void choose(const quantizer *self, float *restrict chosen, const float *restrict wanted, float share,
                   size_t dimensions)
{
    const float rounder = 0x1.8p23F, extent = self->extent; /* adding the first leaves a whole number */
    for (size_t d = 0; !self->set && d < dimensions; d++)
        chosen[d] = clamped(share * wanted[d], extent) - 0.5F + rounder - rounder + 0.5F;
    for (size_t d = 0; self->set && d < dimensions; d += 2) {
        const float point[2] = {clamped(share * wanted[d], SET_REACH * extent),
                                clamped(share * wanted[d + 1], SET_REACH * extent)};
        nearest_value(chosen + d, self->set, point);
    }
}

INLINE void choose_and_shape(quantizer *self, float *restrict chosen, float *restrict wanted,
                             size_t dimensions)
{
    const size_t newest = self->stream.newest;
    const float norm = sqrtf(power_of_row(wanted, dimensions));
    self->stream.peak = norm > self->stream.peak ? norm : self->stream.peak;
    for (size_t d = 0; d < dimensions; d++)
        for (size_t t = SHAPING_TAPS; t-- > 0;)
            wanted[d] += self->taps[t] * self->stream.errors[newest + t][d];

    const float allowed = self->stream.peak + self->margin;
    const float ceiling = allowed > self->least_norm ? allowed : self->least_norm;
    float share = 1, power = 0;
    choose(self, chosen, wanted, share, dimensions);
    for (int i = 0; i < MOST_RETRIES && (power = power_of_row(chosen, dimensions)) > ceiling * ceiling; i++) {
        /* A small excess alone would seldom change a switch, so each try goes further. */
        share *= (ceiling - 0.125F * (float)i * self->margin) / sqrtf(power);
        choose(self, chosen, wanted, share, dimensions);
    }

    const size_t next = self->stream.newest = (newest + SHAPING_TAPS - 1) % SHAPING_TAPS;
    const float largest = self->largest_error;
    const float pull =
        share < 1 ? fminf(1 - share, self->largest_pull / sqrtf(power_of_row(wanted, dimensions))) : 0;
    for (size_t d = 0; d < dimensions; d++)
        self->stream.errors[next][d] = self->stream.errors[next + SHAPING_TAPS][d] =
            clamped(chosen[d] - share * wanted[d], largest) - pull * wanted[d];
}

INLINE void quantize_sized(quantizer *self, float *out, const float *samples, size_t count, size_t dimensions)
{
    const float unit = self->unit, inverse = 1 / unit, reach = 2 * SET_REACH * self->extent;
    float wanted[2 * PSKH_MAX_ANTENNAS] = {0}, chosen[2 * PSKH_MAX_ANTENNAS] = {0};
    for (size_t k = 0; k < count; k++, samples += dimensions, out += dimensions) {
        for (size_t d = 0; d < dimensions; d++)
            wanted[d] = clamped((fabsf(samples[d]) <= FLT_MAX ? samples[d] : 0) * inverse, reach);
        if (self->shapes)
            choose_and_shape(self, chosen, wanted, dimensions);
        else
            choose(self, chosen, wanted, 1, dimensions);
        for (size_t d = 0; d < dimensions; d++)
            out[d] = chosen[d] * unit;
    }
}

void quantize(quantizer *self, float *out, const float *samples, size_t count)
{
    WITH_FEW_DIMENSIONS(self->dimensions, quantize_sized, self, out, samples, count);
}
