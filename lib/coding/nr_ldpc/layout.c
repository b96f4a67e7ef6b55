#include "coding/nr_ldpc/ldpc.h"

enum {
    SHIFT_SETS = 8,
};

typedef struct base_edge {
    uint8_t layer, column;
    uint16_t shifts[SHIFT_SETS];
} base_edge;

static const base_edge edges_1[] = {
#include "coding/nr_ldpc/base_graph_1.inc"
};

static const base_edge edges_2[] = {
#include "coding/nr_ldpc/base_graph_2.inc"
};

typedef struct base_graph {
    const base_edge *edges;
    size_t edge_count;
    uint32_t layers;
    uint32_t information_columns;
} base_graph;

static const base_graph graph_1 = {edges_1, sizeof edges_1 / sizeof *edges_1, 46, 22};
static const base_graph graph_2 = {edges_2, sizeof edges_2 / sizeof *edges_2, 42, 10};

static uint32_t clamp(uint32_t value, uint32_t least, uint32_t most)
{
    return (uint32_t)size_min(size_max(value, least), most);
}

uint32_t ldpc_graph_for_payload(uint32_t payload, uint32_t k, uint32_t n)
{
    return payload <= 292 || (payload <= 3824 && 100 * k <= 67 * n) || 4 * k <= n ? 2 : 1;
}

/* Section 5.2.2 and table 5.3.2-1: the least Z that holds K bits, and the number of its set. */
static uint32_t choose_lifting(const base_graph *base, uint32_t k, size_t *set)
{
    static const uint32_t least_of_set[SHIFT_SETS] = {2, 3, 5, 7, 9, 11, 13, 15};
    uint32_t columns = base->information_columns;
    if (base == &graph_2 && k <= 640)
        columns = k > 560 ? 9 : k > 192 ? 8 : 6;
    uint32_t best = MOST_LIFTING + 1;
    for (size_t candidate = 0; candidate < SHIFT_SETS; candidate++) {
        uint32_t lifting = least_of_set[candidate];
        while (columns * lifting < k)
            lifting *= 2;
        if (lifting < best) {
            best = lifting;
            *set = candidate;
        }
    }
    return best;
}

void ldpc_layout_fill(ldpc_layout *layout, uint32_t k, uint32_t n, uint32_t graph_number)
{
    const base_graph *base = graph_number == 1 ? &graph_1 : &graph_2;
    size_t set = 0;
    const uint32_t lifting = choose_lifting(base, k, &set);
    const uint32_t parity_bits = n - (k - PUNCTURED_COLUMNS * lifting);
    const uint32_t layers = clamp((parity_bits + lifting - 1) / lifting, CORE_LAYERS, base->layers);
    *layout = (ldpc_layout){
        .k = k,
        .n = n,
        .base_graph = graph_number,
        .information_columns = base->information_columns,
        .graph = {.lifting = lifting, .columns = base->information_columns + layers, .layers = layers},
    };

    ldpc_graph *graph = &layout->graph;
    uint32_t count = 0;
    for (const base_edge *edge = base->edges; edge < base->edges + base->edge_count; edge++) {
        const bool only_fillers = edge->column * lifting >= k && edge->column < base->information_columns;
        if (edge->layer >= layers || only_fillers)
            continue;
        graph->edges[count++] =
            (ldpc_edge){(uint32_t)(edge->column * ldpc_stride(graph)), edge->shifts[set] % lifting};
        graph->first_edge[edge->layer + 1] = count;
    }
}

bit_run ldpc_information_run(const ldpc_layout *layout, size_t bit, size_t end)
{
    const size_t lifting = layout->graph.lifting;
    return (bit_run){bit / lifting * ldpc_stride(&layout->graph) + bit % lifting,
                     size_min(lifting - bit % lifting, end - bit)};
}

bit_run ldpc_word_run(const ldpc_layout *layout, size_t bit)
{
    const size_t lifting = layout->graph.lifting;
    const size_t systematic = layout->k - PUNCTURED_COLUMNS * lifting;
    const size_t in_buffer = bit % ldpc_buffer_length(layout);
    bit_run run = in_buffer < systematic
                      ? ldpc_information_run(layout, PUNCTURED_COLUMNS * lifting + in_buffer, layout->k)
                      : ldpc_information_run(
                            layout, layout->information_columns * lifting + in_buffer - systematic, SIZE_MAX);
    run.count = size_min(run.count, layout->n - bit);
    return run;
}
