/* Amplifiers, estimated channels and channels that change, within a simulation. */
#include "rig.h"

static pskh_simulation *make_moving_link(scheme kind, double doppler)
{
    pskh_channel *channel = make_rayleigh(1, 2);
    assert_ok(pskh_channel_set_doppler(channel, doppler));
    return assemble(make_qpsk(kind, 1, 4), channel, NULL);
}

static void use_pilots(pskh_simulation *simulation, scheme kind, uint32_t antennas, uint32_t pilots)
{
    pskh_modulator *modulator = make_qpsk(kind, antennas, 4);
    pskh_estimator *estimator = NULL;
    assert_ok(pskh_estimator_create_ls(&estimator, modulator, pilots));
    assert_ok(pskh_simulation_set_estimator(simulation, estimator));
    pskh_estimator_destroy(estimator);
    pskh_modulator_destroy(modulator);
}

TEST(a_receiver_that_knows_h_follows_fast_fading)
{
    pskh_simulation *simulation = make_moving_link(RRC, 0.03);
    const pskh_error_rates rates = run_frames(simulation, 8, 0, 600);
    assert_ser(rates, qpsk_rayleigh_ser(8, 2));
    assert_refused(pskh_simulation_set_importance_sampling(simulation, 1), PSKH_ERROR_UNSUPPORTED, "Doppler");
    pskh_simulation_destroy(simulation);
}

TEST(doppler_makes_a_waveform_interfere_with_itself_only_when_it_is_fast)
{
    for (int fast = 0; fast <= 1; fast++) {
        pskh_simulation *simulation = make_moving_link(RRC, fast ? 0.3 : 0.02);
        assert_ok(pskh_simulation_set_waveform(simulation, 1));
        const pskh_error_rates rates = run_frames(simulation, 14, 0, 1000);
        if (fast)
            assert_true(rates.ser_low > 2 * qpsk_rayleigh_ser(14, 2));
        else
            assert_ser(rates, qpsk_rayleigh_ser(14, 2));
        pskh_simulation_destroy(simulation);
    }
}

TEST(each_symbol_meets_its_own_matrix_on_both_paths)
{
    /* Each step turns the phase by 90°, so a receiver that is one symbol off is wrong at every step. */
    static const float turns[] = {1, 0, 0, 1, -1, 0, 0, -1};
    for (int variant = 0; variant < 2 * SCHEMES; variant++) {
        pskh_channel *channel = NULL;
        assert_ok(pskh_channel_create_sequence(&channel, 1, 1, turns, 4, 1));
        assert_ok(pskh_channel_set_hold(channel, 5));
        pskh_simulation *simulation = assemble(make_qpsk((scheme)(variant / 2), 1, 8), channel, NULL);
        assert_ok(pskh_simulation_set_waveform(simulation, variant % 2));
        assert_ok(pskh_simulation_set_frame_length(simulation, 600));
        assert_int_equal(run_frames(simulation, 40, 0, 3).symbol_errors, 0);
        pskh_simulation_destroy(simulation);
    }
}

TEST(a_receive_filter_may_be_much_longer_than_the_pulse)
{
    /* The whitening filter of this pulse rings for many symbols. */
    static const double taps[] = {0.4, 1, 0.4};
    static const float turns[] = {1, 0, 0, 1};
    static const uint32_t lengths[] = {1, 512, 513, 1024};
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, 1, 4));
    for (size_t variant = 0; variant < 2 * COUNT_OF(lengths); variant++) {
        pskh_modulator *modulator = NULL;
        pskh_channel *channel = NULL;
        assert_ok(pskh_modulator_create_from_pulse(&modulator, points, taps, COUNT_OF(taps), 1));
        assert_ok(pskh_channel_create_sequence(&channel, 1, 1, turns, 2, 1));
        assert_ok(pskh_channel_set_hold(channel, variant % 2));
        pskh_simulation *simulation = assemble(modulator, channel, NULL);
        assert_ok(pskh_simulation_set_waveform(simulation, 1));
        assert_ok(pskh_simulation_set_frame_length(simulation, lengths[variant / 2]));
        assert_int_equal(run_frames(simulation, 40, 0, 2).symbol_errors, 0);
        pskh_simulation_destroy(simulation);
    }
    pskh_constellation_destroy(points);
}

/* The pulse reaches 5 periods beyond its symbol, and its whitened response 10. */
TEST(a_held_channel_may_step_in_the_tail_of_a_whitened_pulse)
{
    static const double taps[] = {0.9, 0, 0, 0, 0, 1, 0, 0, 0, 0, -0.9};
    static const float turns[] = {1, 0, -1, 0};
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, 1, 2));
    const uint64_t frames = IS_SLOW_BUILD ? 1000 : 20000;
    double errors[2];
    for (int waveform = 0; waveform <= 1; waveform++) {
        pskh_modulator *modulator = NULL;
        pskh_channel *channel = NULL;
        assert_ok(pskh_modulator_create_from_pulse(&modulator, points, taps, COUNT_OF(taps), 1));
        assert_ok(pskh_channel_create_sequence(&channel, 1, 1, turns, 2, 1));
        assert_ok(pskh_channel_set_hold(channel, 2 + 8));
        pskh_simulation *simulation = assemble(modulator, channel, NULL);
        assert_ok(pskh_simulation_set_waveform(simulation, waveform));
        assert_ok(pskh_simulation_set_frame_length(simulation, 2));
        errors[waveform] = (double)run_frames(simulation, 2, 0, frames).symbol_errors;
        pskh_simulation_destroy(simulation);
    }
    assert_true(errors[0] > (double)frames / 40);
    assert_near(errors[1], errors[0], 4 * sqrt(2 * errors[0]));
    pskh_constellation_destroy(points);
}

TEST(an_estimate_from_pilots_costs_what_theory_says)
{
    /* With Gaussian errors, H and its estimate have the correlation ρ² = 1/(1 + N0/pilots). QPSK then behaves
     * as with a known H and the Eb/N0 γ·ρ²/(1 + 2γ·(1 − ρ²)). */
    const double gamma = 10;
    for (int variant = 0; variant < 4; variant++) {
        const uint32_t pilots = variant / 2 ? 8 : 2;
        pskh_simulation *simulation = qpsk_on(make_rayleigh(1, 1));
        use_pilots(simulation, RRC, 1, pilots);
        assert_ok(pskh_simulation_set_waveform(simulation, variant % 2));
        assert_ok(pskh_simulation_set_frame_length(simulation, 20));
        const double square = 1 / (1 + 1 / (2 * gamma * pilots));
        const pskh_error_rates rates = run_frames(simulation, 10, 0, variant % 2 ? 8000 : 30000);
        assert_ber(rates, qpsk_rayleigh_ber(10 * log10(gamma * square / (1 + 2 * gamma * (1 - square))), 1));
        pskh_simulation_destroy(simulation);
    }
}

TEST(pilots_serve_every_modulator_until_the_channel_moves_too_fast_to_follow)
{
    for (scheme kind = RRC; kind < SCHEMES; kind++)
        for (int fast = 0; fast <= 1; fast++) {
            pskh_simulation *simulation = make_moving_link(kind, fast ? 0.2 : 1e-6);
            use_pilots(simulation, kind, 1, 600);
            assert_ok(pskh_simulation_set_waveform(simulation, kind % 2));
            const pskh_error_rates rates = run_frames(simulation, 40, 0, IS_SLOW_BUILD ? 3 : 10);
            assert_true(fast ? rates.ser > 0.5 : rates.ser == 0);
            pskh_simulation_destroy(simulation);
        }
}

TEST(an_amplifier_costs_nothing_at_a_high_backoff_and_much_in_saturation)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_qam(&points, 1, 16));
    pskh_modulator *modulator = make_modulator(RRC, points, 4);
    pskh_amplifier *amplifiers[2] = {NULL};
    assert_ok(pskh_amplifier_create_limiter(&amplifiers[0], modulator, PSKH_ARRANGEMENT_PER_ANTENNA, 20));
    assert_ok(pskh_amplifier_create_limiter(&amplifiers[1], modulator, PSKH_ARRANGEMENT_PER_ANTENNA, -10));
    pskh_simulation *simulation = assemble(modulator, make_awgn(1), NULL);

    assert_ok(pskh_simulation_set_amplifier(simulation, amplifiers[0]));
    const pskh_error_rates linear = run_frames(simulation, 10, 0, 200);
    assert_ok(pskh_simulation_set_amplifier(simulation, amplifiers[1]));
    assert_true(run_frames(simulation, 10, 0, 200).ser > 10 * linear.ser);
    assert_ok(pskh_simulation_set_amplifier(simulation, NULL));
    assert_ok(pskh_simulation_set_waveform(simulation, 1));
    assert_int_equal(run_frames(simulation, 10, 0, 200).bit_errors, linear.bit_errors);

    pskh_simulation_destroy(simulation);
    pskh_amplifier_destroy(amplifiers[0]);
    pskh_amplifier_destroy(amplifiers[1]);
    pskh_constellation_destroy(points);
}

TEST(the_receiver_allows_for_an_amplifiers_gain_and_phase)
{
    /* The tube loses 6 dB and turns the phase by 22°. What is left is a little distortion. */
    pskh_modulator *modulator = make_qpsk(RRC, 1, 4);
    pskh_amplifier *tube = NULL;
    assert_ok(pskh_amplifier_create_saleh(&tube, modulator, PSKH_ARRANGEMENT_SUM_POWER, 0, 3.476, 7.905));
    pskh_simulation *simulation = assemble(modulator, make_awgn(1), NULL);
    assert_ok(pskh_simulation_set_amplifier(simulation, tube));
    const pskh_error_rates rates = run_frames(simulation, 4, 0, 500);
    assert_true(rates.ber_low > qpsk_awgn_ber(4) && rates.ber_high < qpsk_awgn_ber(3));
    pskh_simulation_destroy(simulation);
    pskh_amplifier_destroy(tube);
}

int test_impairments(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_receiver_that_knows_h_follows_fast_fading),
        cmocka_unit_test(doppler_makes_a_waveform_interfere_with_itself_only_when_it_is_fast),
        cmocka_unit_test(each_symbol_meets_its_own_matrix_on_both_paths),
        cmocka_unit_test(a_receive_filter_may_be_much_longer_than_the_pulse),
        cmocka_unit_test(a_held_channel_may_step_in_the_tail_of_a_whitened_pulse),
        cmocka_unit_test(an_estimate_from_pilots_costs_what_theory_says),
        cmocka_unit_test(pilots_serve_every_modulator_until_the_channel_moves_too_fast_to_follow),
        cmocka_unit_test(an_amplifier_costs_nothing_at_a_high_backoff_and_much_in_saturation),
        cmocka_unit_test(the_receiver_allows_for_an_amplifiers_gain_and_phase),
    };
    return cmocka_run_group_tests_name("impairments", tests, NULL, NULL);
}
