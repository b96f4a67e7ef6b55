#include "core/matrix.h"
#include "groups.h"

#include <float.h>

enum {
    RATE = 8,
    SAMPLES = 2048,
    MOST_ANTENNAS = 5
};

static float sent[2 * SAMPLES * MOST_ANTENNAS], passed[2 * SAMPLES * MOST_ANTENNAS];

/* Seven tones within the symbol rate, as a function of the time in samples. */
static double complex tones(double time, size_t antenna)
{
    double complex sum = 0;
    for (int k = -3; k <= 3; k++)
        sum += unit_phasor((0.15 * k + 0.013 * k * k) * time / RATE + 0.37 * k * k * (double)(antenna + 1));
    return sum / 7;
}

static void fill(size_t antennas)
{
    for (size_t k = 0; k < SAMPLES; k++)
        for (size_t a = 0; a < antennas; a++)
            store_pair(sent, k * antennas + a, tones((double)k, a));
}

/* Of the first antenna's error, behind a triangular low-pass filter that is two symbols long. */
static double slow_error(size_t antennas)
{
    double energy = 0;
    for (size_t k = RATE; k + RATE < SAMPLES; k++) {
        double complex sum = 0;
        for (size_t t = k - RATE; t < k + RATE; t++)
            sum += (RATE - fabs((double)t - (double)k)) *
                   (load_pair(passed, t * antennas) - load_pair(sent, t * antennas));
        energy += power_of(sum);
    }
    return energy;
}

TEST(shaping_moves_the_error_out_of_the_band_for_any_antennas_and_set)
{
    float rings[2 * 96];
    for (size_t ring = 0; ring < 6; ring++)
        for (size_t k = 0; k < 16; k++)
            store_pair(rings, 16 * ring + k, ((double)ring + 0.5) * unit_phasor((double)(2 * k + ring) / 32));
    for (uint32_t antennas = 1; antennas <= MOST_ANTENNAS; antennas++) {
        const uint32_t bits = antennas % 2 ? 5 : 0;
        double errors[2];
        fill(antennas);
        for (int shapes = 0; shapes < 2; shapes++) {
            pskh_load_modulator *stage = NULL;
            size_t written = 0;
            assert_ok(pskh_load_modulator_create_from_samples(&stage, sent, SAMPLES, antennas, RATE, 1.25,
                                                              bits, bits ? NULL : rings, bits ? 0 : 96, 0,
                                                              shapes));
            assert_ok(pskh_load_modulator_process(stage, sent, SAMPLES, passed, SAMPLES, &written));
            errors[shapes] = slow_error(antennas);

            float wild[2 * MOST_ANTENNAS] = {NAN, FLT_MAX};
            assert_refused(pskh_load_modulator_process(stage, wild, 1, wild, 1, &written),
                           PSKH_ERROR_NOT_FINITE, "sample 0");
            assert_true(cabs(load_pair(wild, 0)) < 6 * pskh_load_modulator_scale(stage));
            pskh_load_modulator_destroy(stage);
        }
        assert_that(errors[1] < errors[0] / 2, "%u antennas: %g and %g", antennas, errors[0], errors[1]);
    }
}

static double complex cubic(double complex x)
{
    return x * (1 - 0.2 * power_of(x));
}

TEST(a_fit_undoes_a_delay_and_a_gain_and_refuses_what_it_has_not_seen)
{
    fill(1);
    for (size_t k = 0; k < SAMPLES; k++)
        store_pair(passed, k, 30 * unit_phasor(0.3) * cubic(tones((double)k - 5.25, 0)));
    pskh_amplifier *amplifier = NULL;
    double delay = 0, error_db = 0;
    size_t written = 0;
    assert_ok(pskh_amplifier_create_from_measurement(&amplifier, sent, SAMPLES, passed, SAMPLES, 3, 0));
    assert_ok(pskh_amplifier_fit_delay(amplifier, &delay));
    assert_ok(pskh_amplifier_fit_error_db(amplifier, &error_db));
    assert_near(delay, 5.25, 0.002);
    assert_true(error_db < -60);
    float samples[] = {0.3F, -0.4F, 2, 0};
    assert_refused(pskh_amplifier_process(amplifier, samples, 2, samples, 2, &written), PSKH_ERROR_LIMIT,
                   "measured range");
    const double complex expected = cubic(load_pair(samples, 0));
    assert_ok(pskh_amplifier_process(amplifier, samples, 1, samples, 1, &written));
    assert_near(cabs(load_pair(samples, 0) / expected - 1), 0, 0.005); /* a small signal is not quite 0 */
    pskh_amplifier_destroy(amplifier);
}

TEST(a_table_passes_through_its_rows)
{
    static const double rows[] = {-20, 12, 10, -6, 11, 15, -3, 10, 25, 0, 8, 40};
    pskh_amplifier *amplifier = NULL;
    size_t written = 0;
    /* The largest output is 8 dB, which a small signal's gain would give at an input of −4 dB. */
    assert_ok(pskh_amplifier_create_from_table(&amplifier, rows, 4));
    for (const double *row = rows; row < rows + COUNT_OF(rows); row += 3) {
        const double amplitude = pow(10, (row[0] + 4) / 20);
        float sample[] = {(float)amplitude, 0};
        assert_ok(pskh_amplifier_process(amplifier, sample, 1, sample, 1, &written));
        assert_near(20 * log10(cabs(load_pair(sample, 0)) / amplitude), row[1] - 12, 0.001);
        assert_near(carg(load_pair(sample, 0)) * 180 / M_PI, row[2] - 10, 0.01);
    }
    pskh_amplifier_destroy(amplifier);
}

int test_hardware(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shaping_moves_the_error_out_of_the_band_for_any_antennas_and_set),
        cmocka_unit_test(a_fit_undoes_a_delay_and_a_gain_and_refuses_what_it_has_not_seen),
        cmocka_unit_test(a_table_passes_through_its_rows),
    };
    return cmocka_run_group_tests_name("hardware", tests, NULL, NULL);
}
