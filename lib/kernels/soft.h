/* Sums of probabilities that are held as costs, −ln p. */
#ifndef PSKH_KERNELS_SOFT_H
#define PSKH_KERNELS_SOFT_H

#include "kernels/list_trellis.h"

enum {
    MAX_ROW_TERMS = 64
};

/* Term j of sum i is costs[i·spacing + j·term_spacing]. Either the sums lie side by side, and are read in
 * whole vectors, or the terms do, and are no more than MAX_ROW_TERMS. */
typedef struct cost_grid {
    const float *costs;
    size_t spacing;
    size_t terms;
    size_t term_spacing;
} cost_grid;

/* Stands for "impossible", and leaves room to add many. */
#define HIGHEST_COST 1e30F

typedef struct soft_kernels {
    /* values[p] = e^(−scale·(values[p] − lowest)), for p < stride. Gives the entropy of those weights, in
     * nats. */
    float (*posterior)(float *values, size_t stride, float scale);

    /* Adds to each branch of a list trellis the cost of the state that it leaves, or else of the one that it
     * enters. */
    void (*add_to_branches)(float *sums, const float *branches, const float *state_costs, bool at_source,
                            const list_shape *shape);

    /* out[i] = −ln Σ e^(−term), or the lowest term if `max_log`. `out` may be the first term of a spacing
     * of 1. */
    void (*soft_min)(float *out, size_t count, const cost_grid *grid, bool max_log);

    /* costs = (costs − lowest)·scale, up to HIGHEST_COST. */
    void (*rescale)(float *costs, size_t count, float scale);
} soft_kernels;

#endif
