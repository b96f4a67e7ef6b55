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

typedef struct arc_kernels {
    /* Describes the arcs between the points from[p] and to[p], p < count, in 2·dimensions + 1 planes: the
     * midpoint, (b − a)/2, and c. The count is rounded up to whole vectors. */
    void (*describe)(float *out, size_t stride, const uint32_t *from, const uint32_t *to, size_t count,
                     const float *rows, uint32_t dimensions);

    /* Evaluates one term on described arcs. `out_stride` may be any number from `stride` up. */
    void (*weigh)(float *out, size_t out_stride, const float *described, size_t stride, const arc_term *term,
                  bool accumulate, uint32_t dimensions);

    /* Adds term i of arc k − i to out[k], for k < count in whole vectors. The oldest arc comes first, so the
     * rounding does not depend on where a run starts. */
    void (*convolve)(float *out, size_t out_stride, const float *described, size_t stride, size_t count,
                     const arc_term *terms, size_t term_count, uint32_t dimensions);
} arc_kernels;

#endif
