/* The vector layer in plain C, one lane wide. It is also the definition of what the other layers provide:
 * vf_ works on floats, vi_ on unsigned 32-bit integers, vb_ on bytes and vm_ on masks, lane by lane unless
 * said otherwise.
 * C's arithmetic and bitwise operators work on vfloat and vint too, and a scalar operand fills all lanes. */
#ifndef PSKH_SIMD_PORTABLE_H
#define PSKH_SIMD_PORTABLE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    LANES = 1,
    BYTE_LANES = 16, /* in loops that a compiler can make vector instructions of */
    REGISTERS = 16
};
typedef float vfloat;
typedef uint32_t vint;
typedef bool vmask;

// clang-format off
static inline vfloat vf_set(float x) { return x; }
static inline vfloat vf_load(const float *p) { return *p; }
static inline void vf_store(float *p, vfloat v) { *p = v; }
/* Only the first n ≤ LANES lanes touch memory; the others load as zero. */
static inline vfloat vf_load_first(const float *p, size_t n) { return n ? *p : 0; }
static inline void vf_store_first(float *p, vfloat v, size_t n) { if (n) *p = v; }
static inline vfloat vf_gather(const float *table, vint index) { return table[index]; }
/* A gather that is cheaper for small tables. Indices are below `size`, and up to 31 floats past it may be
 * read. */
static inline vfloat vf_lookup(const float *table, vint index, size_t size) { (void)size; return table[index]; }

static inline vfloat vf_fma(vfloat a, vfloat b, vfloat c) { return a * b + c; }
static inline vfloat vf_fnma(vfloat a, vfloat b, vfloat c) { return c - a * b; }
static inline vfloat vf_sqrt(vfloat a) { return sqrtf(a); }
static inline vfloat vf_abs(vfloat a) { return fabsf(a); }
static inline vfloat vf_min(vfloat a, vfloat b) { return a < b ? a : b; }
static inline vfloat vf_max(vfloat a, vfloat b) { return a > b ? a : b; }
static inline vmask vf_less(vfloat a, vfloat b) { return a < b; }
static inline vmask vf_at_most(vfloat a, vfloat b) { return a <= b; }
static inline vfloat vf_select(vmask m, vfloat yes, vfloat no) { return m ? yes : no; }
/* Across the lanes. */
static inline float vf_lowest(vfloat a) { return a; }
static inline float vf_highest(vfloat a) { return a; }
static inline float vf_total(vfloat a) { return a; }

static inline vint vi_set(uint32_t x) { return x; }
static inline vint vi_lane_numbers(void) { return 0; }
static inline vint vi_load(const uint32_t *p) { return *p; }
static inline void vi_store(uint32_t *p, vint v) { *p = v; }
static inline void vi_mul_wide(vint a, uint32_t b, vint *high, vint *low) { *high = (uint32_t)(((uint64_t)a * b) >> 32); *low = a * b; }
static inline vmask vi_equal(vint a, vint b) { return a == b; }
static inline vint vi_select(vmask m, vint yes, vint no) { return m ? yes : no; }
/* Reads the lanes as signed. */
static inline vfloat vi_to_float(vint a) { return (float)(int32_t)a; }
static inline vint vf_bits(vfloat a) { vint bits; memcpy(&bits, &a, sizeof bits); return bits; }
static inline vfloat vf_from_bits(vint bits) { vfloat a; memcpy(&a, &bits, sizeof a); return a; }

/* Bit i is lane i. */
static inline uint32_t vm_bits(vmask m) { return m; }

/* Until the mode is restored, results too small to be normal may be 0, on a CPU on which they are slow. */
static inline uint32_t flush_denormals(void) { return 0; }
static inline void restore_denormals(uint32_t mode) { (void)mode; }
// clang-format on

/* Stores four vectors, taking `run` lanes from each in turn. The run is 1, or 4 if there are more lanes. */
static inline void vf_store_interleaved(float *p, const vfloat v[4], size_t run)
{
    (void)run;
    memcpy(p, v, 4 * sizeof *p);
}

/* Lane i of v[j] is rows[places[i] + j]. */
static inline void vf_load_transposed(vfloat v[4], const float *rows, const uint32_t *places)
{
    memcpy(v, rows + places[0], 4 * sizeof *v);
}

typedef struct vbyte {
    int8_t lanes[BYTE_LANES];
} vbyte;

#define RETURN_BYTES(of_lane_i)                                                                              \
    vbyte result;                                                                                            \
    for (size_t i = 0; i < BYTE_LANES; i++)                                                                  \
        result.lanes[i] = (int8_t)(of_lane_i);                                                               \
    return result

// clang-format off
static inline vbyte vb_set(int x) { RETURN_BYTES(x); }
static inline vbyte vb_load(const int8_t *p) { vbyte v; memcpy(&v, p, sizeof v); return v; }
static inline void vb_store(int8_t *p, vbyte v) { memcpy(p, &v, sizeof v); }
static inline vbyte vb_xor(vbyte a, vbyte b) { RETURN_BYTES(a.lanes[i] ^ b.lanes[i]); }
static inline vbyte vb_sum(vbyte a, vbyte b) { RETURN_BYTES(a.lanes[i] + b.lanes[i]); }
static inline vbyte vb_difference(vbyte a, vbyte b) { RETURN_BYTES(a.lanes[i] - b.lanes[i]); }
/* These take the bytes as signed. 0 counts as positive. */
static inline int16_t saturated(int16_t x) { return (int16_t)(x < INT8_MIN ? INT8_MIN : x > INT8_MAX ? INT8_MAX : x); }
static inline vbyte vb_saturated_sum(vbyte a, vbyte b) { RETURN_BYTES(saturated((int16_t)(a.lanes[i] + b.lanes[i]))); }
static inline vbyte vb_saturated_difference(vbyte a, vbyte b) { RETURN_BYTES(saturated((int16_t)(a.lanes[i] - b.lanes[i]))); }
static inline vbyte vb_times_sign(vbyte a, vbyte of) { RETURN_BYTES((a.lanes[i] ^ -(of.lanes[i] < 0)) + (of.lanes[i] < 0)); }
static inline uint64_t vb_sign_bits(vbyte a) { uint64_t bits = 0; for (size_t i = 0; i < BYTE_LANES; i++) bits |= (uint64_t)(a.lanes[i] < 0) << i; return bits; }
/* The nearest integers, from BYTE_LANES/LANES vectors within the range of a byte. */
static inline vbyte vb_round(const vfloat *v) { RETURN_BYTES(lrintf(v[i])); }
/* A magnitude is unsigned. */
static inline vbyte vb_abs(vbyte a) { return vb_times_sign(a, a); }
static inline vbyte vb_min(vbyte a, vbyte b) { RETURN_BYTES((uint8_t)a.lanes[i] < (uint8_t)b.lanes[i] ? a.lanes[i] : b.lanes[i]); }
static inline vbyte vb_max(vbyte a, vbyte b) { RETURN_BYTES((uint8_t)a.lanes[i] > (uint8_t)b.lanes[i] ? a.lanes[i] : b.lanes[i]); }
static inline vbyte vb_excess(vbyte a, vbyte b) { return vb_difference(a, vb_min(a, b)); }
static inline vbyte vb_if_equal(vbyte a, vbyte b, vbyte yes, vbyte no) { RETURN_BYTES(no.lanes[i] ^ ((yes.lanes[i] ^ no.lanes[i]) & -(a.lanes[i] == b.lanes[i]))); }
/* A table has 16 entries, and the last one also stands for all beyond. */
typedef const int8_t *vtable;
static inline vtable vb_table(const int8_t *entries) { return entries; }
static inline vbyte vb_lookup(vtable table, vbyte index) { index = vb_min(index, vb_set(15)); RETURN_BYTES(table[(uint8_t)index.lanes[i]]); }
// clang-format on

#endif
