/* From squared distances to likelihoods. */
#include "kernels/loops/common.h"

static float posterior(float *values, size_t stride, float scale)
{
    vfloat lowest = vf_load(values);
    for (size_t p = LANES; p < stride; p += LANES)
        lowest = vf_min(lowest, vf_load(values + p));
    lowest = vf_set(vf_lowest(lowest));
    vfloat total = vf_set(0);
    vfloat weighted = vf_set(0);
    for (size_t p = 0; p < stride; p += LANES) {
        const vfloat exponent = vf_max((lowest - vf_load(values + p)) * scale, vf_set(-80));
        const vfloat weight = vf_exp(exponent);
        vf_store(values + p, weight);
        total += weight;
        weighted = vf_fma(weight, exponent, weighted);
    }
    return logf(vf_total(total)) - vf_total(weighted) / vf_total(total);
}
