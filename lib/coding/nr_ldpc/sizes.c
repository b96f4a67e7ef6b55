/* Which sizes of the 5G code exist, and which of those can be decoded. */
#include "coding/nr_ldpc/ldpc.h"

#include <string.h>

enum {
    LEAST_K = 12,
    MOST_K = 8448,
    MOST_K_OF_GRAPH_2 = 3840,
    CHECKSUM_BITS = 16, /* section 7.2.1; a payload with a longer checksum is too long for base graph 2 */
};

static void lay_out(ldpc_layout *layout, uint32_t k, uint32_t n, uint32_t base_graph)
{
    const uint32_t payload = k > CHECKSUM_BITS ? k - CHECKSUM_BITS : 0;
    ldpc_layout_fill(layout, k, n, base_graph ? base_graph : ldpc_graph_for_payload(payload, k, n));
}

/* Each check of the layer that has one unknown bit reveals it. */
static void solve_layer(bool *unknown, const ldpc_graph *graph, size_t layer)
{
    for (uint32_t check = 0; check < graph->lifting; check++) {
        size_t count = 0, place = 0;
        for (size_t e = graph->first_edge[layer]; e < graph->first_edge[layer + 1]; e++) {
            const size_t bit =
                graph->edges[e].column * graph->lifting + (check + graph->edges[e].shift) % graph->lifting;
            count += unknown[bit];
            place = unknown[bit] ? bit : place;
        }
        if (count == 1)
            unknown[place] = false;
    }
}

/* Without noise, belief propagation only fills in the bits that were not sent (Luby et al., IEEE Trans.
 * Information Theory 47, 2001). If too few parity bits are sent, it stalls short of the punctured columns. */
static bool decodes_without_noise(const ldpc_layout *layout)
{
    const ldpc_graph *graph = &layout->graph;
    const size_t punctured = (size_t)PUNCTURED_COLUMNS * graph->lifting;
    bool unknown[MAX_LDPC_COLUMNS * MAX_LDPC_LIFTING] = {0};
    memset(unknown, true, punctured);
    memset(unknown + (size_t)layout->information_columns * graph->lifting, true,
           (size_t)graph->layers * graph->lifting);
    for (size_t bit = 0; bit < layout->n; bit += ldpc_word_run(layout, bit).count)
        memset(unknown + ldpc_word_run(layout, bit).place, false, ldpc_word_run(layout, bit).count);

    for (size_t step = 0; step < (size_t)PSKH_DEFAULT_ITERATIONS * graph->layers; step++) {
        solve_layer(unknown, graph, step % graph->layers);
        if (!memchr(unknown, true, punctured))
            return true;
    }
    return false;
}

pskh_status ldpc_layout_find(ldpc_layout *layout, uint32_t k, uint32_t n, uint32_t base_graph)
{
    if (base_graph > 2)
        return REFUSE(PSKH_ERROR_ARGUMENT, "base_graph is %u; it must be 1 or 2", base_graph);
    /* The rates are those of TS 38.214. From 1/4 down the standard takes base graph 2, and splits a block
     * that is too long for that. */
    const uint32_t most_k = base_graph == 2 ? MOST_K_OF_GRAPH_2 : MOST_K;
    const uint32_t nearest_k = (uint32_t)size_min(size_max(k, LEAST_K), most_k);
    const uint32_t least_n = (100 * nearest_k + 94) / 95;
    const uint32_t most_n =
        !base_graph && nearest_k > MOST_K_OF_GRAPH_2 ? 4 * nearest_k - 1 : 1024 * nearest_k / 30;
    uint32_t nearest_n = (uint32_t)size_min(size_max(n, least_n), most_n);
    lay_out(layout, nearest_k, nearest_n, base_graph);
    while (!decodes_without_noise(layout))
        lay_out(layout, nearest_k, ++nearest_n, base_graph);

    if (k != nearest_k)
        return REFUSE(PSKH_ERROR_ARGUMENT, "k is %u; %s has %d to %u, and its nearest size is k = %u, n = %u",
                      k, base_graph == 2 ? "base graph 2" : "the 5G LDPC code", LEAST_K, most_k, nearest_k,
                      nearest_n);
    if (n < least_n || n > most_n)
        return REFUSE(
            PSKH_ERROR_ARGUMENT,
            "n is %u; for k = %u the 5G LDPC code has rates of %.3g to 0.95, and the nearest is n = %u", n, k,
            (double)k / most_n, nearest_n);
    if (n != nearest_n)
        return REFUSE(
            PSKH_ERROR_ARGUMENT,
            "n is %u; for k = %u that has too few parity bits to decode even without noise, and the "
            "nearest is n = %u",
            n, k, nearest_n);
    return PSKH_OK;
}
