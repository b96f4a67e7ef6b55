#include "core/linear_algebra.h"

#include "core/memory.h"

#include <cblas.h>

#ifdef SCIPY_OPENBLAS /* Its names have a prefix, and its lapacke.h for Windows does not compile. */
#define cblas_sgemm scipy_cblas_sgemm
#define LAPACKE_zgesvd_work scipy_LAPACKE_zgesvd_work
#define LAPACKE_zhbev_work scipy_LAPACKE_zhbev_work
#define LAPACK_COL_MAJOR 102
int LAPACKE_zgesvd_work(int layout, char jobu, char jobvt, int m, int n, double complex *a, int lda,
                        double *s, double complex *u, int ldu, double complex *vt, int ldvt,
                        double complex *work, int lwork, double *rwork);
int LAPACKE_zhbev_work(int layout, char jobz, char uplo, int n, int kd, double complex *ab, int ldab,
                       double *w, double complex *z, int ldz, double complex *work, double *rwork);
#else
#include <lapacke.h>
#endif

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
    /* The routine for bands uses no threads, so its rounding does not depend on their number. The matrix is
     * one full band, whose column j starts at the entry (j, j). */
    SCOPED double complex *band = NULL;
    TRY(ALLOCATE(band, (size_t)side * side));
    for (size_t j = 0; j < side; j++)
        for (size_t i = j; i < side; i++)
            band[j * side + i - j] = matrix[i * side + j];

    const int order = (int)side;
    double complex work[MAX_DECOMPOSED_SIDE];
    double real_work[3 * MAX_DECOMPOSED_SIDE];
    const int info = LAPACKE_zhbev_work(LAPACK_COL_MAJOR, 'V', 'L', order, order - 1, band, order, values,
                                        matrix, order, work, real_work);
    if (info != 0)
        return REFUSE(PSKH_ERROR_NUMERICAL, "the eigenvalues of a %u×%u matrix did not converge", side, side);
    for (size_t k = 0; k < side; k++)
        make_last_component_real(matrix + k * side, side);
    return PSKH_OK;
}

/* LAPACK takes the matrix by columns, and so gets its transpose, which has the same singular values. */
pskh_status find_singular_values(double *values, double complex *matrix, uint32_t rows, uint32_t columns)
{
    enum {
        WORK_SIZE = 3 * MAX_DECOMPOSED_SIDE
    };
    double complex work[WORK_SIZE];
    double real_work[5 * MAX_DECOMPOSED_SIDE];
    if (LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', (int)columns, (int)rows, matrix, (int)columns, values,
                            NULL, 1, NULL, 1, work, WORK_SIZE, real_work) != 0)
        return REFUSE(PSKH_ERROR_NUMERICAL, "the singular values of matrix did not converge");
    return PSKH_OK;
}

/* OpenBLAS spreads a larger product over its threads (interface/gemm.c there). Its rounding, and with that
 * the design of a seed, would then depend on their number. */
enum {
    MAX_SERIAL_PRODUCT = 1 << 18
};

static matrix_view rows_of(matrix_view matrix, size_t first, size_t count)
{
    matrix.values += matrix.is_transposed ? first : first * matrix.stride;
    matrix.rows = count;
    return matrix;
}

static matrix_view columns_of(matrix_view matrix, size_t first, size_t count)
{
    return transposed(rows_of(transposed(matrix), first, count));
}

/* C = α·A·B + β·C. It halves the longer side of C, at a whole vector of 16 floats, until a piece is small
 * enough. */
static void multiply_in_pieces(matrix_view c, float alpha, matrix_view a, matrix_view b, float beta)
{
    const size_t longer = size_max(c.rows, c.columns), half = round_up(longer / 2, 16);
    if (c.rows * c.columns * a.columns <= MAX_SERIAL_PRODUCT) {
        cblas_sgemm(CblasRowMajor, a.is_transposed ? CblasTrans : CblasNoTrans,
                    b.is_transposed ? CblasTrans : CblasNoTrans, (int)c.rows, (int)c.columns, (int)a.columns,
                    alpha, a.values, (int)a.stride, b.values, (int)b.stride, beta, c.values, (int)c.stride);
    } else if (longer == c.rows) {
        multiply_in_pieces(rows_of(c, 0, half), alpha, rows_of(a, 0, half), b, beta);
        multiply_in_pieces(rows_of(c, half, longer - half), alpha, rows_of(a, half, longer - half), b, beta);
    } else {
        multiply_in_pieces(columns_of(c, 0, half), alpha, a, columns_of(b, 0, half), beta);
        multiply_in_pieces(columns_of(c, half, longer - half), alpha, a, columns_of(b, half, longer - half),
                           beta);
    }
}

void multiply_matrices(matrix_view c, matrix_view a, matrix_view b)
{
    multiply_in_pieces(c, 1, a, b, 0);
}

void subtract_product(matrix_view c, matrix_view a, matrix_view b)
{
    multiply_in_pieces(c, -1, a, b, 1);
}
