/* The two code blocks of a burst: their sizes, their scrambling, and the symbols that carry them. */
#ifndef PSKH_PACKET_BLOCKS_H
#define PSKH_PACKET_BLOCKS_H

#include "packet/payload.h"
#include "receiver/sync/settings.h"

#include <pskh/code.h>

enum {
    /* A receiver may look at so many symbols behind a header before it knows the burst's length. */
    FEWEST_PAYLOAD_SYMBOLS = 32,
};

typedef struct block_shape {
    uint32_t k;
    uint32_t n;
    uint32_t symbols;
    uint64_t scrambler; /* the number of its stream */
} block_shape;

block_shape header_shape(uint32_t bits_per_symbol);
block_shape payload_shape(const burst_header *header, uint32_t bits_per_symbol);

/* The symbols of header and payload that a receiver or a sender must have room for. */
uint32_t most_data_symbols(uint32_t bits_per_symbol);

/* The preamble and the pilots of the format. It checks the modulator. */
pskh_status burst_sync_settings(sync_settings *settings, const pskh_modulator *modulator, double max_delay);

/* From a block's K bits back to its bytes. */
void descramble(uint8_t *bytes, const uint8_t *bits, block_shape shape);

/* Turns blocks into symbols. It is quickest while their size stays the same. */
typedef struct block_encoder block_encoder;

pskh_status block_encoder_create(block_encoder **encoder, uint32_t bits_per_symbol);

/* Puts the block's symbols into the burst's first places that hold PSKH_PAYLOAD. It resizes the code. */
pskh_status block_encode(block_encoder *self, pskh_code *code, uint32_t *burst, const uint8_t *bytes,
                         block_shape shape, const pskh_constellation *constellation);

#endif
