/* Potential minimisation: the points repel each other as equal charges do. */
#include "constellation/methods.h"
#include "constellation/neighbors.h"
#include "constellation/relax.h"
#include "core/error.h"

#include <math.h>
#include <stdlib.h>

enum {
    ITERATIONS = 2000 /* in all, at effort 1 */
};
static const double MAX_SECONDS = 35;

/* Small designs converge early, and the rest of the work goes into further starts. Their minima differ by
 * 0.01 % in energy but by 5 % in minimum distance, so that decides among them. */
static pskh_status keep_best_minimum(cloud *best, const cloud *trial, design_run *run)
{
    double best_distance = -1;
    do {
        relaxation task = {.potential.shape = POTENTIAL_COULOMB, .tolerance = 1e-8};
        TRY(scatter_evenly(trial, run));
        TRY(relax(trial, &task, run));
        double distance = 0; /* for a descent that was cut short */
        if (!run_exhausted(run))
            TRY(cloud_min_distance(trial, &distance, run));
        if (distance > best_distance) {
            best_distance = distance;
            cloud_copy(best, trial);
        }
    } while (!run_exhausted(run));
    return PSKH_OK;
}

pskh_status place_pm(cloud *points, design_run *run, double end)
{
    run_stage(run, fmin(ITERATIONS * relax_seconds(points), MAX_SECONDS), end);
    cloud trial;
    TRY(cloud_create(&trial, points->count, points->dimensions));
    const pskh_status status = keep_best_minimum(points, &trial, run);
    free(trial.coordinates);
    return status;
}
