/* A linear estimate can miss a symbol by far if the arcs to and from it are long, and no list then holds it.
 * Such an error stands out in the residual, and trying every point there finds the symbol. */
#ifndef PSKH_DETECTOR_REPAIR_H
#define PSKH_DETECTOR_REPAIR_H

#include "detector/residual.h"

/* Planes over a batch of points that are tried for one symbol. */
typedef struct repair {
    uint32_t *tried;
    uint32_t *neighbor;
    float *arcs[2]; /* to the symbol, and from it */
    float *sent;
    float *received;
    float *distances;
    float *costs;
} repair;

void repair_place(repair *tools, arena *memory, const window *view);

/* Takes the residual of all terms. If an observation stands out in it, and another point for one of the
 * symbols there lowers it, changes that decision and gives its position. Otherwise gives −1. */
ptrdiff_t repair_worst(const repair *tools, const window *view, const residual *rest);

#endif
