/* The header and the payload as bytes, and the sizes of their code blocks. */
#include "packet/fields.h"

#include "coding/code.h"
#include "coding/nr_ldpc/ldpc.h"
#include "modem.h"
#include "packet/blocks.h"

static const burst_header sample_header = {160, 5, 0x01020304, {0xABCD, 0x1234}};

TEST(the_crc_has_the_published_check_value)
{
    const uint8_t *digits = (const uint8_t *)"123456789";
    assert_int_equal(crc32_of(0, digits, 9), 0xCBF43926);
    assert_int_equal(crc32_of(crc32_of(0, digits, 4), digits + 4, 5), 0xCBF43926);
}

static header_verdict verdict_with(size_t place, uint32_t value, size_t width)
{
    uint8_t bytes[HEADER_BYTES], *cursor = bytes + place;
    burst_header read;
    header_write(bytes, &sample_header);
    put_field(&cursor, value, width);
    cursor = bytes + HEADER_BYTES - CRC_BYTES;
    put_field(&cursor, crc32_of(0, bytes, HEADER_BYTES - CRC_BYTES), CRC_BYTES);
    return header_read(&read, bytes, sample_header.tags);
}

TEST(a_header_with_a_right_crc_is_still_held_to_its_ranges)
{
    assert_int_equal(verdict_with(0, 1, 1), HEADER_GOOD);
    assert_int_equal(verdict_with(0, 2, 1), HEADER_OTHER_FORMAT);
    assert_int_equal(verdict_with(1, 79, 1), HEADER_UNREADABLE);
    assert_int_equal(verdict_with(1, 80, 1), HEADER_GOOD);
    assert_int_equal(verdict_with(1, 228, 1), HEADER_GOOD);
    assert_int_equal(verdict_with(1, 229, 1), HEADER_UNREADABLE);
    assert_int_equal(verdict_with(2, 1024, 2), HEADER_GOOD);
    assert_int_equal(verdict_with(2, 1025, 2), HEADER_UNREADABLE);
    assert_int_equal(verdict_with(4, UINT32_MAX, 4), HEADER_UNREADABLE);
    assert_int_equal(verdict_with(8, 0, 2), HEADER_OTHER_CONSTELLATION);
    assert_int_equal(verdict_with(10, 0, 2), HEADER_OTHER_MODULATOR);
}

TEST(any_wrong_bit_spoils_a_header_or_a_payload)
{
    uint8_t header[HEADER_BYTES], payload[5 + PAYLOAD_OVERHEAD];
    burst_header read;
    burst_payload taken;
    for (size_t bit = 0; bit < 8 * sizeof header; bit++) {
        header_write(header, &sample_header);
        header[bit / 8] ^= 1U << bit % 8;
        assert_int_equal(header_read(&read, header, sample_header.tags), HEADER_UNREADABLE);
    }
    for (size_t bit = 0; bit < 8 * sizeof payload; bit++) {
        payload_write(payload, &(burst_payload){9, 0, 5, message_bytes()}, &sample_header);
        assert_true(payload_read(&taken, payload, &sample_header));
        payload[bit / 8] ^= 1U << bit % 8;
        assert_false(payload_read(&taken, payload, &sample_header));
    }
}

static bool fits(uint32_t total, uint32_t packet_size, const burst_header *header_read_with)
{
    uint8_t bytes[5 + PAYLOAD_OVERHEAD];
    burst_payload taken;
    payload_write(bytes, &(burst_payload){9, total, packet_size, message_bytes()}, &sample_header);
    return payload_read(&taken, bytes, header_read_with);
}

TEST(a_payload_must_fit_its_header)
{
    const uint32_t last = sample_header.sequence + 1;
    burst_header other = sample_header;
    other.sequence--;
    assert_true(fits(last + 1, 5, &sample_header));
    assert_false(fits(last + 1, 5, &other));
    assert_false(fits(last + 1, 6, &sample_header));
    assert_true(fits(last, 6, &sample_header));
    assert_false(fits(last, 4, &sample_header));
    assert_false(fits(last, 1025, &sample_header));
    assert_false(fits(last - 1, 5, &sample_header));
}

TEST(every_good_header_names_a_code_that_decodes_and_has_room)
{
    for (uint32_t bits = 1; bits <= 16; bits++)
        for (uint32_t rate = LOWEST_RATE; rate <= HIGHEST_RATE; rate += 37)
            for (uint32_t count = 0; count <= MAX_PACKET_BYTES; count++) {
                const block_shape shape = payload_shape(&(burst_header){.rate = rate, .count = count}, bits);
                ldpc_layout layout;
                if (count < 16 || count % 16 == bits - 1 || count == MAX_PACKET_BYTES)
                    assert_ok(ldpc_layout_find(&layout, shape.k, shape.n,
                                               ldpc_graph_for_payload(shape.k, shape.k, shape.n)));
                assert_true(shape.n <= RESIZABLE_CODE_BITS);
                assert_true(header_shape(bits).symbols + shape.symbols <= most_data_symbols(bits));
            }
}

int test_fields(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_crc_has_the_published_check_value),
        cmocka_unit_test(a_header_with_a_right_crc_is_still_held_to_its_ranges),
        cmocka_unit_test(any_wrong_bit_spoils_a_header_or_a_payload),
        cmocka_unit_test(a_payload_must_fit_its_header),
        cmocka_unit_test(every_good_header_names_a_code_that_decodes_and_has_room),
    };
    return cmocka_run_group_tests_name("fields", tests, NULL, NULL);
}
