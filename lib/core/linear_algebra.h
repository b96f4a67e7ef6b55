/* Decompositions of small matrices, which are stored by rows. All calls to LAPACK are behind these. */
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

/* Gives the min(rows, columns) singular values of a matrix of float pairs, in falling order. */
pskh_status find_singular_values(double *values, const float *pairs, uint32_t rows, uint32_t columns);

/* Replaces b by the x with A·x = b. It reads the lower triangle of the symmetric A, and overwrites it. Gives
 * false if A is not positive definite. */
bool solve_positive_definite(double *a, double *b, size_t side);

#endif
