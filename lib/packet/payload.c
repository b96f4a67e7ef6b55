#include "packet/payload.h"

#include "packet/fields.h"

#include <string.h>

/* The header's own CRC stays out. With it, all headers would have the same effect on this one. */
static uint32_t check_of(const uint8_t *bytes, const burst_header *header)
{
    uint8_t header_bytes[HEADER_BYTES];
    header_write(header_bytes, header);
    return crc32_of(crc32_of(0, header_bytes, HEADER_BYTES - CRC_BYTES), bytes,
                    payload_bytes(header) - CRC_BYTES);
}

void payload_write(uint8_t *bytes, const burst_payload *payload, const burst_header *header)
{
    uint8_t *cursor = bytes;
    put_field(&cursor, payload->message, 4);
    put_field(&cursor, payload->total, 4);
    put_field(&cursor, payload->packet_size, 2);
    memcpy(cursor, payload->bytes, header->count);
    cursor += header->count;
    put_field(&cursor, check_of(bytes, header), CRC_BYTES);
}

bool payload_read(burst_payload *payload, const uint8_t *bytes, const burst_header *header)
{
    const uint8_t *cursor = bytes;
    payload->message = take_field(&cursor, 4);
    payload->total = take_field(&cursor, 4);
    payload->packet_size = take_field(&cursor, 2);
    payload->bytes = cursor;
    cursor += header->count;
    if (take_field(&cursor, CRC_BYTES) != check_of(bytes, header))
        return false;
    if (payload->packet_size == 0 || payload->packet_size > MAX_PACKET_BYTES)
        return false;
    if (payload->total == header->sequence + 1)
        return header->count <= payload->packet_size;
    return header->count == payload->packet_size &&
           (payload->total == 0 || payload->total > header->sequence);
}
