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

enum {
    SEQUENCES_AT_ONCE = 3 /* whose twelve sums keep the FMA units busy, and leave four registers */
};

/* Calls an INLINE function with the number of sequences that it is to take, as a constant. */
#define WITH_SEQUENCES(left, function, ...)                                                                  \
    ((left) >= 3   ? function(__VA_ARGS__, 3)                                                                \
     : (left) == 2 ? function(__VA_ARGS__, 2)                                                                \
                   : function(__VA_ARGS__, 1))

/* The four real products of two complex factors, summed apart so that none waits for another. */
typedef struct product_sums {
    vcomplex by_real, by_imaginary;
} product_sums;

INLINE product_sums with_product(product_sums sums, vcomplex a, vcomplex b)
{
    return (product_sums){
        {vf_fma(a.real, b.real, sums.by_real.real), vf_fma(a.real, b.imaginary, sums.by_real.imaginary)},
        {vf_fma(a.imaginary, b.real, sums.by_imaginary.real),
         vf_fma(a.imaginary, b.imaginary, sums.by_imaginary.imaginary)}};
}

INLINE void dots_sized(double complex *out, const float *a, const float *b, size_t stride, size_t count,
                       size_t sequences)
{
    product_sums sums[SEQUENCES_AT_ONCE];
    for (size_t i = 0; i < sequences; i++)
        sums[i] = (product_sums){vc_zero, vc_zero};
    size_t k = 0;
    for (; k + LANES <= count; k += LANES)
        for (size_t i = 0; i < sequences; i++)
            sums[i] = with_product(sums[i], vc_load(a + 2 * i * stride + k, stride), vc_load(b + k, stride));
    for (size_t i = 0; k < count && i < sequences; i++)
        sums[i] = with_product(sums[i], vc_load_first(a + 2 * i * stride + k, stride, count - k),
                               vc_load_first(b + k, stride, count - k));
    for (size_t i = 0; i < sequences; i++)
        out[i] = __builtin_complex((double)vf_total(sums[i].by_real.real + sums[i].by_imaginary.imaginary),
                                   (double)vf_total(sums[i].by_real.imaginary - sums[i].by_imaginary.real));
}

static void dots(double complex *out, const float *a, size_t sequences, const float *b, size_t stride,
                 size_t count)
{
    for (size_t i = 0; i < sequences; i += SEQUENCES_AT_ONCE)
        WITH_SEQUENCES(sequences - i, dots_sized, out + i, a + 2 * i * stride, b, stride, count);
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

INLINE void mix_sequences_sized(float *restrict out, const float *in, size_t count, const float *weights,
                                sequence_mix mix, size_t outputs)
{
    for (size_t k = 0; k < count; k += LANES) {
        product_sums sums[SEQUENCES_AT_ONCE];
        for (size_t o = 0; o < outputs; o++)
            sums[o] = (product_sums){
                mix.accumulates ? vc_load(out + 2 * o * mix.out_stride + k, mix.out_stride) : vc_zero,
                vc_zero};
        for (size_t i = 0; i < mix.inputs; i++) {
            const float *weight = weights + 2 * i, *values = in + 2 * i * mix.in_stride + k;
            for (size_t term = mix.terms; term > 0; term--) {
                for (size_t o = 0; o < outputs; o++) {
                    const float *pair = weight + 2 * o * mix.inputs;
                    sums[o] = with_product(sums[o], (vcomplex){vf_set(pair[0]), vf_set(pair[1])},
                                           vc_load(values, mix.in_stride));
                }
                weight += 2 * mix.outputs * mix.inputs;
                values += mix.term_spacing;
            }
        }
        for (size_t o = 0, lanes = size_min(LANES, count - k); o < outputs; o++) {
            float *real = out + 2 * o * mix.out_stride + k;
            vf_store_first(real, sums[o].by_real.real - sums[o].by_imaginary.imaginary, lanes);
            vf_store_first(real + mix.out_stride, sums[o].by_real.imaginary + sums[o].by_imaginary.real,
                           lanes);
        }
    }
}

static void mix_sequences(float *out, const float *in, size_t count, const sequence_mix *mix)
{
    for (size_t o = 0; o < mix->outputs; o += SEQUENCES_AT_ONCE)
        WITH_SEQUENCES(mix->outputs - o, mix_sequences_sized, out + 2 * o * mix->out_stride, in, count,
                       mix->weights + 2 * o * mix->inputs, *mix);
}

static void add_powers(float *out, const float *in, size_t stride, size_t count)
{
    for (size_t k = 0; k < count; k += LANES) {
        const vcomplex value = vc_load(in + k, stride);
        vf_store(out + k,
                 vf_fma(value.real, value.real, vf_fma(value.imaginary, value.imaginary, vf_load(out + k))));
    }
}
