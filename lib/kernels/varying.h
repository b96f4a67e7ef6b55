/* Complex matrices that differ from lane to lane. Vectors and matrices are planes with one stride, and counts
 * are rounded up to whole vectors. */
#ifndef PSKH_KERNELS_VARYING_H
#define PSKH_KERNELS_VARYING_H

#include <stddef.h>
#include <stdint.h>

typedef struct matrix_planes {
    float *values; /* [row][column][real, imaginary][stride] */
    size_t stride;
    uint32_t rows;
    uint32_t columns;
} matrix_planes;

static inline size_t matrix_plane_count(const matrix_planes *matrices)
{
    return 2 * (size_t)matrices->rows * matrices->columns;
}

/* The same matrices, from a later place on. */
static inline matrix_planes matrices_from(matrix_planes matrices, ptrdiff_t place)
{
    matrices.values += place;
    return matrices;
}

typedef struct varying_kernels {
    /* planes[d][k] = rows[k·spacing + d]. It reads only `count` rows, and repeats the last. */
    void (*planes_from_rows)(float *planes, size_t stride, const float *rows, size_t spacing, size_t count,
                             size_t dimensions);

    /* The same for the rows with these numbers. */
    void (*planes_of_rows)(float *planes, size_t stride, const float *rows, size_t spacing,
                           const uint32_t *numbers, size_t count, size_t dimensions);

    /* values[k] *= factors[k], and no more than `limit` in magnitude. */
    void (*scale)(float *values, const float *factors, size_t count, float limit);

    /* out = start − H·in. `out` may be `start`. */
    void (*subtract_mixed)(float *out, const float *start, const float *in, size_t count,
                           const matrix_planes *matrices);

    /* out = Hᴴ·in */
    void (*mix_adjoint)(float *out, const float *in, size_t count, const matrix_planes *matrices);

    /* The planes of Hᴴ·H. */
    void (*grams)(float *out, size_t count, const matrix_planes *matrices);
} varying_kernels;

#endif
