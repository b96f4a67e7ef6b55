/* The threads of one run. They work through a slice of frames and end, so that between slices the counts are
 * those of an unbroken range, and nothing of the run is left in a process that forks. */
#ifndef PSKH_SIMULATION_WORKERS_H
#define PSKH_SIMULATION_WORKERS_H

#include "simulation/simulation.h"

/* When the simulation's callback is next due, and what it will be told. */
typedef struct progress_clock {
    double due;
    double start; /* the share of the whole call that came before this run */
    double share; /* this run's share of it */
    double fraction;
} progress_clock;

typedef struct worker_pool worker_pool;

/* Release it with deallocate(), also after a failure. */
pskh_status workers_create(worker_pool **pool, const pskh_simulation *simulation, double ebn0_db,
                           progress_clock *progress);

/* Adds 1 to `most` frames behind those of `rates`: as many as take a moment. On failure it adds none, and
 * the pool is spent. */
pskh_status workers_run_slice(worker_pool *pool, pskh_error_rates *rates, uint64_t most);

#endif
