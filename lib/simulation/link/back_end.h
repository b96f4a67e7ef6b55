/* The last step of a receiver: observations and their H in, decisions out. It is a detector, or with a code a
 * demapper and a decoder, for which a frame is one code block. */
#ifndef PSKH_SIMULATION_LINK_BACK_END_H
#define PSKH_SIMULATION_LINK_BACK_END_H

#include "receiver/block_receiver.h"
#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct back_end back_end;

typedef struct back_end_input {
    uint32_t rx;
    uint32_t vectors; /* of an observation */
    size_t capacity;  /* the most observations that it takes before it gives */
    double n0;
    double distortion;      /* the transmitter's, for each symbol and antenna */
    const uint32_t *layout; /* of a synchroniser's burst, which is then taken whole; or NULL */
} back_end_input;

/* Release it with deallocate(), also after a failure. */
pskh_status back_end_create(back_end **created, const link_settings *settings, const back_end_input *input);

/* With `varying` there is a matrix for each observation, and otherwise one for all. */
pskh_status back_end_take(back_end *self, const float *observations, size_t count, const float *matrices,
                          bool varying);

/* Gives what has become final since it was last called. After a burst's `last` chunk, all has. A decoder asks
 * the observer for its observations, unless that is NULL. */
pskh_status back_end_give(back_end *self, const block_observer *observer, bool last,
                          decision_chunk *decisions);

#endif
