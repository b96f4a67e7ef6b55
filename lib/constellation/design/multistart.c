#include "constellation/design/multistart.h"

#include "constellation/design/energy_descent.h"
#include "constellation/geometry/neighbors.h"

pskh_status best_of_starts(point_array *best, descent_rule descend, void *context, design_run *run)
{
    SCOPED point_array trial = {0};
    TRY(point_array_create(&trial, best->count, best->dimensions));
    double best_distance = -1;
    do {
        double distance = 0;
        TRY(draw_spread_points(&trial, run));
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
