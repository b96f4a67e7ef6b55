/* The vector layer for AVX-512 F, BW, DQ and VL. portable.h says what each function does. */
#ifndef PSKH_SIMD_AVX512_H
#define PSKH_SIMD_AVX512_H

#include <immintrin.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    LANES = 16,
    BYTE_LANES = 64,
    REGISTERS = 32
};
typedef float vfloat __attribute__((vector_size(64)));
typedef uint32_t vint __attribute__((vector_size(64)));
typedef __mmask16 vmask;

// clang-format off
static inline vmask first_lanes(size_t n) { return (vmask)((1U << n) - 1); }

static inline vfloat vf_set(float x) { return _mm512_set1_ps(x); }
static inline vfloat vf_load(const float *p) { return _mm512_loadu_ps(p); }
static inline void vf_store(float *p, vfloat v) { _mm512_storeu_ps(p, v); }
static inline vfloat vf_load_first(const float *p, size_t n) { return _mm512_maskz_loadu_ps(first_lanes(n), p); }
static inline void vf_store_first(float *p, vfloat v, size_t n) { _mm512_mask_storeu_ps(p, first_lanes(n), v); }
static inline vfloat vf_gather(const float *table, vint index) { return _mm512_i32gather_ps((__m512i)index, table, 4); }

static inline vfloat vf_fma(vfloat a, vfloat b, vfloat c) { return _mm512_fmadd_ps(a, b, c); }
static inline vfloat vf_fnma(vfloat a, vfloat b, vfloat c) { return _mm512_fnmadd_ps(a, b, c); }
static inline vfloat vf_sqrt(vfloat a) { return _mm512_sqrt_ps(a); }
static inline vfloat vf_abs(vfloat a) { return _mm512_abs_ps(a); }
static inline vfloat vf_min(vfloat a, vfloat b) { return _mm512_min_ps(a, b); }
static inline vfloat vf_max(vfloat a, vfloat b) { return _mm512_max_ps(a, b); }
static inline vmask vf_less(vfloat a, vfloat b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
static inline vmask vf_at_most(vfloat a, vfloat b) { return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ); }
static inline vfloat vf_select(vmask m, vfloat yes, vfloat no) { return _mm512_mask_mov_ps(no, m, yes); }
static inline float vf_lowest(vfloat a) { return _mm512_reduce_min_ps(a); }
static inline float vf_highest(vfloat a) { return _mm512_reduce_max_ps(a); }
static inline float vf_total(vfloat a) { return _mm512_reduce_add_ps(a); }

static inline vint vi_set(uint32_t x) { return (vint)_mm512_set1_epi32((int)x); }
static inline vint vi_lane_numbers(void) { return (vint){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}; }
static inline vint vi_load(const uint32_t *p) { vint v; memcpy(&v, p, sizeof v); return v; }
static inline void vi_store(uint32_t *p, vint v) { memcpy(p, &v, sizeof v); }
static inline vmask vi_equal(vint a, vint b) { return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b); }
static inline vint vi_select(vmask m, vint yes, vint no) { return (vint)_mm512_mask_mov_epi32((__m512i)no, m, (__m512i)yes); }
static inline vfloat vi_to_float(vint a) { return _mm512_cvtepi32_ps((__m512i)a); }
static inline vint vf_bits(vfloat a) { return (vint)a; }
static inline vfloat vf_from_bits(vint bits) { return (vfloat)bits; }

static inline uint32_t vm_bits(vmask m) { return m; }

static inline uint32_t flush_denormals(void) { const uint32_t mode = _mm_getcsr(); _mm_setcsr(mode | _MM_FLUSH_ZERO_ON); return mode; }
static inline void restore_denormals(uint32_t mode) { _mm_setcsr(mode); }
// clang-format on

static inline vfloat vf_lookup(const float *table, vint index, size_t size)
{
    const __m512i places = (__m512i)index;
    if (size <= 16)
        return _mm512_permutexvar_ps(places, vf_load(table));
    if (size <= 32)
        return _mm512_permutex2var_ps(vf_load(table), places, vf_load(table + 16));
    if (size > 64)
        return vf_gather(table, index);
    return vf_select(_mm512_test_epi32_mask(places, _mm512_set1_epi32(32)),
                     _mm512_permutex2var_ps(vf_load(table + 32), places, vf_load(table + 48)),
                     _mm512_permutex2var_ps(vf_load(table), places, vf_load(table + 16)));
}

static inline void vf_store_interleaved(float *p, const vfloat v[4], size_t run)
{
    vfloat fours[4] = {v[0], v[1], v[2], v[3]};
    if (run == 1) {
        const vfloat low[2] = {_mm512_unpacklo_ps(v[0], v[1]), _mm512_unpacklo_ps(v[2], v[3])};
        const vfloat high[2] = {_mm512_unpackhi_ps(v[0], v[1]), _mm512_unpackhi_ps(v[2], v[3])};
        fours[0] = _mm512_shuffle_ps(low[0], low[1], 0x44);
        fours[1] = _mm512_shuffle_ps(low[0], low[1], 0xEE);
        fours[2] = _mm512_shuffle_ps(high[0], high[1], 0x44);
        fours[3] = _mm512_shuffle_ps(high[0], high[1], 0xEE);
    }
    const vfloat front[2] = {_mm512_shuffle_f32x4(fours[0], fours[1], 0x44),
                             _mm512_shuffle_f32x4(fours[2], fours[3], 0x44)};
    const vfloat back[2] = {_mm512_shuffle_f32x4(fours[0], fours[1], 0xEE),
                            _mm512_shuffle_f32x4(fours[2], fours[3], 0xEE)};
    vf_store(p, _mm512_shuffle_f32x4(front[0], front[1], 0x88));
    vf_store(p + 16, _mm512_shuffle_f32x4(front[0], front[1], 0xDD));
    vf_store(p + 32, _mm512_shuffle_f32x4(back[0], back[1], 0x88));
    vf_store(p + 48, _mm512_shuffle_f32x4(back[0], back[1], 0xDD));
}

static inline void vi_mul_wide(vint a, uint32_t b, vint *high, vint *low)
{
    const __m512i even = _mm512_mul_epu32((__m512i)a, (__m512i)vi_set(b));
    const __m512i odd = _mm512_mul_epu32(_mm512_srli_epi64((__m512i)a, 32), (__m512i)vi_set(b));
    *high = (vint)_mm512_mask_shuffle_epi32(odd, 0x5555, even, _MM_PERM_CDAB);
    *low = (vint)_mm512_mask_shuffle_epi32(even, 0xAAAA, odd, _MM_PERM_CDAB);
}

static inline void vf_load_transposed(vfloat v[4], const float *rows, const uint32_t *places)
{
    vfloat fours[4];
    for (size_t i = 0; i < 4; i++) {
        fours[i] = _mm512_broadcast_f32x4(_mm_loadu_ps(rows + places[i]));
        fours[i] = _mm512_insertf32x4(fours[i], _mm_loadu_ps(rows + places[i + 4]), 1);
        fours[i] = _mm512_insertf32x4(fours[i], _mm_loadu_ps(rows + places[i + 8]), 2);
        fours[i] = _mm512_insertf32x4(fours[i], _mm_loadu_ps(rows + places[i + 12]), 3);
    }
    const vfloat low[2] = {_mm512_unpacklo_ps(fours[0], fours[1]), _mm512_unpacklo_ps(fours[2], fours[3])};
    const vfloat high[2] = {_mm512_unpackhi_ps(fours[0], fours[1]), _mm512_unpackhi_ps(fours[2], fours[3])};
    v[0] = _mm512_shuffle_ps(low[0], low[1], 0x44);
    v[1] = _mm512_shuffle_ps(low[0], low[1], 0xEE);
    v[2] = _mm512_shuffle_ps(high[0], high[1], 0x44);
    v[3] = _mm512_shuffle_ps(high[0], high[1], 0xEE);
}

typedef __m512i vbyte;
typedef vbyte vtable;

// clang-format off
static inline vbyte vb_set(int x) { return _mm512_set1_epi8((char)x); }
static inline vbyte vb_load(const int8_t *p) { return _mm512_loadu_si512((const void *)p); }
static inline void vb_store(int8_t *p, vbyte v) { _mm512_storeu_si512((void *)p, v); }
static inline vbyte vb_xor(vbyte a, vbyte b) { return _mm512_xor_si512(a, b); }
static inline vbyte vb_sum(vbyte a, vbyte b) { return _mm512_add_epi8(a, b); }
static inline vbyte vb_difference(vbyte a, vbyte b) { return _mm512_sub_epi8(a, b); }
static inline vbyte vb_saturated_sum(vbyte a, vbyte b) { return _mm512_adds_epi8(a, b); }
static inline vbyte vb_saturated_difference(vbyte a, vbyte b) { return _mm512_subs_epi8(a, b); }
static inline vbyte vb_times_sign(vbyte a, vbyte of) { return _mm512_mask_sub_epi8(a, _mm512_movepi8_mask(of), vb_set(0), a); }
static inline uint64_t vb_sign_bits(vbyte a) { return _mm512_movepi8_mask(a); }
static inline vbyte vb_abs(vbyte a) { return _mm512_abs_epi8(a); }
static inline vbyte vb_min(vbyte a, vbyte b) { return _mm512_min_epu8(a, b); }
static inline vbyte vb_max(vbyte a, vbyte b) { return _mm512_max_epu8(a, b); }
static inline vbyte vb_excess(vbyte a, vbyte b) { return _mm512_subs_epu8(a, b); }
static inline vbyte vb_if_equal(vbyte a, vbyte b, vbyte yes, vbyte no) { return _mm512_mask_mov_epi8(no, _mm512_cmpeq_epi8_mask(a, b), yes); }
static inline vtable vb_table(const int8_t *entries) { return _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)entries)); }
static inline vbyte vb_lookup(vtable table, vbyte index) { return _mm512_shuffle_epi8(table, vb_min(index, vb_set(15))); }
// clang-format on

static inline vbyte vb_round(const vfloat *v)
{
    const vbyte front = _mm512_packs_epi32(_mm512_cvtps_epi32(v[0]), _mm512_cvtps_epi32(v[1]));
    const vbyte back = _mm512_packs_epi32(_mm512_cvtps_epi32(v[2]), _mm512_cvtps_epi32(v[3]));
    const vint order = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
    return _mm512_permutexvar_epi32((vbyte)order, _mm512_packs_epi16(front, back));
}

#endif
