/* From the costs of points, −ln p, to the LLRs of their labels' bits, and from priors to costs. */
#ifndef PSKH_DETECTOR_BIT_LLRS_H
#define PSKH_DETECTOR_BIT_LLRS_H

#include "kernels/kernels.h"

enum {
    LLR_BATCH = KERNEL_LANES /* symbols that are worked on side by side */
};

/* costs[label], with 0 for the likeliest. */
void prior_costs(float *costs, const float *priors, uint32_t bits);

/* `costs` is [label][LLR_BATCH], and is used up. `llrs` is [count][bits]. */
void bit_llrs(float *llrs, size_t count, float *costs, uint32_t bits, bool max_log);

#endif
