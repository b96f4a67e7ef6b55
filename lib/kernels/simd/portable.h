/* The vector layer in plain C, one lane wide. It is also the definition of what the other layers provide:
 * vf_ works on floats, vi_ on unsigned 32-bit integers and vm_ on masks, lane by lane unless said otherwise.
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

#endif
