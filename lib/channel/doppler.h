/* Independent Gaussian processes with Clarke's spectrum, one for each real value of a matrix.
 *
 * Waves that arrive from all angles α alike, with the Doppler shifts f·cos α, give the autocorrelation
 * E cos(2π·f·lag·cos α) = J0(2π·f·lag) (Clarke, Bell System Technical Journal 47, 1968). One draw of the
 * process is a sum of K such sinusoids:
 *
 *     x(t) = Σ a_k·cos(ω_k·t) + b_k·sin(ω_k·t),    with ω_k = 2π·f·cos(π/2·(k + u)/K).
 *
 * The a_k and b_k are N(0, 1/2K), so x is Gaussian with the variance ½. u is uniform on (0, 1), which puts
 * one angle into each of K equal sectors, as in Zheng and Xiao (IEEE Trans. Communications 51, 2003).
 *
 * That is right on average over draws, but a single draw keeps its chance power for ever. So time is cut into
 * blocks of many Doppler cycles, and over block n one draw fades into the next:
 *
 *     cos θ·x_n(t) + sin θ·x_(n+1)(t),    where θ rises from 0 to π/2.
 *
 * The variance stays ½, and averages over time are right too. */
#ifndef PSKH_CHANNEL_DOPPLER_H
#define PSKH_CHANNEL_DOPPLER_H

#include "core/random.h"
#include "kernels/kernels.h"

#include <complex.h>
#include <stdbool.h>

enum {
    DOPPLER_TONES = 32,               /* half from the draw that fades out, half from the one that fades in */
    DOPPLER_TAPS = 2 * DOPPLER_TONES, /* a cosine and a sine of each */
    DOPPLER_BATCH =
        KERNEL_LANES, /* symbols that are computed together, counted from the start of their block */
};

typedef struct doppler_process {
    double shift;      /* the largest, in cycles per symbol */
    uint32_t spacing;  /* the symbols in one step of its time */
    size_t values;     /* the number of processes */
    float *amplitudes; /* a_k and b_k, [DOPPLER_TAPS][values], and then the batch, [values][DOPPLER_BATCH] */
    random_stream drawn; /* from which the amplitudes are, with their block + 1 as its counter */
    uint64_t first;      /* the times that the batch holds */
    uint64_t end;        /* 0 while the rest is not set, as for a new stream */
    double complex phasors[DOPPLER_TONES + 1]; /* e^(jω_k·t) for the first of them; the last one is e^(jθ) */
    double complex rotations[DOPPLER_TONES + 1];      /* what one batch multiplies them by */
    float turns[DOPPLER_TONES + 1][2][DOPPLER_BATCH]; /* and what each symbol of a batch does */
} doppler_process;

/* The floats that `amplitudes` needs. */
static inline size_t doppler_floats(size_t values)
{
    return (DOPPLER_TAPS + DOPPLER_BATCH) * values;
}

/* Gives the values at a step, each of variance ½. Going from one step to the next is cheap. */
void doppler_sample(doppler_process *process, float *out, const random_stream *stream, int64_t step);

/* Takes over the state of a like process, which saves drawing it again. */
void doppler_share(doppler_process *process, const doppler_process *other);

#endif
