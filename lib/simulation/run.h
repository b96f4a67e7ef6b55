/* Runs that follow the stopping rule, on the library's threads or through an executor. */
#ifndef PSKH_SIMULATION_RUN_H
#define PSKH_SIMULATION_RUN_H

#include "simulation/simulation.h"

/* When the simulation's callback is next due, and what it will be told. */
typedef struct progress_clock {
    double due;
    double start; /* the share of the whole call that came before this run */
    double share; /* this run's share of it */
    double fraction;
} progress_clock;

/* The threads of one run. They work through a slice of frames and end, so that between slices the counts are
 * those of an unbroken range, and nothing of the run is left in a process that forks. */
typedef struct worker_pool worker_pool;

/* Release it with deallocate(), also after a failure. */
pskh_status workers_create(worker_pool **pool, const pskh_simulation *simulation, double ebn0_db,
                           progress_clock *progress);

/* Adds 1 to `most` frames behind those of `rates`: as many as take a moment. On failure it adds none, and
 * the pool is spent. */
pskh_status workers_run_slice(worker_pool *pool, pskh_error_rates *rates, uint64_t most);

/* A run at one Eb/N0. */
typedef struct run_state {
    pskh_error_rates rates;
    uint64_t wanted; /* the most frames to add before the stopping rule is asked again */
    uint64_t saved_frames;
} run_state;

/* What the rounds so far have shown of the executor. It starts as zeros. */
typedef struct job_pace {
    size_t most_jobs; /* for each run */
    double shortest_seconds;
} job_pace;

/* Adds some of the wanted frames to each run, by sharing them among the jobs of a caller's executor. */
pskh_status jobs_run_round(const job_executor *executor, job_pace *pace, run_state *runs, size_t count);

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
