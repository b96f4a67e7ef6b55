/* What the header and the payload of a burst are both made of. docs/burst-format.md has the whole format.
 * Recordings rest on all of it, so it must never change. */
#ifndef PSKH_PACKET_FIELDS_H
#define PSKH_PACKET_FIELDS_H

#include <stddef.h>
#include <stdint.h>

enum {
    CRC_BYTES = 4
};

/* The CRC-32 of IEEE 802.3. `crc` is 0, or that of the bytes ahead of these. */
static inline uint32_t crc32_of(uint32_t crc, const uint8_t *bytes, size_t count)
{
    crc = ~crc;
    for (size_t i = 0; i < count; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
    }
    return ~crc;
}

/* A number of `width` bytes, with the most significant first. Both move the cursor behind it. */
static inline void put_field(uint8_t **cursor, uint32_t value, size_t width)
{
    while (width-- > 0)
        *(*cursor)++ = (uint8_t)(value >> 8 * width);
}

static inline uint32_t take_field(const uint8_t **cursor, size_t width)
{
    uint32_t value = 0;
    while (width-- > 0)
        value = value << 8 | *(*cursor)++;
    return value;
}

#endif
