/* LAPACK is called in a way that is safe in any host.
 *
 * Integers. A host that links a LAPACK with 64-bit integers lends us its routines, since the names are the
 * same. LAPACKE would hand them 32-bit variables, so the Fortran routines are called directly, with 64-bit
 * ones. On a little-endian machine both kinds read a small positive number from those, and both leave a zero
 * in a zeroed `info` on success.
 *
 * Memory. OpenBLAS maps a buffer of 128 MiB for products of matrices and vectors, and tries for ever if that
 * fails. LAPACK's routines for dense matrices are built on such products. Those for bands and for two
 * diagonals are not, so only they are called: they need neither that buffer nor threads. */
#include "core/linear_algebra.h"

#include "core/memory.h"

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define lapack_int int64_t
#endif
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* The phase of an eigenvector is free. Fixing it keeps the rounding of later steps apart from LAPACK's
 * choice. */
static void make_last_component_real(double complex *vector, size_t length)
{
    const double complex last = vector[length - 1];
    if (cimag(last) == 0)
        return;
    const double complex turn = conj(last) / cabs(last);
    for (size_t i = 0; i < length; i++)
        vector[i] *= turn;
}

pskh_status diagonalize(double complex *matrix, double *values, uint32_t side)
{
    /* The matrix goes to the band routine as one full band, whose column j starts at the entry (j, j). */
    double complex *band = NULL;
    TRY(ALLOCATE(band, (size_t)side * side));
    for (size_t j = 0; j < side; j++)
        for (size_t i = j; i < side; i++)
            band[j * side + i - j] = matrix[i * side + j];

    const lapack_int order = (lapack_int)side;
    const lapack_int subdiagonals = order - 1;
    double complex work[MAX_DECOMPOSED_SIDE];
    double real_work[3 * MAX_DECOMPOSED_SIDE];
    lapack_int info = 0;
    LAPACK_zhbev("V", "L", &order, &subdiagonals, band, &order, values, matrix, &order, work, real_work,
                 &info);
    free(band);
    if (info != 0)
        return REFUSE(PSKH_ERROR_NUMERICAL, "the eigenvalues of a %u×%u matrix did not converge", side, side);
    for (size_t k = 0; k < side; k++)
        make_last_component_real(matrix + k * side, side);
    return PSKH_OK;
}

/* The rows or the columns of a part of a matrix. */
typedef struct vector_set {
    double complex *first;
    size_t count;
    size_t length;
    size_t next_vector;
    size_t next_entry;
} vector_set;

/* Householder's reflection turns the first vector x onto the first axis. With v = x + ‖x‖·(x₀/|x₀|)·e₀, it
 * takes each other vector y to y − v·(vᴴ·y)/(‖x‖·(‖x‖ + |x₀|)). This reflects those others, and gives ‖x‖. */
static double reflect(vector_set set)
{
    double complex v[MAX_DECOMPOSED_SIDE];
    double energy = 0;
    for (size_t i = 0; i < set.length; i++) {
        v[i] = set.first[i * set.next_entry];
        energy += creal(v[i]) * creal(v[i]) + cimag(v[i]) * cimag(v[i]);
    }
    if (energy < 1e-200) /* far below any float; dividing by it could overflow */
        return 0;
    const double norm = sqrt(energy);
    const double leading = cabs(v[0]);
    v[0] += leading > 0 ? norm * (v[0] / leading) : norm;
    for (size_t k = 1; k < set.count; k++) {
        double complex *y = set.first + k * set.next_vector;
        double complex overlap = 0;
        for (size_t i = 0; i < set.length; i++)
            overlap += conj(v[i]) * y[i * set.next_entry];
        overlap /= norm * (norm + leading);
        for (size_t i = 0; i < set.length; i++)
            y[i * set.next_entry] -= overlap * v[i];
    }
    return norm;
}

/* Reflections of the columns and the rows in turn leave two diagonals with the same singular values, which
 * depend only on the magnitudes of those entries. */
pskh_status find_singular_values(double *values, const float *pairs, uint32_t rows, uint32_t columns)
{
    const size_t height = size_max(rows, columns);
    const size_t width = size_min(rows, columns);
    const size_t stride = width | 1; /* an even one would crowd a column into few sets of the cache */
    double complex *tall = NULL;
    TRY(ALLOCATE(tall, height * stride));
    for (size_t i = 0; i < height; i++)
        for (size_t j = 0; j < width; j++) {
            const float *entry = pairs + 2 * (rows >= columns ? i * columns + j : j * columns + i);
            tall[i * stride + j] = entry[0] + (double complex)I * entry[1];
        }
    double superdiagonal[MAX_DECOMPOSED_SIDE];
    for (size_t k = 0; k < width; k++) {
        double complex *corner = tall + k * stride + k;
        values[k] = reflect((vector_set){corner, width - k, height - k, 1, stride});
        superdiagonal[k] = reflect((vector_set){corner + 1, height - k, width - k - 1, stride, 1});
    }
    free(tall);

    const lapack_int order = (lapack_int)width;
    const lapack_int no_vectors = 0;
    const lapack_int unused_stride = 1;
    double work[4 * MAX_DECOMPOSED_SIDE];
    lapack_int info = 0;
    LAPACK_dbdsqr("U", &order, &no_vectors, &no_vectors, &no_vectors, values, superdiagonal, NULL,
                  &unused_stride, NULL, &unused_stride, NULL, &unused_stride, work, &info);
    if (info != 0)
        return REFUSE(PSKH_ERROR_NUMERICAL, "the singular values of matrix did not converge");
    return PSKH_OK;
}

static double dot_product(const double *a, const double *b, size_t length)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Cholesky's method: A = L·Lᵀ, then L·z = b and Lᵀ·x = z. LAPACK's forms of it take the buffer. */
bool solve_positive_definite(double *a, double *b, size_t side)
{
    for (size_t i = 0; i < side; i++) {
        double *row = a + i * side;
        for (size_t j = 0; j < i; j++)
            row[j] = (row[j] - dot_product(row, a + j * side, j)) / a[j * side + j];
        const double pivot = row[i] - dot_product(row, row, i);
        if (!(pivot > 0))
            return false;
        row[i] = sqrt(pivot);
        b[i] = (b[i] - dot_product(row, b, i)) / row[i];
    }
    for (size_t i = side; i-- > 0;) {
        b[i] /= a[i * side + i];
        for (size_t j = 0; j < i; j++)
            b[j] -= a[i * side + j] * b[i];
    }
    return true;
}
