/* A caller's pskh_channel_state, as a receiver's plan and its teller. */
#ifndef PSKH_LINK_TOLD_H
#define PSKH_LINK_TOLD_H

#include "link/reception.h"

typedef struct given_channel {
    pskh_channel_state state; /* with 1 in place of the counts that were left at 0 */
    size_t step_size;         /* in floats */
    double longest_delay;     /* of either sign */
    size_t echo;              /* the samples that pskh_channel adds to a burst for these paths */
} given_channel;

/* Checks all that does not depend on the frame's length. */
pskh_status given_read(given_channel *given, const pskh_channel_state *state, const link_settings *link);

/* Checks the rest. */
pskh_status given_plan(const given_channel *given, const link_settings *link, size_t symbols,
                       receiver_plan *plan);

channel_teller given_teller(given_channel *given, const link_settings *link);

#endif
