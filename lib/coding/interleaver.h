/* The order in which a link sends the bits of a word. */
#ifndef PSKH_CODING_INTERLEAVER_H
#define PSKH_CODING_INTERLEAVER_H

#include "constellation/constellation.h"

#include <pskh/code.h>

/* A word fills so many symbols, once zeros have been added behind it. */
static inline uint32_t symbols_of_word(uint32_t n, uint32_t bits_per_symbol)
{
    return (n + bits_per_symbol - 1) / bits_per_symbol;
}

/* Bit i of the symbols' labels is bit order[i] of that padded word. Counts, checkpoints and recordings rest
 * on the order, so it must never change. A frame may have several words of `word_bits` each. */
void interleaver_fill(uint32_t *order, pskh_interleaver kind, uint32_t symbols,
                      const pskh_constellation *constellation, uint32_t word_bits);

/* NULL for a number that is no pskh_interleaver. */
const char *interleaver_name(pskh_interleaver kind);

#endif
