/* The source says what a frame sends, and so it is also the one that counts the receiver's errors. */
#ifndef PSKH_SIMULATION_TRIAL_SOURCE_H
#define PSKH_SIMULATION_TRIAL_SOURCE_H

#include "link/codec.h"
#include "link/reception.h"

typedef struct trial_source trial_source;

typedef struct frame_errors {
    uint64_t symbols;
    uint64_t bits; /* with a code, information bits */
} frame_errors;

/* It gives up to `piece` symbols at a time. The link and the codec, if there is one, must outlive it. */
pskh_status source_create(trial_source **source, const link_settings *link, link_codec *codec, uint64_t seed,
                          size_t piece);

pskh_status source_start(trial_source *source, uint64_t frame);

/* The frame's symbols from `first` on. They are valid until it is called again. */
const uint32_t *source_symbols(trial_source *source, size_t first, size_t count);

/* Adds the errors of the frame's next decisions, and with a code those of the decoded block. */
void source_check(trial_source *source, const decisions *decided, frame_errors *errors);

#endif
