/* What the loops share. A file of this folder is compiled once per instruction set, after its
 * layer in simd/. */
#ifndef PSKH_LOOPS_COMMON_H
#define PSKH_LOOPS_COMMON_H

#include "core/memory.h"
#include "kernels/kernels.h"
#include "kernels/sizes.h"

#include <math.h>
#include <string.h>

static const uint32_t all_lanes = (1U << LANES) - 1;

/* values[places[lane]]. Single loads beat the gather instruction on many CPUs. */
INLINE vfloat vf_pick(const float *values, const uint32_t *places)
{
    float lanes[LANES];
#pragma GCC unroll 16
    for (size_t lane = 0; lane < LANES; lane++)
        lanes[lane] = values[places[lane]];
    return vf_load(lanes);
}

/* One vector of each plane, from the rows at `places`. It reads nothing beyond those rows. */
INLINE void pick_rows(float *restrict planes, size_t stride, const float *rows, const uint32_t *places,
                      size_t dimensions)
{
    for (size_t d = 0; dimensions < 4 && d < dimensions; d++)
        vf_store(planes + d * stride, vf_pick(rows + d, places));
    for (size_t d = 0; dimensions >= 4 && d < dimensions; d += 4) {
        const size_t first = size_min(d, dimensions - 4);
        vfloat four[4];
        vf_load_transposed(four, rows + first, places);
        for (size_t i = 0; i < 4; i++)
            vf_store(planes + (first + i) * stride, four[i]);
    }
}

/* The places of `count` rows, and then the last of them again. */
INLINE void row_places(uint32_t *places, size_t count, size_t spacing)
{
#pragma GCC unroll 16
    for (size_t lane = 0; lane < LANES; lane++)
        places[lane] = (uint32_t)(size_min(lane, count - 1) * spacing);
}

/* start, start + 1, … */
INLINE vint vi_counting(size_t start)
{
    return (uint32_t)start + vi_lane_numbers();
}

/* The lanes i with start + i < end. */
INLINE vmask lanes_below(size_t start, size_t end)
{
    return vf_less(vi_to_float(vi_counting(start)), vf_set((float)end));
}

/* The count must be whole vectors. */
INLINE float lowest_of(const float *values, size_t count)
{
    vfloat lowest = vf_set(INFINITY);
    for (size_t i = 0; i < count; i += LANES)
        lowest = vf_min(lowest, vf_load(values + i));
    return vf_lowest(lowest);
}

/* start + ‖row − point‖² for one vector of points. The row's elements are `spacing` apart. */
INLINE vfloat add_distance(vfloat start, const float *row, size_t spacing, const float *planes, size_t stride,
                           size_t dimensions)
{
    for (size_t d = 0; d < dimensions; d++) {
        const vfloat difference = row[d * spacing] - vf_load(planes + d * stride);
        start = vf_fma(difference, difference, start);
    }
    return start;
}

typedef struct vcomplex {
    vfloat real;
    vfloat imaginary;
} vcomplex;

static const vcomplex vc_zero = {0};

INLINE vcomplex vc_load(const float *planes, size_t stride)
{
    return (vcomplex){vf_load(planes), vf_load(planes + stride)};
}

INLINE void vc_store(float *planes, size_t stride, vcomplex value)
{
    vf_store(planes, value.real);
    vf_store(planes + stride, value.imaginary);
}

/* sum + h·x */
INLINE vcomplex vc_fma(vcomplex h, vcomplex x, vcomplex sum)
{
    return (vcomplex){vf_fnma(h.imaginary, x.imaginary, vf_fma(h.real, x.real, sum.real)),
                      vf_fma(h.imaginary, x.real, vf_fma(h.real, x.imaginary, sum.imaginary))};
}

/* sum + conj(h)·x */
INLINE vcomplex vc_conjugate_fma(vcomplex h, vcomplex x, vcomplex sum)
{
    return (vcomplex){vf_fma(h.imaginary, x.imaginary, vf_fma(h.real, x.real, sum.real)),
                      vf_fnma(h.imaginary, x.real, vf_fma(h.real, x.imaginary, sum.imaginary))};
}

INLINE vcomplex vc_times(vcomplex a, vfloat factor)
{
    return (vcomplex){a.real * factor, a.imaginary * factor};
}

/* Coefficients run from the constant up. */
INLINE vfloat vf_polynomial(vfloat x, const float *coefficients, size_t count)
{
    vfloat value = vf_set(coefficients[count - 1]);
    for (size_t i = count - 1; i-- > 0;)
        value = vf_fma(value, x, vf_set(coefficients[i]));
    return value;
}

/* e^(2πj·turn), for a turn below 2^22. The sine and cosine of half the angle have short series. */
INLINE vcomplex vc_phasor(vfloat turn)
{
    static const float sine[] = {1, -1.0F / 6, 1.0F / 120, -1.0F / 5040, 1.0F / 362880, -1.0F / 39916800};
    static const float cosine[] = {1, -1.0F / 2, 1.0F / 24, -1.0F / 720, 1.0F / 40320, -1.0F / 3628800};
    const vfloat rounder = vf_set(0x1.8p23F);
    const vfloat half = (turn - ((turn + rounder) - rounder)) * (float)M_PI;
    const vfloat square = half * half;
    const vfloat half_sine = half * vf_polynomial(square, sine, 6);
    const vfloat twice = half_sine + half_sine;
    return (vcomplex){vf_fnma(twice, half_sine, vf_set(1)), twice * vf_polynomial(square, cosine, 6)};
}

/* For normal x > 0: x = 2^e·m with m within √2 of 1, and ln m = 2·atanh((m − 1)/(m + 1)). */
INLINE vfloat vf_log(vfloat x)
{
    static const float atanh_series[] = {2, 2.0F / 3, 2.0F / 5, 2.0F / 7, 2.0F / 9};
    const uint32_t one = 0x3F800000;
    const uint32_t root_half = 0x3F3504F3;
    const vint shifted = vf_bits(x) + (one - root_half);
    const vfloat exponent = vi_to_float((shifted >> 23) - 127);
    const vfloat mantissa = vf_from_bits((shifted & 0x7FFFFF) + root_half);
    const vfloat ratio = (mantissa - 1) / (mantissa + 1);
    return vf_fma(exponent, vf_set((float)M_LN2), ratio * vf_polynomial(ratio * ratio, atanh_series, 5));
}

/* e^x for x ≤ 0, and no less than e^−80, which keeps denormals away. */
INLINE vfloat vf_exp(vfloat x)
{
    static const float series[] = {1, 1, 1.0F / 2, 1.0F / 6, 1.0F / 24, 1.0F / 120, 1.0F / 720};
    const vfloat rounder = vf_set(0x1.8p23F); /* adding it leaves the nearest integer in the low bits */
    x = vf_max(x, vf_set(-80));
    const vfloat power = vf_fma(x, vf_set((float)M_LOG2E), rounder);
    const vfloat reduced = vf_fnma(power - rounder, vf_set((float)M_LN2), x);
    return vf_from_bits(vf_bits(vf_polynomial(reduced, series, 7)) + (vf_bits(power) << 23));
}

/* 2^(x + shift), for a result that is a normal number. `series` gives 2^f for |f| ≤ ½. */
INLINE vfloat exp2_by_series(vfloat x, int shift, const float *series, size_t count)
{
    const vfloat rounder = vf_set(0x1.8p23F + (float)shift);
    const vfloat power = x + rounder;
    const vfloat mantissa = vf_polynomial(x - (power - rounder), series, count);
    return vf_from_bits(vf_bits(mantissa) + (vf_bits(power) << 23));
}

/* Its series is the minimax one, with a relative error of 1e-7. */
INLINE vfloat vf_shifted_exp2(vfloat x, int shift)
{
    static const float series[] = {
        1, 0.693146978F, 0.240222421F, 0.0555073374F, 0.00967151264F, 0.00132647291F};
    return exp2_by_series(x, shift, series, 6);
}

/* The same to within 3e-6. */
INLINE vfloat vf_quick_exp2(vfloat x, int shift)
{
    static const float series[] = {1, 0.693124193F, 0.240240986F, 0.055906425F, 0.009582853F};
    return exp2_by_series(x, shift, series, 5);
}

/* e^x for x ≤ 0 to within 1e-4 of itself, and no less than 2^−40. */
INLINE vfloat vf_rough_exp(vfloat x)
{
    static const float series[] = {1, 0.6932829F, 0.2422110F, 0.0550089F};
    return exp2_by_series(vf_max(x * (float)M_LOG2E, vf_set(-40)), 0, series, 4);
}

/* ln x for normal x > 0, to within 1e-4. */
INLINE vfloat vf_rough_log(vfloat x)
{
    static const float series[] = {0, 0.9974490F, -0.4713014F, 0.2256858F, -0.0587572F}; /* for ln(1 + f) */
    const vfloat exponent = vi_to_float((vf_bits(x) >> 23) - 127);
    const vfloat mantissa = vf_from_bits((vf_bits(x) & 0x7FFFFF) | vf_bits(vf_set(1)));
    return vf_fma(exponent, vf_set((float)M_LN2), vf_polynomial(mantissa - 1, series, 5));
}

#endif
