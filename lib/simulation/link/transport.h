/* The transport takes symbols to the receiver's input: a transmitter, then the channel and its noise. */
#ifndef PSKH_SIMULATION_LINK_TRANSPORT_H
#define PSKH_SIMULATION_LINK_TRANSPORT_H

#include "channel/importance.h"
#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct link_transport link_transport;

/* `sampler` may be NULL. Release it with deallocate(), also after a failure. */
pskh_status transport_create(link_transport **transport, const link_settings *settings, size_t chunk_length,
                             double n0, const importance_sampler *sampler);

/* That of the received signal. */
const signal_format *transport_format(const link_transport *transport);

/* For a receiver that is told H. */
const pskh_channel *transport_channel(const link_transport *transport);

/* Draws the frame's channel, and gives its weight: 1, unless there is a sampler. */
double transport_start(link_transport *transport, uint64_t frame);

pskh_status transport_send(link_transport *transport, const symbol_chunk *chunk, signal_chunk *received);

#endif
