/* A transmitter's distortion e passes through H as the signal does: y = H·(x + e) + w. Taken as white with
 * the variance d on each antenna, it gives the noise the covariance
 *
 *     C = N0·I + d·H·Hᴴ.
 *
 * With the mean N0′ of C's diagonal and the Cholesky factor L·Lᴴ = C/N0′, the observation L⁻¹·y has the
 * channel L⁻¹·H and white noise of the variance N0′, which is what a demapper expects. */
#ifndef PSKH_RECEIVER_DISTORTION_H
#define PSKH_RECEIVER_DISTORTION_H

#include "core/arena.h"

#include <complex.h>

typedef struct distortion_whitener {
    uint32_t rx;
    uint32_t tx;
    double complex *factor; /* L, [rx][rx] */
    float *filter;          /* L⁻¹, [rx][rx] pairs */
    float *matrix;          /* L⁻¹·H, [rx][tx] pairs */
} distortion_whitener;

void whitener_place(distortion_whitener *whitener, arena *storage, uint32_t rx, uint32_t tx);

/* Fills in the filter and the matrix for this H, and gives N0′. */
double whitener_design(const distortion_whitener *whitener, const float *matrix, double n0,
                       double distortion);

#endif
