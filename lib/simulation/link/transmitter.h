/* The transmitter makes the channel's input from symbols. It has the stages that its kind and the link need:
 *
 *     symbol-rate model
 *     modulator ──▶ peak reducer ──▶ amplifier ──▶ receive filter
 *
 * The filter acts on time and a flat H on the antennas, so while H is constant their order does not matter,
 * and the filter leaves white noise white. */
#ifndef PSKH_SIMULATION_LINK_TRANSMITTER_H
#define PSKH_SIMULATION_LINK_TRANSMITTER_H

#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct link_transmitter link_transmitter;

/* Gives the format of its signal too. Release it with deallocate(), also after a failure. */
pskh_status transmitter_create(link_transmitter **transmitter, const link_settings *settings,
                               transport_kind kind, size_t chunk_length, signal_format *format);

pskh_status transmitter_send(link_transmitter *self, const symbol_chunk *chunk, signal_chunk *sent);

#endif
