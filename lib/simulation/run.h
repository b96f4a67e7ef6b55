/* The stopping rule, and runs that follow it. */
#ifndef PSKH_SIMULATION_RUN_H
#define PSKH_SIMULATION_RUN_H

#include "simulation/workers.h"

/* It is about the leading_rate. */
typedef struct run_plan {
    double precision; /* half the width of the rate's interval, over the rate; 0 for a fixed length */
    double target;    /* if not 0, the run also ends once it can tell on which side of this the rate lies */
    bool decisive;    /* whether it goes on, whatever its precision, until it can tell that */
    uint64_t fewest_frames;
    bool checkpointed;
    uint64_t frames; /* if not 0, exactly so many are run, and the rest plays no part */
} run_plan;

pskh_status run_to_plan(const pskh_simulation *simulation, const run_plan *plan, double ebn0_db,
                        progress_clock *progress, pskh_error_rates *rates);

#endif
