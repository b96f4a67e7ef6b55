/* The encoder's side of rate matching. kernels/loops/ldpc/encoder.h finds the parity bits. */
#include "coding/nr_ldpc/ldpc.h"

#include "kernels/kernels.h"

#include <string.h>

void ldpc_encoder_place(ldpc_encoder *encoder, const ldpc_layout *layout, arena *storage)
{
    PLACE(storage, encoder->bits.values, layout->graph.columns * ldpc_stride(&layout->graph));
    PLACE(storage, encoder->packed, ldpc_packed_count(layout));
}

void ldpc_encode(ldpc_encoder *encoder, const ldpc_layout *layout, const uint8_t *bits, uint8_t *word)
{
    const ldpc_kernels *loops = kernels()->ldpc;
    const ldpc_graph *graph = &layout->graph;
    memcpy(encoder->packed, bits, layout->k);
    memset(encoder->packed + layout->k, 0, graph->lifting);
    loops->unpack(&encoder->bits, encoder->packed, ldpc_used_columns(layout), graph);
    loops->encode(&encoder->bits, graph);
    loops->pack(encoder->packed, &encoder->bits, layout->information_columns, graph->columns, graph);
    bit_run run;
    for (size_t bit = 0; bit < layout->n; bit += run.count) {
        run = ldpc_word_run(layout, bit);
        memcpy(word + bit, encoder->packed + run.place, run.count);
    }
}
