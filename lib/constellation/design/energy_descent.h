/* Moves points on the sphere to a local minimum of the energy E = Σ U(d) over all pairs. */
#ifndef PSKH_CONSTELLATION_DESIGN_ENERGY_DESCENT_H
#define PSKH_CONSTELLATION_DESIGN_ENERGY_DESCENT_H

#include "constellation/design_run.h"
#include "constellation/point_array.h"
#include "kernels/pairs.h"

#include <string.h>

typedef struct descent_task {
    pair_potential potential;
    uint32_t iterations; /* at most; 0 for no limit */
    double tolerance;    /* stop when ten iterations lower the energy by less than this fraction */
    double energy;       /* out */
    double virial;       /* out: Σ d·U′(d) over all pairs */
} descent_task;

/* The squared distance at a knot of a spline. */
static inline double spline_knot(uint32_t index)
{
    const uint32_t bits = (index + SPLINE_FIRST_KNOT) << SPLINE_SHIFT;
    float knot = 0;
    memcpy(&knot, &bits, sizeof knot);
    return knot;
}

/* Spheres that resist overlapping, with U(d) = (diameter − d)² where they do. */
static inline descent_task soft_spheres(double diameter, double tolerance)
{
    return (descent_task){
        {POTENTIAL_OVERLAP, (float)diameter, NULL}, .iterations = 1000, .tolerance = tolerance};
}

/* It also stops, or does not begin, when the run's stage is exhausted. */
pskh_status minimize_energy(const point_array *points, descent_task *task, design_run *run);

/* The nominal time of one iteration. */
double iteration_seconds(const point_array *points);

/* About the minimum distance that random points reach when they are pushed apart. */
double typical_distance(const point_array *points);

#endif
