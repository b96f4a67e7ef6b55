/* The vector layer for 64-bit ARM. portable.h says what each function does. */
#ifndef PSKH_SIMD_NEON_H
#define PSKH_SIMD_NEON_H

#include <arm_neon.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    LANES = 4,
    BYTE_LANES = 16,
    REGISTERS = 32
};
typedef float32x4_t vfloat;
typedef uint32x4_t vint;
typedef uint32x4_t vmask;

// clang-format off
static inline vfloat vf_set(float x) { return vdupq_n_f32(x); }
static inline vfloat vf_load(const float *p) { return vld1q_f32(p); }
static inline void vf_store(float *p, vfloat v) { vst1q_f32(p, v); }
static inline vfloat vf_load_first(const float *p, size_t n) { vfloat v = vf_set(0); memcpy(&v, p, n * sizeof *p); return v; }
static inline void vf_store_first(float *p, vfloat v, size_t n) { memcpy(p, &v, n * sizeof *p); }
static inline vfloat vf_gather(const float *table, vint index) { return (vfloat){table[index[0]], table[index[1]], table[index[2]], table[index[3]]}; }
static inline vfloat vf_lookup(const float *table, vint index, size_t size) { (void)size; return vf_gather(table, index); }

static inline vfloat vf_fma(vfloat a, vfloat b, vfloat c) { return vfmaq_f32(c, a, b); }
static inline vfloat vf_fnma(vfloat a, vfloat b, vfloat c) { return vfmsq_f32(c, a, b); }
static inline vfloat vf_sqrt(vfloat a) { return vsqrtq_f32(a); }
static inline vfloat vf_abs(vfloat a) { return vabsq_f32(a); }
static inline vfloat vf_min(vfloat a, vfloat b) { return vminnmq_f32(a, b); }
static inline vfloat vf_max(vfloat a, vfloat b) { return vmaxnmq_f32(a, b); }
static inline vmask vf_less(vfloat a, vfloat b) { return vcltq_f32(a, b); }
static inline vmask vf_at_most(vfloat a, vfloat b) { return vcleq_f32(a, b); }
static inline vfloat vf_select(vmask m, vfloat yes, vfloat no) { return vbslq_f32(m, yes, no); }
static inline float vf_lowest(vfloat a) { return vminvq_f32(a); }
static inline float vf_highest(vfloat a) { return vmaxvq_f32(a); }
static inline float vf_total(vfloat a) { return vaddvq_f32(a); }

static inline vint vi_set(uint32_t x) { return vdupq_n_u32(x); }
static inline vint vi_lane_numbers(void) { return (vint){0, 1, 2, 3}; }
static inline vint vi_load(const uint32_t *p) { return vld1q_u32(p); }
static inline void vi_store(uint32_t *p, vint v) { vst1q_u32(p, v); }
static inline vmask vi_equal(vint a, vint b) { return vceqq_u32(a, b); }
static inline vint vi_select(vmask m, vint yes, vint no) { return vbslq_u32(m, yes, no); }
static inline vfloat vi_to_float(vint a) { return vcvtq_f32_s32(vreinterpretq_s32_u32(a)); }
static inline vint vf_bits(vfloat a) { return vreinterpretq_u32_f32(a); }
static inline vfloat vf_from_bits(vint bits) { return vreinterpretq_f32_u32(bits); }

static inline uint32_t vm_bits(vmask m) { return vaddvq_u32(vandq_u32(m, (vint){1, 2, 4, 8})); }

static inline uint32_t flush_denormals(void) { return 0; }
static inline void restore_denormals(uint32_t mode) { (void)mode; }
// clang-format on

static inline void vf_store_interleaved(float *p, const vfloat v[4], size_t run)
{
    (void)run;
    const float32x4x4_t vectors = {{v[0], v[1], v[2], v[3]}};
    vst4q_f32(p, vectors);
}

static inline void vi_mul_wide(vint a, uint32_t b, vint *high, vint *low)
{
    const vint front = vreinterpretq_u32_u64(vmull_n_u32(vget_low_u32(a), b));
    const vint back = vreinterpretq_u32_u64(vmull_high_n_u32(a, b));
    *high = vuzp2q_u32(front, back);
    *low = vuzp1q_u32(front, back);
}

static inline void vf_load_transposed(vfloat v[4], const float *rows, const uint32_t *places)
{
    const float32x4x2_t even = vzipq_f32(vf_load(rows + places[0]), vf_load(rows + places[2]));
    const float32x4x2_t odd = vzipq_f32(vf_load(rows + places[1]), vf_load(rows + places[3]));
    for (size_t half = 0; half < 2; half++) {
        v[2 * half] = vzip1q_f32(even.val[half], odd.val[half]);
        v[2 * half + 1] = vzip2q_f32(even.val[half], odd.val[half]);
    }
}

typedef int8x16_t vbyte;
typedef vbyte vtable;

// clang-format off
static inline uint8x16_t as_unsigned(vbyte a) { return vreinterpretq_u8_s8(a); }
static inline vbyte vb_set(int x) { return vdupq_n_s8((int8_t)x); }
static inline vbyte vb_load(const int8_t *p) { return vld1q_s8(p); }
static inline void vb_store(int8_t *p, vbyte v) { vst1q_s8(p, v); }
static inline vbyte vb_xor(vbyte a, vbyte b) { return veorq_s8(a, b); }
static inline vbyte vb_sum(vbyte a, vbyte b) { return vreinterpretq_s8_u8(as_unsigned(a) + as_unsigned(b)); }
static inline vbyte vb_difference(vbyte a, vbyte b) { return vreinterpretq_s8_u8(as_unsigned(a) - as_unsigned(b)); }
static inline vbyte vb_saturated_sum(vbyte a, vbyte b) { return vqaddq_s8(a, b); }
static inline vbyte vb_saturated_difference(vbyte a, vbyte b) { return vqsubq_s8(a, b); }
static inline vbyte vb_times_sign(vbyte a, vbyte of) { return vbslq_s8(vcltzq_s8(of), vnegq_s8(a), a); }
static inline vbyte vb_abs(vbyte a) { return vabsq_s8(a); }
static inline vbyte vb_min(vbyte a, vbyte b) { return vreinterpretq_s8_u8(vminq_u8(as_unsigned(a), as_unsigned(b))); }
static inline vbyte vb_max(vbyte a, vbyte b) { return vreinterpretq_s8_u8(vmaxq_u8(as_unsigned(a), as_unsigned(b))); }
static inline vbyte vb_excess(vbyte a, vbyte b) { return vreinterpretq_s8_u8(vqsubq_u8(as_unsigned(a), as_unsigned(b))); }
static inline vbyte vb_if_equal(vbyte a, vbyte b, vbyte yes, vbyte no) { return vbslq_s8(vceqq_s8(a, b), yes, no); }
static inline vtable vb_table(const int8_t *entries) { return vld1q_s8(entries); }
static inline vbyte vb_lookup(vtable table, vbyte index) { return vqtbl1q_s8(table, as_unsigned(vb_min(index, vb_set(15)))); }
// clang-format on

static inline uint64_t vb_sign_bits(vbyte a)
{
    const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t bits = vandq_u8(vcltzq_s8(a), weights);
    return vaddv_u8(vget_low_u8(bits)) | (uint64_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

static inline vbyte vb_round(const vfloat *v)
{
    const int16x8_t front = vmovn_high_s32(vmovn_s32(vcvtnq_s32_f32(v[0])), vcvtnq_s32_f32(v[1]));
    const int16x8_t back = vmovn_high_s32(vmovn_s32(vcvtnq_s32_f32(v[2])), vcvtnq_s32_f32(v[3]));
    return vmovn_high_s16(vmovn_s16(front), back);
}

#endif
