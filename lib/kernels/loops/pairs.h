/* Sums of exp(−rate·d²) over all pairs of points, for several rates at once. They have the form of the union
 * bound, and give importance sampling the weight of a channel. */
#include "kernels/loops/common.h"

INLINE void pair_sums_sized(double *sums, const float *rates, size_t rate_count, const float *planes,
                            size_t stride, size_t count, size_t dimensions)
{
    const vfloat negligible = vf_set(-75);
    for (size_t a = 1; a < count; a++) {
        vfloat partial[MAX_PAIR_RATES];
        for (size_t r = 0; r < rate_count; r++)
            partial[r] = vf_set(0);
        for (size_t b = 0; b < a; b += LANES) {
            const vfloat to_any = add_distance(vf_set(0), planes + a, stride, planes + b, stride, dimensions);
            const vfloat square = vf_select(lanes_below(b, a), to_any, vf_set(INFINITY));
            for (size_t r = rate_count; r-- > 0;) {
                const vfloat exponent = square * -rates[r];
                const vmask counted = vf_less(negligible, exponent);
                if (!vm_bits(counted))
                    break;
                partial[r] += vf_select(counted, vf_exp(exponent), vf_set(0));
            }
        }
        for (size_t r = 0; r < rate_count; r++)
            sums[r] += vf_total(partial[r]);
    }
}

static void pair_sums(double *sums, const float *rates, size_t rate_count, const float *planes, size_t stride,
                      uint32_t count, uint32_t dimensions)
{
    memset(sums, 0, rate_count * sizeof *sums);
    WITH_DIMENSIONS(dimensions, pair_sums_sized, sums, rates, rate_count, planes, stride, count);
}
