/* Arrays of symbols, which are [symbol][layer]. */
#ifndef PSKH_CONSTELLATION_SYMBOLS_H
#define PSKH_CONSTELLATION_SYMBOLS_H

#include "constellation/constellation.h"
#include "core/random.h"

static inline size_t symbol_bytes(const pskh_constellation *constellation)
{
    return constellation->layer_count * sizeof(uint32_t);
}

/* Refuses a number that is no point of its layer. */
pskh_status constellation_check_symbols(const pskh_constellation *constellation, const uint32_t *symbols,
                                        size_t count);

/* Labels have one bit in each byte. */
void symbols_from_bits(uint32_t *symbols, const pskh_constellation *constellation, const uint8_t *bits,
                       size_t count);
void symbols_to_bits(uint8_t *bits, const pskh_constellation *constellation, const uint32_t *symbols,
                     size_t count);

/* Between symbols and the points of a table. The first works in place, and the second may. */
void symbols_from_points(uint32_t *symbols, const pskh_constellation *constellation, size_t count);
void symbols_to_points(uint32_t *points, const pskh_constellation *constellation, const uint32_t *symbols,
                       size_t count);

/* Random words of this many bits, one for each layer, become symbols in place. */
uint32_t widest_layer_bits(const pskh_constellation *constellation);
void symbols_from_words(uint32_t *words, const pskh_constellation *constellation, size_t count);

/* A stream's symbols from `first` on. */
void symbols_draw(uint32_t *symbols, const pskh_constellation *constellation, size_t count,
                  const random_stream *stream, uint64_t first);

#endif
