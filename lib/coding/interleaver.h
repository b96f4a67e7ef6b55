/* The order in which a link sends the bits of a word. It spreads neighbours over all symbols and all positions
 * of their labels, so that neither a fade nor a weak position hits one part of the code. */
#ifndef PSKH_CODING_INTERLEAVER_H
#define PSKH_CODING_INTERLEAVER_H

#include "core/error.h"

/* Bit i of the symbols' labels is bit (*order)[i] of the word. It is a random permutation that depends only on
 * `n`. Counts and checkpoints rest on it, so it must never change. The caller frees it. */
pskh_status interleaver_create(uint32_t **order, uint32_t n);

/* A word fills so many symbols. Zeros pad the last. */
static inline uint32_t symbols_of_word(uint32_t n, uint32_t bits_per_symbol)
{
    return (n + bits_per_symbol - 1) / bits_per_symbol;
}

#endif
