/* The step of full_trellis.h for a model whose only term is the midpoint of the arc, as T/2's is.
 *
 * That branch is w·(a + b), with a real weight w. So its metric, less ‖y‖², is
 *
 *     ‖w·H·(a + b)‖² − w·(2y·Ha + 2y·Hb):
 *
 * a table that lasts as long as H, and one number for each point. The work per branch does not grow with the
 * antennas. */
#ifndef PSKH_KERNELS_MIDPOINT_TRELLIS_H
#define PSKH_KERNELS_MIDPOINT_TRELLIS_H

#include <stddef.h>
#include <stdint.h>

typedef struct point_pair {
    uint32_t older;
    uint32_t newer;
} point_pair;

typedef struct midpoint_tables {
    float gain;     /* the length of a branch */
    float *weights; /* [a][stride]; 0 for opposite points, whose branch is gain·j·a */
    point_pair *opposites;
    size_t opposite_count;
} midpoint_tables;

typedef struct midpoint_step {
    const midpoint_tables *tables;
    const float *received; /* planes of H·point */
    uint64_t channel;      /* that `energies` is for */
    float *energies;       /* [a][stride]; infinite for opposite points */
    float *projections;    /* [stride]: 2y·H·point */
    float *turned;         /* [stride]: the metric after the branch to the opposite point */
    uint32_t *rivals;      /* [stride] */
} midpoint_step;

#endif
