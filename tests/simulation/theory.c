/* Whole links against closed forms, and the waveform against the symbol-rate model. */
#include "rig.h"

TEST(qpsk_has_its_closed_form_on_awgn_and_unitary_channels)
{
    for (int unitary = 0; unitary <= 1; unitary++) {
        pskh_channel *channel = NULL;
        assert_ok(unitary ? pskh_channel_create_unitary(&channel, 3, 4, 1)
                          : pskh_channel_create_awgn(&channel, 3, 1));
        pskh_simulation *simulation = qpsk_on(channel);
        const pskh_error_rates rates = run_frames(simulation, 4, 0, 3000);
        assert_ser(rates, 1 - pow(1 - qpsk_awgn_ser(4), 3));
        assert_ber(rates, qpsk_awgn_ber(4));
        assert_int_equal(rates.bits, 3000 * 100 * 6);
        assert_near(rates.ser, (double)rates.symbol_errors / (double)rates.symbols, 0);
        assert_near(rates.branches_per_symbol, 64, 0);
        pskh_simulation_destroy(simulation);
    }
}

TEST(qpsk_has_its_closed_form_on_rayleigh_fading)
{
    for (uint32_t rx = 1; rx <= 3; rx++) {
        pskh_simulation *simulation = qpsk_on(make_rayleigh(1, rx));
        assert_ok(pskh_simulation_set_frame_length(simulation, 20));
        const pskh_error_rates rates = run_frames(simulation, 8, 0, 20000);
        assert_ser(rates, qpsk_rayleigh_ser(8, rx));
        assert_ber(rates, qpsk_rayleigh_ber(8, rx));
        pskh_simulation_destroy(simulation);
    }
}

TEST(importance_sampling_has_it_at_any_depth)
{
    static const struct {
        uint32_t rx;
        double ebn0_db;
    } cases[] = {{1, -5}, {1, 60}, {2, 15}, {4, 40}, {16, 8}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        pskh_simulation *simulation = qpsk_on(make_rayleigh(1, cases[c].rx));
        assert_ok(pskh_simulation_set_importance_sampling(simulation, 1));
        const pskh_error_rates rates = run(simulation, cases[c].ebn0_db);
        assert_ser(rates, qpsk_rayleigh_ser(cases[c].ebn0_db, cases[c].rx));
        assert_ber(rates, qpsk_rayleigh_ber(cases[c].ebn0_db, cases[c].rx));
        assert_true(rates.frames < 50000 && deviation(rates) < 0.052 * rates.ser);
        pskh_simulation_destroy(simulation);
    }
}

TEST(the_qpsk_waveform_has_the_same_ber_at_any_oversampling)
{
    for (uint32_t samples_per_symbol = 2; samples_per_symbol <= 8; samples_per_symbol *= 2) {
        pskh_simulation *simulation = assemble(make_qpsk(RRC, 1, samples_per_symbol), make_awgn(1), NULL);
        assert_ok(pskh_simulation_set_waveform(simulation, 1));
        assert_ok(pskh_simulation_set_frame_length(simulation, 1300));
        const pskh_error_rates rates = run_frames(simulation, 4, 0, 200);
        assert_ber(rates, 0.0125);
        pskh_simulation_destroy(simulation);
    }
}

TEST(waveform_and_model_agree_for_every_modulator)
{
    for (scheme kind = RRC; kind < SCHEMES; kind++) {
        pskh_channel *channel = NULL;
        assert_ok(pskh_channel_create_unitary(&channel, 2, 3, 1));
        pskh_simulation *simulation = assemble(make_qpsk(kind, 2, 4), channel, NULL);
        assert_ok(pskh_simulation_set_frame_length(simulation, 700));
        const pskh_error_rates model = run_frames(simulation, 3, 0, 60);
        assert_ok(pskh_simulation_set_waveform(simulation, 1));
        const pskh_error_rates waveform = run_frames(simulation, 3, 0, 60);
        assert_true(model.ser > 0.01 && model.ser < 0.2 && waveform.symbol_errors != model.symbol_errors);
        assert_near(waveform.ser, model.ser, 4 * hypot(deviation(model), deviation(waveform)));
        pskh_simulation_destroy(simulation);
    }
}

TEST(every_symbol_comes_back_at_any_frame_length)
{
    static const uint32_t lengths[] = {1, 2, 511, 512, 513, 1025};
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_pm(&points, 2, 8, 1));
    for (int variant = 0; variant < 2 * (SCHEMES + 1); variant++) {
        /* The last has the longest pulse, and the model that looks furthest ahead. */
        pskh_modulator *modulator = NULL;
        if (variant / 2 == SCHEMES)
            assert_ok(pskh_modulator_create_si(&modulator, points, 0, 4, 4));
        else
            modulator = make_modulator((scheme)(variant / 2), points, 4);
        pskh_simulation *simulation = assemble(modulator, make_awgn(2), NULL);
        assert_ok(pskh_simulation_set_waveform(simulation, variant % 2));
        for (size_t l = 0; l < COUNT_OF(lengths); l++) {
            assert_ok(pskh_simulation_set_frame_length(simulation, lengths[l]));
            assert_int_equal(run_frames(simulation, 40, 0, 2).symbol_errors, 0);
        }
        pskh_simulation_destroy(simulation);
    }
    pskh_constellation_destroy(points);
}

TEST(a_zero_channel_leaves_only_guessing)
{
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_fixed(&channel, 1, 2, (const float[4]){0}, 1));
    pskh_simulation *simulation = qpsk_on(channel);
    const pskh_error_rates rates = run(simulation, 10);
    assert_ser(rates, 0.75);

    pskh_operating_point point = {.size = sizeof point};
    assert_refused(pskh_simulation_required_ebn0(simulation, 0.01, &point), PSKH_ERROR_NUMERICAL,
                   "does not reach");
    assert_refused(pskh_simulation_required_ebn0(simulation, 1e-12, &point), PSKH_ERROR_LIMIT,
                   "number of frames");
    pskh_simulation_destroy(simulation);
}

TEST(the_required_ebn0_inverts_the_closed_form)
{
    static const double answers_db[] = {-1.3, 6.8, 23.1};
    for (size_t a = 0; a < COUNT_OF(answers_db); a++) {
        const bool fading = answers_db[a] > 10;
        pskh_simulation *simulation = qpsk_on(fading ? make_rayleigh(1, 2) : make_awgn(1));
        assert_ok(pskh_simulation_set_importance_sampling(simulation, fading));
        pskh_operating_point point = {.size = sizeof point};
        const double ser = fading ? qpsk_rayleigh_ser(answers_db[a], 2) : qpsk_awgn_ser(answers_db[a]);
        assert_ok(pskh_simulation_required_ebn0(simulation, ser, &point));
        assert_true(point.ebn0_low_db < point.ebn0_db && point.ebn0_db < point.ebn0_high_db);
        assert_true(point.ebn0_high_db - point.ebn0_low_db < 0.6);
        assert_near(point.ebn0_db, answers_db[a], point.ebn0_high_db - point.ebn0_low_db);
        pskh_simulation_destroy(simulation);
    }
    double peak_db = 0;
    assert_ok(pskh_peak_ebn0(10, 10 * log10(2), &peak_db));
    assert_near(pow(10, peak_db / 10), 20, 1e-9);
}

int test_theory(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(qpsk_has_its_closed_form_on_awgn_and_unitary_channels),
        cmocka_unit_test(qpsk_has_its_closed_form_on_rayleigh_fading),
        cmocka_unit_test(importance_sampling_has_it_at_any_depth),
        cmocka_unit_test(the_qpsk_waveform_has_the_same_ber_at_any_oversampling),
        cmocka_unit_test(waveform_and_model_agree_for_every_modulator),
        cmocka_unit_test(every_symbol_comes_back_at_any_frame_length),
        cmocka_unit_test(a_zero_channel_leaves_only_guessing),
        cmocka_unit_test(the_required_ebn0_inverts_the_closed_form),
    };
    return cmocka_run_group_tests_name("theory", tests, NULL, NULL);
}
