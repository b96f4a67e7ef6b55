/* Filtering, range checks and matrices, at every length around a vector's and at odd addresses. */
#include "samples.h"

static const float untouched = 77;

static void check_filter(const kernel_set *set, size_t count, bool accumulate)
{
    enum {
        TAPS = 5,
        STRIDE = 3
    };
    const float *taps = samples(TAPS);
    const float *in = samples(count + TAPS * STRIDE + 1) + 1;
    float *out = samples(count + 2) + 1;
    float *expected = zeros(count + 1, sizeof *expected);
    out[count] = expected[count] = untouched;
    for (size_t j = 0; j < count; j++) {
        double sum = accumulate ? out[j] : 0;
        for (size_t t = 0; t < TAPS; t++)
            sum += (double)taps[t] * in[j + t * STRIDE];
        expected[j] = (float)sum;
    }
    RUN(signal->filter, out, in, count, taps, TAPS, STRIDE, accumulate);
    assert_all_near(out, expected, count + 1, 1e-6);
}

KERNEL_TEST(the_filter_is_a_convolution)
{
    for (size_t count = 0; count <= 33; count++) {
        check_filter(set, count, false);
        check_filter(set, 150 + count, true);
    }
}

KERNEL_TEST(filters_that_share_their_inputs_round_as_single_ones_do)
{
    enum {
        INPUTS = 3,
        TAPS = 5,
        STRIDE = 6,
        LINE = 140
    };
    const filter_matrix filters = {samples(FILTER_OUTPUTS * INPUTS * TAPS), INPUTS, TAPS, STRIDE, LINE, LINE};
    const float *in = samples(INPUTS * LINE);
    float *out = zeros(FILTER_OUTPUTS * LINE, sizeof *out);
    float *expected = zeros(FILTER_OUTPUTS * LINE, sizeof *expected);
    for (size_t count = 0; count <= 100; count++) {
        for (size_t f = 0; f < FILTER_OUTPUTS * INPUTS; f++)
            RUN(signal->filter, expected + f / INPUTS * LINE, in + f % INPUTS * LINE, count,
                filters.taps + f * TAPS, TAPS, STRIDE, f % INPUTS > 0);
        RUN(signal->filter_outputs, out, in, count, &filters);
        assert_all_near(out, expected, FILTER_OUTPUTS * LINE, 0);
    }
}

KERNEL_TEST(a_bad_value_is_found_at_every_place)
{
    const float bad[] = {NAN, INFINITY, -INFINITY, -1.5F};
    float *values = samples(34);
    for (size_t count = 0; count <= 33; count++)
        for (size_t place = 0; place <= count; place++)
            for (size_t i = 0; i < COUNT_OF(bad); i++) {
                values[place] = bad[i];
                assert_int_equal(RUN(signal->bounded, values, count, 1), place == count);
                values[place] = -1;
            }
}

static void check_mixing(const kernel_set *set, uint32_t rx, uint32_t tx)
{
    const size_t count = 2 * (size_t)KERNEL_LANES;
    const float *matrix = samples(2 * rx * tx);
    const float *rows = samples(count * 2 * tx);
    float *planes = zeros(count * 2 * tx, sizeof *planes);
    for (size_t i = 0; i < count * 2 * tx; i++)
        planes[i % (2 * tx) * count + i / (2 * tx)] = rows[i];
    float *mixed_rows = zeros(count * 2 * rx + 1, sizeof *mixed_rows);
    float *mixed_planes = zeros(count * 2 * rx, sizeof *mixed_planes);
    mixed_rows[count * 2 * rx] = untouched;
    RUN(signal->mix_rows, mixed_rows, rows, count, matrix, rx, tx);
    RUN(signal->mix_planes, mixed_planes, planes, count, matrix, rx, tx);
    assert_near(mixed_rows[count * 2 * rx], untouched, 0);

    for (size_t k = 0; k < count; k++)
        for (size_t d = 0; d < 2 * rx; d++) {
            double expected = 0;
            for (size_t t = 0; t < tx; t++) {
                const float *h = matrix + 2 * (d / 2 * tx + t);
                const float *x = rows + 2 * (k * tx + t);
                expected += d % 2 ? h[0] * x[1] + h[1] * x[0] : h[0] * x[0] - h[1] * x[1];
            }
            assert_near(mixed_rows[k * 2 * rx + d], expected, 1e-5);
            assert_near(mixed_planes[d * count + k], expected, 1e-5);
        }
}

KERNEL_TEST(mixing_is_a_complex_product)
{
    for (uint32_t tx = 1; tx <= 5; tx++)
        for (uint32_t rx = 1; rx <= 10; rx += 3)
            check_mixing(set, rx, tx);
}

KERNEL_TEST(small_values_are_listed_in_order)
{
    const float *values = samples(48);
    uint32_t places[48];
    for (size_t count = 0; count <= 33; count++) {
        const size_t found = RUN(points->at_most, places, values, count, values[5]);
        size_t expected = 0;
        for (size_t i = 0; i < count; i++)
            if (values[i] <= values[5])
                assert_true(expected < found && places[expected++] == i);
        assert_int_equal(found, expected);
    }
}

int test_vectors(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_filter_is_a_convolution),
        cmocka_unit_test(filters_that_share_their_inputs_round_as_single_ones_do),
        cmocka_unit_test(a_bad_value_is_found_at_every_place),
        cmocka_unit_test(mixing_is_a_complex_product),
        cmocka_unit_test(small_values_are_listed_in_order),
    };
    return cmocka_run_group_tests_name("vectors", tests, NULL, NULL);
}
