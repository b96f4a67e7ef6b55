/* What a frame of a coded link sends: random information bits, encoded, interleaved and mapped to symbols. */
#ifndef PSKH_SIMULATION_LINK_CODE_BLOCK_H
#define PSKH_SIMULATION_LINK_CODE_BLOCK_H

#include "core/random.h"
#include "simulation/link/settings.h"

typedef struct code_block {
    const pskh_constellation *constellation;
    pskh_code *code;
    uint32_t *order; /* of the interleaver */
    uint32_t *random_words;
    uint8_t *bits;
    uint8_t *word;     /* with its padding */
    uint32_t *symbols; /* the frame's */
} code_block;

/* Release it with deallocate(), also after a failure. */
pskh_status code_block_create(code_block **block, const link_settings *settings);

pskh_status code_block_draw(const code_block *block, const random_stream *stream);

/* In how many information bits `decoded` differs from what was drawn. */
uint64_t code_block_errors(const code_block *block, const uint8_t *decoded);

#endif
