/* The terms of a curved symbol-rate model, for many pairs of points at once. */
#include "kernels/loops/common.h"

typedef struct arc_lanes {
    vfloat length;  /* ‖a + b‖ */
    vfloat inverse; /* of the length */
    vmask opposite;
} arc_lanes;

INLINE arc_lanes measure_arcs(const vfloat *a, const vfloat *b, size_t dimensions)
{
    vfloat square = vf_set(0);
    vfloat largest = vf_set(0);
    for (size_t d = 0; d < dimensions; d++) {
        const vfloat sum = a[d] + b[d];
        square = vf_fma(sum, sum, square);
        largest = vf_max(largest, vf_abs(sum));
    }
    const vfloat length = vf_sqrt(square);
    return (arc_lanes){length, 1 / vf_max(length, vf_set(OPPOSITE_THRESHOLD)),
                       vf_less(largest, vf_set(OPPOSITE_THRESHOLD))};
}

/* Describes measured arcs in one vector of `arcs`. This part is linear, so a and b may have
 * passed a channel. */
INLINE void store_arcs(float *restrict arcs, size_t stride, const arc_lanes *arc, const vfloat *a,
                       const vfloat *b, size_t dimensions)
{
    for (size_t d = 0; d < dimensions; d++) {
        vf_store(arcs + d * stride, (a[d] + b[d]) * arc->inverse);
        vf_store(arcs + (dimensions + d) * stride, (b[d] - a[d]) * 0.5F);
    }
    vf_store(arcs + 2 * dimensions * stride, arc->length * 0.5F);
    for (size_t d = 0; vm_bits(arc->opposite) && d < dimensions; d++) {
        const vfloat turned = d % 2 ? a[d - 1] : -a[d + 1];
        vf_store(arcs + d * stride, vf_select(arc->opposite, turned, vf_load(arcs + d * stride)));
    }
}

INLINE void arcs_sized(float *out, size_t stride, const uint32_t *from, const uint32_t *to, size_t count,
                       const float *rows, size_t dimensions)
{
    for (size_t p = 0; p < count; p += LANES) {
        uint32_t places[2][LANES];
        for (size_t lane = 0; lane < LANES; lane++) {
            places[0][lane] = from[p + lane] * (uint32_t)dimensions;
            places[1][lane] = to[p + lane] * (uint32_t)dimensions;
        }
        vfloat a[MAX_DIMENSIONS];
        vfloat b[MAX_DIMENSIONS];
        pick_rows((float *)a, LANES, rows, places[0], dimensions);
        pick_rows((float *)b, LANES, rows, places[1], dimensions);
        const arc_lanes arc = measure_arcs(a, b, dimensions);
        store_arcs(out + p, stride, &arc, a, b, dimensions);
    }
}

static void arcs(float *out, size_t stride, const uint32_t *from, const uint32_t *to, size_t count,
                 const float *rows, uint32_t dimensions)
{
    WITH_DIMENSIONS(dimensions, arcs_sized, out, stride, from, to, count, rows);
}

INLINE void weigh_arcs_sized(float *restrict out, size_t out_stride, const float *described, size_t stride,
                             const arc_term *term, bool accumulate, size_t dimensions)
{
    for (size_t p = 0; p < stride; p += LANES) {
        const vfloat cosine = vf_load(described + 2 * dimensions * stride + p);
        const vfloat along = vf_polynomial(cosine, term->along, ARC_COEFFICIENTS);
        const vfloat across = vf_polynomial(cosine, term->across, ARC_COEFFICIENTS);
        for (size_t d = 0; d < dimensions; d++) {
            vfloat sum = accumulate ? vf_load(out + d * out_stride + p) : vf_set(0);
            sum = vf_fma(along, vf_load(described + d * stride + p), sum);
            sum = vf_fma(across, vf_load(described + (dimensions + d) * stride + p), sum);
            vf_store(out + d * out_stride + p, sum);
        }
    }
}

static void weigh_arcs(float *out, size_t out_stride, const float *described, size_t stride,
                       const arc_term *term, bool accumulate, uint32_t dimensions)
{
    WITH_DIMENSIONS(dimensions, weigh_arcs_sized, out, out_stride, described, stride, term, accumulate);
}

/* Each vector of sums stays in registers while the terms pass. */
INLINE void convolve_arcs_sized(float *restrict out, size_t out_stride, const float *described, size_t stride,
                                size_t count, const arc_term *terms, size_t term_count, size_t dimensions)
{
    for (size_t k = 0; k < count; k += LANES) {
        vfloat sums[MAX_DIMENSIONS];
        for (size_t d = 0; d < dimensions; d++)
            sums[d] = vf_load(out + d * out_stride + k);
        for (size_t i = term_count; i-- > 0;) {
            const float *arc = described + k - i;
            const vfloat cosine = vf_load(arc + 2 * dimensions * stride);
            const vfloat along = vf_polynomial(cosine, terms[i].along, ARC_COEFFICIENTS);
            const vfloat across = vf_polynomial(cosine, terms[i].across, ARC_COEFFICIENTS);
            for (size_t d = 0; d < dimensions; d++)
                sums[d] = vf_fma(across, vf_load(arc + (dimensions + d) * stride),
                                 vf_fma(along, vf_load(arc + d * stride), sums[d]));
        }
        for (size_t d = 0; d < dimensions; d++)
            vf_store(out + d * out_stride + k, sums[d]);
    }
}

static void convolve_arcs(float *out, size_t out_stride, const float *described, size_t stride, size_t count,
                          const arc_term *terms, size_t term_count, uint32_t dimensions)
{
    WITH_DIMENSIONS(dimensions, convolve_arcs_sized, out, out_stride, described, stride, count, terms,
                    term_count);
}
