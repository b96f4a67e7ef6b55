#include "packet/fields.h"

#include "modulator/model.h"
#include "modulator/modulator.h"

#include <math.h>
#include <string.h>

static uint32_t add_number(uint32_t crc, uint32_t number)
{
    uint8_t bytes[4], *cursor = bytes;
    put_field(&cursor, number, sizeof bytes);
    return crc32_of(crc, bytes, sizeof bytes);
}

/* The coordinates count in coarse steps, so that their last digits may differ between two machines. */
static uint32_t add_table(uint32_t crc, const pskh_constellation *constellation)
{
    const double *coordinate = constellation->coordinates;
    for (size_t point = 0; point < constellation->points; point++) {
        crc = add_number(crc, constellation->labels[point]);
        for (size_t d = 0; d < 2 * (size_t)constellation->antennas; d++)
            crc = add_number(crc, (uint32_t)lround(1024 * *coordinate++));
    }
    return crc;
}

link_tags tags_of(const pskh_modulator *modulator)
{
    const pskh_constellation *constellation = modulator_model(modulator)->constellation;
    uint32_t crc = add_table(0, constellation);
    for (uint32_t l = 0; constellation->points == 0 && l < constellation->layer_count; l++)
        crc = add_table(crc, constellation->layers[l].table);
    const char *name = pskh_modulator_description(modulator);
    return (link_tags){(uint16_t)crc,
                       (uint16_t)crc32_of(0, (const uint8_t *)name, modulator_name_length(modulator))};
}

void header_write(uint8_t bytes[HEADER_BYTES], const burst_header *header)
{
    uint8_t *cursor = bytes;
    put_field(&cursor, BURST_FORMAT, 1);
    put_field(&cursor, header->rate, 1);
    put_field(&cursor, header->count, 2);
    put_field(&cursor, header->sequence, 4);
    put_field(&cursor, header->tags.constellation, 2);
    put_field(&cursor, header->tags.modulator, 2);
    put_field(&cursor, crc32_of(0, bytes, HEADER_BYTES - CRC_BYTES), CRC_BYTES);
}

header_verdict header_read(burst_header *header, const uint8_t bytes[HEADER_BYTES], link_tags expected)
{
    const uint8_t *cursor = bytes;
    burst_header read;
    const uint32_t format = take_field(&cursor, 1);
    read.rate = take_field(&cursor, 1);
    read.count = take_field(&cursor, 2);
    read.sequence = take_field(&cursor, 4);
    read.tags.constellation = (uint16_t)take_field(&cursor, 2);
    read.tags.modulator = (uint16_t)take_field(&cursor, 2);
    if (take_field(&cursor, CRC_BYTES) != crc32_of(0, bytes, HEADER_BYTES - CRC_BYTES))
        return HEADER_UNREADABLE;
    if (format != BURST_FORMAT)
        return HEADER_OTHER_FORMAT;
    if (read.rate < LOWEST_RATE || read.rate > HIGHEST_RATE || read.count > MAX_PACKET_BYTES ||
        read.sequence == UINT32_MAX)
        return HEADER_UNREADABLE;
    if (read.tags.constellation != expected.constellation)
        return HEADER_OTHER_CONSTELLATION;
    if (read.tags.modulator != expected.modulator)
        return HEADER_OTHER_MODULATOR;
    *header = read;
    return HEADER_GOOD;
}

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
