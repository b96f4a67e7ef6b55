/* The covariance of the noise among the receive antennas, and the matrix that makes it white.
 *
 * It comes from what a fit leaves of the preamble, behind the front end. A channel that fades would leave
 * some of the signal there, so all that the paths explain with gains that are parabolas in time is taken out
 * first. From n such observations with the covariance R, it takes the model that has the least
 *
 *     n·ln det R + its real parameters
 *
 * among equal noise, unequal gains and any R. That is Akaike's criterion (IEEE Trans. Automatic Control 19,
 * 1974) with a margin, so white noise is left alone and pays nothing for the estimate. */
#ifndef PSKH_RECEIVER_NOISE_COVARIANCE_H
#define PSKH_RECEIVER_NOISE_COVARIANCE_H

#include "receiver/fit/path_fit.h"

#include <complex.h>

typedef struct noise_covariance {
    size_t rx;
    size_t most; /* of the observations */
    size_t stride;
    size_t live;            /* the antennas that are not silent */
    bool is_white;          /* whether the next two are the identity */
    double complex *factor; /* L, lower triangular: the noise has a multiple of the covariance L·Lᴴ */
    float *whitening;       /* L⁻¹, as pairs */
    double complex *measured, *further;
    float *residual; /* [rx] sequences */
    float *columns;
} noise_covariance;

/* For fits of at most so many observations. */
pskh_status covariance_create(noise_covariance **self, uint32_t rx, size_t observations);

void covariance_reset(noise_covariance *self);

/* Takes a fit of samples that have passed the present whitening. Gives whether that had to change. */
bool covariance_update(noise_covariance *self, const path_fit *fit, const fitted_channel *channel, size_t tx);

/* Whether what that fit has left at any antenna is coloured in time. */
bool residual_is_coloured(const noise_covariance *self, const path_fit *fit);

/* From `count` matrices for white samples to those for the antennas' own. Gives the sum of those antennas'
 * SNRs, as a multiple of that of the white ones. */
double covariance_restore(const noise_covariance *self, float *out, const float *matrices, size_t count,
                          size_t tx);

#endif
