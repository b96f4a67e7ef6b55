#include "core/matrix.h"

#include "core/memory.h"

#include <math.h>

double complex unit_phasor(double turns)
{
    return __builtin_complex(cos(2 * M_PI * turns), sin(2 * M_PI * turns));
}

double sum_of_products(const float *a, const float *b, size_t count)
{
    double sums[2] = {0, 0}; /* two, so that one does not wait for the other */
    for (size_t i = 0; i < count; i += 2) {
        sums[0] += (double)a[i] * b[i];
        sums[1] += (double)a[i + 1] * b[i + 1];
    }
    return sums[0] + sums[1];
}

void load_vector(double complex *vector, const float *pairs, size_t length)
{
    for (size_t i = 0; i < length; i++)
        vector[i] = load_pair(pairs, i);
}

double complex inner_product(const double complex *a, const double complex *b, size_t length)
{
    double complex sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += times(conj(a[i]), b[i]);
    return sum;
}

void transform(double complex *out, const double complex *matrix, const double complex *vector, size_t side)
{
    for (size_t i = 0; i < side; i++) {
        out[i] = matrix ? 0 : vector[i];
        for (size_t j = 0; matrix && j < side; j++)
            out[i] += matrix[i * side + j] * vector[j];
    }
}

void add_outer_products(double complex *gram, const float *rows, size_t count, size_t side)
{
    double complex row[MAX_SIDE];
    for (size_t k = 0; k < count; k++) {
        load_vector(row, rows + 2 * k * side, side);
        for (size_t i = 0; i < side; i++)
            for (size_t j = 0; j < side; j++)
                gram[i * side + j] += row[i] * conj(row[j]);
    }
}

void orthonormalize(float *matrix, uint32_t rx, uint32_t tx)
{
    const size_t length = size_max(rx, tx);
    const size_t vector_stride = rx < tx ? tx : 1;
    const size_t entry_stride = rx < tx ? 1 : tx;
    double complex vector[MAX_SIDE];
    double complex earlier[MAX_SIDE];
    for (size_t v = 0; v < size_min(rx, tx); v++) {
        for (size_t i = 0; i < length; i++)
            vector[i] = load_pair(matrix, v * vector_stride + i * entry_stride);
        /* The second sweep removes what rounding left of the first. */
        for (size_t e = 0; e < 2 * v; e++) {
            for (size_t i = 0; i < length; i++)
                earlier[i] = load_pair(matrix, (e < v ? e : e - v) * vector_stride + i * entry_stride);
            const double complex overlap = inner_product(earlier, vector, length);
            for (size_t i = 0; i < length; i++)
                vector[i] -= overlap * earlier[i];
        }
        const double scale = 1 / sqrt(fmax(creal(inner_product(vector, vector, length)), 1e-300));
        for (size_t i = 0; i < length; i++)
            store_pair(matrix, v * vector_stride + i * entry_stride, scale * vector[i]);
    }
}

pskh_status check_sides(uint32_t tx, uint32_t rx)
{
    TRY(check_integer("tx", tx, 1, MAX_SIDE));
    return check_integer("rx", rx, 1, MAX_SIDE);
}
