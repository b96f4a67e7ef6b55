/* The fast Fourier transform in Stockham's form, which needs no bit reversal.
 *
 * Before a pass, the N values hold `run` interleaved sequences that are still to be transformed. The pass
 * splits each into four, by decimation in frequency. With the place i = p·run + q, for q < run and i < N/4,
 *
 *     out[4·p·run + k·run + q] = e^(−2πj·k·p·run/N) · Σ_m (−j)^(km) · in[i + m·N/4],    k, m = 0 … 3.
 *
 * The run grows fourfold with each pass. In the last one p is 0, so it has no twiddle factors. */
#include "kernels/loops/common.h"

typedef struct complex_array {
    float *real;
    float *imaginary;
} complex_array;

INLINE void butterfly(vfloat real[4], vfloat imaginary[4], complex_array in, size_t place, size_t quarter)
{
    vfloat sums[2][2]; /* [real, imaginary][m mod 2] */
    vfloat differences[2][2];
    for (size_t part = 0; part < 2; part++)
        for (size_t m = 0; m < 2; m++) {
            const float *values = (part ? in.imaginary : in.real) + place + m * quarter;
            const vfloat early = vf_load(values);
            const vfloat late = vf_load(values + 2 * quarter);
            sums[part][m] = early + late;
            differences[part][m] = early - late;
        }
    real[0] = sums[0][0] + sums[0][1];
    imaginary[0] = sums[1][0] + sums[1][1];
    real[1] = differences[0][0] + differences[1][1];
    imaginary[1] = differences[1][0] - differences[0][1];
    real[2] = sums[0][0] - sums[0][1];
    imaginary[2] = sums[1][0] - sums[1][1];
    real[3] = differences[0][0] - differences[1][1];
    imaginary[3] = differences[1][0] + differences[0][1];
}

INLINE void rotate(vfloat *real, vfloat *imaginary, vfloat cosine, vfloat sine)
{
    const vfloat turned = vf_fnma(*imaginary, sine, *real * cosine);
    *imaginary = vf_fma(*real, sine, *imaginary * cosine);
    *real = turned;
}

INLINE void store_runs(complex_array out, size_t place, size_t run, const vfloat real[4],
                       const vfloat imaginary[4])
{
    for (size_t k = 0; k < 4; k++) {
        vf_store(out.real + place + k * run, real[k]);
        vf_store(out.imaginary + place + k * run, imaginary[k]);
    }
}

/* A vector spans several runs, so its lanes have twiddle factors of their own. */
INLINE void pass_of_short_runs(complex_array out, complex_array in, const float *twiddles, size_t quarter,
                               size_t run)
{
    for (size_t i = 0; i < quarter; i += LANES) {
        vfloat real[4];
        vfloat imaginary[4];
        butterfly(real, imaginary, in, i, quarter);
        for (size_t k = 1; k < 4; k++) {
            const float *factors = twiddles + 2 * (k - 1) * quarter + i;
            rotate(&real[k], &imaginary[k], vf_load(factors), vf_load(factors + quarter));
        }
        vf_store_interleaved(out.real + 4 * i, real, run);
        vf_store_interleaved(out.imaginary + 4 * i, imaginary, run);
    }
}

INLINE void pass_of_long_runs(complex_array out, complex_array in, const float *twiddles, size_t quarter,
                              size_t run)
{
    for (size_t start = 0; start < quarter; start += run)
        for (size_t q = 0; q < run; q += LANES) {
            vfloat real[4];
            vfloat imaginary[4];
            butterfly(real, imaginary, in, start + q, quarter);
            for (size_t k = 1; k < 4; k++) {
                const float *factor = twiddles + 2 * (k - 1) * quarter + start;
                rotate(&real[k], &imaginary[k], vf_set(factor[0]), vf_set(factor[quarter]));
            }
            store_runs(out, 4 * start + q, run, real, imaginary);
        }
}

/* These two write where they read, so `out` may be `in`. */
INLINE void last_pass_of_four(complex_array out, complex_array in, size_t quarter)
{
    for (size_t i = 0; i < quarter; i += LANES) {
        vfloat real[4];
        vfloat imaginary[4];
        butterfly(real, imaginary, in, i, quarter);
        store_runs(out, i, quarter, real, imaginary);
    }
}

INLINE void last_pass_of_two(float *out, const float *in, size_t half)
{
    for (size_t i = 0; i < half; i += LANES) {
        const vfloat early = vf_load(in + i);
        const vfloat late = vf_load(in + half + i);
        vf_store(out + i, early + late);
        vf_store(out + half + i, early - late);
    }
}

INLINE void fourier_sized(complex_array values, const fourier_plan *plan, size_t size)
{
    const size_t quarter = size / 4;
    const float *twiddles = plan->twiddles;
    complex_array in = values;
    complex_array out = {plan->scratch + FOURIER_GAP, plan->scratch + 2 * FOURIER_GAP + size};
    size_t run = 1;
#pragma GCC unroll 4
    for (; run < quarter; run *= 4) {
        if (run >= LANES)
            pass_of_long_runs(out, in, twiddles, quarter, run);
        else if (run == 1)
            pass_of_short_runs(out, in, twiddles, quarter, 1);
        else
            pass_of_short_runs(out, in, twiddles + 6 * quarter, quarter, 4);
        const complex_array written = out;
        out = in;
        in = written;
    }
    if (run == quarter) {
        last_pass_of_four(values, in, quarter);
    } else {
        last_pass_of_two(values.real, in.real, run);
        last_pass_of_two(values.imaginary, in.imaginary, run);
    }
}

/* With the peak reducer's usual size as a constant, the many addresses of a pass fit into the registers. */
/* NOLINTNEXTLINE(readability-non-const-parameter): they are written through `values` */
static void fourier(float *real, float *imaginary, const fourier_plan *plan)
{
    const complex_array values = {real, imaginary};
    if (plan->size == 1024)
        fourier_sized(values, plan, 1024);
    else
        fourier_sized(values, plan, plan->size);
}
