/* Links with an equaliser or a synchroniser. */
#include "rig.h"

static const pskh_offsets unknown = {
    .size = sizeof unknown, .delay = 100, .carrier = 0.05, .clock_ppm = 100, .dc_real = 0.3, .random = 1};

static pskh_channel *equal_paths(uint32_t antennas, uint32_t paths)
{
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_multipath(&channel, antennas, antennas, (const double[]){0, 1, 2},
                                            (const double[]){0, 0, 0}, paths, 1));
    return channel;
}

static pskh_channel *offset(pskh_channel *channel)
{
    assert_ok(pskh_channel_set_offsets(channel, &unknown));
    return channel;
}

static pskh_simulation *catalog_link(scheme kind, pskh_channel *channel)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_catalog(&points, 3, 64, 1));
    pskh_simulation *simulation = assemble(make_modulator(kind, points, 4), channel, NULL);
    pskh_constellation_destroy(points);
    assert_ok(pskh_simulation_set_frame_length(simulation, 256));
    return simulation;
}

static pskh_error_rates run_once(pskh_simulation *simulation, double ebn0_db, uint64_t frames)
{
    const pskh_error_rates rates = run_frames(simulation, ebn0_db, 0, frames);
    pskh_simulation_destroy(simulation);
    return rates;
}

TEST(one_path_has_the_error_rate_of_flat_fading)
{
    pskh_channel *late = NULL;
    assert_ok(pskh_channel_create_multipath(&late, 1, 2, (const double[]){1.3}, (const double[]){0}, 1, 1));
    const pskh_error_rates rates =
        run_once(assemble(make_qpsk(RRC, 1, 4), late, NULL), 6, IS_SLOW_BUILD ? 300 : 4000);
    assert_ser(rates, qpsk_rayleigh_ser(6, 2));
}

/* No receiver beats one that knows the interference, which has the diversity of three branches. */
TEST(three_paths_come_within_a_decibel_or_two_of_the_matched_filter_bound)
{
    const pskh_error_rates rates =
        run_once(assemble(make_qpsk(RRC, 1, 4), equal_paths(1, 3), NULL), 8, IS_SLOW_BUILD ? 300 : 4000);
    const double width = rates.ber_high - rates.ber_low;
    assert_true(rates.ber > qpsk_rayleigh_ber(8, 3) - width && rates.ber < qpsk_rayleigh_ber(6.5, 3) + width);
}

/* A linear equaliser has 1.4e-2 at 12 dB. */
TEST(the_reference_link_meets_its_error_rates_and_has_no_floor)
{
    if (IS_SLOW_BUILD)
        skip();
    const pskh_error_rates rrc = run_once(catalog_link(RRC, equal_paths(3, 3)), 10.5, 3000);
    const pskh_error_rates si = run_once(catalog_link(SI, equal_paths(3, 3)), 12, 3000);
    assert_true(rrc.ser_low < 1e-3 && si.ser_low < rrc.ser_high);
    assert_true(run_once(catalog_link(RRC, equal_paths(3, 3)), 12, 1000).ser_high < 1.5e-3);
    for (scheme kind = RRC; kind < SCHEMES; kind++) {
        pskh_simulation *simulation = catalog_link(kind, equal_paths(3, 3));
        assert_ok(pskh_simulation_set_frame_length(simulation, 2000));
        assert_true(run_once(simulation, 50, 50).ser < 1e-4);
    }
}

TEST(the_equalizer_follows_doppler)
{
    pskh_channel *channel = equal_paths(3, 3);
    assert_ok(pskh_channel_set_doppler(channel, 1e-3));
    assert_true(run_once(catalog_link(RRC, channel), 50, IS_SLOW_BUILD ? 4 : 100).ser < 1e-4);
}

/* The frames are the same, so that few are enough to rank the receivers. */
TEST(more_pilots_come_closer_to_the_known_channel)
{
    const uint32_t lengths[] = {16, 32, 128};
    const uint64_t frames = IS_SLOW_BUILD ? 20 : 100;
    const double known = run_once(assemble(make_qpsk(SI, 2, 4), equal_paths(2, 3), NULL), 6, frames).ser;
    double before = 1;
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        pskh_modulator *modulator = make_qpsk(SI, 2, 4);
        pskh_estimator *estimator = NULL;
        assert_ok(pskh_estimator_create_ls(&estimator, modulator, lengths[i]));
        pskh_simulation *simulation = assemble(modulator, equal_paths(2, 3), NULL);
        assert_ok(pskh_simulation_set_estimator(simulation, estimator));
        pskh_estimator_destroy(estimator);
        const double ser = run_once(simulation, 6, frames).ser;
        assert_true(ser < before && ser > known);
        before = ser;
    }
    assert_true(before < 1.3 * known);
}

static pskh_error_rates run_coded(pskh_channel *channel, uint32_t demappings, double ebn0_db)
{
    pskh_code *code = NULL;
    pskh_simulation *simulation = catalog_link(RRC, channel);
    assert_ok(pskh_code_create_nr_ldpc(&code, 5500, 11000));
    assert_ok(pskh_simulation_set_code(simulation, code, PSKH_INTERLEAVER_RANDOM, demappings));
    pskh_code_destroy(code);
    return run_once(simulation, ebn0_db, IS_SLOW_BUILD ? 3 : 100);
}

/* Both receivers meet the same channels. */
TEST(a_coded_link_loses_little_by_synchronising)
{
    assert_true(run_coded(offset(make_rayleigh(3, 3)), 1, 6.5).bler <=
                run_coded(make_rayleigh(3, 3), 1, 5.5).bler);
    assert_true(run_coded(offset(equal_paths(3, 3)), 3, 6.5).bler <= run_coded(equal_paths(3, 3), 3, 5).bler);
}

/* The preamble alone shows too few of these paths, and loses over 2 dB. */
TEST(decisions_make_up_for_a_short_preamble_on_a_dense_profile)
{
    if (IS_SLOW_BUILD)
        skip();
    pskh_channel *told = NULL, *blind = NULL;
    assert_ok(pskh_channel_create_tdl(&told, 3, 3, PSKH_TDL_C, 1, 1));
    assert_ok(pskh_channel_clone(&blind, told));
    assert_true(run_coded(offset(blind), 3, 6.5).bler <= run_coded(told, 3, 5).bler);
}

/* A fit that trusts the front end alone stops at the first of these paths in several frames. */
TEST(close_paths_are_found_under_a_wide_pulse)
{
    pskh_constellation *points = NULL;
    pskh_channel *channel = NULL;
    assert_ok(pskh_constellation_create_qam(&points, 1, 4096));
    assert_ok(pskh_channel_create_tdl(&channel, 1, 1, PSKH_TDL_A, 0.3, 1));
    pskh_simulation *simulation = assemble(make_modulator(SINC2, points, 4), offset(channel), NULL);
    pskh_constellation_destroy(points);
    assert_true(run_once(simulation, 80, IS_SLOW_BUILD ? 4 : 150).ser < 5e-3);
}

TEST(the_decoder_helps_the_equalizer)
{
    if (IS_SLOW_BUILD)
        skip();
    assert_true(run_coded(equal_paths(3, 3), 3, 5).bler < run_coded(equal_paths(3, 3), 1, 5.7).bler);
}

TEST(a_missed_burst_counts_as_lost)
{
    const pskh_error_rates rates = run_once(qpsk_on(offset(make_awgn(1))), -30, 10);
    assert_true(rates.symbols == 1000 && rates.symbol_errors == rates.symbols);
    assert_near(rates.ber, 0.5, 0);
}

TEST(the_counts_do_not_depend_on_the_threads)
{
    pskh_simulation *simulation = assemble(make_qpsk(T2, 2, 4), offset(equal_paths(2, 3)), NULL);
    const pskh_error_rates alone = run_frames(simulation, 5, 3, 12);
    assert_true(alone.symbol_errors > 0 && alone.ser < 0.5);
    assert_ok(pskh_simulation_set_threads(simulation, 3));
    assert_same_rates(run_frames(simulation, 5, 3, 12), alone);
    pskh_simulation_destroy(simulation);
}

TEST(what_does_not_combine_is_refused_with_the_reason)
{
    pskh_modulator *modulator = make_qpsk(RRC, 2, 4);
    pskh_estimator *estimator = NULL;
    assert_ok(pskh_estimator_create_ls(&estimator, modulator, 32));
    pskh_simulation *synchronized = assemble(modulator, offset(make_rayleigh(2, 2)), NULL);
    pskh_simulation *equalized = assemble(make_qpsk(RRC, 2, 4), equal_paths(2, 3), NULL);
    assert_refused(pskh_simulation_set_importance_sampling(equalized, 1), PSKH_ERROR_UNSUPPORTED,
                   "multipath");
    assert_refused(pskh_simulation_set_importance_sampling(synchronized, 1), PSKH_ERROR_UNSUPPORTED,
                   "offsets");
    assert_refused(pskh_simulation_set_estimator(synchronized, estimator), PSKH_ERROR_UNSUPPORTED,
                   "estimates the channel itself");
    assert_refused(pskh_simulation_set_frame_length(equalized, 100001), PSKH_ERROR_LIMIT, "100000");
    assert_int_equal(run_once(synchronized, 30, 2).symbols + run_once(equalized, 30, 2).symbols, 400);
    pskh_estimator_destroy(estimator);
}

int test_multipath(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_path_has_the_error_rate_of_flat_fading),
        cmocka_unit_test(three_paths_come_within_a_decibel_or_two_of_the_matched_filter_bound),
        cmocka_unit_test(the_reference_link_meets_its_error_rates_and_has_no_floor),
        cmocka_unit_test(the_equalizer_follows_doppler),
        cmocka_unit_test(more_pilots_come_closer_to_the_known_channel),
        cmocka_unit_test(a_coded_link_loses_little_by_synchronising),
        cmocka_unit_test(decisions_make_up_for_a_short_preamble_on_a_dense_profile),
        cmocka_unit_test(close_paths_are_found_under_a_wide_pulse),
        cmocka_unit_test(the_decoder_helps_the_equalizer),
        cmocka_unit_test(a_missed_burst_counts_as_lost),
        cmocka_unit_test(the_counts_do_not_depend_on_the_threads),
        cmocka_unit_test(what_does_not_combine_is_refused_with_the_reason),
    };
    return cmocka_run_group_tests_name("multipath", tests, NULL, NULL);
}
