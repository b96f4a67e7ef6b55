/* FIR filtering, and the check that keeps NaN out of it. */
#include "kernels/loops/common.h"

enum {
    FILTER_VECTORS = 8, /* independent sums, to hide the latency of the FMA */
    SHARED_VECTORS = 3  /* loaded once for all outputs; with their sums and a tap they fill 16 registers */
};

INLINE void filter_vectors(float *out, const float *in, const float *taps, size_t tap_count, size_t stride,
                           bool accumulate, size_t vectors)
{
    vfloat sums[FILTER_VECTORS];
    for (size_t v = 0; v < vectors; v++)
        sums[v] = accumulate ? vf_load(out + v * LANES) : vf_set(0);
    for (size_t t = 0; t < tap_count; t++)
        for (size_t v = 0; v < vectors; v++)
            sums[v] = vf_fma(vf_set(taps[t]), vf_load(in + t * stride + v * LANES), sums[v]);
    for (size_t v = 0; v < vectors; v++)
        vf_store(out + v * LANES, sums[v]);
}

static void filter(float *out, const float *in, size_t count, const float *taps, size_t tap_count,
                   size_t stride, bool accumulate)
{
    const size_t widest = (size_t)FILTER_VECTORS * LANES;
    size_t j = 0;
    for (; j + widest <= count; j += widest)
        filter_vectors(out + j, in + j, taps, tap_count, stride, accumulate, FILTER_VECTORS);
    for (; j + widest / 4 <= count; j += widest / 4)
        filter_vectors(out + j, in + j, taps, tap_count, stride, accumulate, FILTER_VECTORS / 4);
    for (; j < count; j += LANES) {
        const size_t lanes = size_min(LANES, count - j);
        vfloat sum = accumulate ? vf_load_first(out + j, lanes) : vf_set(0);
        for (size_t t = 0; t < tap_count; t++)
            sum = vf_fma(vf_set(taps[t]), vf_load_first(in + j + t * stride, lanes), sum);
        vf_store_first(out + j, sum, lanes);
    }
}

/* Only the first `lanes` of a vector are used, unless there are several vectors. */
INLINE void filter_shared_vectors(float *out, const float *in, const filter_matrix *filters, size_t vectors,
                                  size_t lanes)
{
    const size_t output_taps = filters->inputs * filters->length;
    vfloat sums[FILTER_OUTPUTS][SHARED_VECTORS];
    for (size_t o = 0; o < FILTER_OUTPUTS; o++)
        for (size_t v = 0; v < vectors; v++)
            sums[o][v] = vf_set(0);
    const float *taps = filters->taps;
    for (size_t i = 0; i < filters->inputs; i++) {
        const float *line = in + i * filters->input_stride;
        for (size_t t = 0; t < filters->length; t++, taps++, line += filters->stride) {
            vfloat values[SHARED_VECTORS];
            for (size_t v = 0; v < vectors; v++)
                values[v] = vectors > 1 ? vf_load(line + v * LANES) : vf_load_first(line, lanes);
            for (size_t o = 0; o < FILTER_OUTPUTS; o++)
                for (size_t v = 0; v < vectors; v++)
                    sums[o][v] = vf_fma(vf_set(taps[o * output_taps]), values[v], sums[o][v]);
        }
    }
    for (size_t o = 0; o < FILTER_OUTPUTS; o++)
        for (size_t v = 0; v < vectors; v++)
            vf_store_first(out + o * filters->output_stride + v * LANES, sums[o][v], lanes);
}

static void filter_outputs(float *out, const float *in, size_t count, const filter_matrix *filters)
{
    const size_t widest = (size_t)SHARED_VECTORS * LANES;
    size_t j = 0;
    for (; j + widest <= count; j += widest)
        filter_shared_vectors(out + j, in + j, filters, SHARED_VECTORS, LANES);
    for (; j < count; j += LANES)
        filter_shared_vectors(out + j, in + j, filters, 1, size_min(LANES, count - j));
}

static bool bounded(const float *values, size_t count, float limit)
{
    uint32_t within = all_lanes;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        within &= vm_bits(vf_at_most(vf_abs(vf_load(values + i)), vf_set(limit)));
    if (i < count)
        within &= vm_bits(vf_at_most(vf_abs(vf_load_first(values + i, count - i)), vf_set(limit)));
    return within == all_lanes;
}
