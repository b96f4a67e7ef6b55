/* The steps of peak reduction. */
#include "kernels/loops/common.h"

/* min(1, limit/√power), which silence does not turn into 0/0. */
INLINE vfloat limiting_gain(vfloat power, float limit)
{
    return limit / vf_sqrt(vf_max(power, vf_set(limit * limit)));
}

INLINE void reflect_sized(const peak_planes *planes, float level, float relaxation, size_t dimensions)
{
    const peak_planes at = *planes;
    const vfloat step = vf_set(relaxation);
    for (size_t n = 0; n < at.count; n += LANES) {
        vfloat point[MAX_DIMENSIONS];
        vfloat power = vf_set(0);
        for (size_t d = 0, i = n; d < dimensions; d++, i += at.stride) {
            point[d] = vf_fma(step, vf_load(at.change + i), vf_load(at.state + i));
            power = vf_fma(point[d], point[d], power);
        }
        const vfloat gain = limiting_gain(power, level);
        const vfloat mirrored = vf_fma(vf_set(2), gain, vf_set(-1));
        const vfloat kept = vf_fnma(step, gain, vf_set(1));
        for (size_t d = 0, i = n; d < dimensions; d++, i += at.stride) {
            const vfloat signal = vf_load(at.signal + i);
            vf_store(at.change + i, mirrored * point[d] - signal);
            vf_store(at.state + i, vf_fma(kept, point[d], step * signal));
        }
    }
}

static void reflect(const peak_planes *planes, float level, float relaxation)
{
    WITH_DIMENSIONS(planes->dimensions, reflect_sized, planes, level, relaxation);
}

INLINE void confine_bins(float *real, float *imaginary, const alias_filter *filter, size_t bin,
                         size_t vectors)
{
    const size_t bins = filter->bins;
    const float *visible = filter->visible + bin;
    vcomplex seen[2] = {vc_zero, vc_zero}; /* u_vᴴ·x */
    for (size_t row = 0; row < filter->rows; row++) {
        const size_t i = alias_of_row(filter, row) * bins + bin;
        const vcomplex x = {vf_load(real + i), vf_load(imaginary + i)};
        for (size_t v = 0; v < vectors; v++)
            seen[v] =
                vc_conjugate_fma(vc_load(visible + 2 * (v * filter->rows + row) * bins, bins), x, seen[v]);
    }
    for (size_t row = 0; row < filter->rows; row++) {
        const size_t i = alias_of_row(filter, row) * bins + bin;
        const vcomplex x = {vf_load(real + i), vf_load(imaginary + i)};
        vcomplex out = vc_times(x, vf_load(filter->diagonal + row * bins + bin));
        for (size_t v = 0; v < vectors; v++)
            out = vc_fma(vc_load(visible + 2 * (v * filter->rows + row) * bins, bins),
                         (vcomplex){-seen[v].real, -seen[v].imaginary}, out);
        vf_store(real + i, out.real);
        vf_store(imaginary + i, out.imaginary);
    }
}

static void confine(float *real, float *imaginary, const alias_filter *filter)
{
    const alias_filter at = *filter;
    for (size_t bin = 0; bin < at.bins; bin += LANES) {
        if (at.vectors == 1)
            confine_bins(real, imaginary, &at, bin, 1);
        else
            confine_bins(real, imaginary, &at, bin, at.vectors);
    }
    const size_t first = at.rows / 2 * at.bins;
    const size_t outside = (at.aliases - at.rows) * at.bins;
    memset(real + first, 0, outside * sizeof *real);
    memset(imaginary + first, 0, outside * sizeof *imaginary);
}

static void largest_of_terms(float *out, const float *in, size_t count, size_t terms, size_t stride)
{
    for (size_t j = 0; j < count; j += LANES) {
        vfloat largest = vf_load(in + j);
        for (size_t t = 1; t < terms; t++)
            largest = vf_max(largest, vf_load(in + j + t * stride));
        vf_store(out + j, largest);
    }
}

static void limiting_gains(float *powers, size_t count, float ceiling)
{
    for (size_t j = 0; j < count; j += LANES)
        vf_store(powers + j, limiting_gain(vf_load(powers + j), ceiling));
}
