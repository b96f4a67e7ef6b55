/* The header and the payload of a burst, as bytes. docs/burst-format.md has the whole format. Recordings rest
 * on all of it, so it must never change. */
#ifndef PSKH_PACKET_FIELDS_H
#define PSKH_PACKET_FIELDS_H

#include <pskh/modulator.h>

#include <stdbool.h>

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

enum {
    BURST_FORMAT = 1,
    HEADER_BYTES = 16,
    CRC_BYTES = 4,
    MAX_PACKET_BYTES = 1024,
    PAYLOAD_OVERHEAD = 14, /* bytes */
    MAX_PAYLOAD_BYTES = MAX_PACKET_BYTES + PAYLOAD_OVERHEAD,
    RATE_STEPS = 240, /* a code rate is a multiple of one over this */
    LOWEST_RATE = 80,
    HIGHEST_RATE = 228,
};

/* What the two ends must agree on, in short. */
typedef struct link_tags {
    uint16_t constellation;
    uint16_t modulator;
} link_tags;

typedef struct burst_header {
    uint32_t rate;  /* in steps */
    uint32_t count; /* the packet's bytes */
    uint32_t sequence;
    link_tags tags;
} burst_header;

typedef enum header_verdict {
    HEADER_GOOD,
    HEADER_UNREADABLE,
    HEADER_OTHER_FORMAT,
    HEADER_OTHER_CONSTELLATION,
    HEADER_OTHER_MODULATOR,
} header_verdict;

link_tags tags_of(const pskh_modulator *modulator);

void header_write(uint8_t bytes[HEADER_BYTES], const burst_header *header);

/* The bytes come from the air, and may be anything. It fills in the header only if that is good, and its
 * fields are then within their ranges. */
header_verdict header_read(burst_header *header, const uint8_t bytes[HEADER_BYTES], link_tags expected);

/* Where the packet belongs, and its bytes. Its CRC covers the header too. */
typedef struct burst_payload {
    uint32_t message;
    uint32_t total; /* or 0 */
    uint32_t packet_size;
    const uint8_t *bytes; /* as many as the header says */
} burst_payload;

static inline size_t payload_bytes(const burst_header *header)
{
    return header->count + (size_t)PAYLOAD_OVERHEAD;
}

void payload_write(uint8_t *bytes, const burst_payload *payload, const burst_header *header);

/* Gives whether the bytes pass the check and fit the header. The payload then points into them. */
bool payload_read(burst_payload *payload, const uint8_t *bytes, const burst_header *header);

#endif
