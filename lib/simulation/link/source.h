/* The source says what a frame sends, and so it is also the one that counts the receiver's errors. */
#ifndef PSKH_SIMULATION_LINK_SOURCE_H
#define PSKH_SIMULATION_LINK_SOURCE_H

#include "simulation/link/chunks.h"
#include "simulation/link/settings.h"

typedef struct link_source link_source;

typedef struct frame_errors {
    uint64_t symbols;
    uint64_t bits; /* with a code, information bits */
} frame_errors;

/* Release it with deallocate(), also after a failure. */
pskh_status source_create(link_source **source, const link_settings *settings, size_t chunk_length);

pskh_status source_start(link_source *source, uint64_t frame);

/* Gives the frame's next chunk, or false at its end. */
bool source_next(link_source *source, symbol_chunk *chunk);

/* Adds the decisions' errors to `errors`. */
void source_check(link_source *source, const decision_chunk *decisions, frame_errors *errors);

#endif
