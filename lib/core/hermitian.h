/* Small positive semidefinite matrices, stored by rows. They are too small for LAPACK to pay, and these
 * functions allocate nothing. */
#ifndef PSKH_CORE_HERMITIAN_H
#define PSKH_CORE_HERMITIAN_H

#include "core/matrix.h"

/* Row `row` of the Cholesky factor L, from the rows before it, in place of that row of A = L·Lᴴ. Rows are
 * `stride` apart, and only their entries up to the diagonal count. A pivot of `least` or less becomes 0, and
 * then it gives false. */
bool cholesky_row(double complex *matrix, size_t stride, size_t row, double least);

/* All rows, with zeros above the diagonal. It gives false if any pivot became 0. */
bool cholesky(double complex *matrix, size_t side, double least);

/* vector = L⁻¹·vector and vector = L⁻ᴴ·vector, with 0 where the pivot is 0. */
void solve_lower(double complex *vector, const double complex *factor, size_t stride, size_t side);
void solve_upper(double complex *vector, const double complex *factor, size_t stride, size_t side);

/* Replaces A by L, and b by the x with A·x = b; or gives false if A is not positive definite. */
bool solve_hermitian(double complex *vector, double complex *matrix, size_t side);

/* Replaces A by L, and gives A⁻¹; or false if A is not positive definite. The side is at most MAX_SIDE. */
bool invert_hermitian(double complex *inverse, double complex *matrix, size_t side);

/* out = a·b, which must be apart from both. */
void multiply_square(double complex *out, const double complex *a, const double complex *b, size_t side);

double trace_of(const double complex *matrix, size_t side);

#endif
