/* The gains of amplifiers without memory, on rows. */
#include "kernels/loops/common.h"

#include <float.h>

enum {
    GAINS_AT_ONCE = 8 * KERNEL_LANES /* short loops of independent work keep the pipelines full */
};

static const float largest_r = 1e17F; /* of one value, so that the power of a row is finite */

/* With L = ln r², the logarithm of Rapp's gain is −max(L, 0)/2 − ln(1 + e^(−p·|L|))/2p. */
INLINE void find_rapp_gains(float *restrict gains, size_t count, float smoothness)
{
    float rests[GAINS_AT_ONCE];
    for (size_t k = 0; k < count; k += LANES)
        vf_store(rests + k, vf_abs(vf_log(vf_max(vf_load(gains + k), vf_set(FLT_MIN)))) * -smoothness);
    for (size_t k = 0; k < count; k += LANES)
        vf_store(rests + k, vf_exp(vf_load(rests + k)) + 1);
    for (size_t k = 0; k < count; k += LANES)
        vf_store(rests + k, vf_log(vf_load(rests + k)) * (-0.5F / smoothness));
    for (size_t k = 0; k < count; k += LANES)
        vf_store(gains + k, vf_exp(vf_load(rests + k)) * limiting_gain(vf_load(gains + k), 1));
}

/* The powers r² are in the real plane. */
INLINE void find_gains(float *restrict gains, size_t count, gain_curve curve)
{
    if (curve.kind == GAIN_OF_RAPP)
        find_rapp_gains(gains, count, curve.smoothness);
    for (size_t k = 0; curve.kind == GAIN_OF_LIMITER && k < count; k += LANES)
        vf_store(gains + k, limiting_gain(vf_load(gains + k), 1));
    for (size_t k = 0; curve.kind == GAIN_OF_SALEH && k < count; k += LANES) {
        const vfloat power = vf_load(gains + k);
        const vfloat share = vf_min(power / vf_fma(power, vf_set(curve.phase_beta), vf_set(1)), vf_set(1e5F));
        vc_store(gains + k, GAINS_AT_ONCE,
                 vc_times(vc_phasor(share * (curve.phase_alpha / (float)(2 * M_PI))), 1 / (1 + power)));
    }
}

INLINE vfloat vf_clamp(vfloat value, float limit)
{
    return vf_max(vf_min(value, vf_set(limit)), vf_set(-limit));
}

/* LANES rows, which are `dimensions` vectors. */
INLINE void apply_gains(float *out, const float *in, const float *gains, const uint32_t *rows, float limit,
                        bool turns, size_t dimensions)
{
    for (size_t d = 0; d < dimensions; d += 2) {
        vfloat products[2];
        for (size_t v = 0, i = d * LANES; v < 2; v++, i += LANES) {
            const vint row = vi_load(rows + i), place = vi_counting(i % 2);
            products[v] = vf_clamp(vf_load(in + i), limit) * vf_lookup(gains, row, LANES);
            if (!turns)
                continue;
            const vfloat other = vf_clamp(vf_lookup(in + i - i % 2, place ^ 1, LANES), limit);
            products[v] = vf_fma(vf_from_bits(vf_bits(other) ^ (place ^ 1) << 31),
                                 vf_lookup(gains + GAINS_AT_ONCE, row, LANES), products[v]);
        }
        vf_store(out + d * LANES, products[0]);
        vf_store(out + (d + 1) * LANES, products[1]);
    }
}

/* The count is whole vectors. */
INLINE void amplify_sized(float *out, const float *in, size_t count, gain_curve curve, size_t dimensions)
{
    const float limit = (float)fmin((double)largest_r / curve.scale, FLT_MAX);
    uint32_t places[LANES], rows[MAX_DIMENSIONS * LANES];
    row_places(places, LANES, dimensions);
    for (size_t i = 0; i < dimensions * LANES; i++)
        rows[i] = (uint32_t)(i / dimensions);
    for (size_t first = 0; first < count; first += GAINS_AT_ONCE) {
        const size_t part = size_min(count - first, GAINS_AT_ONCE);
        float gains[2 * GAINS_AT_ONCE], planes[MAX_DIMENSIONS * LANES];
        for (size_t k = 0; k < part; k += LANES) {
            pick_rows(planes, LANES, in + (first + k) * dimensions, places, dimensions);
            vfloat power = vf_set(0);
            for (size_t d = 0; d < dimensions; d++) {
                const vfloat r = vf_min(vf_abs(vf_load(planes + d * LANES)), vf_set(limit)) * curve.scale;
                power = vf_fma(r, r, power);
            }
            vf_store(gains + k, power);
        }
        find_gains(gains, part, curve);
        for (size_t k = 0, i = first * dimensions; k < part; k += LANES, i += LANES * dimensions)
            apply_gains(out + i, in + i, gains + k, rows, limit, curve.kind == GAIN_OF_SALEH, dimensions);
    }
}

static __attribute__((noinline)) void amplify_vectors(float *out, const float *in, size_t count,
                                                      size_t dimensions, const gain_curve *curve)
{
    WITH_FEW_DIMENSIONS(dimensions, amplify_sized, out, in, count, *curve);
}

static void amplify_rows(float *out, const float *in, size_t count, size_t dimensions,
                         const gain_curve *curve)
{
    const size_t whole = count - count % LANES, bytes = count % LANES * dimensions * sizeof *in;
    amplify_vectors(out, in, whole, dimensions, curve);
    if (bytes == 0)
        return;
    float last[MAX_DIMENSIONS * LANES];
    memcpy(memset(last, 0, dimensions * sizeof(vfloat)), in + whole * dimensions, bytes);
    amplify_vectors(last, last, LANES, dimensions, curve);
    memcpy(out + whole * dimensions, last, bytes);
}
