/* Makes a sequence white, by taking from each value what the earlier ones predict of it.
 *
 * Burg's lattice (Maximum Entropy Spectral Analysis, thesis, Stanford 1975) turns the forward and backward
 * errors f and b of one order into those of the next:
 *
 *     k = −2·Σ conj(b[n−1])·f[n] / Σ (|f[n]|² + |b[n−1]|²),    f[n] += k·b[n−1],    b[n] = b[n−1] +
 * conj(k)·f[n].
 *
 * It needs no window, so a tone or a steep spectrum does not leak. In N white values N·|k|² is exponential
 * with the mean 1. Orders whose k could be chance are left out, so a white sequence stays as it is. */
#ifndef PSKH_RECEIVER_NOISE_PREDICTION_H
#define PSKH_RECEIVER_NOISE_PREDICTION_H

#include <stddef.h>

enum {
    PREDICTION_ORDERS = 16
};

/* Once less than this share of the energy is left, a sequence is plainly coloured, and all orders count. */
#define PLAIN_COLOUR 0.8

/* Sequences are as in kernels/spectra.h, with room for a vector behind the `count` values, where zeros are
 * left. `scratch` has two of them. An order counts if N·|k|² is above `significance`. Gives the share of the
 * energy that is left. */
double whiten_in_time(float *values, float *scratch, size_t stride, size_t count, double significance);

#endif
