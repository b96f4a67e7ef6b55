/* Chunks, copies, resets and refusals. */
#include "burst.h"

enum {
    COUNT = 700,
    ROOM = 4096 /* samples or observations of one antenna */
};

/* It releases the first. */
static void assert_same(recording data, recording expected)
{
    assert_int_equal(data.count, expected.count);
    assert_memory_equal(data.values, expected.values, data.count * data.width * sizeof(float));
    free(data.values);
}

TEST(chunking_never_changes_the_result)
{
    static const size_t chunks[] = {1, 2, 7, 16, 129, 257, 699};
    pskh_constellation *points = make_scattered(3, 64, 0);
    uint32_t *symbols = make_symbols(COUNT, 64);
    for (scheme_kind kind = 0; kind <= SCHEME_SI; kind++) {
        pskh_modulator *modulator = make_modulator(kind, points, 0.2, 3);
        const recording waveform = modulate(modulator, symbols, COUNT, COUNT);
        const recording received = demodulate(modulator, waveform, waveform.count);
        const recording model = observe(modulator, symbols, COUNT, COUNT);
        for (size_t c = 0; c < COUNT_OF(chunks); c++) {
            assert_same(modulate(modulator, symbols, COUNT, chunks[c]), waveform);
            assert_same(demodulate(modulator, waveform, chunks[c]), received);
            assert_same(observe(modulator, symbols, COUNT, chunks[c]), model);
        }
        free(waveform.values);
        free(received.values);
        free(model.values);
        pskh_modulator_destroy(modulator);
    }
    free(symbols);
    pskh_constellation_destroy(points);
}

/* A copy ends the burst as its original does, and after a reset the same input gives the same end. */
#define ASSERT_COPY_AND_RESET(kind, handle, input, count)                                                    \
    do {                                                                                                     \
        static float ends[3][4 * ROOM];                                                                      \
        size_t written[3];                                                                                   \
        pskh_##kind *copy = NULL;                                                                            \
        assert_ok(pskh_##kind##_process(handle, input, count, ends[0], ROOM, &written[0]));                  \
        assert_ok(pskh_##kind##_clone(&copy, handle));                                                       \
        assert_ok(pskh_##kind##_flush(handle, ends[0], ROOM, &written[0]));                                  \
        assert_ok(pskh_##kind##_flush(copy, ends[1], ROOM, &written[1]));                                    \
        assert_ok(pskh_##kind##_process(copy, (input) + 2, (count)-1, ends[2], ROOM, &written[2]));          \
        assert_ok(pskh_##kind##_reset(copy));                                                                \
        assert_ok(pskh_##kind##_flush(copy, NULL, 0, &written[2]));                                          \
        assert_int_equal(written[2], 0);                                                                     \
        assert_ok(pskh_##kind##_process(copy, input, count, ends[2], ROOM, &written[2]));                    \
        assert_ok(pskh_##kind##_flush(copy, ends[2], ROOM, &written[2]));                                    \
        for (size_t i = 1; i < 3; i++) {                                                                     \
            assert_int_equal(written[i], written[0]);                                                        \
            assert_memory_equal(ends[i], ends[0], 2 * written[0] * sizeof(float));                           \
        }                                                                                                    \
        pskh_##kind##_destroy(copy);                                                                         \
    } while (0)

TEST(copies_go_on_and_resets_start_afresh)
{
    uint32_t *symbols = make_symbols(COUNT, 8);
    for (scheme_kind kind = 0; kind <= SCHEME_SI; kind++) {
        pskh_constellation *points = make_papsk(1, 8);
        pskh_modulator *modulator = make_modulator(kind, points, 0.25, 4);
        pskh_constellation_destroy(points);
        pskh_demodulator *demodulator = NULL;
        pskh_symbol_model *model = NULL;
        assert_ok(pskh_demodulator_create(&demodulator, modulator, 1));
        assert_ok(pskh_symbol_model_create(&model, modulator));
        const recording waveform = modulate(modulator, symbols, COUNT, COUNT);
        ASSERT_COPY_AND_RESET(modulator, modulator, symbols, 150);
        pskh_modulator_destroy(modulator);
        ASSERT_COPY_AND_RESET(symbol_model, model, symbols, 150);
        ASSERT_COPY_AND_RESET(demodulator, demodulator, waveform.values, 601);
        free(waveform.values);
        pskh_symbol_model_destroy(model);
        pskh_demodulator_destroy(demodulator);
    }
    free(symbols);
}

TEST(samples_that_are_not_finite_count_as_zero)
{
    pskh_constellation *points = make_papsk(1, 4);
    pskh_modulator *modulator = make_modulator(SCHEME_RRC, points, 0.25, 4);
    uint32_t *symbols = make_symbols(COUNT, 4);
    const recording waveform = modulate(modulator, symbols, COUNT, COUNT);
    waveform.values[401] = waveform.values[900] = 0;
    const recording expected = demodulate(modulator, waveform, waveform.count);
    waveform.values[401] = NAN;
    waveform.values[900] = -INFINITY;
    pskh_demodulator *demodulator = NULL;
    assert_ok(pskh_demodulator_create(&demodulator, modulator, 1));
    static float received[2 * COUNT];
    size_t written = 0;
    assert_refused(
        pskh_demodulator_process(demodulator, waveform.values, waveform.count, received, COUNT, &written),
        PSKH_ERROR_NOT_FINITE, "sample 200");
    assert_same(expected, (recording){received, written, 2});
    pskh_demodulator_destroy(demodulator);
    free(waveform.values);
    free(symbols);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(points);
}

TEST(bad_settings_are_refused)
{
    pskh_constellation *points = make_papsk(1, 4);
    pskh_constellation *qam = NULL;
    assert_ok(pskh_constellation_create_qam(&qam, 1, 16));
    pskh_modulator *modulator = NULL;
    assert_refused(pskh_modulator_create_rrc(&modulator, NULL, 0.25, 4), PSKH_ERROR_ARGUMENT,
                   "constellation");
    assert_refused(pskh_modulator_create_rrc(&modulator, points, NAN, 4), PSKH_ERROR_ARGUMENT, "rolloff");
    assert_refused(pskh_modulator_create_sinc2(&modulator, points, 257), PSKH_ERROR_ARGUMENT, "2 to 256");
    assert_refused(pskh_modulator_create_t2(&modulator, points, 0.25, 2), PSKH_ERROR_ARGUMENT, "3 to 256");
    assert_refused(pskh_modulator_create_si(&modulator, points, 0.25, 0, 4), PSKH_ERROR_ARGUMENT,
                   "interpolation");
    assert_refused(pskh_modulator_create_t2(&modulator, qam, 0.25, 4), PSKH_ERROR_UNSUPPORTED, "rrc");
    assert_refused(pskh_modulator_create_si(&modulator, qam, 0.25, 4, 4), PSKH_ERROR_UNSUPPORTED, "sphere");
    assert_null(modulator);

    modulator = make_modulator(SCHEME_SINC2, qam, 0, 4);
    pskh_demodulator *demodulator = NULL;
    assert_refused(pskh_demodulator_create(&demodulator, modulator, 0), PSKH_ERROR_ARGUMENT, "rx is 0");
    assert_refused(pskh_modulator_set_span(modulator, 513), PSKH_ERROR_ARGUMENT, "span is 513");
    assert_string_equal(pskh_modulator_description(modulator), "sinc2 samples_per_symbol=4 span=16");
    assert_int_equal(pskh_modulator_output_size(modulator, SIZE_MAX / 2), SIZE_MAX);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(qam);
    pskh_constellation_destroy(points);
}

TEST(a_refused_call_consumes_nothing)
{
    pskh_constellation *points = make_papsk(1, 4);
    pskh_modulator *modulator = make_modulator(SCHEME_SI, points, 0.25, 4);
    const uint32_t symbols[] = {1, 3, 2, 4};
    const recording expected = modulate(modulator, symbols, 3, 3);
    static float samples[2 * ROOM];
    size_t written = 0;
    assert_refused(pskh_modulator_process(modulator, symbols, 4, samples, ROOM, &written),
                   PSKH_ERROR_ARGUMENT, "symbols[3] is 4");
    assert_refused(pskh_modulator_process(modulator, symbols, 3, samples, 11, &written), PSKH_ERROR_BUFFER,
                   "12 samples");
    assert_ok(pskh_modulator_process(modulator, symbols, 3, samples, 12, &written));
    assert_refused(pskh_modulator_set_span(modulator, 4), PSKH_ERROR_STATE, "burst");
    assert_refused(pskh_modulator_flush(modulator, samples + 24, 1, &written), PSKH_ERROR_BUFFER, "capacity");
    assert_ok(pskh_modulator_flush(modulator, samples + 24, ROOM - 12, &written));
    assert_same(expected, (recording){samples, 12 + written, 2});
    assert_string_equal(pskh_modulator_description(modulator),
                        "si rolloff=0.25 interpolation=4 samples_per_symbol=4 span=16");
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(points);
}

int test_streams(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(chunking_never_changes_the_result),
        cmocka_unit_test(copies_go_on_and_resets_start_afresh),
        cmocka_unit_test(samples_that_are_not_finite_count_as_zero),
        cmocka_unit_test(bad_settings_are_refused),
        cmocka_unit_test(a_refused_call_consumes_nothing),
    };
    return cmocka_run_group_tests_name("streams", tests, NULL, NULL);
}
