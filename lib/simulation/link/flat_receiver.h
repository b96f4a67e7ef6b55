/* The receiver of a link with a flat channel. It works in three steps: a front end makes observations of a
 * waveform, the CSI gives an H for each of them, and a back end decides. */
#ifndef PSKH_SIMULATION_LINK_FLAT_RECEIVER_H
#define PSKH_SIMULATION_LINK_FLAT_RECEIVER_H

#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct flat_receiver flat_receiver;

/* `truth` is the channel that the signal passes, and must outlive the receiver. Release it with deallocate(),
 * also after a failure. */
pskh_status flat_receiver_create(flat_receiver **receiver, const link_settings *settings,
                                 signal_format format, const pskh_channel *truth, double n0);

/* Gives the decisions that are final by now, if there are any. With the last chunk of the data, all are. */
pskh_status flat_receiver_process(flat_receiver *self, signal_chunk *signal, decision_chunk *decisions);

#endif
