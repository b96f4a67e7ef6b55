/* The decoder's side of rate matching, and its iterations. kernels/loops/ldpc.h has the algorithm. */
#ifndef PSKH_CODING_NR_LDPC_DECODER_H
#define PSKH_CODING_NR_LDPC_DECODER_H

#include "coding/nr_ldpc/layout.h"
#include "core/arena.h"

typedef struct ldpc_decoder {
    float *posteriors;
    float *messages;
    float *message_sums; /* for each bit */
} ldpc_decoder;

void ldpc_decoder_place(ldpc_decoder *decoder, arena *storage, const ldpc_layout *layout);

/* Takes the LLRs of a word. With `resume` they are new ones for the same word, after
 * ldpc_write_extrinsic(), and the messages stay. */
void ldpc_take_llrs(const ldpc_decoder *decoder, const ldpc_layout *layout, const float *llrs, bool resume);

/* Iterates until it has a codeword, but at most so often. Gives whether it has one. */
bool ldpc_iterate(const ldpc_decoder *decoder, const ldpc_layout *layout, uint32_t iterations);

void ldpc_write_bits(const ldpc_decoder *decoder, const ldpc_layout *layout, uint8_t *bits);

/* `llrs` are those that were taken. */
void ldpc_write_extrinsic(const ldpc_decoder *decoder, const ldpc_layout *layout, const float *llrs,
                          float *extrinsic);

#endif
