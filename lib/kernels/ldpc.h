/* Encoding and decoding a quasi-cyclic LDPC code, with a byte for each bit or LLR.
 *
 * The parity-check matrix consists of Z×Z blocks, each zero or a shifted identity. A row of blocks is a
 * layer, and a shifted identity an edge: check i of the layer involves bit (i + shift) mod Z of the edge's
 * column. The checks of a layer share no bit, so they fill the lanes.
 *
 * "Packed" values are [column][Z], with room for LDPC_SLACK more. All kernel sets give the same results. */
#ifndef PSKH_KERNELS_LDPC_H
#define PSKH_KERNELS_LDPC_H

#include "core/memory.h"

#include <stdbool.h>

enum {
    LDPC_SLACK = 64, /* the widest vector of any set */
    MAX_LDPC_LIFTING = 384,
    MAX_LDPC_COLUMNS = 68,
    MAX_LDPC_LAYERS = 46,
    MAX_LDPC_EDGES = 316,
    MAX_CHECK_DEGREE = 19,
    CORE_LAYERS = 4,
    LDPC_CORRECTIONS = 16,
    /* LLRs are counted in steps. One message can overrule any input, but no saturated posterior. */
    LARGEST_LDPC_INPUT = 63,
    LARGEST_LDPC_MESSAGE = 80,
};

typedef struct ldpc_edge {
    uint16_t column;
    uint16_t shift; /* below Z */
} ldpc_edge;

typedef struct ldpc_graph {
    uint32_t lifting; /* Z */
    uint32_t columns; /* the last `layers` of them are parity */
    uint32_t layers;
    uint8_t schedule[MAX_LDPC_LAYERS];        /* the layers in the order of an iteration */
    uint32_t first_edge[MAX_LDPC_LAYERS + 1]; /* of each layer, and then the number of edges */
    ldpc_edge edges[MAX_LDPC_EDGES];
} ldpc_graph;

/* Each column is stored twice in a row, so that Z values from any bit on lie side by side. */
typedef struct ldpc_columns {
    int8_t *values;                   /* [column][ldpc_stride()] */
    uint16_t turns[MAX_LDPC_COLUMNS]; /* the bit with which each begins */
} ldpc_columns;

static inline size_t ldpc_stride(const ldpc_graph *graph)
{
    return 2 * round_up(graph->lifting, LDPC_SLACK) + LDPC_SLACK;
}

static inline size_t ldpc_message_count(const ldpc_graph *graph)
{
    return graph->first_edge[graph->layers] * round_up(graph->lifting, LDPC_SLACK);
}

/* How a check joins magnitudes; loops/ldpc/decoder.h has the equations. */
typedef struct check_rule {
    int8_t corrections[LDPC_CORRECTIONS];      /* c(0), c(1), …; the last is 0 */
    int8_t last_corrections[LDPC_CORRECTIONS]; /* the same for joining the least */
} check_rule;

typedef struct ldpc_kernels {
    /* The nearest integers to factor·llrs, up to ±LARGEST_LDPC_INPUT. Zeros may follow in the slack. */
    void (*quantize)(int8_t *steps, const float *llrs, size_t count, float factor);

    /* sums += sign·terms, with saturation. It runs on into the slack. */
    void (*add)(int8_t *sums, const int8_t *terms, size_t count, int sign);

    /* Copy the columns up to `end` from packed values, and those from `start` on back. */
    void (*unpack)(ldpc_columns *columns, const int8_t *packed, size_t end, const ldpc_graph *graph);
    void (*pack)(int8_t *packed, const ldpc_columns *columns, size_t start, size_t end,
                 const ldpc_graph *graph);

    /* Fills in the parity columns of a code of 5G. The values are bits. */
    void (*encode)(ldpc_columns *bits, const ldpc_graph *graph);

    /* One iteration: each layer in turn replaces its messages, in `messages` and within the posteriors. The
     * first takes them as 0. */
    void (*iterate)(ldpc_columns *posteriors, int8_t *messages, const ldpc_graph *graph,
                    const check_rule *rule, bool is_first);

    /* Whether no posterior is 0, and their signs satisfy all checks. */
    bool (*is_codeword)(const ldpc_columns *posteriors, const ldpc_graph *graph);
} ldpc_kernels;

#endif
