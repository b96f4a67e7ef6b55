/* Multipath: its statistics against theory, and its response against tones, whose delay is a closed form. */
#include "channel/tdl.h"
#include "support.h"

enum {
    ROOM = 32 /* paths */
};

static const double three_delays[] = {0, 0.37, 2}, three_powers_db[] = {3, 0, -7};

static void frame_paths(pskh_channel *channel, uint64_t frame, float *matrices, double *delays)
{
    assert_ok(pskh_channel_set_frame(channel, frame));
    assert_ok(pskh_channel_paths(channel, matrices, delays, ROOM));
}

static double share_of(size_t path)
{
    return pow(10, three_powers_db[path] / 10) / (pow(10, 0.3) + 1 + pow(10, -0.7));
}

TEST(paths_are_independent_rayleigh_fading_with_their_powers_and_correlation)
{
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_multipath(&channel, 2, 3, three_delays, three_powers_db, 3, 1));
    assert_ok(pskh_channel_set_correlation(channel, correlation_2, correlation_3));
    average powers[3] = {0}, fourths[3] = {0}, across_paths[3] = {0}, across_rx[3] = {0}, across_tx[3] = {0};
    for (uint64_t frame = 0; frame < 4000; frame++) {
        float matrices[3 * 12];
        double delays[ROOM];
        frame_paths(channel, frame, matrices, delays);
        assert_memory_equal(delays, three_delays, sizeof three_delays);
        for (size_t path = 0; path < 3; path++) {
            const double complex entry = load_pair(matrices, 6 * path);
            average_add(&powers[path], power_of(entry));
            average_add(&fourths[path], pow(power_of(entry), 2));
            average_add(&across_paths[path], creal(entry * conj(load_pair(matrices, 6 * ((path + 1) % 3)))));
            average_add(&across_rx[path], cimag(entry * conj(load_pair(matrices, 6 * path + 2))));
            average_add(&across_tx[path], creal(entry * conj(load_pair(matrices, 6 * path + 1))));
        }
    }
    for (size_t path = 0; path < 3; path++) {
        assert_mean(powers[path], share_of(path));
        assert_mean(fourths[path], 2 * pow(share_of(path), 2));
        assert_mean(across_paths[path], 0);
        assert_mean(across_rx[path], 0.6 * share_of(path));
        assert_mean(across_tx[path], 0.5 * share_of(path));
    }
    pskh_channel_destroy(channel);
}

TEST(each_path_has_clarkes_autocorrelation)
{
    enum {
        LAG = 20
    };
    const double doppler = 0.01;
    pskh_channel *channel = NULL;
    assert_ok(
        pskh_channel_create_multipath(&channel, 1, 1, (const double[]){0, 1, 2}, three_powers_db, 3, 1));
    assert_ok(pskh_channel_set_doppler(channel, doppler));
    average products[3] = {0}, across = {0};
    for (uint64_t frame = 0; frame < 2000; frame++) {
        float first[6], later[6], silence[2 * LAG] = {0}, received[2 * LAG];
        double delays[ROOM];
        frame_paths(channel, frame, first, delays);
        pass(channel, silence, LAG, received);
        assert_ok(pskh_channel_paths(channel, later, delays, 3));
        for (size_t path = 0; path < 3; path++)
            average_add(&products[path], creal(load_pair(first, path) * conj(load_pair(later, path))));
        average_add(&across, creal(load_pair(first, 0) * conj(load_pair(later, 1))));
    }
    for (size_t path = 0; path < 3; path++)
        assert_mean(products[path], share_of(path) * j0(2 * M_PI * doppler * LAG));
    assert_mean(across, 0);
    pskh_channel_destroy(channel);
}

/* The mean power of a path, with the line of sight, before the powers are scaled. */
static double table_power(const tdl_table *table, size_t path)
{
    return pow(10, table->powers_db[path] / 10) + (path == 0 ? pow(10, table->line_of_sight_db / 10) : 0);
}

static double delay_moment(const tdl_table *table, double order)
{
    double sum = 0;
    for (size_t path = 0; path < table->paths; path++)
        sum += table_power(table, path) * pow(table->delays[path], order);
    return sum;
}

/* 3GPP scales each table to a spread of 1, and states the K-factor of the first path. */
TEST(the_tdl_profiles_have_their_spread_powers_and_line_of_sight)
{
    const double k_factors_db[] = {-INFINITY, -INFINITY, -INFINITY, 13.3, 22};
    for (pskh_tdl_profile profile = PSKH_TDL_A; profile <= PSKH_TDL_E; profile++) {
        const tdl_table *table = tdl_table_of(profile);
        const double total = delay_moment(table, 0), mean = delay_moment(table, 1) / total;
        assert_near(sqrt(delay_moment(table, 2) / total - mean * mean), 1,
                    profile == PSKH_TDL_D ? 0.007 : 0.001);
        pskh_channel *channel = NULL;
        assert_ok(pskh_channel_create_tdl(&channel, 1, 1, profile, 2.5, 1));
        average powers[ROOM] = {0}, direct = {0};
        float matrices[2 * ROOM];
        double delays[ROOM];
        for (uint64_t frame = 0; frame < 3000; frame++) {
            frame_paths(channel, frame, matrices, delays);
            average_add(&direct, matrices[0]);
            for (size_t path = 0; path < table->paths; path++)
                average_add(&powers[path], power_of(load_pair(matrices, path)));
        }
        for (size_t path = 0; path < table->paths; path++) {
            assert_mean(powers[path], table_power(table, path) / total);
            assert_near(delays[path], 2.5 * table->delays[path], 1e-12);
        }
        assert_mean(direct, sqrt(table_power(table, 0) / total / (1 + pow(10, -k_factors_db[profile] / 10))));
        pskh_channel_destroy(channel);
    }
}

enum {
    SAMPLES = 700,
    EDGE = 80, /* beyond the longest delay and the interpolation */
};

/* Each antenna sends a tone of its own, up to the edge of a band with a roll-off of 0.25. */
static double complex tone(size_t antenna, double symbol_time)
{
    return cexp(2 * M_PI * (antenna ? -0.625 : 0.21) * symbol_time * (double complex)I);
}

static void assert_tones_are_delayed(pskh_channel *channel, uint32_t period, uint64_t frame)
{
    static float sent[4 * SAMPLES], received[6 * (SAMPLES + EDGE)], matrices[12 * ROOM];
    double delays[ROOM];
    for (size_t i = 0; i < 2 * (size_t)SAMPLES; i++)
        store_pair(sent, i, tone(i % 2, floor((double)i / 2) / period));
    assert_ok(pskh_channel_set_samples_per_symbol(channel, period));
    frame_paths(channel, frame, matrices, delays);
    const size_t size = pass_burst(channel, sent, SAMPLES, received, SAMPLES + EDGE);
    for (size_t i = 3 * (size_t)EDGE; i < 3 * (size_t)(SAMPLES - EDGE); i++) {
        double complex expected = 0;
        for (size_t j = 0; j < 2 * (size_t)pskh_channel_path_count(channel); j++) {
            assert_true((double)size >= SAMPLES + delays[j / 2] * period);
            expected += load_pair(matrices, (j / 2 * 3 + i % 3) * 2 + j % 2) *
                        tone(j % 2, floor((double)i / 3) / period - delays[j / 2]);
        }
        assert_near(cabs(load_pair(received, i) - expected), 0, 2e-3);
    }
}

TEST(any_delay_shifts_a_tone_by_its_phase)
{
    const uint32_t periods[] = {2, 3, 4, 8};
    for (size_t i = 0; i < COUNT_OF(periods); i++) {
        pskh_channel *profile = NULL, *tdl = NULL;
        assert_ok(pskh_channel_create_multipath(&profile, 2, 3, three_delays, three_powers_db, 3, 1));
        assert_ok(pskh_channel_create_tdl(&tdl, 2, 3, PSKH_TDL_C, 0.7, 1));
        assert_tones_are_delayed(profile, periods[i], i);
        assert_tones_are_delayed(tdl, periods[i], i);
        pskh_channel_destroy(profile);
        pskh_channel_destroy(tdl);
    }
}

TEST(own_paths_change_with_the_frame_and_in_steps)
{
    /* Two frames of two steps of two paths. */
    const float gains[] = {1, 0, 2, 0, 3, 0, 4, 0, 0, 5, 0, 6, 0, 7, 0, 8},
                ones[] = {1, 0, 1, 0, 1, 0, 1, 0, 1, 0};
    const double delays[] = {0, 1, 2, 0};
    const float expected[2][7] = {{1, 3, 7, 7, 7, 4, 0}, {6, 6, 15, 15, 15, 7, 7}};
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_from_paths(&channel, 1, 1, gains, delays, 2, 2, 2, 1));
    assert_ok(pskh_channel_set_hold(channel, 2));
    for (uint64_t frame = 0; frame < 4; frame++) {
        float received[2 * 7];
        assert_ok(pskh_channel_set_frame(channel, frame));
        assert_int_equal(pass_burst(channel, ones, 5, received, 7), 7);
        for (size_t n = 0; n < 7; n++)
            assert_near(received[2 * n + frame % 2], expected[frame % 2][n], 1e-6);
    }
    pskh_channel_destroy(channel);
}

TEST(what_needs_one_matrix_refuses_multipath)
{
    pskh_channel *channel = NULL;
    float matrix[12];
    pskh_information_rate rate = {.size = sizeof rate};
    assert_ok(pskh_channel_create_multipath(&channel, 2, 3, three_delays, three_powers_db, 3, 1));
    assert_refused(pskh_channel_matrix(channel, matrix, 6), PSKH_ERROR_UNSUPPORTED, "multipath");
    assert_refused(pskh_channel_set_hold(channel, 6), PSKH_ERROR_UNSUPPORTED, "multipath");
    assert_refused(pskh_gaussian_capacity(channel, 0.1, 10, NULL, NULL, &rate), PSKH_ERROR_UNSUPPORTED,
                   "multipath");
    pskh_channel_destroy(channel);
}

int test_multipath(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_are_independent_rayleigh_fading_with_their_powers_and_correlation),
        cmocka_unit_test(each_path_has_clarkes_autocorrelation),
        cmocka_unit_test(the_tdl_profiles_have_their_spread_powers_and_line_of_sight),
        cmocka_unit_test(any_delay_shifts_a_tone_by_its_phase),
        cmocka_unit_test(own_paths_change_with_the_frame_and_in_steps),
        cmocka_unit_test(what_needs_one_matrix_refuses_multipath),
    };
    return cmocka_run_group_tests_name("multipath", tests, NULL, NULL);
}
