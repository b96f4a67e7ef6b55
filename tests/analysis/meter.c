#include "groups.h"

#include "core/memory.h"

TEST(readings_of_a_few_samples_are_exact_at_any_scale)
{
    static const float scales[] = {1, 1e-40F, 1e38F};
    pskh_meter *meter = NULL;
    assert_ok(pskh_meter_create(&meter, 2));
    for (size_t s = 0; s < COUNT_OF(scales); s++) {
        const float x = scales[s];
        const float samples[] = {x, 0, 0, x, 0, 0, 0, 0, 0, -2 * x, x, x, x, 0, 0, 0}; /* powers 2, 0, 6, 1 */
        double value = 0;
        assert_ok(pskh_meter_reset(meter));
        assert_ok(pskh_meter_process(meter, samples, 4));
        assert_int_equal(pskh_meter_samples(meter), 4);
        assert_near(pskh_meter_mean_power(meter) / ((double)x * x), 2.25, 1e-12);
        assert_ok(pskh_meter_paspr_db(meter, &value));
        assert_near(value, 10 * log10(6 / 2.25), 1e-9);
        assert_ok(pskh_meter_papr_db(meter, 1, &value));
        assert_near(value, 10 * log10(2 / 0.75), 1e-9);
        assert_ok(pskh_meter_quantile_db(meter, 0.75, &value));
        assert_near(value, 10 * log10(2 / 2.25), 0.01);
        assert_ok(pskh_meter_quantile_db(meter, 0.2, &value));
        assert_true(value == -INFINITY);
        static const double shares[][2] = {{-1000, 0.75}, {-2, 0.5}, {0, 0.25}, {4.3, 0}, {1000, 0}};
        for (size_t i = 0; i < COUNT_OF(shares); i++) {
            assert_ok(pskh_meter_ccdf(meter, shares[i][0], &value));
            assert_near(value, shares[i][1], 0);
        }
    }
    pskh_meter_destroy(meter);
}

TEST(a_cosine_peaks_between_its_samples_at_any_scale_and_in_any_chunks)
{
    enum {
        COUNT = 400
    };
    static const float scales[] = {1, 3e38F};
    pskh_meter *meter = NULL;
    assert_ok(pskh_meter_create(&meter, 1));
    assert_ok(pskh_meter_set_oversampling(meter, 8));
    for (size_t s = 0; s < COUNT_OF(scales); s++) {
        /* √2·cos(πn/2 − π/4) has the power 1 at every sample. */
        float samples[2 * COUNT] = {0};
        for (size_t n = 0; n < COUNT; n++)
            samples[2 * n] = n % 4 < 2 ? scales[s] : -scales[s];
        assert_ok(pskh_meter_reset(meter));
        for (size_t done = 0, step = 1; done < COUNT; done += step, step *= 3) {
            pskh_meter *original = meter;
            assert_ok(pskh_meter_process(original, samples + 2 * done, size_min(step, COUNT - done)));
            assert_ok(pskh_meter_clone(&meter, original));
            pskh_meter_destroy(original);
        }
        double value = 0;
        assert_ok(pskh_meter_paspr_db(meter, &value));
        assert_near(value, 10 * log10(2), 0.002);
        assert_int_equal(pskh_meter_samples(meter), COUNT);
        /* In 369 gaps, every other one has 7 points of more power. */
        assert_ok(pskh_meter_ccdf(meter, 0.1, &value));
        assert_near(value, 7 * 184.5 / (COUNT + 7 * 369), 0.002);
    }
    assert_refused(pskh_meter_set_oversampling(meter, 1), PSKH_ERROR_STATE, "reset");
    pskh_meter_destroy(meter);
}

TEST(the_power_of_noise_on_two_antennas_has_a_gamma_distribution)
{
    const size_t count = 200000;
    float *samples = make_noise(count, 2);
    pskh_meter *meter = NULL;
    assert_ok(pskh_meter_create(&meter, 2));
    assert_ok(pskh_meter_process(meter, samples, count));
    for (int level_db = -6; level_db <= 6; level_db += 2) {
        const double power = pskh_meter_mean_power(meter) * pow(10, level_db / 10.0);
        const double expected = (1 + power) * exp(-power);
        double share = 0;
        double quantile = 0;
        assert_ok(pskh_meter_ccdf(meter, level_db, &share));
        assert_near(share, expected, 4 * sqrt(expected * (1 - expected) / (double)count));
        assert_ok(pskh_meter_quantile_db(meter, 1 - share, &quantile));
        assert_near(quantile, level_db, 0.01);
    }
    pskh_meter_destroy(meter);
    deallocate(samples);
}

TEST(chunks_copies_and_samples_that_are_not_finite_change_no_reading)
{
    float *samples = make_noise(1000, 1);
    pskh_meter *whole = NULL;
    pskh_meter *begun = NULL;
    pskh_meter *ended = NULL;
    assert_ok(pskh_meter_create(&whole, 1));
    assert_ok(pskh_meter_create(&begun, 1));
    samples[1001] = 0;
    assert_ok(pskh_meter_process(whole, samples, 1000));
    samples[1001] = NAN;
    assert_ok(pskh_meter_process(begun, samples, 333));
    assert_ok(pskh_meter_clone(&ended, begun));
    assert_refused(pskh_meter_process(ended, samples + 666, 667), PSKH_ERROR_NOT_FINITE, "sample 167");
    double medians[2];
    assert_ok(pskh_meter_quantile_db(whole, 0.5, &medians[0]));
    assert_ok(pskh_meter_quantile_db(ended, 0.5, &medians[1]));
    assert_near(medians[1], medians[0], 0);
    pskh_meter_destroy(whole);
    pskh_meter_destroy(begun);
    pskh_meter_destroy(ended);
    deallocate(samples);
}

TEST(sinc2_peaks_at_one_and_a_half_times_its_mean)
{
    enum {
        COUNT = 50000,
        RAMP = 32 * 4
    };
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    pskh_meter *meter = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, 2, 16));
    assert_ok(pskh_modulator_create_sinc2(&modulator, points, 4));
    assert_ok(pskh_meter_create(&meter, 2));
    static uint32_t symbols[COUNT];
    static float samples[COUNT * 4 * 4];
    random_stream random = random_open(1, RANDOM_SYMBOLS, 0);
    for (size_t k = 0; k < COUNT; k++)
        symbols[k] = random_below(&random, 16);
    size_t written = 0;
    double paspr_db = 0;
    assert_ok(pskh_modulator_process(modulator, symbols, COUNT, samples, COUNT * 4, &written));
    assert_ok(pskh_meter_process(meter, samples + 4 * RAMP, written - RAMP));
    assert_ok(pskh_meter_paspr_db(meter, &paspr_db));
    assert_near(paspr_db, 10 * log10(1.5), 0.015);
    pskh_meter_destroy(meter);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(points);
}

TEST(a_meter_refuses_what_it_cannot_tell)
{
    pskh_meter *meter = NULL;
    double value = 0;
    assert_refused(pskh_meter_create(&meter, 65), PSKH_ERROR_ARGUMENT, "antennas is 65");
    assert_ok(pskh_meter_create(&meter, 2));
    assert_refused(pskh_meter_paspr_db(meter, &value), PSKH_ERROR_STATE, "no power");
    assert_ok(pskh_meter_process(meter, (float[]){1, 0, 0, 0}, 1));
    assert_refused(pskh_meter_papr_db(meter, 1, &value), PSKH_ERROR_STATE, "no power");
    assert_refused(pskh_meter_papr_db(meter, 2, &value), PSKH_ERROR_ARGUMENT, "antenna is 2");
    assert_refused(pskh_meter_ccdf(meter, NAN, &value), PSKH_ERROR_ARGUMENT, "level_db");
    assert_refused(pskh_meter_quantile_db(meter, 1.5, &value), PSKH_ERROR_ARGUMENT, "share is 1.5");
    assert_refused(pskh_meter_process(meter, NULL, 1), PSKH_ERROR_ARGUMENT, "samples");
    pskh_meter_destroy(meter);
}

int test_meter(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(readings_of_a_few_samples_are_exact_at_any_scale),
        cmocka_unit_test(a_cosine_peaks_between_its_samples_at_any_scale_and_in_any_chunks),
        cmocka_unit_test(the_power_of_noise_on_two_antennas_has_a_gamma_distribution),
        cmocka_unit_test(chunks_copies_and_samples_that_are_not_finite_change_no_reading),
        cmocka_unit_test(sinc2_peaks_at_one_and_a_half_times_its_mean),
        cmocka_unit_test(a_meter_refuses_what_it_cannot_tell),
    };
    return cmocka_run_group_tests_name("meter", tests, NULL, NULL);
}
