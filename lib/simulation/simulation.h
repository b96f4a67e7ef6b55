/* A simulation's settings. Runs only read them, and keep their own state elsewhere. */
#ifndef PSKH_SIMULATION_INTERNAL_H
#define PSKH_SIMULATION_INTERNAL_H

#include "channel/channel.h"
#include "core/memory.h"
#include "simulation/trial/setup.h"

#include <pskh/simulation.h>

enum {
    SIMULATION_TEXT_CAPACITY = 2048,
    MAX_THREADS = 1024,
    DEFAULT_RUN_SYMBOLS = 100000000,
    DEFAULT_FEWEST_FRAMES = 64,
};

#define MAX_RUN_FRAMES UINT64_C(1000000000000000)
#define MAX_RUN_SYMBOLS UINT64_C(1000000000000000000)

/* All that decides what a frame counts. */
typedef struct count_basis {
    uint64_t hash;            /* of those lines of the description */
    double waveform_above_db; /* the Eb/N0 beyond which the waveform stands in for the model, or infinite */
} count_basis;

typedef struct job_executor {
    pskh_executor run; /* or NULL */
    void *context;
    uint32_t workers;
} job_executor;

struct pskh_simulation {
    trial_setup setup;
    bool importance_sampling;

    double precision;
    uint64_t max_frames; /* 0 for the default */

    uint32_t threads; /* 0 for the default */
    char *checkpoint; /* or NULL */
    pskh_progress progress;
    void *context;
    job_executor executor;

    count_basis basis;
    char description[SIMULATION_TEXT_CAPACITY];
};

/* Its setup, with the signal that this Eb/N0 needs. */
static inline trial_setup simulation_setup_at(const pskh_simulation *simulation, double ebn0_db)
{
    trial_setup setup = simulation->setup;
    setup.waveform |= ebn0_db > simulation->basis.waveform_above_db;
    return setup;
}

/* A run gives each matrix of a sequence the same weight if its frames are a multiple of these. */
static inline uint32_t simulation_pass_frames(const pskh_simulation *simulation)
{
    return simulation->setup.random_matrices ? 1 : channel_pass_frames(simulation->setup.channel);
}

/* The caller's number of frames, or else the default, rounded up to whole passes through a sequence. */
static inline uint64_t simulation_frame_limit(const pskh_simulation *simulation)
{
    const uint64_t countable = MAX_RUN_SYMBOLS / simulation->setup.link->frame_length;
    if (simulation->max_frames > 0)
        return simulation->max_frames < countable ? simulation->max_frames : countable;
    return round_up(
        size_max(DEFAULT_RUN_SYMBOLS / simulation->setup.link->frame_length, DEFAULT_FEWEST_FRAMES),
        simulation_pass_frames(simulation));
}

#endif
