/* The moves of basin hopping (Wales and Doye, 1997), for soft spheres of a given diameter. A move takes the
 * points out of a local minimum of the energy; the caller descends again, and keeps the result if it is
 * lower. */
#include "constellation/design/energy_descent.h"
#include "constellation/design/methods.h"
#include "core/error.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    CANDIDATES = 12, /* for the point, and for the hole */
    HOLE_STEPS = 5,
    SHAKES = 400,
    SETTLING_ITERATIONS = 12,
};

/* The energy of a sphere at `position`. Unless `moved` is NULL, adds to it the step that would undo the
 * overlaps. */
static double overlap_energy(const point_array *points, double diameter, const double *position,
                             double *moved)
{
    double energy = 0;
    for (uint32_t p = 0; p < points->count; p++) {
        const double *point = point_at(points, p),
                     squared = squared_distance(position, point, points->dimensions);
        if (point == position || squared >= diameter * diameter)
            continue;
        const double overlap = diameter - sqrt(squared);
        energy += overlap * overlap;
        for (uint32_t d = 0; moved && d < points->dimensions; d++)
            moved[d] += overlap / diameter * (position[d] - point[d]);
    }
    return energy;
}

static double *find_crowded_point(const point_array *points, double diameter, random_stream *random)
{
    double *crowded = points->coordinates, highest = 0;
    for (int i = 0; i < CANDIDATES; i++) {
        double *point = point_at(points, random_below(random, points->count));
        const double energy = overlap_energy(points, diameter, point, NULL);
        if (energy > highest) {
            highest = energy;
            crowded = point;
        }
    }
    return crowded;
}

static void find_hole(double *hole, const point_array *points, double diameter, random_stream *random)
{
    const size_t bytes = sizeof *hole * points->dimensions;
    double position[MAX_DIMENSIONS], moved[MAX_DIMENSIONS], lowest = INFINITY;
    for (int i = 0; i < CANDIDATES; i++) {
        draw_on_sphere(&(point_array){moved, 1, points->dimensions}, random);
        for (int step = 0; step < HOLE_STEPS; step++) {
            memcpy(position, moved, bytes);
            const double energy = overlap_energy(points, diameter, position, moved);
            make_unit(moved, points->dimensions);
            if (energy < lowest) {
                lowest = energy;
                memcpy(hole, position, bytes);
            }
        }
    }
}

pskh_status relocate_point(const point_array *points, double diameter, design_run *run)
{
    double hole[MAX_DIMENSIONS] = {0};
    find_hole(hole, points, diameter, &run->random);
    memcpy(find_crowded_point(points, diameter, &run->random), hole, sizeof *hole * points->dimensions);
    return run_spend(run, 1.5e-9 * CANDIDATES * (HOLE_STEPS + 1) * (double)coordinate_count(points));
}

double shake_seconds(const point_array *points)
{
    return SHAKES * SETTLING_ITERATIONS * iteration_seconds(points);
}

pskh_status shake_points(const point_array *points, double diameter, design_run *run)
{
    /* Displacements of a third of the diameter nearly destroy the order of a packing. */
    for (int shake = 0; shake < SHAKES && !run_exhausted(run); shake++) {
        jitter_points(points, diameter / 3 * (1 - 0.5 * shake / SHAKES), &run->random);
        descent_task task = soft_spheres(diameter, 0);
        task.iterations = SETTLING_ITERATIONS;
        TRY(minimize_energy(points, &task, run));
    }
    return PSKH_OK;
}
