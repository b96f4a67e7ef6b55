/* BLAS and LAPACK are called in a way that is safe in any host.
 *
 * Integers. A host that links an OpenBLAS with 64-bit integers lends us its routines, since the names are the
 * same. So all integers are passed with 64 bits, from which either kind reads a small positive number. CBLAS
 * takes them by value, each in a register or a stack slot of its own. LAPACK takes them by address, which
 * works on a little-endian machine; LAPACKE would hand it 32-bit variables, so the Fortran routines are
 * called directly. Both kinds leave a zero in a zeroed `info` on success. Windows and macOS bind each
 * name to one library, and need none of this.
 *
 * Memory. OpenBLAS maps a buffer of 128 MiB for each product in progress, and tries for ever if that fails.
 * So products go to it only where nothing limits the address space. LAPACK's routines for dense matrices are
 * built on such products. Those for bands and for two diagonals are not, so only they are called.
 *
 * Threads. OpenBLAS hands a large product to its pool of threads, whose number is the host's to set. So
 * products are cut into pieces that it works out on the calling thread, which also keeps the rounding
 * independent of that number. */
#include "core/linear_algebra.h"

#include "core/memory.h"
#include "core/system/system.h"

#ifdef SCIPY_OPENBLAS /* whose names have a prefix, so that no host can lend its own */
#define LAPACK_GLOBAL(name, upper_case) scipy_##name##_
#define LAPACK_dbdsqr scipy_LAPACK_dbdsqr
#define LAPACK_zhbev scipy_LAPACK_zhbev
#define cblas_sgemm scipy_cblas_sgemm
#define openblas_get_corename scipy_openblas_get_corename
#elif defined(__ELF__)
#define OPENBLAS_USE64BITINT
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define lapack_int int64_t
#endif
#endif
#include <cblas.h>
#include <lapack.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

#ifdef OPENBLAS_USE64BITINT
_Static_assert(sizeof(blasint) == sizeof(long), "cblas.h must declare integers as wide as a register");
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
    deallocate(band);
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
    deallocate(tall);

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

enum {
    BLAS_BUFFER_BYTES = 129 << 20,
    /* The most multiplications that OpenBLAS keeps on one thread:
     * SMP_THRESHOLD_MIN·GEMM_MULTITHREAD_THRESHOLD in its interface/gemm.c. */
    MAX_SERIAL_PRODUCT = 65536 * 4,
    /* Its table of buffers has at least 25 entries that its own threads do not take. When they run out, it
     * prints a warning. */
    MAX_BLAS_CALLERS = 24,
};

/* On a CPU that is newer than it, OpenBLAS falls back to one of these sets of SSE kernels. Our own loops are
 * then about as fast with AVX2, except in k-means, and have AVX-512 too. */
static bool blas_misses_the_vector_units(void)
{
#ifdef __x86_64__
    static const char *const fallbacks[] = {"Prescott", "PRESCOTT", "Barcelona", "BARCELONA"};
    for (size_t i = 0; i < sizeof fallbacks / sizeof *fallbacks; i++)
        if (strcmp(openblas_get_corename(), fallbacks[i]) == 0)
            return __builtin_cpu_supports("avx2");
#endif
    return false;
}

/* With 32-bit addresses there is always a limit. */
bool blas_is_usable(void)
{
    return sizeof(void *) >= 8 && !blas_misses_the_vector_units() && has_room_to_map(BLAS_BUFFER_BYTES);
}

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
                    b.is_transposed ? CblasTrans : CblasNoTrans, (blasint)c.rows, (blasint)c.columns,
                    (blasint)a.columns, alpha, a.values, (blasint)a.stride, b.values, (blasint)b.stride, beta,
                    c.values, (blasint)c.stride);
    } else if (longer == c.rows) {
        multiply_in_pieces(rows_of(c, 0, half), alpha, rows_of(a, 0, half), b, beta);
        multiply_in_pieces(rows_of(c, half, longer - half), alpha, rows_of(a, half, longer - half), b, beta);
    } else {
        multiply_in_pieces(columns_of(c, 0, half), alpha, a, columns_of(b, 0, half), beta);
        multiply_in_pieces(columns_of(c, half, longer - half), alpha, a, columns_of(b, half, longer - half),
                           beta);
    }
}

static void multiply_in_turn(matrix_view c, float alpha, matrix_view a, matrix_view b, float beta)
{
    static atomic_int callers;
    while (atomic_fetch_add(&callers, 1) >= MAX_BLAS_CALLERS) {
        atomic_fetch_sub(&callers, 1);
        thread_yield();
    }
    multiply_in_pieces(c, alpha, a, b, beta);
    atomic_fetch_sub(&callers, 1);
}

void multiply_matrices(matrix_view c, matrix_view a, matrix_view b)
{
    multiply_in_turn(c, 1, a, b, 0);
}

void subtract_product(matrix_view c, matrix_view a, matrix_view b)
{
    multiply_in_turn(c, -1, a, b, 1);
}
