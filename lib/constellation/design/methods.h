/* The ways to place points on the sphere, and the steps that they are made of. */
#ifndef PSKH_CONSTELLATION_DESIGN_METHODS_H
#define PSKH_CONSTELLATION_DESIGN_METHODS_H

#include "constellation/design_run.h"
#include "constellation/point_array.h"

/* Each fills `points`, in a stage that takes the progress to `end`. */
pskh_status place_eqpa(point_array *points, design_run *run, double end);
pskh_status place_kmc(point_array *points, design_run *run, double end);
pskh_status place_pm(point_array *points, design_run *run, double end);
pskh_status place_packing(point_array *points, design_run *run, double end);

/* Descends from random starts until the run's stage is exhausted. A descent that is cut short counts only if
 * it is the first. */
typedef pskh_status (*descent_rule)(const point_array *points, design_run *run, void *context);
pskh_status best_of_starts(point_array *best, descent_rule descend, void *context, design_run *run);

/* Replaces the points by whole orbits of a random group: `at_least` of them, which is 4 or more. The array
 * must have room for half as many again. */
void draw_orbits(point_array *points, uint32_t at_least, random_stream *random);

/* Moves a point with much overlap to a position with little. Both are the best of a few random candidates. */
pskh_status relocate_point(const point_array *points, double diameter, design_run *run);

/* Displaces all points at random and descends, many times and ever more gently. Large codes without a
 * symmetry gain most from it. */
pskh_status shake_points(const point_array *points, double diameter, design_run *run);

/* The nominal time of that. */
double shake_seconds(const point_array *points);

/* Drops the most crowded points until `keep` are left, in their order. */
pskh_status prune_points(point_array *points, uint32_t keep, design_run *run);

/* The nominal time of that. */
double prune_seconds(const point_array *points, uint32_t keep);

#endif
