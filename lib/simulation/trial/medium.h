/* The channel between a trial's two ends, and the genie that tells the receiver of it.
 *
 * A receiver without an estimator or a synchroniser is told the true paths. One with an estimator is told
 * nothing but N0, and where a held channel steps within a frame, it gets the pilots again for each step. */
#ifndef PSKH_SIMULATION_TRIAL_MEDIUM_H
#define PSKH_SIMULATION_TRIAL_MEDIUM_H

#include "channel/importance.h"
#include "link/reception.h"
#include "simulation/trial/setup.h"

typedef struct trial_medium trial_medium;

/* Turns the transmitter's format into the receiver's, and gives its plan and teller. `sampler` may be NULL.
 */
pskh_status medium_create(trial_medium **medium, const trial_setup *setup, double n0,
                          const importance_sampler *sampler, signal_format *format, receiver_plan *plan,
                          channel_teller *teller);

/* Gives the frame's weight, which is 1 without importance sampling. */
double medium_start(trial_medium *self, uint64_t frame);

/* Turns a chunk into what arrives. Gives false for pilots that it keeps, to send them with each step. */
bool medium_pass(trial_medium *self, signal_chunk *chunk);

#endif
