/* The peak reducer as a stream, on each kernel set. tests/python/test_peaks.py has its figures. */
#include "core/memory.h"
#include "core/random.h"
#include "groups.h"

#include <float.h>

enum {
    ANTENNAS = 3,
    WIDTH = 2 * ANTENNAS,
    SYMBOLS = 1100
};

typedef struct waveform {
    float *samples;
    size_t count;
} waveform;

static pskh_modulator *make_si(uint32_t samples_per_symbol)
{
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    assert_ok(pskh_constellation_create_catalog(&points, ANTENNAS, 64, 1));
    assert_ok(pskh_modulator_create_si(&modulator, points, 0.25, 4, samples_per_symbol));
    pskh_constellation_destroy(points);
    return modulator;
}

static waveform random_burst(uint32_t samples_per_symbol)
{
    uint32_t symbols[SYMBOLS];
    random_stream stream = random_open(1, RANDOM_SYMBOLS, 0);
    for (size_t k = 0; k < SYMBOLS; k++)
        symbols[k] = random_below(&stream, 64);
    pskh_modulator *modulator = make_si(samples_per_symbol);
    waveform burst = {.count = pskh_modulator_output_size(modulator, SYMBOLS)};
    size_t early = 0, late = 0;
    burst.samples = calloc(burst.count, WIDTH * sizeof *burst.samples);
    assert_non_null(burst.samples);
    assert_ok(pskh_modulator_process(modulator, symbols, SYMBOLS, burst.samples, burst.count, &early));
    assert_ok(pskh_modulator_flush(modulator, burst.samples + early * WIDTH, burst.count - early, &late));
    pskh_modulator_destroy(modulator);
    return burst;
}

/* So short a probe makes it quick to create. */
static pskh_peak_reducer *reducer_for(waveform burst, uint32_t samples_per_symbol,
                                      pskh_arrangement arrangement)
{
    pskh_peak_reducer *reducer = NULL;
    assert_ok(pskh_peak_reducer_create_from_samples(&reducer, burst.samples, burst.count, ANTENNAS,
                                                    samples_per_symbol, 1.25, arrangement, -28));
    return reducer;
}

static float *reduce(pskh_peak_reducer *reducer, waveform burst, pskh_status expected)
{
    float *reduced = malloc(burst.count * WIDTH * sizeof *reduced); /* exact, for AddressSanitizer */
    size_t early = 0, late = 0;
    assert_int_equal(
        pskh_peak_reducer_process(reducer, burst.samples, burst.count, reduced, burst.count, &early),
        expected);
    assert_ok(pskh_peak_reducer_flush(reducer, reduced + early * WIDTH, burst.count - early, &late));
    assert_int_equal(early + late, burst.count);
    return reduced;
}

static double highest_power(const float *samples, size_t count)
{
    double highest = 0;
    for (size_t n = 0; n < count; n++) {
        double power = 0;
        for (size_t d = 0; d < WIDTH; d++)
            power += (double)samples[n * WIDTH + d] * samples[n * WIDTH + d];
        assert_true(isfinite(power));
        highest = fmax(highest, power);
    }
    return highest;
}

TEST(si_comes_within_a_third_of_a_db_of_the_sphere)
{
    pskh_modulator *modulator = make_si(4);
    pskh_peak_reducer *reducer = NULL;
    assert_ok(pskh_peak_reducer_create(&reducer, modulator, PSKH_ARRANGEMENT_SUM_POWER, 0));
    const waveform burst = random_burst(4);
    float *reduced = reduce(reducer, burst, PSKH_OK);
    assert_true(10 * log10(4 * highest_power(burst.samples, burst.count)) > 1.5);
    assert_near(10 * log10(4 * highest_power(reduced, burst.count)), 0.29, 0.03);
    assert_near(pskh_peak_reducer_evm_db(reducer), -35.25, 0.25);
    free(reduced);
    free(burst.samples);
    pskh_peak_reducer_destroy(reducer);
    pskh_modulator_destroy(modulator);
}

static void check_chunks(pskh_peak_reducer **reducer, waveform burst, random_stream *stream)
{
    float *expected = reduce(*reducer, burst, PSKH_OK);
    float *reduced = calloc(burst.count, WIDTH * sizeof *reduced);
    size_t given = 0, written = 0;
    assert_ok(
        pskh_peak_reducer_process(*reducer, burst.samples, burst.count, reduced, burst.count, &written));
    assert_ok(pskh_peak_reducer_reset(*reducer));
    for (size_t taken = 0; taken < burst.count; given += written) {
        const uint32_t longest = random_below(stream, 4) ? 9 : 700;
        const size_t count = size_min(random_below(stream, longest), burst.count - taken);
        const float *chunk = burst.samples + taken * WIDTH;
        if (random_below(stream, 16) == 0) {
            pskh_peak_reducer *original = *reducer;
            assert_ok(pskh_peak_reducer_clone(reducer, original));
            pskh_peak_reducer_destroy(original);
        }
        /* Without room, a call either needs none or does nothing. */
        if (pskh_peak_reducer_process(*reducer, chunk, count, NULL, 0, &written) == PSKH_ERROR_BUFFER)
            assert_ok(pskh_peak_reducer_process(*reducer, chunk, count, reduced + given * WIDTH,
                                                burst.count - given, &written));
        taken += count;
        assert_int_equal(pskh_peak_reducer_output_size(*reducer, 0), taken - given - written);
        assert_true(taken - given - written <= pskh_peak_reducer_delay(*reducer));
    }
    assert_int_equal(pskh_peak_reducer_flush(*reducer, reduced, burst.count - given - 1, &written),
                     PSKH_ERROR_BUFFER);
    assert_ok(pskh_peak_reducer_flush(*reducer, reduced + given * WIDTH, burst.count - given, &written));
    assert_memory_equal(reduced, expected, burst.count * WIDTH * sizeof *reduced);
    free(reduced);
    free(expected);
}

TEST(chunks_clones_and_refused_calls_change_nothing)
{
    /* In symbols, around the ends of the first two blocks. */
    static const size_t lengths[] = {0, 189, 190, 191, 221, 223, 224, 414, 447, 448, 1000};
    random_stream stream = random_open(2, RANDOM_ANALYSIS, 0);
    for (uint32_t period = 3; period <= 5; period++) {
        const waveform burst = random_burst(period);
        pskh_peak_reducer *reducer = reducer_for(burst, period, (pskh_arrangement)(period % 2));
        for (size_t i = 0; i < COUNT_OF(lengths); i++)
            check_chunks(&reducer, (waveform){burst.samples, lengths[i] * period + 1 + i % period}, &stream);
        pskh_peak_reducer_destroy(reducer);
        free(burst.samples);
    }
}

TEST(no_value_lifts_the_output_above_its_ceiling_or_spoils_the_rest)
{
    static const float values[] = {NAN, INFINITY, FLT_MAX, -1e10F};
    const size_t spoiled = 400 * WIDTH, healed = 4 * 500 * WIDTH;
    const waveform burst = random_burst(4);
    pskh_peak_reducer *reducer = reducer_for(burst, 4, PSKH_ARRANGEMENT_SUM_POWER);
    burst.samples[spoiled] = 0;
    float *expected = reduce(reducer, burst, PSKH_OK);
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        burst.samples[spoiled] = values[i];
        float *reduced = reduce(reducer, burst, isfinite(values[i]) ? PSKH_OK : PSKH_ERROR_NOT_FINITE);
        const size_t first = isfinite(values[i]) ? healed : 0;
        assert_memory_equal(reduced + first, expected + first,
                            (burst.count * WIDTH - first) * sizeof *reduced);
        assert_true(highest_power(reduced, burst.count) < 1.001 * highest_power(expected, burst.count));
        free(reduced);
    }
    free(expected);
    free(burst.samples);
    pskh_peak_reducer_destroy(reducer);
}

TEST(what_cannot_be_reduced_is_refused_with_the_reason)
{
    const pskh_arrangement shared = PSKH_ARRANGEMENT_SUM_POWER;
    pskh_modulator *modulator = make_si(2);
    pskh_peak_reducer *reducer = NULL;
    assert_refused(pskh_peak_reducer_create(&reducer, modulator, shared, 0), PSKH_ERROR_UNSUPPORTED,
                   "twice as wide, so it needs 3 or more");
    assert_refused(pskh_peak_reducer_create(&reducer, modulator, shared, 25), PSKH_ERROR_ARGUMENT, "evm_db");
    const waveform burst = random_burst(4);
    assert_refused(
        pskh_peak_reducer_create_from_samples(&reducer, burst.samples, 4000, ANTENNAS, 4, 1.25, shared, 0),
        PSKH_ERROR_ARGUMENT, "4096 or more");
    memset(burst.samples, 0, burst.count * WIDTH * sizeof(float));
    assert_refused(pskh_peak_reducer_create_from_samples(&reducer, burst.samples, burst.count, ANTENNAS, 4,
                                                         1.25, shared, 0),
                   PSKH_ERROR_ARGUMENT, "energy");
    assert_null(reducer);
    free(burst.samples);
    pskh_modulator_destroy(modulator);
}

int test_peaks(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(si_comes_within_a_third_of_a_db_of_the_sphere),
        cmocka_unit_test(chunks_clones_and_refused_calls_change_nothing),
        cmocka_unit_test(no_value_lifts_the_output_above_its_ceiling_or_spoils_the_rest),
        cmocka_unit_test(what_cannot_be_reduced_is_refused_with_the_reason),
    };
    return cmocka_run_group_tests_name("peak reducer", tests, NULL, NULL);
}
