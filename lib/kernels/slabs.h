/* Points that are roughly sorted along one dimension, the axis, and cut into slabs of KERNEL_LANES. A slab
 * that is further from a row along the axis than some point is in all dimensions cannot hold the nearest. */
#ifndef PSKH_KERNELS_SLABS_H
#define PSKH_KERNELS_SLABS_H

#include <stddef.h>
#include <stdint.h>

typedef struct point_slabs {
    size_t count;
    uint32_t dimensions;
    uint32_t axis;
    float largest_energy;
    float *values;        /* [slab]: planes of its points, then their energies */
    uint32_t *numbers;    /* [slab][point] */
    float *lowest_from;   /* [slab]: the lowest coordinate in it and all later ones */
    float *highest_up_to; /* the highest in it and all earlier ones */
} point_slabs;

#endif
