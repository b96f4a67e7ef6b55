/* Distances from vectors to a set of points, and the nearest points. */
#ifndef PSKH_KERNELS_POINTS_H
#define PSKH_KERNELS_POINTS_H

#include <stddef.h>
#include <stdint.h>

typedef struct point_set {
    float *planes;
    float *energies; /* ‖point‖² */
    size_t stride;
    uint32_t count;
    uint32_t dimensions;
} point_set;

/* Points that are roughly sorted along one dimension, the axis, and cut into slabs of KERNEL_LANES. A slab
 * that is further from a row along the axis than some point is in all dimensions cannot hold the nearest. */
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

typedef struct point_kernels {
    /* out[p] = ‖row − point p‖², for p < stride. */
    void (*distances)(float *out, const float *row, const float *planes, size_t stride, uint32_t dimensions);

    /* out[p] = ‖point p‖², for p < stride. */
    void (*energies)(float *out, const float *planes, size_t stride, uint32_t dimensions);

    /* For each row, the nearest point, or the `few` nearest in order. The lowest index wins a tie. For the
     * few, squared distances also tie if their ratio is within 1.2e-7·points of 1. */
    void (*nearest)(uint32_t *out, const float *rows, size_t count, const point_set *set);
    void (*nearest_few)(uint32_t *out, const float *rows, size_t count, const point_set *set, uint32_t few);

    /* As nearest(), and by how much the next point's squared distance is larger. The margins are written in
     * whole vectors. */
    void (*nearest_by_margin)(uint32_t *out, float *margins, const float *rows, size_t count,
                              const point_set *set);

    /* As nearest(). `order` lists the rows, roughly along the axis, and is read in whole vectors. */
    void (*nearest_in_slabs)(uint32_t *out, const float *rows, const uint32_t *order, size_t count,
                             const point_slabs *slabs);

    /* Lists the places of the values up to `limit`, and gives their number. It reads whole vectors. */
    size_t (*at_most)(uint32_t *out, const float *values, size_t count, float limit);
} point_kernels;

#endif
