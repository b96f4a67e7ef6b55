#include "detector/bit_llrs.h"

void prior_costs(float *costs, const float *priors, uint32_t bits)
{
    costs[0] = 0;
    for (size_t known = 1, bit = bits; bit-- > 0; known *= 2) {
        const float cost_of_one = priors[bit] > 0 ? priors[bit] : 0;
        const float cost_of_zero = cost_of_one - priors[bit];
        for (size_t label = 0; label < known; label++) {
            costs[known + label] = costs[label] + cost_of_one;
            costs[label] += cost_of_zero;
        }
    }
}

/* The top bit's LLR compares the two halves. Summing over that bit then leaves the same problem at half the
 * size. Each sum is taken relative to its own largest term, so even huge LLRs are exact. */
void bit_llrs(float *llrs, size_t count, float *costs, uint32_t bits, bool max_log)
{
    const kernel_set *set = kernels();
    for (uint32_t bit = 0; bit < bits; bit++) {
        const size_t half = (size_t)1 << (bits - 1 - bit);
        float zero[LLR_BATCH];
        float one[LLR_BATCH];
        set->soft_min(zero, count, &(cost_grid){costs, 1, half, LLR_BATCH}, max_log);
        set->soft_min(one, count, &(cost_grid){costs + half * LLR_BATCH, 1, half, LLR_BATCH}, max_log);
        for (size_t k = 0; k < count; k++)
            llrs[k * bits + bit] = one[k] - zero[k];
        set->soft_min(costs, half * LLR_BATCH, &(cost_grid){costs, 1, 2, half * LLR_BATCH}, max_log);
    }
}
