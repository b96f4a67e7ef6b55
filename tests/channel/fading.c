/* The statistics of each kind of H, against theory. */
#include "support.h"

enum {
    FRAMES = 20000
};

/* Entry i is in row i / 2 and column i % 2, and E[conj(w_i)·w_j] = conj(Rrx)·Rtx at their
 * rows and columns. */
static void check_moments(pskh_channel *channel, double line_of_sight, double scattered, bool correlated)
{
    average means[6][2] = {0};
    average products[6][6][2] = {0};
    average fourth = {0};
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        float matrix[12];
        double complex w[6];
        frame_matrix(channel, frame, matrix);
        for (size_t i = 0; i < 6; i++)
            w[i] = load_pair(matrix, i) - line_of_sight * load_pair(sample_matrix, i);
        average_add(&fourth, pow(power_of(w[5]), 2));
        for (size_t i = 0; i < 6; i++) {
            average_add(&means[i][0], creal(w[i]));
            average_add(&means[i][1], cimag(w[i] * w[i]) + cimag(w[i]));
            for (size_t j = 0; j <= i; j++) {
                average_add(&products[i][j][0], creal(conj(w[i]) * w[j]));
                average_add(&products[i][j][1], cimag(conj(w[i]) * w[j]));
            }
        }
    }
    assert_mean(fourth, 2 * scattered * scattered);
    for (size_t i = 0; i < 6; i++) {
        assert_mean(means[i][0], 0);
        assert_mean(means[i][1], 0);
        for (size_t j = 0; j <= i; j++) {
            const double complex kronecker = conj(load_pair(correlation_3, i / 2 * 3 + j / 2)) *
                                             load_pair(correlation_2, i % 2 * 2 + j % 2);
            const double complex expected = scattered * (correlated ? kronecker : i == j);
            assert_mean(products[i][j][0], creal(expected));
            assert_mean(products[i][j][1], cimag(expected));
        }
    }
}

TEST(rayleigh_entries_are_gaussian_with_the_kronecker_covariance)
{
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_rayleigh(&channel, 2, 3, 1));
    check_moments(channel, 0, 1, false);
    assert_ok(pskh_channel_set_correlation(channel, correlation_2, correlation_3));
    check_moments(channel, 0, 1, true);
    pskh_channel_destroy(channel);
}

TEST(rician_fading_splits_its_power_by_the_k_factor)
{
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_rician(&channel, 2, 3, 3, sample_matrix, 2));
    check_moments(channel, sqrt(0.75 / 2), 0.25, false);
    assert_ok(pskh_channel_set_correlation(channel, correlation_2, correlation_3));
    assert_ok(pskh_channel_set_doppler(channel, 0.01));
    check_moments(channel, sqrt(0.75 / 2), 0.25, true);
    pskh_channel_destroy(channel);
}

TEST(full_correlation_gives_equal_columns)
{
    static const float ones[] = {1, 0, 1, 0, 1, 0, 1, 0};
    pskh_channel *channel = NULL;
    float matrix[4];
    assert_ok(pskh_channel_create_rayleigh(&channel, 2, 1, 1));
    assert_ok(pskh_channel_set_correlation(channel, ones, NULL));
    frame_matrix(channel, 3, matrix);
    assert_true(cabs(load_pair(matrix, 0)) > 0);
    assert_near(cabs(load_pair(matrix, 0) - load_pair(matrix, 1)), 0, 1e-6);
    pskh_channel_destroy(channel);
}

TEST(unitary_matrices_are_orthonormal_and_uniform)
{
    static const uint32_t shapes[][2] = {{1, 1}, {3, 3}, {2, 5}, {4, 2}, {64, 64}};
    static float matrix[2 * 64 * 64];
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        const uint32_t tx = shapes[s][0];
        const uint32_t rx = shapes[s][1];
        const double n = fmax(tx, rx);
        pskh_channel *channel = NULL;
        assert_ok(pskh_channel_create_unitary(&channel, tx, rx, 4));
        average real = {0};
        average fourth = {0};
        for (uint64_t frame = 0; frame < (tx < 64 ? 4000 : 1); frame++) {
            frame_matrix(channel, frame, matrix);
            average_add(&real, matrix[0]);
            average_add(&fourth, pow(power_of(load_pair(matrix, (size_t)tx * rx - 1)), 2));
        }
        double values[64];
        assert_ok(pskh_singular_values(matrix, tx, rx, values, 64));
        assert_near(values[0], 1, 1e-5);
        assert_near(values[(tx < rx ? tx : rx) - 1], 1, 1e-5);
        if (tx < 64) {
            assert_mean(real, 0);
            assert_mean(fourth, 2 / (n * (n + 1)));
        }
        pskh_channel_destroy(channel);
    }
}

/* With one antenna at each end and a constant input, the output is the fading process. */
static void check_autocorrelation(double doppler, size_t frames, size_t length, size_t pieces)
{
    static const double cycles[] = {0, 0.1, 0.4, 0.6, 1.1, 3};
    float *ones = calloc(4 * length, sizeof *ones);
    float *process = ones + 2 * length;
    assert_non_null(ones);
    for (size_t k = 0; k < length; k++)
        ones[2 * k] = 1;
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_rayleigh(&channel, 1, 1, 6));
    assert_ok(pskh_channel_set_doppler(channel, doppler));

    average correlations[COUNT_OF(cycles)] = {0};
    const size_t piece = (length - (size_t)(3 / doppler) - 1) / pieces;
    for (size_t part = 0; part < frames * pieces; part++) {
        if (part % pieces == 0) {
            assert_ok(pskh_channel_set_frame(channel, part));
            pass(channel, ones, length, process);
        }
        const float *start = process + 2 * (part % pieces) * piece;
        for (size_t c = 0; c < COUNT_OF(cycles); c++) {
            double sum = 0;
            for (size_t k = 0; k < piece; k++)
                sum += creal(load_pair(start, k + (size_t)round(cycles[c] / doppler)) *
                             conj(load_pair(start, k)));
            average_add(correlations + c, sum / (double)piece);
        }
    }
    for (size_t c = 0; c < COUNT_OF(cycles); c++) {
        assert_true(standard_error(correlations[c]) < 0.025);
        assert_mean(correlations[c], j0(2 * M_PI * cycles[c]));
    }
    pskh_channel_destroy(channel);
    free(ones);
}

TEST(doppler_fading_has_unit_power_and_the_bessel_autocorrelation)
{
    check_autocorrelation(0.02, 1500, 200, 1);
}

TEST(so_has_a_single_long_frame)
{
    check_autocorrelation(0.1, 1, 300000, 50);
}

TEST(a_sequence_plays_its_matrices_in_turn)
{
    static const float gains[] = {1, 0, 2, 0, 3, 0};
    static const float expected[] = {2, 2, 2, 2, 3, 3, 3, 3, 1, 1};
    float ones[20] = {0};
    float received[20];
    for (size_t k = 0; k < 10; k++)
        ones[2 * k] = 1;
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_sequence(&channel, 1, 1, gains, 3, 0));
    assert_ok(pskh_channel_set_frame(channel, UINT64_MAX - 2));
    pass(channel, ones, 10, received);
    assert_near(received[18], 2, 0);

    assert_ok(pskh_channel_set_hold(channel, 2));
    assert_ok(pskh_channel_set_samples_per_symbol(channel, 2));
    pass(channel, ones, 10, received);
    for (size_t k = 0; k < 10; k++)
        assert_near(received[2 * k], expected[k], 0);
    pskh_channel_destroy(channel);
}

TEST(singular_values_are_those_of_a_known_matrix)
{
    /* HᴴH has the diagonal 4 and 8, and 2 + 2j − (1 − j) + (1 − j) beside it. */
    double values[2];
    assert_ok(pskh_singular_values(sample_matrix, 2, 3, values, 2));
    assert_near(values[0], sqrt(6 + sqrt(12)), 1e-12);
    assert_near(values[1], sqrt(6 - sqrt(12)), 1e-12);
    assert_ok(pskh_singular_values((const float[12]){0}, 3, 2, values, 2));
    assert_near(values[0], 0, 0);
    assert_refused(pskh_singular_values(sample_matrix, 2, 3, values, 1), PSKH_ERROR_BUFFER, "capacity");
}

TEST(wrong_settings_are_refused_and_change_nothing)
{
    pskh_channel *channel = NULL;
    assert_refused(pskh_channel_create_rayleigh(&channel, 0, 1, 0), PSKH_ERROR_ARGUMENT, "tx is 0");
    assert_refused(pskh_channel_create_rician(&channel, 1, 1, NAN, NULL, 0), PSKH_ERROR_ARGUMENT, "k_factor");
    assert_refused(pskh_channel_create_rician(&channel, 1, 1, 1, (const float[2]){0}, 0), PSKH_ERROR_ARGUMENT,
                   "zero");
    assert_refused(pskh_channel_create_fixed(&channel, 1, 1, (const float[]){0, NAN}, 0), PSKH_ERROR_ARGUMENT,
                   "matrix[1]");
    assert_refused(pskh_channel_create_sequence(&channel, 2, 3, sample_matrix, SIZE_MAX, 0), PSKH_ERROR_LIMIT,
                   "count");
    assert_null(channel);

    assert_ok(pskh_channel_create_unitary(&channel, 2, 2, 0));
    assert_refused(pskh_channel_set_doppler(channel, 0.1), PSKH_ERROR_UNSUPPORTED, "rayleigh");
    assert_refused(pskh_channel_set_hold(channel, 1), PSKH_ERROR_UNSUPPORTED, "sequence");
    pskh_channel_destroy(channel);

    float before[8];
    float after[8];
    assert_ok(pskh_channel_create_rayleigh(&channel, 2, 2, 0));
    frame_matrix(channel, 0, before);
    static const struct {
        float matrix[8];
        const char *cause;
    } faults[] = {
        {{2, 0, 0, 0, 0, 0, 1, 0}, "diagonal"},
        {{1, 0, 0, 0.5F, 0, 0.5F, 1, 0}, "Hermitian"},
        {{1, 0, 2, 0, 2, 0, 1, 0}, "semidefinite"},
    };
    for (size_t f = 0; f < COUNT_OF(faults); f++)
        assert_refused(pskh_channel_set_correlation(channel, correlation_2, faults[f].matrix),
                       PSKH_ERROR_ARGUMENT, faults[f].cause);
    frame_matrix(channel, 0, after);
    assert_memory_equal(before, after, sizeof before);
    pskh_channel_destroy(channel);
}

int test_fading(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rayleigh_entries_are_gaussian_with_the_kronecker_covariance),
        cmocka_unit_test(rician_fading_splits_its_power_by_the_k_factor),
        cmocka_unit_test(full_correlation_gives_equal_columns),
        cmocka_unit_test(unitary_matrices_are_orthonormal_and_uniform),
        cmocka_unit_test(doppler_fading_has_unit_power_and_the_bessel_autocorrelation),
        cmocka_unit_test(so_has_a_single_long_frame),
        cmocka_unit_test(a_sequence_plays_its_matrices_in_turn),
        cmocka_unit_test(singular_values_are_those_of_a_known_matrix),
        cmocka_unit_test(wrong_settings_are_refused_and_change_nothing),
    };
    return cmocka_run_group_tests_name("fading", tests, NULL, NULL);
}
