/* A run on the caller's own matrices weighs all of them, and its interval is honest. */
#include "rig.h"

#include "core/random.h"

enum {
    SEEDS = 100,
    MOST_MATRICES = 10000,
};

typedef enum list_kind {
    ONES_THEN_HALVES,
    SLOW_TRACE,
    SORTED,
    ONE_DEEP_FADE,
    INDEPENDENT,
    LIST_KINDS
} list_kind;

typedef struct gain_list {
    size_t count;
    float pairs[2 * MOST_MATRICES];
} gain_list;

static double gain_at(list_kind kind, double place, random_stream *stream)
{
    switch (kind) {
    case ONES_THEN_HALVES:
        return place < 0.5 ? 1 : 0.5;
    case SLOW_TRACE:
        return 1 + 0.6 * sin(5 * place);
    case SORTED:
        return sqrt(-log(place)); /* Rayleigh's quantiles, the best first */
    case ONE_DEEP_FADE:
        return place > 0.999 ? 0 : 1;
    default:
        return sqrt(-log(random_uniform(stream)));
    }
}

static const gain_list *make_list(list_kind kind)
{
    static gain_list list;
    random_stream stream = random_open(1, RANDOM_ANALYSIS, 0);
    list.count = kind == INDEPENDENT ? MOST_MATRICES : 1000;
    for (size_t m = 0; m < list.count; m++)
        list.pairs[2 * m] = (float)gain_at(kind, ((double)m + 0.5) / (double)list.count, &stream);
    return &list;
}

static double bpsk_ser(const gain_list *list, double ebn0_db)
{
    double power = 0;
    double ser = 0;
    for (size_t m = 0; m < list->count; m++)
        power += pow(list->pairs[2 * m], 2) / (double)list->count;
    for (size_t m = 0; m < list->count; m++)
        ser += qpsk_awgn_ber(ebn0_db + 10 * log10(pow(list->pairs[2 * m], 2) / power)) / (double)list->count;
    return ser;
}

static pskh_simulation *bpsk_on(const gain_list *list, uint32_t hold)
{
    pskh_constellation *points = NULL;
    pskh_channel *channel = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, 1, 2));
    assert_ok(pskh_channel_create_sequence(&channel, 1, 1, list->pairs, list->count, 1));
    assert_ok(pskh_channel_set_hold(channel, hold));
    pskh_simulation *simulation = assemble(make_modulator(RRC, points, 4), channel, NULL);
    pskh_constellation_destroy(points);
    return simulation;
}

static bool holds(pskh_error_rates rates, double ser)
{
    return rates.ser_low <= ser && ser <= rates.ser_high && rates.ber_low <= ser && ser <= rates.ber_high;
}

TEST(a_run_weighs_the_second_half_of_a_list_too)
{
    const gain_list *list = make_list(ONES_THEN_HALVES);
    pskh_simulation *simulation = bpsk_on(list, 0);
    const pskh_error_rates rates = run(simulation, 0);
    assert_near(bpsk_ser(list, 0), 0.1112, 1e-4);
    assert_near(rates.ser, 0.1112, 4 * sqrt(0.1112 / (double)rates.symbols));
    assert_int_equal(rates.frames, 1000);
    assert_near(rates.sequence_coverage, 1, 0);
    pskh_simulation_destroy(simulation);
}

TEST(intervals_hold_the_closed_form_for_any_list_and_hold)
{
    static const uint32_t holds_in_symbols[] = {0, 1, 10};
    if (IS_SLOW_BUILD)
        skip();
    for (size_t variant = 0; variant < LIST_KINDS * COUNT_OF(holds_in_symbols); variant++) {
        const list_kind kind = (list_kind)(variant % LIST_KINDS);
        const gain_list *list = make_list(kind);
        const double ebn0_db = kind == ONE_DEEP_FADE ? 8 : 0;
        const double ser = bpsk_ser(list, ebn0_db);
        pskh_simulation *simulation = bpsk_on(list, holds_in_symbols[variant / LIST_KINDS]);
        assert_ok(pskh_simulation_set_frame_length(simulation, kind == INDEPENDENT ? 20 : 50));
        assert_ok(pskh_simulation_set_precision(simulation, kind == ONE_DEEP_FADE ? 0.5 : 0.1));
        int held = 0;
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            assert_ok(pskh_simulation_set_seed(simulation, seed));
            const pskh_error_rates rates = run(simulation, ebn0_db);
            assert_int_equal(rates.frames % list->count, 0);
            held += holds(rates, ser);
        }
        assert_in_range(held, SEEDS * 9 / 10, SEEDS);
        pskh_simulation_destroy(simulation);
    }
}

TEST(a_run_on_a_part_of_the_list_says_so_and_allows_for_the_rest)
{
    const gain_list *list = make_list(ONES_THEN_HALVES);
    pskh_simulation *simulation = bpsk_on(list, 0);
    assert_ok(pskh_simulation_set_max_frames(simulation, 128));
    pskh_error_rates rates = run(simulation, 0);
    assert_near(rates.sequence_coverage, 0.128, 1e-15);
    assert_true(rates.ser < 0.05 && holds(rates, 0.1112) && rates.ser_high > 0.872);

    pskh_operating_point point = {.size = sizeof point};
    assert_ok(pskh_simulation_required_ebn0(simulation, 0.01, &point));
    assert_near(point.ebn0_high_db, 100, 0);

    /* A limit leaves room for one pass, but a fixed length gives the first half twice the weight. */
    assert_ok(pskh_simulation_set_max_frames(simulation, 1500));
    assert_ok(pskh_simulation_set_precision(simulation, 1e-3));
    assert_int_equal(run(simulation, 0).frames, 1000);
    assert_ok(pskh_simulation_set_precision(simulation, 0));
    rates = run(simulation, 0);
    assert_int_equal(rates.frames, 1500);
    assert_true(rates.sequence_coverage == 1 && rates.ser < 0.1 && holds(rates, 0.1112));
    pskh_simulation_destroy(simulation);
}

TEST(merged_ranges_cover_each_matrix_once_however_often_they_meet_it)
{
    pskh_simulation *simulation = bpsk_on(make_list(SLOW_TRACE), 0);
    pskh_error_rates total = run_frames(simulation, 0, 950, 100);
    const pskh_error_rates again = run_frames(simulation, 0, 2000, 80);
    assert_near(total.sequence_coverage, 0.1, 1e-15);
    assert_ok(pskh_error_rates_merge(&total, &again));
    assert_near(total.sequence_coverage, 0.13, 1e-15);
    assert_near(run_frames(simulation, 0, 5, 0).sequence_coverage, 0, 0);
    pskh_simulation_destroy(simulation);
}

TEST(the_default_limit_makes_room_for_a_whole_pass)
{
    pskh_simulation *simulation = bpsk_on(make_list(SORTED), 0);
    assert_ok(pskh_simulation_set_frame_length(simulation, 1000000));
    assert_non_null(strstr(pskh_simulation_description(simulation), "max_frames 1000\n"));
    pskh_simulation_destroy(simulation);
}

TEST(threads_and_a_callers_steps_give_the_same_counts_on_a_list)
{
    pskh_simulation *simulation = bpsk_on(make_list(SORTED), 10);
    assert_ok(pskh_simulation_set_frame_length(simulation, 30));
    const pskh_error_rates whole = run(simulation, 10);
    assert_true(whole.frames > 1000);

    pskh_error_rates total = {.size = sizeof total};
    uint64_t count = 0;
    do {
        const pskh_error_rates part = run_frames(simulation, 10, total.frames, count < 77 ? count : 77);
        assert_ok(pskh_error_rates_merge(&total, &part));
        assert_ok(pskh_simulation_next_frames(simulation, &total, &count, NULL));
    } while (count > 0);
    assert_same_rates(total, whole);
    assert_ok(pskh_simulation_set_threads(simulation, 3));
    assert_same_rates(run(simulation, 10), whole);
    pskh_simulation_destroy(simulation);
}

TEST(the_required_ebn0_is_that_of_the_whole_list)
{
    const gain_list *list = make_list(SORTED);
    pskh_simulation *simulation = bpsk_on(list, 0);
    pskh_operating_point point = {.size = sizeof point};
    assert_ok(pskh_simulation_required_ebn0(simulation, bpsk_ser(list, 7.3), &point));
    assert_true(point.ebn0_low_db < 7.3 && 7.3 < point.ebn0_high_db);
    assert_true(point.ebn0_high_db - point.ebn0_low_db < 1.5);
    pskh_simulation_destroy(simulation);
}

TEST(the_capacity_is_that_of_the_whole_list_for_any_number_of_samples)
{
    static const uint64_t samples[] = {100, 1500, 0};
    const gain_list *list = make_list(ONES_THEN_HALVES);
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_sequence(&channel, 1, 1, list->pairs, list->count, 1));
    for (size_t s = 0; s < COUNT_OF(samples); s++) {
        pskh_information_rate rate = {.size = sizeof rate};
        assert_ok(pskh_gaussian_capacity(channel, 1, samples[s], NULL, NULL, &rate));
        assert_near(rate.bits, (log2(2) + log2(1.25)) / 2, 4 * rate.standard_error);
    }
    pskh_channel_destroy(channel);
}

int test_sequences(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_weighs_the_second_half_of_a_list_too),
        cmocka_unit_test(intervals_hold_the_closed_form_for_any_list_and_hold),
        cmocka_unit_test(a_run_on_a_part_of_the_list_says_so_and_allows_for_the_rest),
        cmocka_unit_test(merged_ranges_cover_each_matrix_once_however_often_they_meet_it),
        cmocka_unit_test(the_default_limit_makes_room_for_a_whole_pass),
        cmocka_unit_test(threads_and_a_callers_steps_give_the_same_counts_on_a_list),
        cmocka_unit_test(the_required_ebn0_is_that_of_the_whole_list),
        cmocka_unit_test(the_capacity_is_that_of_the_whole_list_for_any_number_of_samples),
    };
    return cmocka_run_group_tests_name("sequences", tests, NULL, NULL);
}
