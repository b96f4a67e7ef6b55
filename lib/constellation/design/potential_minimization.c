/* PM, potential minimisation: the points repel each other as equal charges do, with the energy Σ 1/d over all
 * pairs. In three dimensions this is Thomson's problem. */
#include "constellation/design/energy_descent.h"
#include "constellation/design/methods.h"

#include <math.h>

enum {
    ITERATIONS = 2400 /* in all, at effort 1 */
};
static const double MAX_SECONDS = 35;

static pskh_status minimize_potential(const point_array *points, design_run *run, void *context)
{
    (void)context;
    /* The tolerance is relative. For M points the energy grows as M², but the gain from better positions only
     * as M. */
    descent_task task = {.potential.shape = POTENTIAL_COULOMB, .tolerance = 6e-5 / points->count};
    return minimize_energy(points, &task, run);
}

pskh_status place_pm(point_array *points, design_run *run, double end)
{
    run_stage(run, fmin(ITERATIONS * iteration_seconds(points), MAX_SECONDS), end);
    return best_of_starts(points, minimize_potential, NULL, run);
}
