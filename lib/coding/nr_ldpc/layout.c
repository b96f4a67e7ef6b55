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
    uint32_t best = MAX_LDPC_LIFTING + 1;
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

/* A check tells little while two of its bits are unknown, and more the fewer bits it has. */
static uint32_t lateness(const ldpc_graph *graph, size_t layer)
{
    const ldpc_edge *edges = graph->edges + graph->first_edge[layer];
    const uint32_t punctured = (edges[0].column < PUNCTURED_COLUMNS) + (edges[1].column < PUNCTURED_COLUMNS);
    return punctured * MAX_CHECK_DEGREE + graph->first_edge[layer + 1] - graph->first_edge[layer];
}

static void schedule_layers(ldpc_graph *graph)
{
    for (size_t layer = 0; layer < graph->layers; layer++) {
        size_t turn = layer;
        for (; turn > 0 && lateness(graph, graph->schedule[turn - 1]) > lateness(graph, layer); turn--)
            graph->schedule[turn] = graph->schedule[turn - 1];
        graph->schedule[turn] = (uint8_t)layer;
    }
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
        graph->edges[count++] = (ldpc_edge){edge->column, (uint16_t)(edge->shifts[set] % lifting)};
        graph->first_edge[edge->layer + 1] = count;
    }
    schedule_layers(graph);
}

bit_run ldpc_word_run(const ldpc_layout *layout, size_t bit)
{
    const size_t lifting = layout->graph.lifting, length = ldpc_buffer_length(layout);
    const size_t systematic = layout->k - PUNCTURED_COLUMNS * lifting, in_buffer = bit % length;
    if (in_buffer < systematic)
        return (bit_run){PUNCTURED_COLUMNS * lifting + in_buffer,
                         size_min(systematic - in_buffer, layout->n - bit)};
    return (bit_run){layout->information_columns * lifting + in_buffer - systematic,
                     size_min(length - in_buffer, layout->n - bit)};
}
