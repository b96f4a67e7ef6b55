/* The four core layers of a code of 5G have the parity columns p0 … p3. Each of p1 … p3 stands unshifted in
 * two of them, and p0 in three, twice with the same shift. So the sum of all four layers leaves
 *
 *     p0 at its odd shift = the sum of their information parts.
 *
 * Every other layer ends with an unshifted column that no earlier one has, which is the sum of its other
 * edges. Only the last core layer does not: it holds by itself. */
#include "kernels/loops/ldpc/columns.h"

/* Makes the bits of `sum` the sum of those edges that lie in columns before its own. */
INLINE void sum_edges(ldpc_columns *bits, ldpc_edge sum, const ldpc_edge *edges, size_t count,
                      const ldpc_graph *graph)
{
    const size_t lifting = graph->lifting, stride = ldpc_stride(graph);
    const int8_t *terms[CORE_LAYERS * MAX_CHECK_DEGREE];
    size_t used = 0;
    for (size_t j = 0; j < count; j++) {
        terms[used] = values_of(bits, edges[j], lifting, stride);
        used += edges[j].column < sum.column;
    }
    int8_t *column = bits->values + sum.column * stride;
    bits->turns[sum.column] = sum.shift;
    EACH_STRIP_DOWN (lifting) {
        vbyte total = vb_set(0);
#pragma GCC unroll 4
        for (size_t j = 0; j < used; j++)
            total = vb_xor(total, vb_load(terms[j] + first));
        store_twice(column + first, lifting, total);
    }
}

static void encode_layers(ldpc_columns *bits, const ldpc_graph *graph)
{
    ldpc_edge odd = {(uint16_t)(graph->columns - graph->layers), 0};
    for (size_t e = 0; e < graph->first_edge[CORE_LAYERS]; e++)
        if (graph->edges[e].column == odd.column)
            odd.shift ^= graph->edges[e].shift;
    sum_edges(bits, odd, graph->edges, graph->first_edge[CORE_LAYERS], graph);
    for (size_t layer = 0; layer < graph->layers; layer++) {
        const ldpc_edge *edges = graph->edges + graph->first_edge[layer];
        const size_t others = graph->first_edge[layer + 1] - graph->first_edge[layer] - 1;
        if (layer != CORE_LAYERS - 1)
            sum_edges(bits, edges[others], edges, others, graph);
    }
}
