/* Products of large matrices and decompositions of small ones, all stored by rows. All calls to BLAS and
 * LAPACK are behind these. */
#ifndef PSKH_CORE_LINEAR_ALGEBRA_H
#define PSKH_CORE_LINEAR_ALGEBRA_H

#include <pskh/status.h>

#include <complex.h>
#include <stdbool.h>

enum {
    MAX_DECOMPOSED_SIDE = 64
};

/* Replaces a Hermitian matrix by its eigenvectors, one in each row, each with a real last component. The
 * values come in rising order. */
pskh_status diagonalize(double complex *matrix, double *values, uint32_t side);

/* Gives the min(rows, columns) singular values in falling order, and overwrites the matrix. */
pskh_status find_singular_values(double *values, double complex *matrix, uint32_t rows, uint32_t columns);

/* A matrix of `rows` by `columns` floats. Entry (i, j) is values[i·stride + j], or values[j·stride + i] if it
 * is transposed. */
typedef struct matrix_view {
    float *values;
    size_t rows, columns;
    size_t stride;
    bool is_transposed;
} matrix_view;

static inline matrix_view transposed(matrix_view matrix)
{
    return (matrix_view){matrix.values, matrix.columns, matrix.rows, matrix.stride, !matrix.is_transposed};
}

/* C = A·B and C −= A·B, on the calling thread. C is not transposed, and A has at most 1024 columns. */
void multiply_matrices(matrix_view c, matrix_view a, matrix_view b);
void subtract_product(matrix_view c, matrix_view a, matrix_view b);

#endif
