/* The receiver of a link with multipath or offsets. It gathers a whole burst with its paths, equalises it,
 * and decides. With a code, the decoder's LLRs go back to the equaliser. */
#ifndef PSKH_SIMULATION_LINK_BURST_RECEIVER_H
#define PSKH_SIMULATION_LINK_BURST_RECEIVER_H

#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct burst_receiver burst_receiver;

/* As their namesakes in flat_receiver.h. */
pskh_status burst_receiver_create(burst_receiver **receiver, const link_settings *settings,
                                  const signal_format *format, const pskh_channel *truth, double n0);
pskh_status burst_receiver_process(burst_receiver *self, const signal_chunk *received,
                                   decision_chunk *decisions);

#endif
