/* Any bytes from the air are refused, or give a header and a payload that fit the receiver's buffers and are
 * written back as they came. A fuzzer cannot guess a CRC, so each input is also tried with the right ones. */
#include "packet/fields.h"

#include "coding/code.h"
#include "coding/nr_ldpc/ldpc.h"
#include "fuzz.h"
#include "packet/blocks.h"

static void seal(uint8_t *bytes, size_t size, uint32_t earlier_crc)
{
    uint8_t *cursor = bytes + size - CRC_BYTES;
    put_field(&cursor, crc32_of(earlier_crc, bytes, size - CRC_BYTES), CRC_BYTES);
}

static void require_code(const burst_header *header)
{
    for (uint32_t bits = 1; bits <= 16; bits++) {
        const block_shape shape = payload_shape(header, bits);
        ldpc_layout layout;
        require(ldpc_layout_find(&layout, shape.k, shape.n,
                                 ldpc_graph_for_payload(shape.k, shape.k, shape.n)) == PSKH_OK);
        require(shape.k <= 8 * MAX_PAYLOAD_BYTES && shape.n <= RESIZABLE_CODE_BITS);
    }
}

static void try_payload(const uint8_t *bytes, const burst_header *header)
{
    burst_payload payload;
    uint8_t again[MAX_PAYLOAD_BYTES];
    if (!payload_read(&payload, bytes, header))
        return;
    require(header->count <= payload.packet_size && payload.packet_size <= MAX_PACKET_BYTES);
    require(payload.total == 0 || header->sequence < payload.total);
    payload_write(again, &payload, header);
    require(memcmp(again, bytes, payload_bytes(header)) == 0);
}

/* The payload has not a byte to spare, so that AddressSanitizer sees any read behind its end. */
static void try_burst(const uint8_t bytes[HEADER_BYTES], const uint8_t *rest, size_t size)
{
    const uint8_t *cursor = bytes + 8;
    const uint16_t constellation = (uint16_t)take_field(&cursor, 2);
    const link_tags tags = {constellation, (uint16_t)take_field(&cursor, 2)};
    burst_header header;
    uint8_t again[HEADER_BYTES];
    require(header_read(&header, bytes, (link_tags){tags.constellation ^ 1, tags.modulator}) != HEADER_GOOD);
    require(header_read(&header, bytes, (link_tags){tags.constellation, tags.modulator ^ 1}) != HEADER_GOOD);
    if (header_read(&header, bytes, tags) != HEADER_GOOD)
        return;
    header_write(again, &header);
    require(memcmp(again, bytes, HEADER_BYTES) == 0);
    require_code(&header);

    const size_t length = payload_bytes(&header);
    uint8_t *payload = calloc(length, 1);
    require(payload);
    memcpy(payload, rest, size < length ? size : length);
    try_payload(payload, &header);
    seal(payload, length, crc32_of(0, bytes, HEADER_BYTES - CRC_BYTES));
    try_payload(payload, &header);
    free(payload);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t bytes[HEADER_BYTES];
    if (size < HEADER_BYTES)
        return 0;
    memcpy(bytes, data, HEADER_BYTES);
    try_burst(bytes, data + HEADER_BYTES, size - HEADER_BYTES);
    seal(bytes, HEADER_BYTES, 0);
    try_burst(bytes, data + HEADER_BYTES, size - HEADER_BYTES);
    return 0;
}
