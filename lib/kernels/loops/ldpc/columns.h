/* The columns of an LDPC code, as its encoder and its decoder read and write them. A strip is one vector. */
#ifndef PSKH_LOOPS_LDPC_COLUMNS_H
#define PSKH_LOOPS_LDPC_COLUMNS_H

#include "kernels/loops/common.h"

/* The Z values of an edge's column, in the order of its checks. */
INLINE const int8_t *values_of(const ldpc_columns *columns, ldpc_edge edge, size_t lifting, size_t stride)
{
    const size_t turn = columns->turns[edge.column];
    return columns->values + edge.column * stride + edge.shift + (edge.shift < turn ? lifting : 0) - turn;
}

/* A column is written from its last strip down, since that may spill into the second copy. `first` is the
 * strip's first bit. */
#define EACH_STRIP_DOWN(lifting)                                                                             \
    for (size_t first = ((lifting)-1) / BYTE_LANES * BYTE_LANES; first < (lifting); first -= BYTE_LANES)

INLINE void store_twice(int8_t *place, size_t lifting, vbyte values)
{
    vb_store(place, values);
    vb_store(place + lifting, values);
}

static void unpack_columns(ldpc_columns *columns, const int8_t *packed, size_t end, const ldpc_graph *graph)
{
    const size_t lifting = graph->lifting, stride = ldpc_stride(graph);
    int8_t *values = columns->values;
    memset(columns->turns, 0, sizeof columns->turns);
    for (size_t column = 0; column < end; column++)
        EACH_STRIP_DOWN (lifting)
            store_twice(values + column * stride + first, lifting,
                        vb_load(packed + column * lifting + first));
}

static void pack_columns(int8_t *packed, const ldpc_columns *columns, size_t start, size_t end,
                         const ldpc_graph *graph)
{
    const size_t lifting = graph->lifting, stride = ldpc_stride(graph);
    for (size_t column = start; column < end; column++) {
        const int8_t *values = values_of(columns, (ldpc_edge){(uint16_t)column, 0}, lifting, stride);
        for (size_t first = 0; first < lifting; first += BYTE_LANES)
            vb_store(packed + column * lifting + first, vb_load(values + first));
    }
}

#endif
