/* Linear operations on streams of samples: filters, the Fourier transform and channel matrices. */
#ifndef PSKH_KERNELS_SIGNAL_H
#define PSKH_KERNELS_SIGNAL_H

#include "kernels/fourier.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Filters that share their inputs. Tap t of input i for output o is taps[(o·inputs + i)·length + t]. */
typedef struct filter_matrix {
    const float *taps;
    size_t inputs;
    size_t length;
    size_t stride;       /* between the values that neighbouring taps meet */
    size_t input_stride; /* between two inputs */
    size_t output_stride;
} filter_matrix;

/* Sums of sinusoids over KERNEL_LANES instants, one in each lane. Tone k at instant l has the phasor
 * starts[k]·turns[k][l]. The last tone only fades: the first half of the others is weighed with its real
 * part, and the second half with its imaginary part. */
typedef struct tone_sums {
    size_t tones;            /* without the last; up to MAX_TONES */
    size_t sums;             /* an even number */
    const float *starts;     /* [tone] pairs */
    const float *turns;      /* [tone][real, imaginary][KERNEL_LANES] */
    const float *amplitudes; /* [tone][cosine, sine][sum] */
} tone_sums;

enum {
    MAX_TONES = 32,
    FILTER_OUTPUTS = 4
};

typedef struct signal_kernels {
    /* out[j] = (accumulate ? out[j] : 0) + Σ taps[t]·in[j + t·stride], for j < count. */
    void (*filter)(float *out, const float *in, size_t count, const float *taps, size_t tap_count,
                   size_t stride, bool accumulate);

    /* FILTER_OUTPUTS outputs, each summed over all inputs. It rounds as filter() does input by input, and is
     * faster because it loads each value once. */
    void (*filter_outputs)(float *out, const float *in, size_t count, const filter_matrix *filters);

    /* X[k] = Σ x[n]·e^(−2πj·nk/size), in place. Swapping the two parts gives `size` times the inverse. */
    void (*fourier)(float *real, float *imaginary, const fourier_plan *plan);

    /* out[sum][KERNEL_LANES] */
    void (*sum_tones)(float *out, const tone_sums *tones);

    /* Whether no value is NaN, infinite or above `limit` in magnitude. */
    bool (*bounded)(const float *values, size_t count, float limit);

    /* out = H·in for `count` rows; H is complex, [rx][tx]. The buffers must not overlap. */
    void (*mix_rows)(float *out, const float *in, size_t count, const float *matrix, uint32_t rx,
                     uint32_t tx);

    /* The same for planes. */
    void (*mix_planes)(float *out, const float *in, size_t stride, const float *matrix, uint32_t rx,
                       uint32_t tx);
} signal_kernels;

#endif
