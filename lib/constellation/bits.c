/* Bits to symbols and back. */
#include "constellation/constellation.h"

pskh_status constellation_check_symbols(const pskh_constellation *constellation, const uint32_t *symbols,
                                        size_t count)
{
    /* The number of points is a power of two, so one test of all bits together clears the usual case. */
    uint32_t all_bits = 0;
    for (size_t i = 0; i < count; i++)
        all_bits |= symbols[i];
    for (size_t i = 0; i < count && all_bits >= constellation->points; i++)
        if (symbols[i] >= constellation->points)
            return REFUSE(PSKH_ERROR_ARGUMENT, "symbols[%zu] is %u; it must be from 0 to %u", i, symbols[i],
                          constellation->points - 1);
    return PSKH_OK;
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
    for (size_t i = 0; i < count; i++)
        if (bits[i] > 1)
            return REFUSE(PSKH_ERROR_ARGUMENT, "bits[%zu] is %d; it must be 0 or 1", i, bits[i]);

    for (size_t i = 0; i < count / width; i++) {
        uint32_t label = 0;
        for (uint32_t b = 0; b < width; b++)
            label = label << 1 | bits[i * width + b];
        symbols[i] = constellation->symbol_of_label[label];
    }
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

    for (size_t i = 0; i < count; i++)
        for (uint32_t b = 0; b < width; b++)
            bits[i * width + b] = (constellation->labels[symbols[i]] >> (width - 1 - b)) & 1;
    return PSKH_OK;
}
