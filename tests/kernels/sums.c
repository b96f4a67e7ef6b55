/* Sums of probabilities and of energies. */
#include "samples.h"

static void check_soft_min(const kernel_set *set, size_t count, size_t spacing, size_t term_spacing,
                           float scale)
{
    enum {
        TERMS = 5
    };
    float *costs = samples(count * TERMS);
    for (size_t i = 0; i < count * TERMS; i++)
        costs[i] *= scale;
    const cost_grid grid = {costs, spacing, TERMS, term_spacing};
    float exact[33];
    float max_log[33];
    RUN(soft->soft_min, exact, count, &grid, false);
    RUN(soft->soft_min, max_log, count, &grid, true);
    for (size_t i = 0; i < count; i++) {
        double lowest = INFINITY;
        double sum = 0;
        for (size_t term = 0; term < TERMS; term++)
            lowest = fmin(lowest, costs[i * spacing + term * term_spacing]);
        for (size_t term = 0; term < TERMS; term++)
            sum += exp(lowest - costs[i * spacing + term * term_spacing]);
        assert_near(max_log[i], lowest, 0);
        assert_near(exact[i], lowest - log(sum), 1e-6 * (1 + scale));
    }
}

KERNEL_TEST(a_soft_minimum_is_the_log_of_a_sum)
{
    for (size_t count = 0; count <= 33; count++) {
        check_soft_min(set, count, 1, count, 3);
        check_soft_min(set, count, 5, 1, count % 2 ? 3 : 1e6F);
    }
}

KERNEL_TEST(rescaled_costs_start_at_zero_and_stay_finite)
{
    for (size_t count = 1; count <= 33; count++)
        for (size_t best = 0; best < count; best++) {
            float costs[34];
            for (size_t i = 0; i <= count; i++)
                costs[i] = i == best ? -3 : (float)i;
            RUN(soft->rescale, costs, count, 1e29F);
            for (size_t i = 0; i < count; i++)
                assert_near(costs[i], i == best ? 0 : fmin(1e29 * (double)(i + 3), HIGHEST_COST), 1e24);
            assert_near(costs[count], (double)count, 0);
        }
}

KERNEL_TEST(posterior_weights_have_their_entropy)
{
    float *values = samples(48);
    double weights[48];
    double total = 0;
    double highest = 0;
    for (size_t p = 0; p < 48; p++) {
        weights[p] = exp(-4.0 * values[p]);
        total += weights[p];
        highest = fmax(highest, weights[p]);
    }
    double entropy = 0;
    for (size_t p = 0; p < 48; p++)
        entropy -= weights[p] / total * log(weights[p] / total);
    assert_near(RUN(soft->posterior, values, 48, 4), entropy, 1e-5);
    for (size_t p = 0; p < 48; p++)
        assert_near(values[p], weights[p] / highest, 1e-6);
}

static double square_between(const float *planes, size_t stride, size_t a, size_t b, size_t dimensions)
{
    float row[MAX_DIMENSIONS];
    for (size_t d = 0; d < dimensions; d++)
        row[d] = planes[d * stride + a];
    return plane_distance(row, planes, stride, b, dimensions);
}

static void check_pairs(const kernel_set *set, uint32_t count, uint32_t dimensions)
{
    enum {
        STRIDE = 48
    };
    const float *planes = sphere_planes(STRIDE, dimensions);
    const point_tile tile = {planes, zeros(STRIDE * dimensions, sizeof(float)), STRIDE, count};
    const float rates[] = {2, 0.5F};
    double sums[2] = {0};
    RUN(pairs->sums, sums, rates, 2, planes, STRIDE, count, dimensions);
    const double energy =
        RUN(pairs->repel, &tile, &tile, &(pair_potential){.shape = POTENTIAL_COULOMB}, dimensions);

    double expected[3] = {0};
    double slope = 0;
    for (size_t a = 0; a < count; a++)
        for (size_t b = a + 1; b < count; b++) {
            const double square = square_between(planes, STRIDE, a, b, dimensions);
            expected[0] += exp(-2 * square);
            expected[1] += exp(-0.5 * square);
            expected[2] += 1 / sqrt(square);
            slope -= a == 0 ? (planes[0] - planes[b]) / pow(square, 1.5) : 0;
        }
    assert_near(sums[0], expected[0], 1e-5 * expected[0]);
    assert_near(sums[1], expected[1], 1e-5 * expected[1]);
    assert_near(energy, expected[2], 1e-5 * expected[2]);
    assert_near(tile.gradient[0], slope, 1e-4 * (1 + fabs(slope)));
}

KERNEL_TEST(sums_over_pairs_count_each_once)
{
    for (size_t i = 1; i < COUNT_OF(dimension_counts); i++)
        for (uint32_t count = 2; count <= 33; count++)
            check_pairs(set, count, dimension_counts[i]);
}

int test_sums(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_soft_minimum_is_the_log_of_a_sum),
        cmocka_unit_test(rescaled_costs_start_at_zero_and_stay_finite),
        cmocka_unit_test(posterior_weights_have_their_entropy),
        cmocka_unit_test(sums_over_pairs_count_each_once),
    };
    return cmocka_run_group_tests_name("sums", tests, NULL, NULL);
}
