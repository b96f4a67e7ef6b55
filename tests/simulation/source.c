/* The source of a link on its own, with a stand-in for the receiver. */
#include "rig.h"

#include "simulation/trial/source.h"

enum {
    FRAME_LENGTH = 100,
    CHUNK_LENGTH = 16,
};

TEST(decisions_may_come_a_whole_frame_late_and_in_any_pieces)
{
    static const size_t pieces[] = {1, 7, CHUNK_LENGTH, CHUNK_LENGTH + 1, FRAME_LENGTH};
    static const size_t wrong[] = {0, CHUNK_LENGTH - 1, CHUNK_LENGTH, FRAME_LENGTH - 1};
    pskh_modulator *modulator = make_qpsk(SI, 2, 4);
    const link_settings *link = NULL;
    trial_source *source = NULL;
    assert_ok(link_make(&link, &(link_settings){modulator, .uncoded_length = FRAME_LENGTH}));
    assert_ok(source_create(&source, link, NULL, 1, CHUNK_LENGTH));
    const uint32_t *labels = link->constellation->labels;
    for (size_t frame = 0; frame < COUNT_OF(pieces); frame++) {
        uint32_t symbols[FRAME_LENGTH];
        assert_ok(source_start(source, frame));
        for (size_t first = 0; first < FRAME_LENGTH; first += CHUNK_LENGTH) {
            const size_t count = size_min(CHUNK_LENGTH, FRAME_LENGTH - first);
            memcpy(symbols + first, source_symbols(source, first, count), count * sizeof *symbols);
        }
        uint64_t wrong_bits = 0;
        for (size_t w = 0; w < COUNT_OF(wrong); w++) {
            const uint32_t sent = symbols[wrong[w]];
            symbols[wrong[w]] = sent ^ 5;
            wrong_bits += __builtin_popcount(labels[sent] ^ labels[sent ^ 5]);
        }

        frame_errors errors = {0};
        for (size_t first = 0; first < FRAME_LENGTH; first += pieces[frame]) {
            const size_t count = size_min(pieces[frame], FRAME_LENGTH - first);
            source_check(source, &(decisions){symbols + first, count, false}, &errors);
        }
        assert_int_equal(errors.symbols, COUNT_OF(wrong));
        assert_int_equal(errors.bits, wrong_bits);
    }
    deallocate(source);
    deallocate(link);
    pskh_modulator_destroy(modulator);
}

int test_source(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decisions_may_come_a_whole_frame_late_and_in_any_pieces),
    };
    return cmocka_run_group_tests_name("source", tests, NULL, NULL);
}
