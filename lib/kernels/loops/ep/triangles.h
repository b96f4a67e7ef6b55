/* Least squares with a real matrix in each lane. It never forms HᵀH, whose condition single precision cannot
 * hold on a strong signal.
 *
 * A triangle has `side` rows of side + 1 vectors: an upper triangular R, and then the right-hand side z. */
#include "kernels/loops/common.h"

enum {
    COLUMN_GROUP = 4 /* that share the loads of a reflection */
};

/* Further rows, as [side + 1][stride]. */
typedef struct extra_rows {
    vfloat *values;
    size_t stride;
} extra_rows;

typedef struct reflection {
    const vfloat *tail; /* its part in the further rows */
    size_t length;
    vfloat head;
    vfloat weight;
} reflection;

INLINE void reflect_columns(vfloat *out, const vfloat *in, vfloat *restrict columns, size_t stride,
                            const reflection *mirror, size_t count)
{
    const vfloat *restrict tail = mirror->tail;
    vfloat sums[COLUMN_GROUP];
    for (size_t c = 0; c < count; c++)
        sums[c] = vf_set(0);
    for (size_t i = 0; i < mirror->length; i++)
        for (size_t c = 0; c < count; c++)
            sums[c] = vf_fma(tail[i], columns[c * stride + i], sums[c]);
    for (size_t c = 0; c < count; c++) {
        sums[c] = vf_fma(mirror->head, in[c], sums[c]) * mirror->weight;
        out[c] = vf_fma(sums[c], mirror->head, -in[c]);
    }
    for (size_t i = 0; i < mirror->length; i++)
        for (size_t c = 0; c < count; c++)
            columns[c * stride + i] = vf_fnma(sums[c], tail[i], columns[c * stride + i]);
}

/* Householder's reflection that moves one column of the first `length` further rows into that row of the
 * triangle. Its diagonal must be positive, and stays so. */
INLINE void absorb_column(vfloat *out, const vfloat *in, extra_rows rows, size_t column, size_t length,
                          size_t side)
{
    const vfloat *tail = rows.values + column * rows.stride;
    out += column * (side + 1);
    in += column * (side + 1);
    vfloat square = in[column] * in[column];
    for (size_t i = 0; i < length; i++)
        square = vf_fma(tail[i], tail[i], square);
    const vfloat norm = vf_sqrt(square);
    const reflection mirror = {tail, length, in[column] + norm, 1 / vf_fma(norm, in[column], square)};
    out[column] = norm;
    size_t k = column + 1;
    for (; k + COLUMN_GROUP <= side + 1; k += COLUMN_GROUP)
        reflect_columns(out + k, in + k, rows.values + k * rows.stride, rows.stride, &mirror, COLUMN_GROUP);
    if (k + 2 <= side + 1) {
        reflect_columns(out + k, in + k, rows.values + k * rows.stride, rows.stride, &mirror, 2);
        k += 2;
    }
    if (k <= side)
        reflect_columns(out + k, in + k, rows.values + k * rows.stride, rows.stride, &mirror, 1);
}

/* The triangle of a complex H and y, by modified Gram–Schmidt, which uses them up. `rows` has a column of
 * pairs for each antenna, and then y. `least` is added to each pivot's square, as a ridge. */
INLINE void factorize_complex(vfloat *restrict triangle, extra_rows rows, size_t length, float least,
                              size_t side)
{
    for (size_t d = 0; d < side; d += 2) {
        const vfloat *restrict own = rows.values + d / 2 * rows.stride;
        vfloat *upper = triangle + d * (side + 1), *lower = upper + side + 1,
               squares[2] = {vf_set(least), vf_set(0)};
        for (size_t i = 0; i < length; i += 2)
            for (size_t part = 0; part < 2; part++)
                squares[part] = vf_fma(own[i + part], own[i + part], squares[part]);
        const vfloat norm = vf_sqrt(squares[0] + squares[1]), reciprocal = 1 / norm;
        upper[d] = lower[d + 1] = norm;
        upper[d + 1] = vf_set(0);
        for (size_t k = d + 2; k <= side; k += 2) {
            vfloat *restrict other = rows.values + k / 2 * rows.stride;
            vcomplex straight = vc_zero, crossed = vc_zero;
            for (size_t i = 0; i < length; i += 2) {
                straight = (vcomplex){vf_fma(own[i], other[i], straight.real),
                                      vf_fma(own[i], other[i + 1], straight.imaginary)};
                crossed = (vcomplex){vf_fma(own[i + 1], other[i + 1], crossed.real),
                                     vf_fnma(own[i + 1], other[i], crossed.imaginary)};
            }
            const vcomplex entry = vc_times(
                (vcomplex){straight.real + crossed.real, straight.imaginary + crossed.imaginary}, reciprocal);
            const vcomplex multiple = vc_times(entry, -reciprocal);
            for (size_t i = 0; i < length; i += 2) {
                const vcomplex rest =
                    vc_fma(multiple, (vcomplex){own[i], own[i + 1]}, (vcomplex){other[i], other[i + 1]});
                other[i] = rest.real;
                other[i + 1] = rest.imaginary;
            }
            upper[k] = entry.real;
            lower[k] = entry.imaginary;
            if (k < side) {
                upper[k + 1] = -entry.imaginary;
                lower[k + 1] = entry.real;
            }
        }
    }
}

/* What the first `length` further rows have kept of the right-hand side, in this column: the least sum of
 * squares. */
INLINE vfloat least_squares_left(extra_rows rows, size_t length, size_t column)
{
    const vfloat *left = rows.values + column * rows.stride;
    vfloat sum = vf_set(0);
    for (size_t i = 0; i < length; i++)
        sum = vf_fma(left[i], left[i], sum);
    return sum;
}

INLINE void invert_columns(vfloat *restrict inverse, const vfloat *row, size_t index, size_t first,
                           size_t side, vfloat factor, size_t count)
{
    vfloat sums[COLUMN_GROUP];
    for (size_t c = 0; c < count; c++)
        sums[c] = vf_set(0);
    for (size_t j = index + 1; j < first + count; j++)
        for (size_t c = 0; c < count; c++)
            sums[c] = vf_fma(row[j], inverse[j * (side + 1) + first + c], sums[c]);
    for (size_t c = 0; c < count; c++)
        inverse[index * (side + 1) + first + c] = sums[c] * factor;
}

/* Gives the triangle of R⁻¹ and R⁻¹·z, and one row more. Just below its diagonal it writes zeros. */
INLINE void invert_triangle(vfloat *restrict inverse, const vfloat *triangle, size_t side)
{
    for (size_t i = side + 1; i-- > 0;) {
        const vfloat *row = triangle + i * (side + 1);
        const vfloat factor = i < side ? -1 / row[i] : vf_set(1);
        for (size_t k = size_excess(i, COLUMN_GROUP - 1); k < i; k++)
            inverse[i * (side + 1) + k] = vf_set(0);
        inverse[i * (side + 2)] = -factor;
        size_t end = side + 1;
        for (; end >= i + 1 + COLUMN_GROUP; end -= COLUMN_GROUP)
            invert_columns(inverse, row, i, end - COLUMN_GROUP, side, factor, COLUMN_GROUP);
        for (; end > i + 1; end--)
            invert_columns(inverse, row, i, end - 1, side, factor, 1);
    }
}

/* Replaces a symmetric, positive definite matrix by its inverse, and gives the logarithm of its determinant
 * (Gauss and Jordan). A pivot counts as no less than the share `least` of its first value. */
INLINE vfloat invert_block(vfloat *block, const vfloat *diagonal, float least, size_t side)
{
    vfloat logarithm = vf_set(0);
    for (size_t p = 0; p < side; p++) {
        const vfloat pivot = vf_max(block[p * (side + 1)], least * diagonal[p]), reciprocal = 1 / pivot;
        logarithm += vf_rough_log(pivot);
        block[p * (side + 1)] = vf_set(1);
        for (size_t j = 0; j < side; j++)
            block[p * side + j] *= reciprocal;
        for (size_t i = 0; i < side; i++) {
            if (i == p)
                continue;
            const vfloat multiple = block[i * side + p];
            block[i * side + p] = vf_set(0);
            for (size_t j = 0; j < side; j++)
                block[i * side + j] = vf_fnma(multiple, block[p * side + j], block[i * side + j]);
        }
    }
    return logarithm;
}
