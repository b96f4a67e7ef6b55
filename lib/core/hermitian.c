#include "core/hermitian.h"

#include <math.h>

static double complex over_pivot(double complex value, double complex pivot)
{
    return creal(pivot) > 0 ? value * (1 / creal(pivot)) : 0;
}

bool cholesky_row(double complex *matrix, size_t stride, size_t row, double least)
{
    double complex *entries = matrix + row * stride;
    double pivot = creal(entries[row]);
    for (size_t j = 0; j < row; j++) {
        const double complex *earlier = matrix + j * stride;
        double complex entry = entries[j];
        for (size_t k = 0; k < j; k++)
            entry -= times(entries[k], conj(earlier[k]));
        entries[j] = over_pivot(entry, earlier[j]);
        pivot -= power_of(entries[j]);
    }
    entries[row] = pivot > least ? sqrt(pivot) : 0;
    return pivot > least;
}

bool cholesky(double complex *matrix, size_t side, double least)
{
    bool definite = true;
    for (size_t row = 0; row < side; row++) {
        definite &= cholesky_row(matrix, side, row, least);
        for (size_t column = row + 1; column < side; column++)
            matrix[row * side + column] = 0;
    }
    return definite;
}

void solve_lower(double complex *vector, const double complex *factor, size_t stride, size_t side)
{
    for (size_t i = 0; i < side; i++) {
        double complex entry = vector[i];
        for (size_t j = 0; j < i; j++)
            entry -= times(factor[i * stride + j], vector[j]);
        vector[i] = over_pivot(entry, factor[i * stride + i]);
    }
}

void solve_upper(double complex *vector, const double complex *factor, size_t stride, size_t side)
{
    for (size_t i = side; i-- > 0;) {
        vector[i] = over_pivot(vector[i], factor[i * stride + i]);
        for (size_t j = 0; j < i; j++)
            vector[j] -= times(conj(factor[i * stride + j]), vector[i]);
    }
}

bool solve_hermitian(double complex *vector, double complex *matrix, size_t side)
{
    const bool definite = cholesky(matrix, side, 0);
    solve_lower(vector, matrix, side, side);
    solve_upper(vector, matrix, side, side);
    return definite;
}

bool invert_hermitian(double complex *inverse, double complex *matrix, size_t side)
{
    const bool definite = cholesky(matrix, side, 0);
    for (size_t column = 0; column < side; column++) {
        double complex vector[MAX_SIDE];
        for (size_t i = 0; i < side; i++)
            vector[i] = i == column;
        solve_lower(vector, matrix, side, side);
        solve_upper(vector, matrix, side, side);
        for (size_t i = 0; i < side; i++)
            inverse[i * side + column] = vector[i];
    }
    return definite;
}

void multiply_square(double complex *out, const double complex *a, const double complex *b, size_t side)
{
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j < side; j++) {
            double complex entry = 0;
            for (size_t k = 0; k < side; k++)
                entry += times(a[i * side + k], b[k * side + j]);
            out[i * side + j] = entry;
        }
}

double trace_of(const double complex *matrix, size_t side)
{
    double trace = 0;
    for (size_t i = 0; i < side; i++)
        trace += creal(matrix[i * side + i]);
    return trace;
}
