/* Points as they arrive through one channel. They are computed again when another channel is asked for. */
#ifndef PSKH_DETECTOR_RECEIVED_H
#define PSKH_DETECTOR_RECEIVED_H

#include "detector/window.h"
#include "kernels/kernels.h"

typedef struct received_points {
    const float *sent; /* planes, one point for each of the constellation's */
    uint64_t channel;
    point_set set; /* its energies follow its planes */
} received_points;

void received_place(received_points *points, arena *storage, const sliding_window *window, const float *sent);
const point_set *received_points_for(received_points *points, const sliding_window *window, uint64_t channel);

/* For each point, the nearest ones, itself among them. */
typedef struct neighbor_lists {
    uint32_t length;
    uint64_t channel;
    uint32_t *lists; /* [point][length] */
    float *rows;
    float *energies;
} neighbor_lists;

void neighbors_place(neighbor_lists *neighbors, arena *storage, const sliding_window *window,
                     uint32_t length);

/* The lists after a channel, or before any if `fixed`. */
const uint32_t *neighbors_for(neighbor_lists *neighbors, received_points *points,
                              const sliding_window *window, uint64_t channel, bool fixed);

/* costs[p] = ‖y/g − point p‖² for the direct vector y of observation k, whose gain is g. The metric is g²
 * times that. */
void direct_costs(float *costs, const sliding_window *window, ptrdiff_t k, const float *planes,
                  size_t stride);

#endif
