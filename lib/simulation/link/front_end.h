/* The demodulator as a stage of a link: chunks of a waveform in, chunks of observations out. */
#ifndef PSKH_SIMULATION_LINK_FRONT_END_H
#define PSKH_SIMULATION_LINK_FRONT_END_H

#include "simulation/link/chunks.h"

#include <pskh/modulator.h>

typedef struct front_end front_end;

/* Turns `format` from the waveform's into the observations'. Release it with deallocate(), also after a
 * failure. */
pskh_status front_end_create(front_end **created, const pskh_modulator *modulator, uint32_t antennas,
                             signal_format *format);

/* Turns the chunk likewise. */
pskh_status front_end_process(front_end *self, signal_chunk *signal);

#endif
