/* Through a user's channel and noise, a link has the error rate of its simulation. */
#include "rig.h"

enum {
    FRAMES = IS_SLOW_BUILD ? 40 : 400
};

/* One channel for all frames, so that the rates are steep in the Eb/N0, and a small loss shows. */
static const float echoes[2][2 * RX * TX] = {{1, 0, 0.7F, 0.2F, 0.6F, 0.1F, 0.3F, 0.9F},
                                             {0.4F, 0.2F, 0, 0.6F, 0.5F, 0, -0.3F, 0.2F}};
static const double delays[] = {0, 2};

static uint8_t sent[MOST_BITS], decided[MOST_BITS];
static float samples[2 * TX * MOST_SAMPLES], received[2 * RX * MOST_SAMPLES];

static double n0_for(const pskh_link *link, size_t paths, double ebn0_db)
{
    double gain = 0;
    for (size_t i = 0; i < paths * COUNT_OF(echoes[0]); i++)
        gain += pow(echoes[i / COUNT_OF(echoes[0])][i % COUNT_OF(echoes[0])], 2) / TX;
    return gain * pskh_link_bit_energy(link) / pow(10, ebn0_db / 10);
}

static double own_bler(pskh_link *link, recipe stages, size_t paths, double ebn0_db)
{
    const double n0 = n0_for(link, paths, ebn0_db);
    const pskh_channel_state channel = {sizeof channel,
                                        RX,
                                        (uint32_t)paths,
                                        stages.training == TOLD ? echoes[0] : NULL,
                                        paths > 1 ? delays : NULL,
                                        .n0 = n0};
    size_t wrong = 0, count = 0, written = 0;
    for (size_t frame = 0; frame < FRAMES; frame++) {
        draw_bits(sent, stages.k);
        assert_ok(pskh_link_transmit(link, sent, stages.k, samples, MOST_SAMPLES, &count));
        count = propagate(received, samples, count, echoes[0], paths, 2 * (size_t)PERIOD, n0);
        assert_ok(
            pskh_link_receive(link, received, count, &channel, decided, MOST_BITS, &written, NULL, NULL));
        wrong += count_differences(sent, decided, stages.k) > 0;
    }
    return (double)wrong / FRAMES;
}

static pskh_simulation *simulate(const pskh_link *link, size_t paths)
{
    pskh_channel *channel = NULL;
    pskh_simulation *simulation = NULL;
    assert_ok(paths == 1 ? pskh_channel_create_fixed(&channel, TX, RX, echoes[0], 1)
                         : pskh_channel_create_from_paths(&channel, TX, RX, echoes[0], delays, 2, 1, 1, 1));
    assert_ok(pskh_simulation_create_from_link(&simulation, link, channel));
    assert_ok(pskh_simulation_set_threads(simulation, 1));
    pskh_channel_destroy(channel);
    return simulation;
}

TEST(coded_links_have_the_bler_of_their_simulation)
{
    static const struct {
        recipe stages;
        size_t paths;
        double ebn0_db;
    } cases[] = {
        {{RRC, TOLD, 300, 600, .demappings = 6}, 1, 2.8},
        {{SI, TOLD, 300, 601, .evm_db = -15, .backoff_db = 3}, 1, 5},
        {{T2, PILOTS, .k = 300, .n = 600}, 1, 4.5},
        {{RRC, TOLD, .k = 300, .n = 600}, 2, 3.7},
        {{RRC, PATH_PILOTS, .k = 300, .n = 600}, 2, 4.4},
        {{RRC, SYNCHRONIZED, .k = 300, .n = 600, .demappings = 3}, 2, 4.3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pskh_link *link = make_link(cases[i].stages);
        pskh_simulation *simulation = simulate(link, cases[i].paths);
        pskh_error_rates rates = {.size = sizeof rates};
        assert_ok(pskh_simulation_run_frames(simulation, cases[i].ebn0_db, 0, FRAMES, &rates));
        const double bler = own_bler(link, cases[i].stages, cases[i].paths, cases[i].ebn0_db);
        assert_true(IS_SLOW_BUILD || (rates.bler > 0.2 && rates.bler < 0.7));
        assert_near(bler, rates.bler, 4 * sqrt(2 * rates.bler * (1 - rates.bler) / FRAMES));
        pskh_simulation_destroy(simulation);
        pskh_link_destroy(link);
    }
}

TEST(vectors_of_qpsk_have_the_ber_of_the_closed_form)
{
    static const float identity[2 * RX * TX] = {1, 0, 0, 0, 0, 0, 1, 0};
    const size_t frames = 10;
    pskh_link *link = make_link((recipe){.scheme = T2});
    const pskh_channel_state channel = {sizeof channel, RX, .matrices = identity};
    size_t wrong = 0, count = 0, written = 0;
    for (size_t frame = 0; frame < frames; frame++) {
        draw_bits(sent, MOST_BITS);
        assert_ok(pskh_link_map(link, sent, MOST_BITS, samples, MOST_SAMPLES, &count));
        propagate(received, samples, count, identity, 1, 0, pskh_link_bit_energy(link));
        assert_ok(pskh_link_demap(link, received, count, &channel, decided, MOST_BITS, &written, NULL, NULL));
        wrong += count_differences(sent, decided, MOST_BITS);
    }
    const double ber = erfc(1) / 2, bits = (double)frames * MOST_BITS;
    assert_near((double)wrong / bits, ber, 4 * sqrt(ber / bits));
    pskh_link_destroy(link);
}

TEST(exact_llrs_carry_the_bicm_capacity_and_max_log_ones_less)
{
    pskh_link *link = make_link((recipe){.scheme = RRC});
    pskh_constellation *points = NULL;
    pskh_channel *channel = NULL;
    pskh_information_rate capacity = {.size = sizeof capacity}, rates[2] = {capacity, capacity};
    assert_ok(pskh_constellation_create_papsk(&points, TX, 1 << LABEL_BITS));
    assert_ok(pskh_channel_create_fixed(&channel, TX, RX, echoes[0], 2));
    assert_ok(pskh_bicm_capacity(points, channel, n0_for(link, 1, 0), 20000, NULL, NULL, &capacity));
    for (int max_log = 0; max_log < 2; max_log++) {
        assert_ok(pskh_link_set_max_log(link, max_log));
        pskh_simulation *simulation = simulate(link, 1);
        assert_ok(pskh_simulation_llr_rate(simulation, 0, 20000, &rates[max_log]));
        pskh_simulation_destroy(simulation);
    }
    assert_near(rates[0].bits, capacity.bits, 4 * hypot(rates[0].standard_error, capacity.standard_error));
    assert_true(rates[0].standard_error < 0.02);
    assert_true(rates[1].bits < rates[0].bits); /* in the same noise */
    pskh_channel_destroy(channel);
    pskh_constellation_destroy(points);
    pskh_link_destroy(link);
}

/* With a ramp or a gap in it, the power would be lower. */
TEST(a_measurement_has_just_the_symbols_of_the_data)
{
    pskh_link *link = make_link((recipe){RRC, PATH_PILOTS, .backoff_db = 3});
    pskh_meter *meter = NULL;
    assert_ok(pskh_meter_create(&meter, TX));
    assert_ok(pskh_link_measure(link, 300, 1, PSKH_PEAK_SEARCH_DEFAULT, meter, NULL, NULL, NULL));
    assert_int_equal(pskh_meter_samples(meter), 300 * PERIOD);
    assert_near(pskh_meter_mean_power(meter) * PERIOD / LABEL_BITS / pskh_link_bit_energy(link), 1, 0.01);
    pskh_meter_destroy(meter);
    pskh_link_destroy(link);
}

TEST(a_held_flat_channel_takes_any_pilots_and_a_burst_that_it_outlasts)
{
    pskh_link *trained = make_link((recipe){RRC, .training = PATH_PILOTS});
    pskh_link *synchronized = make_link((recipe){RRC, .training = SYNCHRONIZED});
    pskh_channel *channel = NULL;
    pskh_simulation *simulation = NULL;
    assert_ok(pskh_channel_create_rayleigh(&channel, TX, RX, 1));
    assert_ok(pskh_channel_set_hold(channel, 10));
    assert_refused(pskh_simulation_create_from_link(&simulation, synchronized, channel),
                   PSKH_ERROR_UNSUPPORTED, "burst of 231 symbols");
    for (int i = 0; i < 2; i++) {
        pskh_error_rates rates = {.size = sizeof rates};
        assert_ok(pskh_channel_set_hold(channel, i ? 231 : 10));
        assert_ok(pskh_simulation_create_from_link(&simulation, i ? synchronized : trained, channel));
        assert_ok(pskh_simulation_run_frames(simulation, 40, 0, 20, &rates));
        assert_int_equal(rates.symbol_errors, 0);
        pskh_simulation_destroy(simulation);
    }
    pskh_channel_destroy(channel);
    pskh_link_destroy(synchronized);
    pskh_link_destroy(trained);
}

int test_rates(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(coded_links_have_the_bler_of_their_simulation),
        cmocka_unit_test(vectors_of_qpsk_have_the_ber_of_the_closed_form),
        cmocka_unit_test(exact_llrs_carry_the_bicm_capacity_and_max_log_ones_less),
        cmocka_unit_test(a_measurement_has_just_the_symbols_of_the_data),
        cmocka_unit_test(a_held_flat_channel_takes_any_pilots_and_a_burst_that_it_outlasts),
    };
    return cmocka_run_group_tests_name("rates", tests, NULL, NULL);
}
