/* One thread's frames, from random symbols to counted errors. The two ends are the link's own:
 *
 *     source ──▶ transmitter ──▶ medium ──▶ receiver
 *        ▲                                     │
 *        └──────────────decisions──────────────┘ */
#ifndef PSKH_SIMULATION_TRIAL_TRIAL_H
#define PSKH_SIMULATION_TRIAL_TRIAL_H

#include "channel/importance.h"
#include "simulation/trial/setup.h"
#include "simulation/trial/source.h"

typedef struct link_trial link_trial;

typedef struct frame_outcome {
    frame_errors errors;
    double weight; /* 1 without importance sampling */
} frame_outcome;

/* Asked between the chunks of a long burst. Any status but PSKH_OK abandons the frame and the trial. */
typedef pskh_status (*trial_poll)(void *context);

/* `sampler` may be NULL. It and the setup must outlive the trial. */
pskh_status trial_create(link_trial **trial, const trial_setup *setup, double n0,
                         const importance_sampler *sampler, trial_poll poll, void *context);

/* The outcome depends only on the setup and on `frame`. It allocates nothing. */
pskh_status trial_run(link_trial *self, uint64_t frame, frame_outcome *outcome);

#endif
