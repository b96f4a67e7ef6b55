/* Stands in for the compiler's header, so that the AVX-512 kernels run on a CPU without AVX-512. SIMDe
 * emulates the instructions. Those that its version 0.7 lacks follow Intel's description here. */
#ifndef PSKH_TESTS_PORTABILITY_SIMDE_IMMINTRIN_H
#define PSKH_TESTS_PORTABILITY_SIMDE_IMMINTRIN_H

#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#include <math.h>
#include <stddef.h>

#undef __mmask16
#undef _MM_PERM_CDAB
#undef _mm512_cvtepi32_ps
#undef _mm512_cvtps_epi32
#undef _mm512_i32gather_ps
#undef _mm512_mask_shuffle_epi32
#undef _mm512_mask_storeu_ps
#undef _mm512_maskz_loadu_ps
#undef _mm512_reduce_add_ps
#undef _mm512_reduce_max_ps
#undef _mm512_reduce_min_ps
#undef _mm512_shuffle_f32x4

#define __mmask16 simde__mmask16
#define _MM_PERM_CDAB 0xB1

typedef union emulated_lanes {
    __m512 floats;
    __m512i integers;
    float f[16];
    int32_t i[16];
} emulated_lanes;

static inline __m512 _mm512_cvtepi32_ps(__m512i a)
{
    emulated_lanes lanes = {.integers = a};
    for (size_t lane = 0; lane < 16; lane++)
        lanes.f[lane] = (float)lanes.i[lane];
    return lanes.floats;
}

static inline __m512i _mm512_cvtps_epi32(__m512 a)
{
    emulated_lanes lanes = {.floats = a};
    for (size_t lane = 0; lane < 16; lane++)
        lanes.i[lane] = fabsf(lanes.f[lane]) < 0x1p31F ? (int32_t)lrintf(lanes.f[lane]) : INT32_MIN;
    return lanes.integers;
}

static inline __m512 _mm512_i32gather_ps(__m512i index, const float *table, int scale)
{
    emulated_lanes lanes = {.integers = index};
    for (size_t lane = 0; lane < 16; lane++)
        lanes.f[lane] = table[(ptrdiff_t)lanes.i[lane] * scale / 4];
    return lanes.floats;
}

static inline __m512i _mm512_mask_shuffle_epi32(__m512i kept, __mmask16 mask, __m512i a, int order)
{
    emulated_lanes out = {.integers = kept};
    const emulated_lanes in = {.integers = a};
    for (size_t lane = 0; lane < 16; lane++)
        if (mask >> lane & 1)
            out.i[lane] = in.i[lane / 4 * 4 + (order >> 2 * (lane % 4) & 3)];
    return out.integers;
}

static inline __m512 _mm512_shuffle_f32x4(__m512 a, __m512 b, int order)
{
    const emulated_lanes in[2] = {{.floats = a}, {.floats = b}};
    emulated_lanes out;
    for (size_t lane = 0; lane < 16; lane++)
        out.f[lane] = in[lane / 8].f[4 * (order >> 2 * (lane / 4) & 3) + lane % 4];
    return out.floats;
}

static inline void _mm512_mask_storeu_ps(float *p, __mmask16 mask, __m512 a)
{
    const emulated_lanes lanes = {.floats = a};
    for (size_t lane = 0; lane < 16; lane++)
        if (mask >> lane & 1)
            p[lane] = lanes.f[lane];
}

static inline __m512 _mm512_maskz_loadu_ps(__mmask16 mask, const float *p)
{
    emulated_lanes lanes;
    for (size_t lane = 0; lane < 16; lane++)
        lanes.f[lane] = mask >> lane & 1 ? p[lane] : 0;
    return lanes.floats;
}

#define EMULATE_REDUCTION(name, joined)                                                                      \
    static inline float name(__m512 values)                                                                  \
    {                                                                                                        \
        emulated_lanes lanes = {.floats = values};                                                           \
        for (size_t half = 8; half > 0; half /= 2)                                                           \
            for (size_t lane = 0; lane < half; lane++) {                                                     \
                const float a = lanes.f[lane];                                                               \
                const float b = lanes.f[half + lane];                                                        \
                lanes.f[lane] = (joined);                                                                    \
            }                                                                                                \
        return lanes.f[0];                                                                                   \
    }

EMULATE_REDUCTION(_mm512_reduce_add_ps, a + b)
EMULATE_REDUCTION(_mm512_reduce_max_ps, a > b ? a : b)
EMULATE_REDUCTION(_mm512_reduce_min_ps, a < b ? a : b)

#endif
