/* Multistart. Local minima of one cost differ little in that cost, but by several per cent in minimum
 * distance. So a small design descends from several random starts, and keeps the result with the largest
 * minimum distance. */
#include "constellation/design/energy_descent.h"
#include "constellation/design/methods.h"
#include "constellation/geometry/neighbors.h"

pskh_status best_of_starts(point_array *best, descent_rule descend, void *context, design_run *run)
{
    SCOPED point_array trial = {0};
    TRY(point_array_create(&trial, best->count, best->dimensions));
    double best_distance = -1;
    do {
        double distance = 0;
        descent_task spreading = soft_spheres(typical_distance(&trial), 0);
        spreading.iterations = 15;
        draw_on_sphere(&trial, &run->random);
        TRY(minimize_energy(&trial, &spreading, run));
        TRY(descend(&trial, run, context));
        if (!run_exhausted(run))
            TRY(find_min_distance(&trial, &distance, run));
        if (distance > best_distance) {
            best_distance = distance;
            point_array_copy(best, &trial);
        }
    } while (!run_exhausted(run));
    return PSKH_OK;
}
