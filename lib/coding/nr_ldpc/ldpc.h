/* The LDPC code of 3GPP TS 38.212 for one K and N: its graph, and which of its bits are sent.
 *
 * The columns of Z bits each hold, in this order:
 *
 *     2·Z information bits | the other K − 2·Z | fillers | 4·Z core parity bits | Z for each further layer
 *          not sent                 sent         not sent               sent, as far as N reaches
 *
 * Fillers are known zeros. Layers whose parity bits are not sent tell nothing, and are left out. */
#ifndef PSKH_CODING_NR_LDPC_LDPC_H
#define PSKH_CODING_NR_LDPC_LDPC_H

#include "coding/code.h"
#include "kernels/ldpc.h"

enum {
    CORE_LAYERS = 4,
    PUNCTURED_COLUMNS = 2,
    MOST_COLUMNS = 68,
    MOST_LIFTING = 384,
};

typedef struct ldpc_layout {
    uint32_t k;
    uint32_t n;
    uint32_t base_graph;          /* 1 or 2 */
    uint32_t information_columns; /* with the fillers */
    ldpc_graph graph;
} ldpc_layout;

/* The base graph of section 7.2.2, for a payload of so many bits at the rate K/N. */
uint32_t ldpc_graph_for_payload(uint32_t payload, uint32_t k, uint32_t n);

/* The size must be one that the base graph has. */
void ldpc_layout_fill(ldpc_layout *layout, uint32_t k, uint32_t n, uint32_t graph_number);

/* The same for any size: it refuses one that does not exist or cannot be decoded, and names the nearest. A
 * base graph of 0 stands for the standard's choice. */
pskh_status ldpc_layout_find(ldpc_layout *layout, uint32_t k, uint32_t n, uint32_t base_graph);

/* The size of an array with a value for each bit, in the order of kernels/ldpc.h. */
static inline size_t ldpc_value_count(const ldpc_layout *layout)
{
    return layout->graph.columns * ldpc_stride(&layout->graph);
}

/* The bits of the circular buffer, after which a word repeats. */
static inline size_t ldpc_buffer_length(const ldpc_layout *layout)
{
    return layout->k + (layout->graph.layers - PUNCTURED_COLUMNS) * layout->graph.lifting;
}

/* Bits that follow each other both in such an array and in a block or a word. */
typedef struct bit_run {
    size_t place; /* in the array */
    size_t count;
} bit_run;

/* The longest run from a bit of the block up to `end`, or from one of the word. Bits from K on are fillers.
 */
bit_run ldpc_information_run(const ldpc_layout *layout, size_t bit, size_t end);
bit_run ldpc_word_run(const ldpc_layout *layout, size_t bit);

/* `columns` is room for ldpc_value_count() bits. */
void ldpc_encode(const ldpc_layout *layout, uint8_t *columns, const uint8_t *bits, uint8_t *word);

typedef struct ldpc_decoder {
    float *posteriors;
    float *messages;
    float *message_sums; /* for each bit */
} ldpc_decoder;

/* Iterates until it has a codeword, but at most so often. */
void ldpc_decode(const ldpc_decoder *decoder, const ldpc_layout *layout, uint32_t iterations, decoding *run);

#endif
