/* A code with its interleaver and its mapper: between the bits of a block and the labels of its symbols. */
#ifndef PSKH_LINK_CODEC_H
#define PSKH_LINK_CODEC_H

#include "link/settings.h"

typedef struct link_codec {
    const link_settings *link;
    pskh_code *code;
    size_t symbols;       /* of a word with its padding */
    bool keeps_extrinsic; /* whether the caller wants `extrinsic` of the last run too */

    /* Of the last block. */
    uint32_t *mapped;  /* [symbols]: what carries it, once it is encoded */
    uint32_t *decided; /* [symbols]: what the signs of its first LLRs say of those */
    uint8_t *bits;     /* [K], decoded */
    float *extrinsic;  /* [N] */
    bool valid;

    uint32_t *order; /* of the interleaver */
    uint8_t *word;
    uint8_t *labels;
    float *llrs;
} link_codec;

/* The link gives the labels and the interleaver. */
pskh_status codec_create(link_codec **codec, const link_settings *link, const pskh_code *code);

/* For a resizable code. N must fill whole symbols, and no more than at first. */
void codec_resize(link_codec *self, uint32_t k, uint32_t n);

pskh_status codec_encode(link_codec *self, const uint8_t *bits);

/* Runs the decoder on llrs[symbol][bit]. Unless the run is a block's `first`, it keeps its messages. */
pskh_status codec_decode(link_codec *self, const float *llrs, bool first, bool last);

/* What the decoder believes, as [symbol][bit] LLRs. Ahead of its `first` run it knows only that the padding
 * is 0, and without any it gives NULL. They are valid until its next run. */
const float *codec_beliefs(link_codec *self, bool first);

#endif
