/* Single steps of both trellises on random tables. The detectors' tests check whole searches. */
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

static survivors some_survivors(const branch_tables *tables)
{
    const size_t slots = tables->groups * tables->stride;
    const survivors side = {samples(slots), zeros(slots, sizeof(uint32_t)), zeros(slots, sizeof(path_node)),
                            zeros(slots * KERNEL_LANES, sizeof(float))};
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
        .pending_stride = KERNEL_LANES,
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
        .estimates = zeros(slots, sizeof(float)),
        .leading = zeros(dimensions * groups, sizeof(float)),
        .ceilings = zeros(groups, sizeof(float)),
        .leaders = zeros(groups, sizeof(uint32_t)),
    };
    set->advance_full(&step);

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

/* A shape with a memory of 2, whose states are pairs. */
static list_shape pair_shape(uint32_t candidates)
{
    const uint32_t states = candidates * candidates;
    const size_t stride = round_up(states, KERNEL_LANES);
    uint32_t *tables = zeros(4 * stride, sizeof *tables);
    for (size_t entry = 0; entry < stride; entry++) {
        const uint32_t state = (uint32_t)size_min(entry, states - 1);
        tables[entry] = state;
        tables[stride + entry] = state / candidates;
        tables[2 * stride + entry] = candidates + state % candidates;
    }
    return (list_shape){candidates,
                        2,
                        states,
                        candidates,
                        stride,
                        stride,
                        round_up(2 * candidates, KERNEL_LANES),
                        tables + stride,
                        tables,
                        tables + stride,
                        tables + 2 * stride};
}

typedef struct list_outcome {
    float *metrics;
    uint32_t *histories;
    float *sums;
} list_outcome;

static list_outcome run_list_step(const kernel_set *set, const list_shape *shape, const list_points *points,
                                  const float *values)
{
    static const arc_term terms[4] = {
        {{0.3F, 0.2F}, {0.1F}}, {{0.5F}, {-0.2F}}, {{0.1F}, {0}}, {{0}, {0.1F}}};
    const size_t dimensions = points->rx_dimensions;
    const size_t stride = shape->pair_stride;
    uint32_t symbols[6 * MAX_CANDIDATES];
    for (size_t i = 0; i < COUNT_OF(symbols); i++)
        symbols[i] = (uint32_t)(i * 11 % points->stride);
    float *picks = zeros(3 * dimensions * shape->pick_stride, sizeof *picks);
    list_step step = {shape,
                      points->rx_dimensions,
                      4,
                      terms,
                      {0},
                      values,
                      picks + dimensions * shape->pick_stride,
                      values,
                      0.5F,
                      zeros((4 * dimensions + 1) * stride, sizeof(float)),
                      zeros((dimensions + 1) * stride, sizeof(float)),
                      zeros(stride, sizeof(uint32_t))};
    for (size_t j = 4; j-- > 0;) {
        float *arcs = zeros((2 * dimensions + 1) * stride, sizeof *arcs);
        set->describe_pairs(arcs, picks, symbols + (3 - j) * shape->candidates, shape, points);
        step.arcs[j] = arcs;
    }

    const size_t branches = (size_t)shape->states * shape->candidates;
    const list_outcome outcome = {zeros(stride, sizeof(float)), zeros(stride, sizeof(uint32_t)),
                                  zeros(branches, sizeof(float))};
    uint32_t *histories = zeros(stride, sizeof *histories);
    for (size_t state = 0; state < stride; state++) {
        outcome.metrics[state] = values[state];
        histories[state] = (uint32_t)state % 2 * 0x11;
    }
    list_paths paths = {outcome.metrics, -1, histories, outcome.histories, 0xFFF, 0};
    set->advance_list(&step, &paths);
    set->list_costs(outcome.sums, &step);
    set->add_to_branches(outcome.sums, outcome.sums, values, true, shape);
    set->add_to_branches(outcome.sums, outcome.sums, values, false, shape);
    return outcome;
}

KERNEL_TEST(a_list_step_agrees_with_the_portable_one)
{
    for (size_t i = 0; i < COUNT_OF(dimension_counts); i++)
        for (uint32_t candidates = 2; candidates <= MAX_CANDIDATES; candidates += candidates < 6 ? 1 : 5) {
            const uint32_t dimensions = dimension_counts[i];
            const list_shape shape = pair_shape(candidates);
            const list_points points = {sphere_planes(64, dimensions),
                                        samples(64 * dimensions),
                                        samples(64 * dimensions),
                                        64,
                                        dimensions,
                                        dimensions,
                                        candidates != 3};
            const float *values = samples(MAX_CANDIDATES * MAX_CANDIDATES);
            const list_outcome ours = run_list_step(set, &shape, &points, values);
            const list_outcome plain = run_list_step(kernels_available(0), &shape, &points, values);
            assert_all_near(ours.metrics, plain.metrics, shape.states, 1e-4);
            assert_memory_equal(ours.histories, plain.histories, shape.states * sizeof(uint32_t));
            assert_all_near(ours.sums, plain.sums, (size_t)shape.states * candidates, 1e-4);
        }
}

int test_trellises(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pruned_step_equals_the_whole_one),
        cmocka_unit_test(a_list_step_agrees_with_the_portable_one),
    };
    return cmocka_run_group_tests_name("trellises", tests, NULL, NULL);
}
