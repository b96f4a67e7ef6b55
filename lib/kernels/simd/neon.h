/* The vector layer for 64-bit ARM. portable.h says what each function does. */
#ifndef PSKH_SIMD_NEON_H
#define PSKH_SIMD_NEON_H

#include <arm_neon.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    LANES = 4,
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

#endif
