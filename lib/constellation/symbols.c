#include "constellation/symbols.h"

#include "kernels/kernels.h"

#include <string.h>

pskh_status constellation_check_symbols(const pskh_constellation *constellation, const uint32_t *symbols,
                                        size_t count)
{
    /* The counts of points are powers of two, so one test of all bits together clears the usual case. */
    const size_t layers = constellation->layer_count;
    uint32_t all_bits = 0, fewest = PSKH_MAX_POINTS;
    for (size_t i = 0; i < count * layers; i++)
        all_bits |= symbols[i];
    for (size_t l = 0; l < layers; l++)
        fewest = (uint32_t)size_min(fewest, constellation->layers[l].table->points);
    for (size_t i = 0; i < count * layers && all_bits >= fewest; i++) {
        const uint32_t last = constellation->layers[i % layers].table->points - 1;
        if (symbols[i] > last)
            return layers == 1
                       ? REFUSE(PSKH_ERROR_ARGUMENT, "symbols[%zu] is %u; it must be from 0 to %u", i,
                                symbols[i], last)
                       : REFUSE(PSKH_ERROR_ARGUMENT, "symbols[%zu][%zu] is %u; it must be from 0 to %u",
                                i / layers, i % layers, symbols[i], last);
    }
    return PSKH_OK;
}

/* A label of up to eight bits is one word of bytes. Multiplying by this moves bit 8i to bit 63 − i, and bit i
 * to the top of byte 7 − i. */
static const uint64_t spreader = 0x8040201008040201;

static bool fits_word(uint32_t width, size_t bits_left)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && width <= 8 && bits_left >= 8;
}

void symbols_from_bits(uint32_t *symbols, const pskh_constellation *constellation, const uint8_t *bits,
                       size_t count)
{
    size_t left = count * constellation->bits;
    for (size_t k = 0; k < count; k++)
        for (uint32_t l = 0; l < constellation->layer_count; l++) {
            const pskh_constellation *table = constellation->layers[l].table;
            const uint32_t width = table->bits;
            uint64_t label = 0;
            if (fits_word(width, left)) {
                memcpy(&label, bits, sizeof label);
                label = label * spreader >> (64 - width);
            } else {
                for (uint32_t b = 0; b < width; b++)
                    label = label << 1 | bits[b];
            }
            *symbols++ = table->symbol_of_label[label];
            bits += width;
            left -= width;
        }
}

void symbols_to_bits(uint8_t *restrict bits, const pskh_constellation *constellation, const uint32_t *symbols,
                     size_t count)
{
    size_t left = count * constellation->bits;
    for (size_t k = 0; k < count; k++)
        for (uint32_t l = 0; l < constellation->layer_count; l++) {
            const pskh_constellation *table = constellation->layers[l].table;
            const uint32_t label = table->labels[*symbols++], width = table->bits;
            if (fits_word(width, left))
                memcpy(bits, &(uint64_t){(label << (8 - width)) * spreader >> 7 & 0x0101010101010101}, 8);
            else
                for (uint32_t b = 0; b < width; b++)
                    bits[b] = label >> (width - 1 - b) & 1;
            bits += width;
            left -= width;
        }
}

void symbols_from_points(uint32_t *symbols, const pskh_constellation *constellation, size_t count)
{
    const size_t layers = constellation->layer_count;
    while (layers > 1 && count-- > 0)
        for (uint32_t point = symbols[count], l = constellation->layer_count; l-- > 0;) {
            symbols[count * layers + l] = point & (constellation->layers[l].table->points - 1);
            point >>= constellation->layers[l].table->bits;
        }
}

void symbols_to_points(uint32_t *points, const pskh_constellation *constellation, const uint32_t *symbols,
                       size_t count)
{
    for (size_t k = 0; k < count; k++) {
        uint32_t point = *symbols++;
        for (uint32_t l = 1; l < constellation->layer_count; l++)
            point = point << constellation->layers[l].table->bits | *symbols++;
        points[k] = point;
    }
}

uint32_t widest_layer_bits(const pskh_constellation *constellation)
{
    size_t bits = 0;
    for (uint32_t l = 0; l < constellation->layer_count; l++)
        bits = size_max(bits, constellation->layers[l].table->bits);
    return (uint32_t)bits;
}

void symbols_from_words(uint32_t *words, const pskh_constellation *constellation, size_t count)
{
    const size_t layers = constellation->layer_count;
    for (size_t l = 0; layers > 1 && l < layers; l++)
        for (size_t k = 0; k < count; k++)
            words[k * layers + l] &= constellation->layers[l].table->points - 1;
}

void symbols_draw(uint32_t *symbols, const pskh_constellation *constellation, size_t count,
                  const random_stream *stream, uint64_t first)
{
    const size_t layers = constellation->layer_count;
    kernels()->random->words(symbols, count * layers, widest_layer_bits(constellation), stream,
                             first * layers);
    symbols_from_words(symbols, constellation, count);
}

pskh_status pskh_constellation_bits_to_symbols(const pskh_constellation *constellation, const uint8_t *bits,
                                               size_t count, uint32_t *symbols, size_t capacity)
{
    REQUIRE_POINTER(constellation);
    REQUIRE_BUFFER(bits, count);
    REQUIRE_BUFFER(symbols, count);
    const uint32_t width = constellation->bits;
    if (count % width != 0)
        return REFUSE(PSKH_ERROR_ARGUMENT, "count is %zu; it must be a multiple of the %u bits of a symbol",
                      count, width);
    TRY(check_capacity(capacity, count / width, "symbols"));
    uint8_t any = 0;
    for (size_t i = 0; i < count; i++)
        any |= bits[i];
    for (size_t i = 0; any > 1 && i < count; i++)
        if (bits[i] > 1)
            return REFUSE(PSKH_ERROR_ARGUMENT, "bits[%zu] is %d; it must be 0 or 1", i, bits[i]);
    symbols_from_bits(symbols, constellation, bits, count / width);
    return PSKH_OK;
}

pskh_status pskh_constellation_symbols_to_bits(const pskh_constellation *constellation,
                                               const uint32_t *symbols, size_t count, uint8_t *bits,
                                               size_t capacity)
{
    REQUIRE_POINTER(constellation);
    REQUIRE_BUFFER(symbols, count);
    REQUIRE_BUFFER(bits, count);
    const uint32_t width = constellation->bits;
    TRY(check_capacity(capacity, size_product(count, width), "bits"));
    TRY(constellation_check_symbols(constellation, symbols, count));
    symbols_to_bits(bits, constellation, symbols, count);
    return PSKH_OK;
}
