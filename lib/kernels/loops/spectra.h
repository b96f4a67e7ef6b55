/* Arithmetic on complex sequences. */
#include "kernels/loops/common.h"

#include <complex.h>

static void phasors(float *out, size_t stride, const float *turns, size_t count)
{
    for (size_t k = 0; k < count; k += LANES)
        vc_store(out + k, stride, vc_phasor(vf_load(turns + k)));
}

static void multiply_add(float *out, const float *a, const float *b, const float *addend, size_t stride,
                         size_t count)
{
    for (size_t k = 0; k < count; k += LANES)
        vc_store(out + k, stride,
                 vc_fma(vc_load(a + k, stride), vc_load(b + k, stride),
                        addend ? vc_load(addend + k, stride) : vc_zero));
}

static void add_scaled(float *out, const float *in, double complex factor, size_t stride, size_t count)
{
    const vcomplex scale = {vf_set((float)creal(factor)), vf_set((float)cimag(factor))};
    for (size_t k = 0; k < count; k += LANES)
        vc_store(out + k, stride, vc_fma(scale, vc_load(in + k, stride), vc_load(out + k, stride)));
}

INLINE vcomplex vc_load_first(const float *planes, size_t stride, size_t lanes)
{
    return (vcomplex){vf_load_first(planes, lanes), vf_load_first(planes + stride, lanes)};
}

static double complex dot(const float *a, const float *b, size_t stride, size_t count)
{
    vcomplex even = vc_zero;
    vcomplex odd = even;
    size_t k = 0;
    for (; k + 2 * (size_t)LANES <= count; k += 2 * (size_t)LANES) {
        even = vc_conjugate_fma(vc_load(a + k, stride), vc_load(b + k, stride), even);
        odd = vc_conjugate_fma(vc_load(a + k + LANES, stride), vc_load(b + k + LANES, stride), odd);
    }
    for (; k < count; k += LANES) {
        const size_t lanes = size_min(LANES, count - k);
        even =
            vc_conjugate_fma(vc_load_first(a + k, stride, lanes), vc_load_first(b + k, stride, lanes), even);
    }
    return __builtin_complex((double)vf_total(even.real + odd.real),
                             (double)vf_total(even.imaginary + odd.imaginary));
}

static void add_powers(float *out, const float *in, size_t stride, size_t count)
{
    for (size_t k = 0; k < count; k += LANES) {
        const vcomplex value = vc_load(in + k, stride);
        vf_store(out + k,
                 vf_fma(value.real, value.real, vf_fma(value.imaginary, value.imaginary, vf_load(out + k))));
    }
}
