/* Great-circle arcs between two points, in the form that the modulators, detectors and kernels share. */
#ifndef PSKH_KERNELS_ARCS_H
#define PSKH_KERNELS_ARCS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* a and b are opposite if every real component of a + b, added in float, is smaller than this in magnitude.
 * One rounding per component makes the rule the same on every CPU, and so at both ends of a link. */
#define OPPOSITE_THRESHOLD 0x1p-10F

enum {
    ARC_COEFFICIENTS = 6
};

/* A weighted sum of points on the arc from a to b is along(c)·midpoint + across(c)·(b − a)/2, with
 * c = ‖a + b‖/2. Both factors are smooth on 0 ≤ c ≤ 1, so short polynomials (constant first) hold them. */
typedef struct arc_term {
    float along[ARC_COEFFICIENTS];
    float across[ARC_COEFFICIENTS];
} arc_term;

/* A run of symbols, and the terms that each of its arcs adds to one observation after the other. */
typedef struct arc_path {
    const float *points; /* rows */
    uint32_t dimensions;
    const uint32_t *symbols; /* the ends of the arcs; valid from −1 up to a multiple of KERNEL_LANES */
    size_t arcs;
    const arc_term *terms;
    size_t term_count;
} arc_path;

/* The floats of scratch that add_terms() needs, where the widest vector has so many lanes. */
static inline size_t arc_path_scratch(size_t dimensions, size_t arcs, size_t term_count, size_t lanes)
{
    return (2 * dimensions + 1) * (arcs + 2 * term_count + lanes);
}

typedef struct arc_kernels {
    /* Describes the arcs between the points from[p] and to[p], p < stride, in 2·dimensions + 1 planes: the
     * midpoint, (b − a)/2, and c. */
    void (*describe)(float *out, size_t stride, const uint32_t *from, const uint32_t *to, const float *rows,
                     uint32_t dimensions);

    /* Evaluates one term on described arcs. `out_stride` may be any number from `stride` up. */
    void (*weigh)(float *out, size_t out_stride, const float *described, size_t stride, const arc_term *term,
                  bool accumulate, uint32_t dimensions);

    /* Adds term i of arc k to planes[k + i], the oldest arc first, and zeros up to a whole vector. */
    void (*add_terms)(float *planes, size_t stride, float *scratch, const arc_path *path);
} arc_kernels;

#endif
