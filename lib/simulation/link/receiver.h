/* The receiver turns the transport's signal into decisions, in three steps: a front end makes observations of
 * a waveform, the CSI gives a flat H for each of them, and a back end decides. With multipath or offsets,
 * burst_receiver.h takes over. */
#ifndef PSKH_SIMULATION_LINK_RECEIVER_H
#define PSKH_SIMULATION_LINK_RECEIVER_H

#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct link_receiver link_receiver;

/* `truth` is the channel that the signal passes, and must outlive the receiver. Release it with deallocate(),
 * also after a failure. */
pskh_status receiver_create(link_receiver **receiver, const link_settings *settings,
                            const signal_format *format, const pskh_channel *truth, double n0);

/* To be called once the true channel has started a frame. */
void receiver_start(link_receiver *receiver);

/* Gives the decisions that are final by now. With the last chunk of the data, all are. */
pskh_status receiver_process(link_receiver *receiver, const signal_chunk *received,
                             decision_chunk *decisions);

#endif
