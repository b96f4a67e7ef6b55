/* The source of a link on its own, with a stand-in for the receiver. */
#include "rig.h"

#include "core/memory.h"
#include "modulator/model.h"
#include "simulation/link/source.h"

enum {
    PILOTS = 20,
    FRAME_LENGTH = 100,
    CHUNK_LENGTH = 16,
};

static link_settings make_settings(void)
{
    link_settings settings = {
        .modulator = make_qpsk(SI, 2, 4), .channel = make_awgn(2), .frame_length = FRAME_LENGTH};
    settings.constellation = modulator_model(settings.modulator)->constellation;
    assert_ok(pskh_estimator_create_ls(&settings.estimator, settings.modulator, PILOTS));
    return settings;
}

static void release(link_source *source, const link_settings *settings)
{
    deallocate(source);
    pskh_estimator_destroy(settings->estimator);
    pskh_channel_destroy(settings->channel);
    pskh_modulator_destroy(settings->modulator);
}

/* Takes a burst of `length` symbols, and gives the place of its last chunk. */
static chunk_place take_burst(link_source *source, uint32_t *symbols, size_t length)
{
    symbol_chunk chunk;
    size_t taken = 0;
    do {
        assert_true(source_next(source, &chunk));
        assert_true(chunk.count <= CHUNK_LENGTH && taken + chunk.count <= length);
        assert_int_equal(chunk.place->first, taken == 0);
        memcpy(symbols + taken, chunk.symbols, chunk.count * sizeof *symbols);
        taken += chunk.count;
        assert_int_equal(chunk.place->last, taken == length);
    } while (taken < length);
    return *chunk.place;
}

TEST(a_frame_is_the_pilots_and_then_the_data)
{
    const link_settings settings = make_settings();
    link_source *source = NULL;
    assert_ok(source_create(&source, &settings, CHUNK_LENGTH));
    assert_ok(source_start(source, 3));

    uint32_t pilots[PILOTS];
    uint32_t symbols[FRAME_LENGTH];
    assert_ok(pskh_estimator_symbols(settings.estimator, pilots, PILOTS));
    chunk_place place = take_burst(source, symbols, PILOTS);
    assert_memory_equal(symbols, pilots, sizeof pilots);
    assert_true(place.pilots);
    assert_int_equal(place.ahead, PILOTS + pskh_modulator_overhead(settings.modulator));

    place = take_burst(source, symbols, FRAME_LENGTH);
    assert_false(place.pilots);
    assert_int_equal(place.ahead, 0);
    assert_false(source_next(source, &(symbol_chunk){0}));
    release(source, &settings);
}

TEST(decisions_may_come_a_whole_frame_late_and_in_any_pieces)
{
    static const size_t pieces[] = {1, 7, CHUNK_LENGTH, CHUNK_LENGTH + 1, FRAME_LENGTH};
    static const size_t wrong[] = {0, CHUNK_LENGTH - 1, CHUNK_LENGTH, FRAME_LENGTH - 1};
    const link_settings settings = make_settings();
    const uint32_t *labels = settings.constellation->labels;
    link_source *source = NULL;
    assert_ok(source_create(&source, &settings, CHUNK_LENGTH));
    for (size_t frame = 0; frame < COUNT_OF(pieces); frame++) {
        uint32_t symbols[FRAME_LENGTH];
        assert_ok(source_start(source, frame));
        take_burst(source, symbols, PILOTS);
        take_burst(source, symbols, FRAME_LENGTH);
        uint64_t wrong_bits = 0;
        for (size_t w = 0; w < COUNT_OF(wrong); w++) {
            const uint32_t sent = symbols[wrong[w]];
            symbols[wrong[w]] = sent ^ 5;
            wrong_bits += __builtin_popcount(labels[sent] ^ labels[sent ^ 5]);
        }

        frame_errors errors = {0};
        for (size_t first = 0; first < FRAME_LENGTH; first += pieces[frame]) {
            const size_t count = size_min(pieces[frame], FRAME_LENGTH - first);
            source_check(source, &(decision_chunk){symbols + first, count, NULL, false}, &errors);
        }
        assert_int_equal(errors.symbols, COUNT_OF(wrong));
        assert_int_equal(errors.bits, wrong_bits);
    }
    release(source, &settings);
}

int test_source(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_is_the_pilots_and_then_the_data),
        cmocka_unit_test(decisions_may_come_a_whole_frame_late_and_in_any_pieces),
    };
    return cmocka_run_group_tests_name("source", tests, NULL, NULL);
}
