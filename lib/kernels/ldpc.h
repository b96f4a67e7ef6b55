/* Belief propagation on a quasi-cyclic LDPC code.
 *
 * The parity-check matrix consists of Z×Z blocks, each zero or a shifted identity. A row of blocks is a
 * layer, and a shifted identity an edge: check i of the layer involves bit (i + shift) mod Z of the edge's
 * column. The checks of a layer share no bit, so they are taken LDPC_STRIP at a time.
 *
 * Values of bits are stored as [column][ldpc_stride()]. The LDPC_STRIP values behind a column's Z repeat its
 * first ones, so that a strip can run over the end. LLRs are in bits here: log2 P(0)/P(1). */
#ifndef PSKH_KERNELS_LDPC_H
#define PSKH_KERNELS_LDPC_H

#include "core/memory.h"

#include <stdbool.h>

enum {
    LDPC_STRIP = 16,
    MAX_LDPC_LAYERS = 46,
    MAX_LDPC_EDGES = 316,
    MAX_CHECK_DEGREE = 19,
};

/* Far enough apart that messages can overrule any input, and that nothing overrules a known bit. */
#define LARGEST_LDPC_INPUT 1e20F
#define LARGEST_LDPC_MESSAGE 1e30F
#define KNOWN_ZERO_LLR 1e35F

typedef struct ldpc_edge {
    uint32_t start; /* of its column: the column's number times ldpc_stride() */
    uint32_t shift; /* below Z */
} ldpc_edge;

typedef struct ldpc_graph {
    uint32_t lifting; /* Z */
    uint32_t columns;
    uint32_t layers;
    uint32_t first_edge[MAX_LDPC_LAYERS + 1]; /* of each layer, and then the number of edges */
    ldpc_edge edges[MAX_LDPC_EDGES];
} ldpc_graph;

static inline size_t ldpc_stride(const ldpc_graph *graph)
{
    return round_up(graph->lifting, LDPC_STRIP) + LDPC_STRIP;
}

/* Check-to-variable messages are stored as [layer][strip][edge][LDPC_STRIP]. Those past the Zth are 0. */
static inline size_t ldpc_message_count(const ldpc_graph *graph)
{
    return graph->first_edge[graph->layers] * round_up(graph->lifting, LDPC_STRIP);
}

typedef struct ldpc_kernels {
    /* sums += factor·llrs, where none counts as more than LARGEST_LDPC_INPUT. It adds 0 up to a whole vector.
     */
    void (*add_llrs)(float *sums, const float *llrs, size_t count, float factor);

    /* One iteration: each layer in turn replaces its messages, in `messages` and within the posteriors. */
    void (*iterate)(float *posteriors, float *messages, const ldpc_graph *graph);

    /* Whether no posterior is 0, and their signs satisfy all checks. */
    bool (*is_codeword)(const float *posteriors, const ldpc_graph *graph);

    /* Adds to each bit's value all messages to that bit. */
    void (*add_messages)(float *sums, const float *messages, const ldpc_graph *graph);
} ldpc_kernels;

#endif
