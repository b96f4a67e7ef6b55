/* Samples that are no numbers or absurdly large, and channels that pass little or nothing. */
#include "check.h"
#include "faults.h"
#include "stage.h"

#include <float.h>
#include <inttypes.h>

enum {
    BURST = 400,
    SPOILED_SYMBOL = 100,
    /* Pulses of 16 symbols on each side have forgotten by then, and survivors have merged. */
    HEALED_SYMBOL = 200
};

/* A link that makes no errors of its own. */
static whole_link open_easy_link(uint64_t seed)
{
    link_plan plan = random_plan(seed);
    plan.tx = plan.rx = 3;
    plan.points = 8;
    plan.rolloff = 0.5;
    plan.span = 0;
    plan.channel = UNITARY;
    return open_link(&plan, 1e-4);
}

static void fill(sequence signal, size_t element, float value)
{
    for (size_t i = 0; i < signal.size / sizeof value; i++)
        ((float *)(signal.bytes + element * signal.size))[i] = value;
}

static void assert_finite(sequence signal)
{
    for (size_t i = 0; i < signal.count * signal.size / sizeof(float); i++)
        assert_that(isfinite(((float *)signal.bytes)[i]), "value %zu is not finite", i);
}

/* Runs a stage on an input with one element of `value`, and checks that the element counted as 0. */
static sequence run_spoiled(whole_link *link, stage which, sequence input, float value)
{
    const size_t element = input.count * SPOILED_SYMBOL / BURST;
    fill(input, element, value);
    const sequence output = stage_run(link, which, input, PSKH_ERROR_NOT_FINITE);
    fill(input, element, 0);
    const sequence expected = stage_run(link, which, input, PSKH_OK);
    assert_memory_equal(output.bytes, expected.bytes, expected.count * expected.size);
    free(expected.bytes);
    return output;
}

static void assert_healed(const whole_link *link, sequence symbols, sequence decided, sequence llrs)
{
    assert_finite(llrs);
    for (size_t k = HEALED_SYMBOL; k < BURST; k++) {
        const uint32_t symbol = ((uint32_t *)symbols.bytes)[k];
        uint32_t label = 0;
        for (size_t bit = 0; bit < link->bits; bit++)
            label = 2 * label + (((float *)llrs.bytes)[k * link->bits + bit] < 0);
        assert_that(((uint32_t *)decided.bytes)[k] == symbol && label == link->labels[symbol],
                    "link %" PRIu64 ": symbol %zu is wrong", link->plan.seed, k);
    }
}

TEST(a_sample_that_is_no_number_is_reported_and_counts_as_zero)
{
    const float values[] = {NAN, INFINITY, -INFINITY};
    for (uint64_t number = 0; number < MODULATORS * DETECTORS; number++) {
        uint64_t seed = number;
        const float value = values[number % COUNT_OF(values)];
        whole_link link = open_easy_link(seed);
        const sequence symbols = random_symbols(&link, BURST, &seed);
        const sequence sent = stage_run(&link, MODULATOR, symbols, PSKH_OK);
        const sequence received = run_spoiled(&link, CHANNEL, sent, value);
        const sequence observed = run_spoiled(&link, DEMODULATOR, received, value);
        const sequence decided = run_spoiled(&link, DETECTOR, observed, value);
        const sequence llrs = run_spoiled(&link, DEMAPPER, observed, value);
        assert_healed(&link, symbols, decided, llrs);
        FREE_SEQUENCES(symbols, sent, received, observed, decided, llrs);
        close_link(&link);
    }
}

TEST(a_huge_observation_does_not_spoil_the_rest)
{
    for (uint64_t number = 0; number < MODULATORS * DETECTORS; number++) {
        uint64_t seed = number;
        whole_link link = open_easy_link(seed);
        const sequence symbols = random_symbols(&link, BURST, &seed);
        const sequence sent = stage_run(&link, MODULATOR, symbols, PSKH_OK);
        const sequence received = stage_run(&link, CHANNEL, sent, PSKH_OK);
        fill(received, received.count * SPOILED_SYMBOL / BURST / 2, FLT_MAX);
        const sequence observed = stage_run(&link, DEMODULATOR, received, PSKH_OK);
        /* Large enough to swamp every metric, yet small enough to be taken at its word. */
        fill(observed, SPOILED_SYMBOL, 9e14F);
        const sequence decided = stage_run(&link, DETECTOR, observed, PSKH_ERROR_NOT_FINITE);
        const sequence llrs = stage_run(&link, DEMAPPER, observed, PSKH_ERROR_NOT_FINITE);
        assert_healed(&link, symbols, decided, llrs);
        FREE_SEQUENCES(symbols, sent, received, observed, decided, llrs);
        close_link(&link);
    }
}

/* Both receivers get through a burst with this H, and give symbols in range and finite LLRs. */
static void receive_through(whole_link *link, const float *matrix)
{
    uint64_t seed = 1;
    pskh_channel_destroy(link->channel);
    assert_ok(pskh_channel_create_fixed(&link->channel, 3, 3, matrix, seed));
    assert_ok(pskh_channel_set_n0(link->channel, 1e-4));
    assert_ok(pskh_detector_set_channel(link->detector, matrix, 3));
    assert_ok(pskh_demapper_set_channel(link->demapper, matrix, 3));

    const sequence symbols = random_symbols(link, 50, &seed);
    const sequence sent = stage_run(link, MODULATOR, symbols, PSKH_OK);
    const sequence received = stage_run(link, CHANNEL, sent, PSKH_OK);
    const sequence observed = stage_run(link, DEMODULATOR, received, PSKH_OK);
    const sequence decided = stage_run(link, DETECTOR, observed, PSKH_OK);
    const sequence llrs = stage_run(link, DEMAPPER, observed, PSKH_OK);
    for (size_t k = 0; k < symbols.count; k++)
        assert_in_range(((uint32_t *)decided.bytes)[k], 0, link->plan.points - 1);
    assert_finite(llrs);
    FREE_SEQUENCES(symbols, sent, received, observed, decided, llrs);
}

/* With nothing to go by, 7 of 8 decisions are wrong. Of 2000, that is 0.875 ± 0.0074. */
static void assert_simulation_guesses(const whole_link *link)
{
    pskh_simulation *simulation = NULL;
    pskh_error_rates rates = {.size = sizeof rates};
    assert_ok(pskh_simulation_create(&simulation, link->modulator, link->channel, link->detector));
    assert_ok(pskh_simulation_set_threads(simulation, 1));
    assert_ok(pskh_simulation_run_frames(simulation, 10, 0, 20, &rates));
    assert_near(rates.ser, 0.875, 4 * 0.0074);
    pskh_simulation_destroy(simulation);
}

TEST(singular_and_zero_channels_work)
{
    const float rank_one[18] = {1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0};
    const float one_entry[18] = {1}, zero[18] = {0};
    for (uint64_t seed = 0; seed < MODULATORS * DETECTORS; seed++) {
        whole_link link = open_easy_link(seed);
        receive_through(&link, rank_one);
        receive_through(&link, one_entry);
        receive_through(&link, zero);
        assert_simulation_guesses(&link);
        close_link(&link);
    }
}

int run_bad_signal_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sample_that_is_no_number_is_reported_and_counts_as_zero),
        cmocka_unit_test(a_huge_observation_does_not_spoil_the_rest),
        cmocka_unit_test(singular_and_zero_channels_work),
    };
    return cmocka_run_group_tests_name("bad signals", tests, NULL, NULL);
}
