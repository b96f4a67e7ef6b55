/* A linear estimate can miss a symbol by far if the arcs to and from it are long, and no list then holds it.
 * Such an error stands out in the residual, and trying every point there gives better lists. */
#ifndef PSKH_DETECTOR_LIST_REPAIR_H
#define PSKH_DETECTOR_LIST_REPAIR_H

#include "detector/list/residual.h"

/* Planes over a batch of points that are tried for one symbol. */
typedef struct repair_buffers {
    uint32_t *tried;
    uint32_t *neighbor;
    float *arcs[2]; /* to the symbol, and from it */
    float *sent;
    float *received;
    float *distances;
    float *costs;
} repair_buffers;

void repair_place(repair_buffers *repair, arena *storage, const sliding_window *window);

/* The symbols around the residual's worst observation if that stands out, and otherwise none. It is certain
 * if noise never stands out so far. Like the next function, this needs a residual with all terms subtracted.
 */
symbol_range find_suspects(bool *is_certain, const sliding_window *window, const residual_buffers *residual);

/* Lists the points that leave the least of the residual if symbol k alone takes them. */
void propose_exactly(uint32_t *list, size_t length, const repair_buffers *repair,
                     const sliding_window *window, const residual_buffers *residual, ptrdiff_t k);

#endif
