/* What the Fourier transform of the signal kernels needs for one size. */
#ifndef PSKH_KERNELS_FOURIER_H
#define PSKH_KERNELS_FOURIER_H

#include "core/arena.h"

enum {
    LEAST_FOURIER_SIZE = 64, /* four of the widest vectors */
    FOURIER_GAP = 80, /* floats between the scratch arrays, to put them into different sets of the cache */
};

typedef struct fourier_plan {
    size_t size; /* a power of two */

    /* [run 1, run 4][k − 1][real, imaginary][size/4]: e^(−2πj·k·i/size) for k = 1 … 3, with the place i
     * rounded down to a multiple of the run. */
    float *twiddles;
    float *scratch; /* [real, imaginary][FOURIER_GAP + size] */
} fourier_plan;

void fourier_lay_out(fourier_plan *plan, size_t size, arena *memory);
void fourier_prepare(const fourier_plan *plan);

#endif
