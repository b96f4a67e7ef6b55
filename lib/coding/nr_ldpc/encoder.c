/* The four core layers have the parity columns p0 … p3. Each of p1 … p3 stands unshifted in two of them, and
 * p0 in three, twice with the same shift. So the sum of all four layers leaves
 *
 *     p0 at its odd shift = the sum of their information parts.
 *
 * Every other layer ends with an unshifted column that no earlier one has, which is the sum of its other
 * edges. Only the last core layer does not: it holds by itself. */
#include "coding/nr_ldpc/ldpc.h"

#include <string.h>

static void add_bits(uint8_t *restrict sum, const uint8_t *restrict bits, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum[i] ^= bits[i];
}

/* sum[i] += column[(i + shift) mod Z] */
static void add_shifted(uint8_t *sum, const uint8_t *column, uint32_t shift, uint32_t lifting)
{
    add_bits(sum, column + shift, lifting - shift);
    add_bits(sum + lifting - shift, column, shift);
}

static void solve_first_parity(const ldpc_layout *layout, uint8_t *columns)
{
    const ldpc_graph *graph = &layout->graph;
    const ldpc_edge *core_end = graph->edges + graph->first_edge[CORE_LAYERS];
    const size_t first_parity = layout->information_columns * ldpc_stride(graph);
    uint32_t odd_shift = 0;
    for (const ldpc_edge *edge = graph->edges; edge < core_end; edge++)
        if (edge->start == first_parity)
            odd_shift ^= edge->shift;
    for (const ldpc_edge *edge = graph->edges; edge < core_end; edge++)
        if (edge->start < first_parity)
            add_shifted(columns + first_parity, columns + edge->start,
                        (edge->shift + graph->lifting - odd_shift) % graph->lifting, graph->lifting);
}

void ldpc_encode(const ldpc_layout *layout, uint8_t *columns, const uint8_t *bits, uint8_t *word)
{
    const ldpc_graph *graph = &layout->graph;
    bit_run run;
    memset(columns, 0, ldpc_value_count(layout));
    for (size_t bit = 0; bit < layout->k; bit += run.count) {
        run = ldpc_information_run(layout, bit, layout->k);
        memcpy(columns + run.place, bits + bit, run.count);
    }

    solve_first_parity(layout, columns);
    for (size_t layer = 0; layer < graph->layers; layer++) {
        if (layer == CORE_LAYERS - 1)
            continue;
        const ldpc_edge *last = graph->edges + graph->first_edge[layer + 1] - 1;
        for (const ldpc_edge *edge = graph->edges + graph->first_edge[layer]; edge < last; edge++)
            add_shifted(columns + last->start, columns + edge->start, edge->shift, graph->lifting);
    }

    for (size_t bit = 0; bit < layout->n; bit += run.count) {
        run = ldpc_word_run(layout, bit);
        memcpy(word + bit, columns + run.place, run.count);
    }
}
