/* What a link may do with a code, beyond its public functions. */
#ifndef PSKH_CODING_CODE_H
#define PSKH_CODING_CODE_H

#include "core/text.h"

#include <pskh/code.h>

#include <stdbool.h>

enum {
    RESIZABLE_CODE_BITS = 3 * 8448,
    MAX_WORDS = 64,
};

/* One run of the decoder on one block. */
typedef struct decoding {
    const float *llrs; /* [N], without NaN */
    bool resume;       /* whether the last run was on this block and gave `extrinsic`; its work then counts */
    uint8_t *bits;     /* out: [K] */
    float *extrinsic;  /* out: [N], without NaN; or NULL */
    bool ends_if_valid; /* whether `extrinsic` is of no use once there is a codeword */
    bool in_turn;       /* whether the words behind one that fails wait for a later run */
    bool valid;         /* out */
} decoding;

/* Refuses any but 0 and 1. */
pskh_status check_bits(const char *name, const uint8_t *bits, size_t count);

/* The public functions for one block, without the checks of their arguments. */
pskh_status code_encode_block(pskh_code *code, const uint8_t *bits, uint8_t *word);
pskh_status code_decode_block(pskh_code *code, decoding *run);

/* An LDPC code that can take the size of any block of a burst, without allocating. As the burst format says,
 * all K bits count as the payload that selects the base graph. */
pskh_status code_create_resizable(pskh_code **code);
void code_resize(pskh_code *code, uint32_t k, uint32_t n);

/* A copy whose block is so many words, one after the other. Its K and N are those of all. A word that has
 * been decoded stays so while the runs resume, and its extrinsic LLRs are certain. */
pskh_status code_with_words(pskh_code **copy, const pskh_code *code, uint32_t words);

/* N of one word. */
uint32_t code_word_bits(const pskh_code *code);

/* K/N, or 1 for NULL. */
static inline double code_rate_of(const pskh_code *code)
{
    return code ? (double)pskh_code_k(code) / pskh_code_n(code) : 1;
}

bool code_graph_is_given(const pskh_code *code);

/* All that decides its results, on one line. A description leaves out the base graph of a payload of K bits.
 */
void code_describe(const pskh_code *code, text_writer *out);

#endif
