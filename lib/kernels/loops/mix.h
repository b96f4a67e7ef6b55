/* Multiplying many vectors by one complex matrix. */
#include "kernels/loops/common.h"

/* Lanes run over the outputs first … first + lanes − 1 of one row. */
INLINE void mix_rows_part(float *out, const float *in, size_t count, const float *matrix, size_t outputs,
                          size_t first, size_t inputs)
{
    const size_t lanes = size_min(LANES, outputs - first);
    vfloat columns[MAX_DIMENSIONS];
    const vint output = vi_counting(first);
    const vmask used = lanes_below(first, outputs);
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

/* sum + one receive antenna's share of H·x. */
INLINE vcomplex mix_antenna(vcomplex sum, const float *matrix_row, const vfloat *x, size_t inputs)
{
    for (size_t d = 0; d < inputs; d += 2)
        sum = vc_fma((vcomplex){vf_set(matrix_row[d]), vf_set(matrix_row[d + 1])}, (vcomplex){x[d], x[d + 1]},
                     sum);
    return sum;
}

/* One vector of the planes of H·x. */
INLINE void store_mixed(float *restrict out, size_t stride, const float *matrix, const vfloat *x,
                        size_t tx_dims, size_t rx_dims)
{
    for (size_t d = 0; d < rx_dims; d += 2)
        vc_store(out + d * stride, stride, mix_antenna(vc_zero, matrix + d / 2 * tx_dims, x, tx_dims));
}

INLINE void mix_planes_sized(float *restrict out, const float *in, size_t stride, const float *matrix,
                             size_t rx, size_t inputs)
{
    for (size_t p = 0; p < stride; p += LANES) {
        vfloat x[MAX_DIMENSIONS];
        for (size_t d = 0; d < inputs; d++)
            x[d] = vf_load(in + d * stride + p);
        store_mixed(out + p, stride, matrix, x, inputs, 2 * rx);
    }
}

static void mix_planes(float *out, const float *in, size_t stride, const float *matrix, uint32_t rx,
                       uint32_t tx)
{
    WITH_DIMENSIONS(2 * (size_t)tx, mix_planes_sized, out, in, stride, matrix, rx);
}
