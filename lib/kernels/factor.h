/* A part of a constellation that chooses its point whatever the others do: an axis of square QAM, or some
 * whole antennas. */
#ifndef PSKH_KERNELS_FACTOR_H
#define PSKH_KERNELS_FACTOR_H

#include "kernels/batch.h"

/* A point's number consists of the factor's bits of the label. Without any, it is a constant. */
typedef struct point_factor {
    uint32_t first_dimension;
    uint32_t dimensions;
    uint32_t bits;
    uint16_t places[MAX_LABEL_BITS]; /* of those bits in the label, the most significant first */
    const float *values;             /* [point][dimension] */
} point_factor;

static inline size_t factor_points(const point_factor *factor)
{
    return (size_t)1 << factor->bits;
}

#endif
