/* The payload of a burst, as bytes: where the packet belongs, its bytes, and a CRC that covers the header
 * too.
 */
#ifndef PSKH_PACKET_PAYLOAD_H
#define PSKH_PACKET_PAYLOAD_H

#include "packet/header.h"

#include <stdbool.h>

enum {
    PAYLOAD_OVERHEAD = 14, /* bytes */
    MAX_PAYLOAD_BYTES = MAX_PACKET_BYTES + PAYLOAD_OVERHEAD,
};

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
