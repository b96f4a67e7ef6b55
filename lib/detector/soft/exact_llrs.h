/* LLRs for a model without memory: sums over all points, or for a large product over those that a tree search
 * finds to matter. Each batch takes the fastest way that holds for it. */
#ifndef PSKH_DETECTOR_SOFT_EXACT_LLRS_H
#define PSKH_DETECTOR_SOFT_EXACT_LLRS_H

#include "detector/soft/soft_window.h"

typedef struct exact_llrs {
    float *labeled_points;    /* planes, by label */
    received_points received; /* of those */
} exact_llrs;

void exact_llrs_place(exact_llrs *method, arena *storage, const sliding_window *window);

/* Writes the extrinsic LLRs of the window's first `count` symbols. */
void exact_llrs_write(exact_llrs *method, soft_window *soft, float *llrs, size_t count);

#endif
