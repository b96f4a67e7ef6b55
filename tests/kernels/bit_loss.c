/* The loss of a label's bits against its definition, and its gradient against finite differences. */
#include "samples.h"

enum {
    POINTS = 16,
    UNKNOWN_BITS = 3,
    RX_DIMENSIONS = 4,
    MOST_DIMENSIONS = 10
};

static const uint32_t candidates[] = {5, 4, 1, 0, 13, 12, 9, 8}; /* bit 1 is known */

typedef struct losses {
    double logarithmic, entropy;
} losses;

static double likelihood(const bit_loss_batch *batch, const double *points, uint32_t label, size_t lane)
{
    const size_t dimensions = batch->tx_dimensions;
    double squared_distance = 0;
    for (size_t r = 0; r < RX_DIMENSIONS; r++) {
        double residual = batch->noise[r * KERNEL_LANES + lane];
        for (size_t d = 0; d < dimensions; d++)
            residual += batch->channel[(r * dimensions + d) * KERNEL_LANES + lane] *
                        (points[candidates[0] * dimensions + d] - points[label * dimensions + d]);
        squared_distance += residual * residual;
    }
    return exp(-squared_distance);
}

static losses plain_losses(const bit_loss_batch *batch, const double *points)
{
    losses sum = {0};
    for (size_t lane = 0; lane < KERNEL_LANES; lane++)
        for (size_t bit = 0; bit < UNKNOWN_BITS; bit++) {
            double by_bit[2] = {0};
            for (size_t c = 0; c < COUNT_OF(candidates); c++)
                by_bit[c >> bit & 1] += likelihood(batch, points, candidates[c], lane);
            const double right = by_bit[0] / (by_bit[0] + by_bit[1]),
                         wrong = by_bit[1] / (by_bit[0] + by_bit[1]);
            sum.logarithmic -= log(right);
            sum.entropy -= right * log(right) + wrong * log(wrong);
        }
    return sum;
}

KERNEL_TEST(the_bit_loss_has_its_gradient)
{
    const double step = 1e-5, weight = 3;
    for (size_t size = 0; size < COUNT_OF(dimension_counts); size++) {
        const uint32_t dimensions = dimension_counts[size];
        const bit_loss_batch batch = {
            .points = samples(POINTS * dimensions),
            .tx_dimensions = dimensions,
            .rx_dimensions = RX_DIMENSIONS,
            .channel = samples(RX_DIMENSIONS * dimensions * KERNEL_LANES),
            .noise = samples(RX_DIMENSIONS * KERNEL_LANES),
            .unknown_bits = UNKNOWN_BITS,
            .labels = candidates,
            .scratch = samples(bit_loss_scratch_rows(POINTS, dimensions) * KERNEL_LANES),
        };
        double points[POINTS * MOST_DIMENSIONS] = {0};
        for (size_t i = 0; i < POINTS * dimensions; i++)
            points[i] = batch.points[i];
        float *gradient = zeros(POINTS * dimensions * KERNEL_LANES, sizeof *gradient);
        assert_near(RUN(bit_loss->loss, &batch, gradient, (float)weight),
                    plain_losses(&batch, points).entropy, 1e-3);

        const double here = plain_losses(&batch, points).logarithmic;
        for (size_t i = 0; i < POINTS * dimensions; i++) {
            double sum = 0;
            for (size_t lane = 0; lane < KERNEL_LANES; lane++)
                sum += gradient[i * KERNEL_LANES + lane];
            points[i] += step;
            assert_near(sum, weight * (plain_losses(&batch, points).logarithmic - here) / step, 5e-3);
            points[i] -= step;
        }
    }
}

int test_bit_loss(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_bit_loss_has_its_gradient)};
    return cmocka_run_group_tests_name("bit loss", tests, NULL, NULL);
}
