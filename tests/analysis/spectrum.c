#include "groups.h"

#include "core/memory.h"

#include <stdlib.h>

TEST(tones_have_their_place_power_and_leakage)
{
    enum {
        COUNT = 4096,
        BINS = 512
    };
    static float samples[4 * COUNT];
    static const double frequencies[2] = {0.25, -1.3};
    static const double amplitudes[2] = {2e30, 2e28};
    for (size_t i = 0; i < 2 * COUNT; i++) {
        const size_t n = i / 2;
        samples[2 * i] = (float)(amplitudes[i % 2] * cos(2 * M_PI * frequencies[i % 2] * (double)n / 4));
        samples[2 * i + 1] = (float)(amplitudes[i % 2] * sin(2 * M_PI * frequencies[i % 2] * (double)n / 4));
    }
    pskh_spectrum *spectrum = NULL;
    assert_ok(pskh_spectrum_create(&spectrum, 2, 4, BINS));
    assert_ok(pskh_spectrum_process(spectrum, samples, COUNT));
    double density[BINS];
    assert_ok(pskh_spectrum_density(spectrum, density, BINS));
    double power = 0;
    size_t peak = 0;
    for (size_t bin = 0; bin < BINS; bin++) {
        power += density[bin] * 4 / BINS;
        peak = density[bin] > density[peak] ? bin : peak;
    }
    assert_near(power / 4e60, 1.0001, 1e-5);
    assert_near(((double)peak / BINS - 0.5) * 4, 0.25, 0);
    double leakage_db = 0;
    assert_ok(pskh_spectrum_leakage_db(spectrum, 1, 1.5, &leakage_db));
    assert_near(leakage_db, -40, 1e-3);
    pskh_spectrum_destroy(spectrum);
}

/* The Hann window leaves a tone two thirds of its power in its own bin, and a sixth in each neighbour. */
TEST(a_tone_fills_three_bins_of_any_number)
{
    enum {
        MOST_BINS = 256,
        TONE = 3
    };
    for (uint32_t bins = 16; bins <= MOST_BINS; bins *= 2) {
        float samples[MOST_BINS][2];
        for (uint32_t n = 0; n < bins; n++) {
            samples[n][0] = (float)cos(2 * M_PI * TONE * n / bins);
            samples[n][1] = (float)sin(2 * M_PI * TONE * n / bins);
        }
        pskh_spectrum *spectrum = NULL;
        double density[MOST_BINS];
        assert_ok(pskh_spectrum_create(&spectrum, 1, 1, bins));
        for (int pass = 0; pass < 2; pass++)
            assert_ok(pskh_spectrum_process(spectrum, samples[0], bins));
        assert_ok(pskh_spectrum_density(spectrum, density, MOST_BINS));
        for (uint32_t bin = 0; bin < bins; bin++) {
            const int offset = abs((int)bin - (int)bins / 2 - TONE);
            assert_near(density[bin] / bins, offset == 0 ? 2.0 / 3 : offset == 1 ? 1.0 / 6 : 0, 1e-6);
        }
        pskh_spectrum_destroy(spectrum);
    }
}

/* The spectrum of a lone pulse is that of any stream on it. This one meets every place in the window. */
static pskh_spectrum *spectrum_of_pulse(pskh_modulator *modulator)
{
    const size_t room = 1 << 14;
    const uint32_t symbol = 0;
    float *samples = allocate(2 * room, sizeof *samples);
    size_t written = 0;
    assert_ok(pskh_modulator_process(modulator, &symbol, 1, samples + room, room / 2, &written));
    assert_ok(pskh_modulator_flush(modulator, samples + room + 2 * written, room / 4, &written));
    pskh_modulator_destroy(modulator);
    pskh_spectrum *spectrum = NULL;
    assert_ok(pskh_spectrum_create(&spectrum, 1, 4, 0));
    assert_int_equal(pskh_spectrum_bins(spectrum), 1024);
    for (size_t shift = 0; shift < 8; shift++)
        assert_ok(pskh_spectrum_process(spectrum, samples, room - 64));
    deallocate(samples);
    return spectrum;
}

/* The power of a raised-cosine spectrum outside the two-sided bandwidth. */
static double raised_cosine_outside(double bandwidth, double rolloff)
{
    const double depth = (1 + rolloff - bandwidth) / 2;
    return depth > rolloff ? 1 - bandwidth : depth - rolloff / M_PI * sin(M_PI * depth / rolloff);
}

TEST(the_default_pulses_have_the_bandwidths_of_endless_ones)
{
    static const double rolloffs[] = {1e-9, 0.05, 0.25, 0.5, 1};
    static const double shares[] = {0.99, 0.999, 0.9999};
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    double bandwidth = 0;
    assert_ok(pskh_constellation_create_papsk(&points, 1, 2));
    for (size_t r = 0; r < COUNT_OF(rolloffs); r++) {
        assert_ok(pskh_modulator_create_rrc(&modulator, points, rolloffs[r], 4));
        pskh_spectrum *spectrum = spectrum_of_pulse(modulator);
        for (size_t s = 0; s < COUNT_OF(shares); s++) {
            assert_ok(pskh_spectrum_bandwidth(spectrum, shares[s], &bandwidth));
            assert_true(raised_cosine_outside(0.985 * bandwidth, rolloffs[r]) > 1 - shares[s]);
            assert_true(raised_cosine_outside(1.015 * bandwidth, rolloffs[r]) < 1 - shares[s]);
        }
        pskh_spectrum_destroy(spectrum);
    }
    assert_ok(pskh_modulator_create_sinc2(&modulator, points, 4));
    pskh_spectrum *spectrum = spectrum_of_pulse(modulator);
    for (size_t s = 0; s < COUNT_OF(shares); s++) {
        double efficiency = 0;
        assert_ok(pskh_spectrum_efficiency(spectrum, 6, shares[s], &efficiency));
        assert_near(efficiency, 3 / (1 - cbrt(1 - shares[s])), 0.02);
    }
    pskh_spectrum_destroy(spectrum);
    pskh_constellation_destroy(points);
}

TEST(chunks_copies_and_samples_that_are_not_finite_change_no_density)
{
    float *samples = make_noise(1000, 2);
    pskh_spectrum *spectra[2] = {NULL};
    double densities[2][64];
    assert_ok(pskh_spectrum_create(&spectra[0], 2, 2.5, 64));
    samples[3998] = samples[2002] = 0;
    assert_ok(pskh_spectrum_process(spectra[0], samples, 1000));
    assert_ok(pskh_spectrum_density(spectra[0], densities[0], 64));
    assert_ok(pskh_spectrum_reset(spectra[0]));
    samples[3998] = samples[2002] = INFINITY;
    for (size_t n = 0; n < 77; n++)
        assert_ok(pskh_spectrum_process(spectra[0], samples + 4 * n, 1));
    assert_ok(pskh_spectrum_clone(&spectra[1], spectra[0]));
    assert_refused(pskh_spectrum_process(spectra[1], samples + 4 * 77, 923), PSKH_ERROR_NOT_FINITE, "inf");
    assert_ok(pskh_spectrum_density(spectra[1], densities[1], 64));
    assert_memory_equal(densities[0], densities[1], sizeof densities[0]);
    pskh_spectrum_destroy(spectra[0]);
    pskh_spectrum_destroy(spectra[1]);
    deallocate(samples);
}

TEST(a_spectrum_refuses_what_it_cannot_tell)
{
    pskh_spectrum *spectrum = NULL;
    double values[16];
    assert_refused(pskh_spectrum_create(&spectrum, 1, 4, 100), PSKH_ERROR_ARGUMENT, "power of two");
    assert_refused(pskh_spectrum_create(&spectrum, 1, NAN, 0), PSKH_ERROR_ARGUMENT, "samples_per_symbol");
    assert_refused(pskh_spectrum_create(&spectrum, 64, 4096, 0), PSKH_ERROR_LIMIT, "at most 131072");
    assert_ok(pskh_spectrum_create(&spectrum, 1, 2, 16));
    assert_refused(pskh_spectrum_bandwidth(spectrum, 0.99, values), PSKH_ERROR_STATE, "16 samples");
    assert_ok(pskh_spectrum_process(spectrum, (float[32]){[16] = 1}, 16));
    assert_ok(pskh_spectrum_bandwidth(spectrum, 0.9, values));
    assert_near(values[0], 1.8, 1e-6);
    assert_refused(pskh_spectrum_bandwidth(spectrum, 1, values), PSKH_ERROR_ARGUMENT, "share is 1");
    assert_refused(pskh_spectrum_leakage_db(spectrum, 1, 1, values), PSKH_ERROR_ARGUMENT, "must fit");
    assert_refused(pskh_spectrum_density(spectrum, values, 15), PSKH_ERROR_BUFFER, "16 values");
    pskh_spectrum_destroy(spectrum);
}

int test_spectrum(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tones_have_their_place_power_and_leakage),
        cmocka_unit_test(a_tone_fills_three_bins_of_any_number),
        cmocka_unit_test(the_default_pulses_have_the_bandwidths_of_endless_ones),
        cmocka_unit_test(chunks_copies_and_samples_that_are_not_finite_change_no_density),
        cmocka_unit_test(a_spectrum_refuses_what_it_cannot_tell),
    };
    return cmocka_run_group_tests_name("spectrum", tests, NULL, NULL);
}
