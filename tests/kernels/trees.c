/* Both searches of a random tree, against all of its leaves. */
#include "samples.h"

enum {
    DEPTH = 3,
    BITS = 10,
    LEAVES = 1 << BITS,
    DIMENSIONS = 6,
    OBSERVED = 4,
    CHILDREN = 64, /* with the padding */
};

/* The second has no level that is too wide for the sums over all leaves. */
static const uint32_t shapes[][DEPTH] = {{2, 5, 3}, {3, 4, 3}};

/* A leaf's number is its label. */
static search_tree make_tree(const uint32_t *level_bits)
{
    search_tree tree = {.depth = DEPTH,
                        .row_stride = KERNEL_LANES,
                        .observation_size = OBSERVED,
                        .projection = samples(OBSERVED * KERNEL_LANES),
                        .planes = samples(3 * CHILDREN),
                        .rows = samples(CHILDREN * KERNEL_LANES),
                        .labels = zeros(CHILDREN, sizeof(uint32_t)),
                        .targets = samples(DEPTH * KERNEL_LANES),
                        .metrics = samples(CHILDREN),
                        .ranks = samples(CHILDREN),
                        .child_priors = samples(CHILDREN)};
    for (size_t depth = 0, first = 0, shift = 0; depth < DEPTH; shift += level_bits[depth++]) {
        const uint32_t count = 1U << level_bits[depth];
        const size_t stride = round_up(count, KERNEL_LANES);
        tree.levels[depth] =
            (tree_level){first, 3 * first, stride, DIMENSIONS - 2 * (depth + 1), 2, (count - 1) << shift};
        for (uint32_t child = 0; child < stride; child++) {
            float *penalty = tree.planes + 3 * first + 2 * stride + child;
            *penalty = child < count ? fabsf(*penalty) / 4 : INFINITY;
            tree.labels[first + child] = child % count << shift;
            float *row = tree.rows + (first + child) * KERNEL_LANES;
            for (size_t d = tree.levels[depth].first_dimension, own = 0; d < DIMENSIONS; d++, own++)
                row[d] = own < 2 ? tree.planes[3 * first + own * stride + child] : 0;
        }
        first += stride;
    }
    return tree;
}

static double leaf_metric(const search_tree *tree, const float *observation, uint32_t leaf)
{
    double target[DIMENSIONS] = {0};
    for (size_t d = 0; d < DIMENSIONS; d++)
        for (size_t i = 0; i < OBSERVED; i++)
            target[d] += tree->projection[i * KERNEL_LANES + d] * (double)observation[i];
    double metric = 0;
    for (const tree_level *level = tree->levels; level < tree->levels + DEPTH; level++) {
        const size_t child = (leaf & level->label_mask) >> __builtin_ctz(level->label_mask);
        const float *planes = tree->planes + level->first_value + child;
        metric += planes[2 * level->stride];
        for (size_t d = 0; d < 2; d++)
            metric += pow(target[level->first_dimension + d] - planes[d * level->stride], 2);
        for (size_t d = 0; d < level->first_dimension; d++)
            target[d] -= tree->rows[(level->first_child + child) * KERNEL_LANES + d];
    }
    return metric;
}

KERNEL_TEST(a_tree_search_finds_the_nearest_leaf_or_gives_up)
{
    for (int trial = 0; trial < 20; trial++) {
        const search_tree tree = make_tree(shapes[0]);
        const float *observation = samples(OBSERVED);
        uint32_t path[DEPTH];
        float radius = INFINITY;
        assert_false(RUN(tree->nearest, path, &(float){INFINITY}, observation, &tree, DEPTH));
        assert_true(RUN(tree->nearest, path, &radius, observation, &tree, LEAVES));
        const double found = leaf_metric(&tree, observation,
                                         tree.labels[path[0]] | tree.labels[path[1]] | tree.labels[path[2]]);
        assert_near(radius, found, 1e-5);
        float narrow = radius / 2;
        assert_true(RUN(tree->nearest, path, &narrow, observation, &tree, LEAVES));
        assert_true(narrow == radius / 2);
        for (uint32_t leaf = 0; leaf < LEAVES; leaf++)
            assert_true(found <= leaf_metric(&tree, observation, leaf) + 1e-5);
    }
}

static double enumerated_llr(const double *costs, const tree_demapping *demapping, size_t bit)
{
    double sums[2] = {INFINITY, INFINITY};
    for (uint32_t leaf = 0; leaf < LEAVES; leaf++) {
        double cost = costs[leaf];
        for (size_t other = 0; demapping->priors && other < BITS; other++)
            cost +=
                other == bit
                    ? 0
                    : fmax(0, (leaf >> (BITS - 1 - other) & 1 ? 1 : -1) * (double)demapping->priors[other]);
        double *sum = sums + (leaf >> (BITS - 1 - bit) & 1);
        if (isfinite(cost))
            *sum = fmin(*sum, cost) - (demapping->max_log ? 0 : log1p(exp(-fabs(*sum - cost))));
    }
    return sums[1] - sums[0];
}

KERNEL_TEST(a_tree_search_gives_the_llrs_of_all_leaves)
{
    for (int trial = 0; trial < 12; trial++) {
        const search_tree tree = make_tree(shapes[0]);
        float *priors = samples(BITS);
        for (size_t bit = 0; bit < BITS; bit++)
            priors[bit] *= trial % 3 == 2 && bit % 2 ? INFINITY : 6;
        const tree_demapping demapping = {
            samples(OBSERVED), trial < 6 ? 2 : 30, trial % 3 ? priors : NULL, BITS, trial % 2, false};
        float llrs[BITS];
        size_t budget = DEPTH;
        assert_false(RUN(tree->llrs, llrs, &demapping, &tree, &budget));
        budget = 2 * (size_t)LEAVES;
        assert_true(RUN(tree->llrs, llrs, &demapping, &tree, &budget));
        assert_true(trial < 6 || budget > LEAVES); /* so it left leaves out */
        double costs[LEAVES];
        for (uint32_t leaf = 0; leaf < LEAVES; leaf++)
            costs[leaf] = leaf_metric(&tree, demapping.observation, leaf) * demapping.inverse_n0;
        for (size_t bit = 0; bit < BITS; bit++) {
            const double expected = enumerated_llr(costs, &demapping, bit);
            assert_near(llrs[bit], expected, 2e-4 * (1 + fabs(expected)));
        }
    }
}

/* From a weak signal to one whose LLRs are beyond its range. */
KERNEL_TEST(the_sums_over_all_leaves_are_exact_or_say_that_they_are_not)
{
    size_t given[2] = {0};
    for (int trial = 0; trial < 64; trial++) {
        const search_tree tree = make_tree(shapes[1]);
        float *priors = samples(BITS), *observation = samples(OBSERVED), llrs[BITS];
        for (size_t bit = 0; bit < BITS; bit++)
            priors[bit] *= 20;
        for (size_t i = 0; i < OBSERVED; i++)
            observation[i] *= 1 + (float)trial / 4;
        const tree_demapping demapping = {observation, 3, trial % 3 ? priors : NULL, BITS, false, trial % 2};
        if (!RUN(tree->sum_leaves, llrs, &demapping, &tree))
            continue;
        given[demapping.saturates]++;
        double costs[LEAVES];
        for (uint32_t leaf = 0; leaf < LEAVES; leaf++)
            costs[leaf] = leaf_metric(&tree, observation, leaf) * demapping.inverse_n0;
        for (size_t bit = 0; bit < BITS; bit++) {
            const double expected = enumerated_llr(costs, &demapping, bit);
            if (!demapping.saturates || fmin(llrs[bit] * copysign(1, expected), fabs(expected)) < 30)
                assert_near(llrs[bit], expected, 1e-3 + 2e-4 * fabs(expected));
        }
    }
    assert_in_range(given[false], 8, 31);
    assert_true(given[true] > given[false]);
}

int test_trees(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sums_over_all_leaves_are_exact_or_say_that_they_are_not),
        cmocka_unit_test(a_tree_search_finds_the_nearest_leaf_or_gives_up),
        cmocka_unit_test(a_tree_search_gives_the_llrs_of_all_leaves),
    };
    return cmocka_run_group_tests_name("trees", tests, NULL, NULL);
}
