/* The two code blocks of a burst: their sizes, their scrambling, and the symbols that carry them. */
#ifndef PSKH_PACKET_BLOCKS_H
#define PSKH_PACKET_BLOCKS_H

#include "link/codec.h"
#include "packet/fields.h"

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

/* Adds what the format fixes to the caller's link: the preamble, the pilots, and room for the longest burst.
 * It checks the modulator. */
pskh_status want_burst_format(link_settings *wanted, double max_delay);

/* A codec for blocks of any shape. It is quickest while their size stays the same. */
pskh_status block_codec_create(link_codec **codec, const link_settings *link);

/* Scrambles a block's bytes in place, and leaves their symbols in the codec. */
pskh_status block_encode(link_codec *codec, uint8_t *bytes, block_shape shape);

/* From a block's K bits back to its bytes. */
void descramble(uint8_t *bytes, const uint8_t *bits, block_shape shape);

#endif
