/* Weighted means over biased channels must be the plain means. */
#include "support.h"

#include "channel/importance.h"
#include "constellation/constellation.h"
#include "core/memory.h"

enum {
    MEASURES = 4
};

static double nearest_pair_at_receiver(const pskh_constellation *points, const float *matrix)
{
    double nearest = INFINITY;
    for (size_t a = 0; a < points->points; a++)
        for (size_t b = 0; b < a; b++) {
            double square = 0;
            for (size_t r = 0; r < 3; r++) {
                double complex gap = 0;
                for (size_t t = 0; t < 2; t++)
                    gap += load_pair(matrix, 2 * r + t) *
                           (load_pair(points->rows, 2 * a + t) - load_pair(points->rows, 2 * b + t));
                square += power_of(gap);
            }
            nearest = fmin(nearest, square);
        }
    return nearest;
}

static void measure(average means[MEASURES], pskh_channel *channel, const pskh_constellation *points,
                    const importance_sampler *sampler)
{
    float scratch[6 * (KERNEL_LANES + 2)];
    assert_true(!sampler || importance_scratch_size(sampler) <= COUNT_OF(scratch));
    const float *matrix = channel_current_matrix(channel);
    for (uint64_t frame = 0; frame < 30000; frame++) {
        channel_start(channel, frame + (sampler ? 1000000 : 0));
        const double weight = sampler ? importance_bias(sampler, channel, scratch) : 1;
        assert_true(weight > 0 && weight <= MAX_IMPORTANCE_WEIGHT);
        average_add(means + 0, weight);
        average_add(means + 1, weight * matrix[3]);
        average_add(means + 2, weight * cimag(load_pair(matrix, 0) * conj(load_pair(matrix, 3))));
        average_add(means + 3, weight * (nearest_pair_at_receiver(points, matrix) < 0.3));
    }
}

TEST(weights_undo_the_bias_on_every_kind_of_fading)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_eqpa(&points, 2, 8));
    for (int variant = 0; variant < 4; variant++) {
        pskh_channel *channel = NULL;
        importance_sampler *sampler = NULL;
        assert_ok(variant / 2 ? pskh_channel_create_rician(&channel, 2, 3, 1, sample_matrix, 3)
                              : pskh_channel_create_rayleigh(&channel, 2, 3, 3));
        if (variant % 2)
            assert_ok(pskh_channel_set_correlation(channel, correlation_2, correlation_3));
        assert_ok(importance_create(&sampler, channel, points, 0.01));
        average plain[MEASURES] = {0};
        average weighted[MEASURES] = {0};
        measure(plain, channel, points, NULL);
        measure(weighted, channel, points, sampler);
        for (size_t m = 0; m < MEASURES; m++)
            assert_near(weighted[m].sum / weighted[m].count, plain[m].sum / plain[m].count,
                        4.5 * hypot(standard_error(weighted[m]), standard_error(plain[m])));
        deallocate(sampler);
        pskh_channel_destroy(channel);
    }
    pskh_constellation_destroy(points);
}

TEST(every_kernel_set_sums_the_pairs_as_a_plain_loop_does)
{
    static const float rates[] = {40, 3, 0.1F};
    float planes[10][48];
    fill_normal(planes[0], 480);
    for (uint32_t count = 0; count <= 33; count++) {
        const uint32_t dimensions = 2 + 2 * (count % 5);
        double expected[3] = {0};
        for (size_t a = 0; a < count; a++)
            for (size_t b = 0; b < a; b++) {
                double square = 0;
                for (size_t d = 0; d < dimensions; d++)
                    square += pow((double)planes[d][a] - planes[d][b], 2);
                for (size_t r = 0; r < 3; r++)
                    expected[r] += exp(-rates[r] * square);
            }
        for (size_t set = 0; kernels_available(set); set++) {
            double sums[3];
            kernels_available(set)->pairs->sums(sums, rates, 3, planes[0], 48, count, dimensions);
            for (size_t r = 0; r < 3; r++)
                assert_near(sums[r], expected[r], 3e-5 * expected[r] + 1e-30);
        }
    }
}

int test_importance(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weights_undo_the_bias_on_every_kind_of_fading),
        cmocka_unit_test(every_kernel_set_sums_the_pairs_as_a_plain_loop_does),
    };
    return cmocka_run_group_tests_name("importance", tests, NULL, NULL);
}
