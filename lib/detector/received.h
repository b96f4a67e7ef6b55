/* Points as they arrive through one channel. They are computed again when another channel is asked for. */
#ifndef PSKH_DETECTOR_RECEIVED_H
#define PSKH_DETECTOR_RECEIVED_H

#include "detector/window.h"
#include "kernels/kernels.h"

typedef struct received_points {
    const float *sent; /* planes, one point for each of the constellation's */
    uint64_t channel;
    point_set set;
} received_points;

void received_place(received_points *points, arena *memory, const window *view, const float *sent);
const point_set *received_through(received_points *points, const window *view, uint64_t channel);

/* For T/2: costs[p] = ‖y/g − point p‖² for the direct vector y of observation k, whose gain is g. */
void direct_costs(float *costs, const window *view, ptrdiff_t k, const float *planes, size_t stride);

#endif
