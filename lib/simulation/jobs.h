/* Shares the frames of runs among the jobs of a caller's executor, in rounds. */
#ifndef PSKH_SIMULATION_JOBS_H
#define PSKH_SIMULATION_JOBS_H

#include "simulation/simulation.h"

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

/* Adds some of the wanted frames to each run. */
pskh_status jobs_run_round(const job_executor *executor, job_pace *pace, run_state *runs, size_t count);

#endif
