#include "core/matrix.h"
#include "core/random.h"
#include "groups.h"

enum {
    OVERSAMPLING = 4,
    SYMBOLS = 20000
};

static pskh_modulator *make_transmitter(bool sinc2)
{
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, 2, 16));
    assert_ok(sinc2 ? pskh_modulator_create_sinc2(&modulator, points, OVERSAMPLING)
                    : pskh_modulator_create_rrc(&modulator, points, 0.25, OVERSAMPLING));
    pskh_constellation_destroy(points);
    return modulator;
}

static pskh_amplifier *make_amplifier(int curve, const pskh_modulator *modulator,
                                      pskh_arrangement arrangement, double backoff_db)
{
    pskh_amplifier *amplifier = NULL;
    assert_ok(curve == 0   ? pskh_amplifier_create_limiter(&amplifier, modulator, arrangement, backoff_db)
              : curve == 1 ? pskh_amplifier_create_rapp(&amplifier, modulator, arrangement, backoff_db, 2)
                           : pskh_amplifier_create_saleh(&amplifier, modulator, arrangement, backoff_db,
                                                         3.476, 7.905));
    return amplifier;
}

static double complex textbook_output(int curve, double r)
{
    if (curve == 2)
        return r / (1 + r * r) * cexp((double complex)I * 3.476 * r * r / (1 + 7.905 * r * r));
    return curve == 0 ? fmin(r, 1) : r / pow(1 + pow(r, 4), 0.25);
}

TEST(each_curve_follows_its_formula_in_both_arrangements)
{
    static const double amplitudes[] = {1e-3, 0.5, 1, 2, 1e12};
    pskh_modulator *modulator = make_transmitter(false);
    const double saturation = sqrt(10.0 / OVERSAMPLING); /* of the sum power, at 10 dB */
    for (int variant = 0; variant < 6; variant++) {
        const int curve = variant / 2;
        const bool shared = variant % 2 == PSKH_ARRANGEMENT_SUM_POWER;
        pskh_amplifier *amplifier = make_amplifier(curve, modulator, (pskh_arrangement)(variant % 2), 10);
        for (size_t a = 0; a < COUNT_OF(amplitudes); a++) {
            const double shares[] = {0.6, -0.8};
            float sample[4] = {0};
            size_t written = 0;
            for (size_t t = 0; t < 2; t++)
                store_pair(sample, t, shares[t] * amplitudes[a] * saturation);
            assert_ok(pskh_amplifier_process(amplifier, sample, 1, sample, 1, &written));
            for (size_t t = 0; t < 2; t++) {
                const double r = amplitudes[a] * (shared ? 1 : fabs(shares[t]) * M_SQRT2);
                const double complex expected =
                    textbook_output(curve, r) / r * shares[t] * amplitudes[a] * saturation;
                assert_near(cabs(load_pair(sample, t) / expected - 1), 0, 1e-5);
            }
        }
        pskh_amplifier_destroy(amplifier);
    }
    pskh_modulator_destroy(modulator);
}

TEST(backoff_and_gains_hold_for_a_fresh_waveform)
{
    static uint32_t symbols[SYMBOLS];
    static float input[SYMBOLS * OVERSAMPLING * 4];
    static float output[COUNT_OF(input)];
    random_stream stream = random_open(1, RANDOM_SYMBOLS, 0);
    for (size_t k = 0; k < SYMBOLS; k++)
        symbols[k] = random_below(&stream, 16);
    pskh_modulator *modulator = make_transmitter(false);
    size_t count = 0;
    assert_ok(
        pskh_modulator_process(modulator, symbols, SYMBOLS, input, (size_t)SYMBOLS * OVERSAMPLING, &count));

    for (int curve = 0; curve < 3; curve++) {
        pskh_amplifier *amplifier = make_amplifier(curve, modulator, PSKH_ARRANGEMENT_PER_ANTENNA, 1);
        float gains[4];
        assert_ok(pskh_amplifier_gains(amplifier, gains, 2));
        assert_ok(pskh_amplifier_process(amplifier, input, count, output, count, &count));
        double energy = 0;
        double complex unexplained = 0; /* Bussgang: the distortion is uncorrelated with the input */
        for (size_t i = 0; i < 2 * count; i++) {
            energy += power_of(load_pair(output, i));
            unexplained += (load_pair(output, i) - load_pair(gains, i % 2) * load_pair(input, i)) *
                           conj(load_pair(input, i));
        }
        const double largest_db = 1 + (curve == 2 ? 10 * log10(0.25) : 0);
        assert_near(pskh_amplifier_output_backoff_db(amplifier), largest_db - 10 * log10(energy / SYMBOLS),
                    0.02);
        assert_near(cabs(unexplained) / SYMBOLS, 0, 2e-3);
        pskh_amplifier_destroy(amplifier);
    }
    pskh_modulator_destroy(modulator);
}

TEST(a_limiter_above_the_paspr_does_nothing)
{
    pskh_modulator *modulator = make_transmitter(true);
    pskh_amplifier *amplifier = make_amplifier(0, modulator, PSKH_ARRANGEMENT_SUM_POWER, 1.8);
    assert_near(pskh_amplifier_output_backoff_db(amplifier), 1.8, 1e-9);

    float sample[4] = {NAN, 0.1F, INFINITY, 0};
    size_t written = 0;
    assert_refused(pskh_amplifier_process(amplifier, sample, 1, sample, 1, &written), PSKH_ERROR_NOT_FINITE,
                   "sample 0");
    assert_memory_equal(sample, ((const float[]){0, 0.1F, 0, 0}), sizeof sample);
    pskh_amplifier_destroy(amplifier);

    assert_refused(pskh_amplifier_create_limiter(&amplifier, modulator, (pskh_arrangement)2, 0),
                   PSKH_ERROR_ARGUMENT, "arrangement");
    assert_refused(pskh_amplifier_create_rapp(&amplifier, modulator, PSKH_ARRANGEMENT_SUM_POWER, 0, 0),
                   PSKH_ERROR_ARGUMENT, "smoothness");
    assert_null(amplifier);
    pskh_modulator_destroy(modulator);
}

int test_curves(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_curve_follows_its_formula_in_both_arrangements),
        cmocka_unit_test(backoff_and_gains_hold_for_a_fresh_waveform),
        cmocka_unit_test(a_limiter_above_the_paspr_does_nothing),
    };
    return cmocka_run_group_tests_name("amplifiers", tests, NULL, NULL);
}
