/* Single steps of the trellises over all points on random tables. The detectors' tests
 * check whole searches. */
#include "samples.h"

static branch_tables random_tables(uint32_t points, uint32_t groups, size_t dimensions)
{
    const size_t stride = round_up(points, KERNEL_LANES);
    const branch_tables tables = {
        .points = points,
        .row_mask = points - 1,
        .groups = groups,
        .subsets = points,
        .rivals_share_row = groups == points,
        .stride = stride,
        .branches = samples(points * dimensions * stride),
        .radii = zeros(stride, sizeof(float)),
        .next = samples(dimensions * stride),
        .tails = zeros(1, sizeof(float)),
        .successors = zeros(groups * stride, sizeof(uint32_t)),
    };
    for (size_t i = 0; i < points * dimensions * stride; i++)
        tables.branches[i] *= 0.2F;
    for (size_t a = 0; a < points; a++) {
        tables.radii[a] = 0.2F * sqrtf((float)dimensions);
        for (size_t group = 0; group < groups; group++)
            tables.successors[group * stride + a] = (uint32_t)a % groups;
    }
    return tables;
}

static survivor_set some_survivors(const branch_tables *tables)
{
    const size_t slots = tables->groups * tables->stride;
    const survivor_set side = {samples(slots), zeros(slots, sizeof(uint32_t)),
                               zeros(slots, sizeof(path_node)), zeros(slots * KERNEL_LANES, sizeof(float))};
    for (size_t slot = 0; slot < slots; slot++)
        side.metrics[slot] = slot % tables->stride < tables->points ? side.metrics[slot] + 1 : INFINITY;
    return side;
}

/* With H = I, the metric of the branch from a slot to the point b. */
static double branch_metric(const full_step *step, size_t slot, size_t b)
{
    const branch_tables *tables = step->tables;
    const size_t a = slot % tables->stride;
    double metric = step->before.metrics[slot];
    for (size_t d = 0; d < step->tx_dimensions; d++)
        metric += pow((double)step->observation[d] - tables->next[d * tables->stride + a] -
                          tables->branches[(a * step->tx_dimensions + d) * tables->stride + b],
                      2);
    return metric;
}

static void check_full_step(const kernel_set *set, uint32_t points, uint32_t groups, uint32_t dimensions)
{
    const branch_tables tables = random_tables(points, groups, dimensions);
    const size_t slots = groups * tables.stride;
    float *identity = zeros(dimensions * dimensions / 2, sizeof *identity);
    for (size_t d = 0; d < dimensions; d += 2)
        identity[d / 2 * dimensions + d] = 1;
    const full_step step = {
        .tables = &tables,
        .before = some_survivors(&tables),
        .after = some_survivors(&tables),
        .feedback_stride = KERNEL_LANES,
        .tx_dimensions = dimensions,
        .rx_dimensions = dimensions,
        .observation = samples(dimensions),
        .matrix = identity,
        .channel = 1,
        .adjoint = identity,
        .adjoint_scale = 1,
        .received = zeros(points * (dimensions + 1) * tables.stride, sizeof(float)),
        .row_channels = zeros(points, sizeof(uint64_t)),
        .residuals = zeros(dimensions * slots, sizeof(float)),
        .centre_metrics = zeros(slots, sizeof(float)),
        .leader_residuals = zeros(dimensions * groups, sizeof(float)),
        .ceilings = zeros(groups, sizeof(float)),
        .leaders = zeros(groups, sizeof(uint32_t)),
    };
    RUN(full_trellis->advance, &step);

    double offset = NAN;
    for (size_t group = 0; group < groups; group++)
        for (size_t b = 0; b < points; b++) {
            size_t best = group;
            for (size_t slot = 0; slot < slots; slot++)
                if (slot % tables.stride < points && tables.successors[slot] == group &&
                    branch_metric(&step, slot, b) < branch_metric(&step, best, b))
                    best = slot;
            const size_t slot = group * tables.stride + b;
            offset = slot == 0 ? branch_metric(&step, best, b) - step.after.metrics[0] : offset;
            assert_near(step.after.metrics[slot] + offset, branch_metric(&step, best, b), 1e-5);
            assert_int_equal(step.after.nodes[step.after.parents[slot]].symbol, best % tables.stride);
        }
}

KERNEL_TEST(a_pruned_step_equals_the_whole_one)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++) {
        check_full_step(set, 2, 1, dimension_counts[i]);
        check_full_step(set, 128, 1, dimension_counts[i]);
        check_full_step(set, 32, 4, dimension_counts[i]);
        check_full_step(set, 8, 8, dimension_counts[i]);
    }
}

/* A step of the midpoint trellis with H = I and the weights of random pairs, of which some
 * count as opposite. */
static void check_midpoint_step(const kernel_set *set, uint32_t points, uint32_t dimensions)
{
    const size_t stride = round_up(points, KERNEL_LANES);
    const branch_tables shape = {.points = points, .groups = 1, .stride = stride};
    point_pair opposites[] = {{0, 1}, {1, 0}};
    const midpoint_tables tables = {0.7F, samples(points * stride), opposites, COUNT_OF(opposites)};
    const full_step step = {.tables = &shape,
                            .before = some_survivors(&shape),
                            .after = some_survivors(&shape),
                            .rx_dimensions = dimensions,
                            .observation = samples(dimensions),
                            .channel = 1,
                            .centre_metrics = samples(stride)};
    const float *planes = samples(dimensions * stride);
    midpoint_step own = {&tables,
                         planes,
                         0,
                         samples(points * stride),
                         samples(stride),
                         samples(stride),
                         zeros(stride, sizeof(uint32_t))};
    for (size_t a = 0; a < points; a++)
        step.before.metrics[a] *= 20; /* so that some survivors have no chance */
    RUN(full_trellis->advance_midpoints, &step, &own);

    double offset = NAN;
    for (size_t b = 0; b < points; b++) {
        double lowest = INFINITY;
        size_t best = 0;
        for (size_t a = 0; a < points; a++) {
            double metric = step.before.metrics[a];
            for (size_t d = 0; d < dimensions; d++) {
                const double turned = d % 2 ? planes[(d - 1) * stride + a] : -planes[(d + 1) * stride + a];
                const double midpoint =
                    tables.weights[a * stride + b] * (planes[d * stride + a] + planes[d * stride + b]);
                metric += pow(step.observation[d] - (a + b == 1 ? tables.gain * turned : midpoint), 2);
            }
            best = metric < lowest ? a : best;
            lowest = fmin(metric, lowest);
        }
        offset = b == 0 ? lowest - step.after.metrics[0] : offset;
        assert_near(step.after.metrics[b] + offset, lowest, 1e-4);
        assert_int_equal(step.after.nodes[step.after.parents[b]].symbol, best);
    }
}

KERNEL_TEST(a_step_over_midpoints_equals_the_whole_one)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++)
        for (uint32_t points = 2; points <= 128; points *= 4)
            check_midpoint_step(set, points, dimension_counts[i]);
}

int test_trellises(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pruned_step_equals_the_whole_one),
        cmocka_unit_test(a_step_over_midpoints_equals_the_whole_one),
    };
    return cmocka_run_group_tests_name("trellises", tests, NULL, NULL);
}
