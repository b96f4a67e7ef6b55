/* Products with a matrix of each lane's own. */
#include "kernels/loops/common.h"

static void planes_of_rows(float *planes, size_t stride, const float *rows, size_t spacing,
                           const uint32_t *numbers, size_t count, size_t dimensions)
{
    for (size_t k = 0; k < count; k += LANES) {
        uint32_t places[LANES];
        for (size_t lane = 0; lane < LANES; lane++)
            places[lane] =
                numbers[k + LANES <= count ? k + lane : size_min(k + lane, count - 1)] * (uint32_t)spacing;
        pick_rows(planes + k, stride, rows, places, dimensions);
    }
}

static void planes_from_rows(float *planes, size_t stride, const float *rows, size_t spacing, size_t count,
                             size_t dimensions)
{
    uint32_t places[LANES];
    for (size_t k = 0; k < count; k += LANES) {
        if (k == 0 || k + LANES > count)
            row_places(places, count - k, spacing);
        pick_rows(planes + k, stride, rows + k * spacing, places, dimensions);
    }
}

static void scale_lanes(float *values, const float *factors, size_t count, float limit)
{
    for (size_t k = 0; k < count; k += LANES) {
        const vfloat product = vf_load(values + k) * vf_load(factors + k);
        vf_store(values + k, vf_max(vf_min(product, vf_set(limit)), vf_set(-limit)));
    }
}

/* Σ conj(h_i)·x_i, where the entries of each are so many entries apart. */
INLINE vcomplex vc_conjugate_dot(const float *h, size_t h_spacing, const float *x, size_t x_spacing,
                                 size_t stride, size_t length)
{
    vcomplex sum = vc_zero;
    for (size_t i = 0; i < length; i++)
        sum = vc_conjugate_fma(vc_load(h + 2 * i * h_spacing * stride, stride),
                               vc_load(x + 2 * i * x_spacing * stride, stride), sum);
    return sum;
}

static void subtract_mixed(float *out, const float *start, const float *in, size_t count,
                           const matrix_planes *matrices)
{
    const matrix_planes h = *matrices;
    for (size_t r = 0; r < h.rows; r++)
        for (size_t k = 0; k < count; k += LANES) {
            const size_t place = 2 * r * h.stride + k;
            const float *row = h.values + 2 * r * h.columns * h.stride + k;
            vcomplex mixed = vc_zero;
            for (size_t d = 0; d < 2 * (size_t)h.columns; d += 2)
                mixed = vc_fma(vc_load(row + d * h.stride, h.stride),
                               vc_load(in + k + d * h.stride, h.stride), mixed);
            const vcomplex before = vc_load(start + place, h.stride);
            vc_store(out + place, h.stride,
                     (vcomplex){before.real - mixed.real, before.imaginary - mixed.imaginary});
        }
}

static void mix_adjoint(float *out, const float *in, size_t count, const matrix_planes *matrices)
{
    const matrix_planes h = *matrices;
    for (size_t t = 0; t < h.columns; t++)
        for (size_t k = 0; k < count; k += LANES)
            vc_store(
                out + 2 * t * h.stride + k, h.stride,
                vc_conjugate_dot(h.values + 2 * t * h.stride + k, h.columns, in + k, 1, h.stride, h.rows));
}

static void grams(float *out, size_t count, const matrix_planes *matrices)
{
    const matrix_planes h = *matrices;
    for (size_t s = 0; s < h.columns; s++)
        for (size_t t = s; t < h.columns; t++)
            for (size_t k = 0; k < count; k += LANES) {
                const vcomplex entry =
                    vc_conjugate_dot(h.values + 2 * s * h.stride + k, h.columns,
                                     h.values + 2 * t * h.stride + k, h.columns, h.stride, h.rows);
                const vfloat imaginary = s == t ? vf_set(0) : entry.imaginary;
                vc_store(out + 2 * (t * h.columns + s) * h.stride + k, h.stride,
                         (vcomplex){entry.real, -imaginary});
                vc_store(out + 2 * (s * h.columns + t) * h.stride + k, h.stride,
                         (vcomplex){entry.real, imaginary});
            }
}
