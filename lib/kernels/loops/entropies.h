/* The entropies of posteriors. With weights w = 2^x, the entropy is log2 Σw − Σw·x/Σw. */
#include "kernels/loops/common.h"

enum {
    ENTROPY_OCTAVES = 60 /* a smaller weight adds nothing, and the ratio of two sums stays normal */
};

INLINE vfloat entropy_of_sums(vfloat zero, vfloat one)
{
    const vfloat rarer = vf_min(zero, one), likelier = vf_max(zero, one), both = zero + one;
    return vf_fma(rarer / both, vf_log_ratio(likelier, rarer), vf_log_ratio(both, likelier)) * (float)M_LOG2E;
}

static void entropies(float *restrict out, float *restrict costs, float scale, uint32_t bits, bool bitwise)
{
    const size_t labels = (size_t)1 << bits;
    vfloat lowest[BATCH_VECTORS];
    table_lowest(lowest, costs, labels);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        vfloat total = vf_set(0), weighted = vf_set(0);
        for (size_t label = 0; label < labels; label++) {
            const vfloat octaves =
                vf_max((lowest[v] - table_load(costs, label, v)) * (scale * (float)M_LOG2E),
                       vf_set(-ENTROPY_OCTAVES));
            const vfloat weight = vf_shifted_exp2(octaves, 0);
            table_store(costs, label, v, weight);
            total += weight;
            weighted = vf_fma(weight, octaves, weighted);
        }
        table_store(out, 0, v, vf_log(total) * (float)M_LOG2E - weighted / total);
    }
    if (!bitwise)
        return;
    weight_sums sums;
    sum_weights(&sums, costs, bits);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        vfloat sum = vf_set(0);
        for (size_t bit = 0; bit < bits; bit++)
            sum += entropy_of_sums(sums.of_value[0][bit][v], sums.of_value[1][bit][v]);
        table_store(out, 0, v, sum);
    }
}
