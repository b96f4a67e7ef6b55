/* The part of a transport ahead of the channel: symbols in, the channel's input out. Each transport_kind has
 * an implementation, whose struct begins with this one. */
#ifndef PSKH_SIMULATION_LINK_TRANSMITTER_H
#define PSKH_SIMULATION_LINK_TRANSMITTER_H

#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct transmitter transmitter;

struct transmitter {
    pskh_status (*send)(transmitter *self, const symbol_chunk *chunk, signal_chunk *sent);
    signal_format format;
};

/* Release it with deallocate(), also after a failure. */
pskh_status model_transmitter_create(transmitter **created, const link_settings *settings,
                                     size_t chunk_length);
pskh_status waveform_transmitter_create(transmitter **created, const link_settings *settings,
                                        size_t chunk_length);
pskh_status filtered_transmitter_create(transmitter **created, const link_settings *settings,
                                        size_t chunk_length);

#endif
