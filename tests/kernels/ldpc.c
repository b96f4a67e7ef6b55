/* The LDPC kernels on single layers, against the tanh rule and plain loops. */
#include "samples.h"

enum {
    COLUMNS = MAX_CHECK_DEGREE,
    STEPS = 6,
};

/* Below a strip, whole strips, and strips with a rest. */
static const uint32_t liftings[] = {2, 7, 16, 18, 32, 52, 64, 104, 208};

static ldpc_graph make_layer(uint32_t lifting, uint32_t degree)
{
    ldpc_graph graph = {lifting, degree, .layers = 1, .first_edge = {0, degree}};
    for (uint32_t j = 0; j < degree; j++)
        graph.edges[j] = (ldpc_edge){(uint16_t)j, (uint16_t)(j * (j + degree) % lifting)};
    return graph;
}

static int8_t *bit_of(int8_t *packed, const ldpc_graph *graph, size_t edge, size_t check)
{
    return packed + edge * graph->lifting + (check + graph->edges[edge].shift) % graph->lifting;
}

static int8_t *make_values(const ldpc_graph *graph, float scale)
{
    const size_t count = (size_t)COLUMNS * graph->lifting + LDPC_SLACK;
    const float *values = samples(count);
    int8_t *packed = zeros(count, 1);
    for (size_t i = 0; i < count; i++)
        packed[i] = (int8_t)lrintf(values[i] * scale);
    return packed;
}

static ldpc_columns unpacked(const kernel_set *set, const int8_t *packed, const ldpc_graph *graph)
{
    ldpc_columns columns = {.values = zeros(COLUMNS * ldpc_stride(graph), 1)};
    RUN(ldpc->unpack, &columns, packed, graph->columns, graph);
    return columns;
}

/* 2·atanh(tanh(a/2)·tanh(b/2)) for magnitudes in steps. */
static double box_plus(double a, double b)
{
    return fmin(a, b) + STEPS * (log1p(exp(-(a + b) / STEPS)) - log1p(exp(-fabs(a - b) / STEPS)));
}

static int8_t *iterated(const kernel_set *set, const int8_t *inputs, const ldpc_graph *graph, int iterations)
{
    check_rule rule = {0};
    for (int d = 0; d < LDPC_CORRECTIONS - 1; d++)
        rule.corrections[d] = rule.last_corrections[d] =
            (int8_t)lrint(STEPS * log1p(exp(-(double)d / STEPS)));
    ldpc_columns posteriors = unpacked(set, inputs, graph);
    int8_t *messages = memset(zeros(ldpc_message_count(graph), 1), 55, ldpc_message_count(graph));
    for (int iteration = 0; iteration < iterations; iteration++)
        RUN(ldpc->iterate, &posteriors, messages, graph, &rule, iteration == 0);
    int8_t *packed = make_values(graph, 0);
    RUN(ldpc->pack, packed, &posteriors, 0, graph->columns, graph);
    return packed;
}

/* The least bit hears all others, and each other bit hears all. Each ⊞ is rounded by up to half a step, and
 * the term that is left out is at most c(0), which is 4 steps. */
static void check_message(int8_t *inputs, int8_t *outputs, const ldpc_graph *graph, size_t edge, size_t check)
{
    const int own = (int)*bit_of(inputs, graph, edge, check);
    double size = 1e3, sign = 1, least = 1e3;
    for (size_t j = 0; j < graph->columns; j++)
        if (j != edge) {
            const int other = (int)*bit_of(inputs, graph, j, check);
            size = box_plus(size, abs(other));
            least = fmin(least, abs(other));
            sign = other < 0 ? -sign : sign;
        }
    size = abs(own) > least ? box_plus(size, abs(own)) : size;
    const double message = sign * (*bit_of(outputs, graph, edge, check) - own);
    assert_true(message >= 0 && message <= least);
    assert_near(message, size, size < 2 * STEPS ? 4 : 2.5);
}

KERNEL_TEST(a_layer_follows_the_tanh_rule_and_takes_its_messages_out_again)
{
    static const uint32_t degrees[] = {2, 3, 8, MAX_CHECK_DEGREE};
    for (size_t i = 0; i < COUNT_OF(liftings) * COUNT_OF(degrees); i++) {
        const ldpc_graph graph = make_layer(liftings[i / COUNT_OF(degrees)], degrees[i % COUNT_OF(degrees)]);
        const size_t count = (size_t)graph.lifting * graph.columns;
        int8_t *inputs = make_values(&graph, LARGEST_LDPC_INPUT), *outputs = iterated(set, inputs, &graph, 1);
        for (size_t bit = 0; bit < count; bit++)
            check_message(inputs, outputs, &graph, bit % graph.columns, bit / graph.columns);
        assert_memory_equal(iterated(set, inputs, &graph, 3), outputs, count);
        release_samples();
    }
}

KERNEL_TEST(saturated_posteriors_are_the_same_in_every_set)
{
    const ldpc_graph graph = make_layer(104, 3);
    int8_t *inputs = make_values(&graph, INT8_MAX);
    inputs[0] = INT8_MIN;
    assert_memory_equal(iterated(set, inputs, &graph, 3), iterated(kernels_available(0), inputs, &graph, 3),
                        (size_t)graph.lifting * graph.columns);
}

KERNEL_TEST(one_wrong_or_erased_bit_is_no_codeword)
{
    for (size_t l = 0; l < COUNT_OF(liftings); l++) {
        const ldpc_graph graph = make_layer(liftings[l], 2);
        int8_t *values = make_values(&graph, 100);
        ldpc_columns columns = unpacked(set, values, &graph);
        for (size_t check = 0; check < graph.lifting; check++)
            *bit_of(values, &graph, 1, check) = (int8_t)(*bit_of(values, &graph, 0, check) |= 1);
        for (size_t check = 0; check < graph.lifting; check++) {
            int8_t *bit = bit_of(values, &graph, 1, check);
            const int8_t trials[] = {(int8_t)(0 - *bit), 0, *bit};
            for (size_t t = 0; t < COUNT_OF(trials); t++) {
                *bit = trials[t];
                RUN(ldpc->unpack, &columns, values, graph.columns, &graph);
                assert_int_equal(RUN(ldpc->is_codeword, &columns, &graph), t == 2);
            }
        }
    }
}

KERNEL_TEST(llrs_are_rounded_and_limited_and_their_sums_saturate)
{
    enum {
        COUNT = 150
    };
    float *llrs = samples(COUNT);
    llrs[0] = INFINITY;
    llrs[COUNT - 1] = -3e38F;
    int8_t *steps = zeros(COUNT + LDPC_SLACK, 1), *sums = zeros(COUNT + LDPC_SLACK, 1);
    RUN(ldpc->quantize, steps, llrs, COUNT, 80);
    for (int round = 0; round < 3; round++)
        RUN(ldpc->add, sums, steps, COUNT, -1);
    for (size_t i = 0; i < COUNT; i++) {
        assert_near(steps[i], fmax(fmin(80.0 * llrs[i], LARGEST_LDPC_INPUT), -LARGEST_LDPC_INPUT), 0.5001);
        assert_near(sums[i], fmax(fmin(-3 * steps[i], INT8_MAX), INT8_MIN), 0);
    }
}

int test_ldpc(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_layer_follows_the_tanh_rule_and_takes_its_messages_out_again),
        cmocka_unit_test(saturated_posteriors_are_the_same_in_every_set),
        cmocka_unit_test(one_wrong_or_erased_bit_is_no_codeword),
        cmocka_unit_test(llrs_are_rounded_and_limited_and_their_sums_saturate),
    };
    return cmocka_run_group_tests_name("ldpc", tests, NULL, NULL);
}
