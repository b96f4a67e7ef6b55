/* The LDPC kernels on random graphs, against the tanh rule and plain loops. */
#include "samples.h"

enum {
    COLUMNS = MAX_CHECK_DEGREE
};

/* Below a strip, whole strips, and strips with a rest. */
static const uint32_t liftings[] = {2, 7, 15, 16, 18, 32, 52};

static ldpc_graph make_layer(uint32_t lifting, uint32_t degree)
{
    ldpc_graph graph = {lifting, COLUMNS, .layers = 1, .first_edge = {0, degree}};
    for (uint32_t j = 0; j < degree; j++)
        graph.edges[j] = (ldpc_edge){(uint32_t)(j * ldpc_stride(&graph)), j * (j + degree) % lifting};
    return graph;
}

static float *bit_of(float *values, const ldpc_graph *graph, size_t edge, size_t check)
{
    return values + graph->edges[edge].start + (check + graph->edges[edge].shift) % graph->lifting;
}

static float *message_of(float *messages, const ldpc_graph *graph, size_t edge, size_t check)
{
    return messages + (check / LDPC_STRIP * graph->first_edge[1] + edge) * LDPC_STRIP + check % LDPC_STRIP;
}

static void repeat_heads(float *values, const ldpc_graph *graph)
{
    for (float *column = values; column < values + COLUMNS * ldpc_stride(graph); column += ldpc_stride(graph))
        memmove(column + graph->lifting, column, LDPC_STRIP * sizeof *column);
}

static float *make_values(const ldpc_graph *graph, float scale)
{
    float *values = samples(COLUMNS * ldpc_stride(graph));
    for (size_t i = 0; i < COLUMNS * ldpc_stride(graph); i++)
        values[i] *= scale;
    repeat_heads(values, graph);
    return values;
}

static void assert_heads_are_repeated(const float *values, const ldpc_graph *graph)
{
    for (size_t column = 0; column < COLUMNS * ldpc_stride(graph); column += ldpc_stride(graph))
        assert_memory_equal(values + column, values + column + graph->lifting,
                            size_min(graph->lifting, LDPC_STRIP) * sizeof *values);
}

/* 2·atanh(tanh(a/2)·tanh(b/2)) in bits, in a form that holds at any size. */
static double box_plus(double a, double b)
{
    return copysign(fmin(fabs(a), fabs(b)), a * b) + log2(1 + exp2(-fabs(a + b))) -
           log2(1 + exp2(-fabs(a - b)));
}

/* Two logarithms that are each up to 0.09 off; and beyond the odds' range, up to log2 of the degree more. */
static void check_layer(const kernel_set *set, const ldpc_graph *graph, float scale)
{
    const size_t degree = graph->first_edge[1];
    float *posteriors = make_values(graph, scale),
          *messages = zeros(ldpc_message_count(graph), sizeof(float));
    float *inputs = zeros(COLUMNS * ldpc_stride(graph), sizeof(float));
    memcpy(inputs, posteriors, COLUMNS * ldpc_stride(graph) * sizeof *inputs);
    for (int iteration = 0; iteration < 2; iteration++) { /* one layer alone has converged after the first */
        set->ldpc->iterate(posteriors, messages, graph);
        for (size_t i = 0; i < graph->lifting * degree; i++) {
            const size_t check = i / degree, edge = i % degree;
            double expected = 1e300;
            for (size_t other = 0; other < degree; other++)
                expected =
                    other == edge ? expected : box_plus(expected, *bit_of(inputs, graph, other, check));
            const float message = *message_of(messages, graph, edge, check);
            assert_near(message, expected, (fabs(expected) < 50 ? 0.25 : 4.5) + 1e-6 * scale);
            assert_near(*bit_of(posteriors, graph, edge, check),
                        *bit_of(inputs, graph, edge, check) + message, 1e-6 * scale);
        }
        assert_heads_are_repeated(posteriors, graph);
    }

    set->ldpc->add_messages(inputs, messages, graph);
    assert_heads_are_repeated(inputs, graph);
    for (size_t i = 0; i < graph->lifting * degree; i++)
        assert_near(*bit_of(inputs, graph, i % degree, i / degree),
                    *bit_of(posteriors, graph, i % degree, i / degree), 1e-6 * scale);
}

KERNEL_TEST(a_layer_follows_the_tanh_rule_at_any_size)
{
    static const float scales[] = {3, 30, 300, 1e15F};
    static const uint32_t degrees[] = {2, 3, 8, MAX_CHECK_DEGREE};
    for (size_t i = 0; i < COUNT_OF(liftings) * COUNT_OF(scales); i++)
        for (size_t d = 0; d < COUNT_OF(degrees); d++) {
            const ldpc_graph graph = make_layer(liftings[i / COUNT_OF(scales)], degrees[d]);
            check_layer(set, &graph, scales[i % COUNT_OF(scales)]);
            release_samples();
        }
}

KERNEL_TEST(one_wrong_or_erased_bit_is_no_codeword)
{
    for (size_t l = 0; l < COUNT_OF(liftings); l++) {
        const ldpc_graph graph = make_layer(liftings[l], 2);
        float *values = make_values(&graph, 1);
        for (size_t check = 0; check < graph.lifting; check++)
            *bit_of(values, &graph, 1, check) = 2 * *bit_of(values, &graph, 0, check);
        for (size_t check = 0; check < graph.lifting; check++) {
            float *bit = bit_of(values, &graph, 1, check);
            const float trials[] = {-*bit, 0 * *bit, *bit};
            for (size_t t = 0; t < COUNT_OF(trials); t++) {
                *bit = trials[t];
                repeat_heads(values, &graph);
                assert_int_equal(set->ldpc->is_codeword(values, &graph), t == 2);
            }
        }
    }
}

KERNEL_TEST(llrs_are_limited_and_added)
{
    const float llrs[] = {1, -2, INFINITY, -INFINITY, 3e30F}, limit = 2 * LARGEST_LDPC_INPUT;
    const float expected[KERNEL_LANES] = {4, -8, 2 * limit, -2 * limit, 2 * limit};
    float *sums = zeros(KERNEL_LANES, sizeof *sums);
    for (int round = 0; round < 2; round++)
        set->ldpc->add_llrs(sums, llrs, COUNT_OF(llrs), 2);
    assert_all_near(sums, expected, KERNEL_LANES, 0);
}

int test_ldpc(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_layer_follows_the_tanh_rule_at_any_size),
        cmocka_unit_test(one_wrong_or_erased_bit_is_no_codeword),
        cmocka_unit_test(llrs_are_limited_and_added),
    };
    return cmocka_run_group_tests_name("ldpc", tests, NULL, NULL);
}
