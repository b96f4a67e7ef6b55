/* The transmitter makes a frame's signal from its symbols. It has the stages that the link has:
 *
 *     pilots, preamble ──▶ modulator ──▶ peak reducer ──▶ load modulator ──▶ amplifier */
#ifndef PSKH_LINK_TRANSMITTER_H
#define PSKH_LINK_TRANSMITTER_H

#include "link/settings.h"
#include "link/signal.h"

typedef struct link_transmitter link_transmitter;

/* The last two are a simulation's shortcuts. The receive filter acts on time and a flat H on the antennas, so
 * while H is constant their order does not matter, and the filter leaves white noise white. */
typedef enum signal_kind {
    SIGNAL_WAVEFORM,
    SIGNAL_FILTERED, /* observations, from a waveform that has passed the receive filter already */
    SIGNAL_MODEL,    /* observations from the symbol-rate model */
} signal_kind;

/* Takes each chunk. Any status but PSKH_OK abandons the frame, and the transmitter with it. */
typedef struct signal_sink {
    pskh_status (*take)(void *context, signal_chunk *chunk);
    void *context;
} signal_sink;

/* It makes chunks of up to so many symbols, or for 0 of those that suit the cache. */
pskh_status transmitter_create(link_transmitter **transmitter, const link_settings *link, signal_kind kind,
                               size_t chunk_length);

signal_format transmitter_format(const link_transmitter *self);

/* Sends a frame's next symbols, one or more. `last` ends the frame. A synchroniser's frame must come whole,
 * and may be shorter than the link's. It allocates nothing. */
pskh_status transmitter_send(link_transmitter *self, const uint32_t *symbols, size_t count, bool last,
                             signal_sink sink);

/* A sink that appends to a buffer with room enough. */
typedef struct signal_record {
    float *vectors;
    size_t width; /* the floats of one */
    size_t count;
} signal_record;

pskh_status record_chunk(void *record, signal_chunk *chunk);

#endif
