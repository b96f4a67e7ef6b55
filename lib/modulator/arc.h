/* Weighted sums of points on the arc between two symbols. kernels/arcs.h explains their form. */
#ifndef PSKH_MODULATOR_ARC_H
#define PSKH_MODULATOR_ARC_H

#include "kernels/arcs.h"

enum {
    ARC_BASIS = 2 * ARC_COEFFICIENTS
};

/* An arc_term in double: the weights of c^i·midpoint, and then those of c^i·(b − a)/2. */
typedef struct arc_sum {
    double weights[ARC_BASIS];
} arc_sum;

/* The point at `fraction` of the way from a to b. */
arc_sum arc_point(double fraction);

void arc_sum_add(arc_sum *sum, const arc_sum *part, double weight);
arc_term arc_sum_round(const arc_sum *sum, double gain);

#endif
