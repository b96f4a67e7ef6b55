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
#include "core/arena.h"
#include "kernels/ldpc.h"

enum {
    PUNCTURED_COLUMNS = 2,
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

/* The size of an array of packed values. */
static inline size_t ldpc_packed_count(const ldpc_layout *layout)
{
    return (size_t)layout->graph.columns * layout->graph.lifting + LDPC_SLACK;
}

/* The information columns that hold more than fillers. The graph has no edges to the others. */
static inline size_t ldpc_used_columns(const ldpc_layout *layout)
{
    return (layout->k + layout->graph.lifting - 1) / layout->graph.lifting;
}

/* The bits of the circular buffer, after which a word repeats. */
static inline size_t ldpc_buffer_length(const ldpc_layout *layout)
{
    return layout->k + (layout->graph.layers - PUNCTURED_COLUMNS) * layout->graph.lifting;
}

/* An LLR beyond it counts as so much, which keeps sums finite. */
#define LARGEST_LDPC_LLR 1e20F

/* Bits that follow each other both in a word and among the packed values. */
typedef struct bit_run {
    size_t place; /* among the packed values */
    size_t count;
} bit_run;

/* The longest run from a bit of the word. */
bit_run ldpc_word_run(const ldpc_layout *layout, size_t bit);

typedef struct ldpc_encoder {
    ldpc_columns bits;
    int8_t *packed;
} ldpc_encoder;

void ldpc_encoder_place(ldpc_encoder *encoder, const ldpc_layout *layout, arena *storage);
void ldpc_encode(ldpc_encoder *encoder, const ldpc_layout *layout, const uint8_t *bits, uint8_t *word);

/* How a word's LLRs are counted in bytes. */
typedef struct llr_steps {
    float factor; /* the steps in an LLR of 1 */
    check_rule rule;
} llr_steps;

/* Chooses them from a sample of the LLRs of `count` different bits, of which `k` are information. */
llr_steps ldpc_choose_steps(const float *llrs, size_t count, size_t k);

typedef struct ldpc_decoder {
    llr_steps steps;
    ldpc_columns posteriors;
    int8_t *messages;
    int8_t *inputs; /* packed */
    int8_t *packed; /* the posteriors; after a run with extrinsic LLRs, less the inputs */
    float *folded;  /* the sum of the LLRs of each bit's copies */
} ldpc_decoder;

void ldpc_decoder_place(ldpc_decoder *decoder, const ldpc_layout *layout, arena *storage);

/* Iterates until it has a codeword, but at most so often. */
void ldpc_decode(ldpc_decoder *decoder, const ldpc_layout *layout, uint32_t iterations, decoding *run);

#endif
