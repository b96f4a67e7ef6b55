/**
 * @file
 * Estimates of H and N0 from pilots.
 *
 * The pilots are symbols of the modulator's constellation, chosen to excite all directions evenly. They go
 * through the modulator as a burst of their own, so they keep its PASPR. An estimator never changes once
 * created, so threads can share it.
 */
#ifndef PSKH_ESTIMATOR_H
#define PSKH_ESTIMATOR_H

#include <pskh/modulator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A burst of pilots, and the way from its observations to H and N0. */
typedef struct pskh_estimator pskh_estimator;

/**
 * Creates a least-squares estimator.
 *
 * @param[out] estimator  The new estimator, or NULL on failure.
 * @param      modulator  The transmitter.
 * @param      pilots     The number of pilot symbols: more than the transmit antennas, and at most 4096.
 */
PSKH_API pskh_status pskh_estimator_create_ls(pskh_estimator **estimator, const pskh_modulator *modulator,
                                              uint32_t pilots);

/**
 * Creates a linear MMSE estimator for an H whose entries are uncorrelated and have mean zero.
 *
 * @param[out] estimator  The new estimator, or NULL on failure.
 * @param      modulator  The transmitter.
 * @param      pilots     The number of pilot symbols: more than the transmit antennas, and at most 4096.
 * @param      variance   The mean power of an entry of H, 1e-18 to 1e18. With 0, a simulation takes that of
 *                        its channel. Outside a simulation 0 means 1, as on Rayleigh fading.
 */
PSKH_API pskh_status pskh_estimator_create_mmse(pskh_estimator **estimator, const pskh_modulator *modulator,
                                                uint32_t pilots, double variance);

/**
 * Copies an estimator.
 *
 * @param[out] copy      The new estimator, or NULL on failure.
 * @param      original  The estimator to copy.
 */
PSKH_API pskh_status pskh_estimator_clone(pskh_estimator **copy, const pskh_estimator *original);

/**
 * Releases an estimator.
 *
 * @param estimator  The estimator, or NULL.
 */
PSKH_API void pskh_estimator_destroy(pskh_estimator *estimator);

/**
 * Tells the number of pilot symbols.
 *
 * @param estimator  The estimator.
 * @return The number, or 0 for NULL.
 */
PSKH_API uint32_t pskh_estimator_pilots(const pskh_estimator *estimator);

/**
 * Gives the pilot symbols. They depend only on the constellation and on their number.
 *
 * @param      estimator  The estimator.
 * @param[out] symbols    The burst to modulate.
 * @param      capacity   The room in @p symbols: pskh_estimator_pilots() or more.
 */
PSKH_API pskh_status pskh_estimator_symbols(const pskh_estimator *estimator, uint32_t *symbols,
                                            size_t capacity);

/**
 * Estimates H and N0 from the observations of the pilot burst. It allocates nothing.
 *
 * @param      estimator     The estimator.
 * @param      observations  The whole burst, as the demodulator gives it. They must be finite.
 * @param      count         Their number: the pilots plus pskh_modulator_overhead().
 * @param      rx            Receive antennas, 1 to 64.
 * @param      known_n0      The N0 that MMSE weighs with, up to 1e30; or 0 to use the estimate.
 * @param[out] matrix        The estimate of H, `[rx][tx]`.
 * @param      capacity      The room in @p matrix, in complex entries: rx·tx or more.
 * @param[out] n0            The unbiased estimate of N0, from what least squares leaves over; or NULL.
 */
PSKH_API pskh_status pskh_estimator_estimate(const pskh_estimator *estimator, const float *observations,
                                             size_t count, uint32_t rx, double known_n0, float *matrix,
                                             size_t capacity, double *n0);

/**
 * Gives the mean squared error per entry of H, in closed form and for a known N0.
 *
 * Directions that the constellation does not span are left out; no detector needs them.
 *
 * @param      estimator  The estimator.
 * @param      n0         0 to 1e30.
 * @param[out] mse        The error.
 */
PSKH_API pskh_status pskh_estimator_mse(const pskh_estimator *estimator, double n0, double *mse);

#ifdef __cplusplus
}
#endif

#endif
