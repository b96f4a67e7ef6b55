/* The vector layer for AVX2 with FMA. portable.h says what each function does. */
#ifndef PSKH_SIMD_AVX2_H
#define PSKH_SIMD_AVX2_H

#include <immintrin.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    LANES = 8,
    BYTE_LANES = 32,
    REGISTERS = 16
};
typedef float vfloat __attribute__((vector_size(32)));
typedef uint32_t vint __attribute__((vector_size(32)));
typedef vfloat vmask;

// clang-format off
static inline vint vi_set(uint32_t x) { return (vint)_mm256_set1_epi32((int)x); }
static inline vint vi_lane_numbers(void) { return (vint){0, 1, 2, 3, 4, 5, 6, 7}; }
static inline vint vf_bits(vfloat a) { return (vint)a; }
static inline vfloat vf_from_bits(vint bits) { return (vfloat)bits; }
static inline __m256i first_lanes(size_t n) { return _mm256_cmpgt_epi32(_mm256_set1_epi32((int)n), (__m256i)vi_lane_numbers()); }

static inline vfloat vf_set(float x) { return _mm256_set1_ps(x); }
static inline vfloat vf_load(const float *p) { return _mm256_loadu_ps(p); }
static inline void vf_store(float *p, vfloat v) { _mm256_storeu_ps(p, v); }
static inline vfloat vf_load_first(const float *p, size_t n) { return _mm256_maskload_ps(p, first_lanes(n)); }
static inline void vf_store_first(float *p, vfloat v, size_t n) { n == LANES ? vf_store(p, v) : _mm256_maskstore_ps(p, first_lanes(n), v); }
static inline vfloat vf_gather(const float *table, vint index) { return _mm256_i32gather_ps(table, (__m256i)index, 4); }

static inline vfloat vf_fma(vfloat a, vfloat b, vfloat c) { return _mm256_fmadd_ps(a, b, c); }
static inline vfloat vf_fnma(vfloat a, vfloat b, vfloat c) { return _mm256_fnmadd_ps(a, b, c); }
static inline vfloat vf_sqrt(vfloat a) { return _mm256_sqrt_ps(a); }
static inline vfloat vf_abs(vfloat a) { return _mm256_andnot_ps(vf_set(-0.0F), a); }
static inline vfloat vf_min(vfloat a, vfloat b) { return _mm256_min_ps(a, b); }
static inline vfloat vf_max(vfloat a, vfloat b) { return _mm256_max_ps(a, b); }
static inline vmask vf_less(vfloat a, vfloat b) { return _mm256_cmp_ps(a, b, _CMP_LT_OQ); }
static inline vmask vf_at_most(vfloat a, vfloat b) { return _mm256_cmp_ps(a, b, _CMP_LE_OQ); }
static inline vfloat vf_select(vmask m, vfloat yes, vfloat no) { return _mm256_blendv_ps(no, yes, m); }

static inline vint vi_load(const uint32_t *p) { vint v; memcpy(&v, p, sizeof v); return v; }
static inline void vi_store(uint32_t *p, vint v) { memcpy(p, &v, sizeof v); }
static inline vmask vi_equal(vint a, vint b) { return (vmask)(a == b); }
static inline vint vi_select(vmask m, vint yes, vint no) { return vf_bits(vf_select(m, vf_from_bits(yes), vf_from_bits(no))); }
static inline vfloat vi_to_float(vint a) { return _mm256_cvtepi32_ps((__m256i)a); }

static inline uint32_t vm_bits(vmask m) { return (uint32_t)_mm256_movemask_ps(m); }

static inline uint32_t flush_denormals(void) { const uint32_t mode = _mm_getcsr(); _mm_setcsr(mode | _MM_FLUSH_ZERO_ON); return mode; }
static inline void restore_denormals(uint32_t mode) { _mm_setcsr(mode); }

static inline float across_lanes(vfloat a, vfloat (*join)(vfloat, vfloat))
{
    a = join(a, _mm256_permute2f128_ps(a, a, 1));
    a = join(a, _mm256_permute_ps(a, 0x4E));
    return _mm256_cvtss_f32(join(a, _mm256_permute_ps(a, 0xB1)));
}

static inline vfloat sum_of(vfloat a, vfloat b) { return a + b; }
static inline float vf_lowest(vfloat a) { return across_lanes(a, vf_min); }
static inline float vf_highest(vfloat a) { return across_lanes(a, vf_max); }
static inline float vf_total(vfloat a) { return across_lanes(a, sum_of); }
// clang-format on

static inline vfloat lookup_8(const float *table, vint index)
{
    return _mm256_permutevar8x32_ps(vf_load(table), (__m256i)index);
}

static inline vfloat lookup_16(const float *table, vint index)
{
    return vf_select(vf_from_bits(index << 28), lookup_8(table + 8, index), lookup_8(table, index));
}

static inline vfloat vf_lookup(const float *table, vint index, size_t size)
{
    if (size <= 8)
        return lookup_8(table, index);
    if (size <= 16)
        return lookup_16(table, index);
    if (size <= 32)
        return vf_select(vf_from_bits(index << 27), lookup_16(table + 16, index), lookup_16(table, index));
    return vf_gather(table, index);
}

static inline void vf_store_interleaved(float *p, const vfloat v[4], size_t run)
{
    vfloat fours[4] = {v[0], v[1], v[2], v[3]};
    if (run == 1) {
        const vfloat low[2] = {_mm256_unpacklo_ps(v[0], v[1]), _mm256_unpacklo_ps(v[2], v[3])};
        const vfloat high[2] = {_mm256_unpackhi_ps(v[0], v[1]), _mm256_unpackhi_ps(v[2], v[3])};
        fours[0] = _mm256_shuffle_ps(low[0], low[1], 0x44);
        fours[1] = _mm256_shuffle_ps(low[0], low[1], 0xEE);
        fours[2] = _mm256_shuffle_ps(high[0], high[1], 0x44);
        fours[3] = _mm256_shuffle_ps(high[0], high[1], 0xEE);
    }
    vf_store(p, _mm256_permute2f128_ps(fours[0], fours[1], 0x20));
    vf_store(p + 8, _mm256_permute2f128_ps(fours[2], fours[3], 0x20));
    vf_store(p + 16, _mm256_permute2f128_ps(fours[0], fours[1], 0x31));
    vf_store(p + 24, _mm256_permute2f128_ps(fours[2], fours[3], 0x31));
}

static inline void vi_mul_wide(vint a, uint32_t b, vint *high, vint *low)
{
    const __m256i even = _mm256_mul_epu32((__m256i)a, (__m256i)vi_set(b));
    const __m256i odd = _mm256_mul_epu32(_mm256_shuffle_epi32((__m256i)a, 0xB1), (__m256i)vi_set(b));
    *high = (vint)_mm256_blend_epi32(_mm256_shuffle_epi32(even, 0xB1), odd, 0xAA);
    *low = (vint)_mm256_blend_epi32(even, _mm256_shuffle_epi32(odd, 0xB1), 0xAA);
}

static inline void vf_load_transposed(vfloat v[4], const float *rows, const uint32_t *places)
{
    vfloat fours[4];
    for (size_t i = 0; i < 4; i++)
        fours[i] = _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(rows + places[i])),
                                        _mm_loadu_ps(rows + places[i + 4]), 1);
    const vfloat low[2] = {_mm256_unpacklo_ps(fours[0], fours[1]), _mm256_unpacklo_ps(fours[2], fours[3])};
    const vfloat high[2] = {_mm256_unpackhi_ps(fours[0], fours[1]), _mm256_unpackhi_ps(fours[2], fours[3])};
    v[0] = _mm256_shuffle_ps(low[0], low[1], 0x44);
    v[1] = _mm256_shuffle_ps(low[0], low[1], 0xEE);
    v[2] = _mm256_shuffle_ps(high[0], high[1], 0x44);
    v[3] = _mm256_shuffle_ps(high[0], high[1], 0xEE);
}

typedef __m256i vbyte;
typedef vbyte vtable;

// clang-format off
static inline vbyte vb_set(int x) { return _mm256_set1_epi8((char)x); }
static inline vbyte vb_load(const int8_t *p) { return _mm256_loadu_si256((const void *)p); }
static inline void vb_store(int8_t *p, vbyte v) { _mm256_storeu_si256((void *)p, v); }
static inline vbyte vb_xor(vbyte a, vbyte b) { return _mm256_xor_si256(a, b); }
static inline vbyte vb_sum(vbyte a, vbyte b) { return _mm256_add_epi8(a, b); }
static inline vbyte vb_difference(vbyte a, vbyte b) { return _mm256_sub_epi8(a, b); }
static inline vbyte vb_saturated_sum(vbyte a, vbyte b) { return _mm256_adds_epi8(a, b); }
static inline vbyte vb_saturated_difference(vbyte a, vbyte b) { return _mm256_subs_epi8(a, b); }
static inline vbyte vb_times_sign(vbyte a, vbyte of) { return _mm256_sign_epi8(a, _mm256_or_si256(of, vb_set(1))); }
static inline uint64_t vb_sign_bits(vbyte a) { return (uint32_t)_mm256_movemask_epi8(a); }
static inline vbyte vb_abs(vbyte a) { return _mm256_abs_epi8(a); }
static inline vbyte vb_min(vbyte a, vbyte b) { return _mm256_min_epu8(a, b); }
static inline vbyte vb_max(vbyte a, vbyte b) { return _mm256_max_epu8(a, b); }
static inline vbyte vb_excess(vbyte a, vbyte b) { return _mm256_subs_epu8(a, b); }
static inline vbyte vb_if_equal(vbyte a, vbyte b, vbyte yes, vbyte no) { return _mm256_blendv_epi8(no, yes, _mm256_cmpeq_epi8(a, b)); }
static inline vtable vb_table(const int8_t *entries) { return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)entries)); }
static inline vbyte vb_lookup(vtable table, vbyte index) { return _mm256_shuffle_epi8(table, vb_min(index, vb_set(15))); }
// clang-format on

static inline vbyte vb_round(const vfloat *v)
{
    const vbyte front = _mm256_packs_epi32(_mm256_cvtps_epi32(v[0]), _mm256_cvtps_epi32(v[1]));
    const vbyte back = _mm256_packs_epi32(_mm256_cvtps_epi32(v[2]), _mm256_cvtps_epi32(v[3]));
    return _mm256_permutevar8x32_epi32(_mm256_packs_epi16(front, back),
                                       (vbyte)(vint){0, 4, 1, 5, 2, 6, 3, 7});
}

#endif
