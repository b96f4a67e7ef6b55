/* Multiplying many vectors by one complex matrix. */
#include "kernels/loops/common.h"

/* Lanes run over the outputs first … first + lanes − 1 of one row. */
INLINE void mix_rows_part(float *out, const float *in, size_t count, const float *matrix, size_t outputs,
                          size_t first, size_t inputs)
{
    const size_t lanes = size_min(LANES, outputs - first);
    vfloat columns[MAX_DIMENSIONS];
    const vint output = vi_counting(first);
    const vmask used = vf_less(vi_to_float(output), vf_set((float)outputs));
    const vint part = output & 1;
    const vint row = vi_select(used, (output >> 1) * (uint32_t)inputs, vi_set(0));
    const vint real_sign = (part ^ 1) << 31;
    for (size_t d = 0; d < inputs; d += 2) {
        columns[d] = vf_gather(matrix + d, row + part);
        const vfloat swapped = vf_gather(matrix + d, row + (part ^ 1));
        columns[d + 1] = vf_from_bits(vf_bits(swapped) ^ real_sign);
    }
    for (size_t k = 0; k < count; k++) {
        vfloat sum = vf_set(0);
        for (size_t d = 0; d < inputs; d++)
            sum = vf_fma(vf_set(in[k * inputs + d]), columns[d], sum);
        /* Masked stores are slow on some CPUs. A whole one spills only into what is written later. */
        if (k * outputs + first + LANES <= count * outputs)
            vf_store(out + k * outputs + first, sum);
        else
            vf_store_first(out + k * outputs + first, sum, lanes);
    }
}

static void mix_rows(float *out, const float *in, size_t count, const float *matrix, uint32_t rx, uint32_t tx)
{
    const size_t outputs = 2 * (size_t)rx;
    for (size_t end = round_up(outputs, LANES); end > 0; end -= LANES)
        WITH_DIMENSIONS(2 * (size_t)tx, mix_rows_part, out, in, count, matrix, outputs, end - LANES);
}

/* One receive antenna's share of H·x, added to `real` and `imaginary`. */
INLINE void mix_antenna(vfloat *real, vfloat *imaginary, const float *matrix_row, const vfloat *x,
                        size_t inputs)
{
    for (size_t d = 0; d < inputs; d += 2) {
        const vfloat h_real = vf_set(matrix_row[d]);
        const vfloat h_imaginary = vf_set(matrix_row[d + 1]);
        *real = vf_fnma(h_imaginary, x[d + 1], vf_fma(h_real, x[d], *real));
        *imaginary = vf_fma(h_imaginary, x[d], vf_fma(h_real, x[d + 1], *imaginary));
    }
}

INLINE void mix_planes_sized(float *restrict out, const float *in, size_t stride, const float *matrix,
                             size_t rx, size_t inputs)
{
    for (size_t p = 0; p < stride; p += LANES) {
        vfloat x[MAX_DIMENSIONS];
        for (size_t d = 0; d < inputs; d++)
            x[d] = vf_load(in + d * stride + p);
        for (size_t r = 0; r < rx; r++) {
            vfloat real = vf_set(0);
            vfloat imaginary = vf_set(0);
            mix_antenna(&real, &imaginary, matrix + r * inputs, x, inputs);
            vf_store(out + 2 * r * stride + p, real);
            vf_store(out + (2 * r + 1) * stride + p, imaginary);
        }
    }
}

static void mix_planes(float *out, const float *in, size_t stride, const float *matrix, uint32_t rx,
                       uint32_t tx)
{
    WITH_DIMENSIONS(2 * (size_t)tx, mix_planes_sized, out, in, stride, matrix, rx);
}
