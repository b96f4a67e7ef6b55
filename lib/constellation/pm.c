/* Potential minimisation: the points repel each other as equal charges do. */
#include "constellation/methods.h"
#include "constellation/relax.h"
#include "core/error.h"

#include <math.h>
#include <stdlib.h>

enum {
    ITERATIONS = 2000 /* in all, at effort 1 */
};
static const double MAX_SECONDS = 45;

/* Small designs converge early. What is left of the work goes into further starts. */
static pskh_status keep_lowest(cloud *best, const cloud *trial, design_run *run)
{
    double lowest = INFINITY;
    do {
        relaxation task = {.potential.shape = POTENTIAL_COULOMB, .tolerance = 1e-9};
        TRY(scatter_evenly(trial, run));
        TRY(relax(trial, &task, run));
        if (task.energy < lowest) {
            lowest = task.energy;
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
    const pskh_status status = keep_lowest(points, &trial, run);
    free(trial.coordinates);
    return status;
}
