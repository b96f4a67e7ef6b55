/* Single steps of the trellis over lists, on random terms. The detectors' tests check whole searches. */
#include "samples.h"

static list_shape make_shape(uint32_t candidates, uint32_t memory)
{
    const uint32_t states = (uint32_t)lround(pow(candidates, memory));
    const size_t pair_stride = round_up((size_t)candidates * candidates, KERNEL_LANES);
    const size_t entries = states + pair_stride;
    const list_shape shape = {
        .candidates = candidates,
        .memory = memory,
        .states = states,
        .prefix_count = states / candidates,
        .list_stride = round_up(candidates, KERNEL_LANES),
        .pair_stride = pair_stride,
        .prefix_stride = round_up(states / candidates, KERNEL_LANES) + KERNEL_LANES,
        .shifted = zeros(entries, sizeof(uint32_t)),
        .newest = zeros(entries, sizeof(uint32_t)),
    };
    for (uint32_t entry = 0; entry < entries; entry++) {
        shape.shifted[entry] = entry / candidates;
        shape.newest[entry] = entry % candidates;
    }
    return shape;
}

static void for_each_shape(const kernel_set *set,
                           void (*check)(const kernel_set *, const list_shape *, uint32_t))
{
    const uint32_t sizes[][2] = {{2, 1}, {2, 6}, {3, 4}, {4, 3}, {5, 2}, {5, 3}, {8, 1}, {11, 2}, {32, 1}};
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++)
        for (size_t j = 0; j < COUNT_OF(sizes); j++) {
            const list_shape shape = make_shape(sizes[j][0], sizes[j][1]);
            check(set, &shape, dimension_counts[i]);
            release_samples();
        }
}

static float *weigh_lists(const kernel_set *set, const list_pairs *pairs)
{
    const list_shape *shape = pairs->shape;
    uint32_t symbols[64];
    for (size_t i = 0; i < COUNT_OF(symbols); i++)
        symbols[i] = (uint32_t)(i * 11 % pairs->stride);
    float *gathered[2];
    for (size_t side = 0; side < 2; side++) {
        gathered[side] = zeros(3 * shape->list_stride * pairs->tx_dimensions, sizeof(float));
        RUN(list_trellis->gather_candidates, gathered[side], symbols + 7 * side, pairs);
    }
    float *terms = zeros((shape->memory + 1) * shape->pair_stride * pairs->rx_dimensions, sizeof *terms);
    RUN(list_trellis->weigh_pairs, terms, gathered[0], gathered[1], pairs);
    return terms;
}

static void check_pairs(const kernel_set *set, const list_shape *shape, uint32_t dimensions)
{
    static const arc_term terms[MAX_LIST_TERMS] = {
        {{0.3F, 0.2F}, {0.1F}}, {{0.5F}, {-0.2F}}, {{0.1F}, {0, 0.1F}}};
    const list_pairs pairs = {shape,
                              dimensions,
                              dimensions,
                              samples((size_t)dimensions * dimensions),
                              sphere_planes(64, dimensions),
                              NULL,
                              64,
                              shape->candidates != 3,
                              terms};
    const float *ours = weigh_lists(set, &pairs);
    const float *plain = weigh_lists(kernels_available(0), &pairs);
    for (size_t plane = 0; plane < (size_t)(shape->memory + 1) * dimensions; plane++)
        assert_all_near(
            ours + plane * shape->pair_stride, plain + plane * shape->pair_stride,
            (size_t)shape->candidates * (plane / dimensions < shape->memory ? shape->candidates : 1), 1e-4);
}

KERNEL_TEST(the_terms_of_pairs_agree_with_the_portable_ones)
{
    for_each_shape(set, check_pairs);
}

static double branch_metric(const list_step *step, size_t branch)
{
    const list_shape *shape = step->shape;
    const size_t base = shape->candidates;
    double metric = step->direct_weight * step->direct_costs[branch % base];
    for (size_t d = 0; d < step->dimensions; d++) {
        double error = step->residual[d] - step->precursor_mean[d * shape->list_stride + branch % base];
        for (size_t j = 0, digits = branch; j <= shape->memory; j++, digits /= base) {
            const float *plane = step->terms[j] + d * shape->pair_stride;
            error += plane[0] - plane[digits % (base * base)];
        }
        metric += error * error;
    }
    return metric;
}

static void check_costs(const kernel_set *set, const list_shape *shape, uint32_t dimensions)
{
    const size_t planes = dimensions + 1;
    list_step step = {
        .shape = shape,
        .dimensions = dimensions,
        .residual = samples(dimensions),
        .precursor_mean = samples(dimensions * shape->list_stride),
        .direct_costs = samples(shape->list_stride),
        .direct_weight = 0.5F,
        .prefixes = {samples(planes * shape->prefix_stride), samples(planes * shape->prefix_stride)},
        .suffixes = samples(planes * shape->candidates * shape->pair_stride)};
    for (size_t j = 0; j <= shape->memory; j++)
        step.terms[j] = samples(dimensions * shape->pair_stride);
    const size_t branches = (size_t)shape->states * shape->candidates;
    float *costs = samples(branches);
    RUN(list_trellis->branch_metrics, costs, &step);
    for (size_t branch = 0; branch < branches; branch++)
        assert_near(costs[branch], branch_metric(&step, branch), 2e-4);
}

KERNEL_TEST(branch_metrics_are_squared_residuals)
{
    for_each_shape(set, check_costs);
}

static void check_selection(const kernel_set *set, const list_shape *shape, uint32_t dimensions)
{
    const size_t branches = (size_t)shape->states * shape->candidates;
    const float *before = samples(shape->states + KERNEL_LANES);
    const float *costs = samples(branches + dimensions);
    float *after = samples(shape->states);
    uint32_t *survivors = zeros(shape->states, sizeof *survivors);
    float *at_source = samples(branches);
    float *at_target = samples(branches);
    RUN(list_trellis->add_compare_select, after, survivors, before, costs, shape);
    RUN(soft->add_to_branches, at_source, costs, before, true, shape);
    RUN(soft->add_to_branches, at_target, costs, before, false, shape);
    float lowest = INFINITY;
    for (size_t branch = 0; branch < branches; branch++) {
        assert_near(at_source[branch], costs[branch] + before[branch / shape->candidates], 0);
        assert_near(at_target[branch], costs[branch] + before[branch % shape->states], 0);
        lowest = fminf(lowest, at_source[branch]);
    }
    for (size_t branch = 0; branch < branches; branch++) {
        const size_t state = branch % shape->states;
        assert_true(after[state] <= at_source[branch] - lowest);
        assert_near(after[state], at_source[(size_t)survivors[state] * shape->states + state] - lowest, 0);
    }
}

KERNEL_TEST(each_state_keeps_its_best_branch)
{
    for_each_shape(set, check_selection);
}

int test_lists(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_terms_of_pairs_agree_with_the_portable_ones),
        cmocka_unit_test(branch_metrics_are_squared_residuals),
        cmocka_unit_test(each_state_keeps_its_best_branch),
    };
    return cmocka_run_group_tests_name("lists", tests, NULL, NULL);
}
