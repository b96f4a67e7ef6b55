/* The last step of a receiver: observations and their H in, decisions out. It is a detector, or with a code a
 * demapper and a decoder. The struct of each begins with this one. */
#ifndef PSKH_SIMULATION_LINK_BACK_END_H
#define PSKH_SIMULATION_LINK_BACK_END_H

#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct back_end back_end;

struct back_end {
    /* With `varying` there is a matrix for each observation, and otherwise one for all. */
    pskh_status (*take)(back_end *self, const float *observations, size_t count, const float *matrices,
                        bool varying);
    /* Gives what has become final since it was last called. After a burst's `last` chunk, all has. */
    pskh_status (*give)(back_end *self, bool last, decision_chunk *decisions);
};

/* Release it with deallocate(), also after a failure. */
pskh_status detecting_back_end_create(back_end **created, const link_settings *settings,
                                      const signal_format *observations, uint32_t rx);
pskh_status decoding_back_end_create(back_end **created, const link_settings *settings,
                                     const signal_format *observations, double n0);

#endif
