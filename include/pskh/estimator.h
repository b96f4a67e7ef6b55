/**
 * @file
 * Estimates of H, or of the paths of a multipath channel, and of N0 from pilots.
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

/** The most paths that an estimate has. */
#define PSKH_MAX_ESTIMATED_PATHS 32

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
 * Creates an estimator for multipath, whose pilots are also uncorrelated from symbol to symbol.
 *
 * @param[out] estimator  The new estimator, or NULL on failure.
 * @param      modulator  The transmitter.
 * @param      pilots     The number of pilot symbols: 4 for each transmit antenna or more, and at most 4096.
 * @param      max_delay  The paths have delays from 0 to this many symbol periods, at most 256.
 * @retval PSKH_ERROR_LIMIT  The modulator has more than 16 antennas.
 */
PSKH_API pskh_status pskh_estimator_create_multipath(pskh_estimator **estimator,
                                                     const pskh_modulator *modulator, uint32_t pilots,
                                                     double max_delay);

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
 * Gives the pilot symbols. They depend only on the constellation, on their number, and on whether they are
 * for multipath.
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
 * Estimates the paths and N0 from the waveform of the pilot burst.
 *
 * It gives the paths that stand out of the noise. Those that lie closer together than it can resolve come as
 * fewer, with nearly the same response.
 *
 * @param      estimator  An estimator for multipath.
 * @param      samples    The whole burst with its echoes, as `[sample][rx]` pairs of at most 1e15.
 * @param      count      The number of samples, no fewer than the modulator wrote.
 * @param      rx         Receive antennas, 1 to 64.
 * @param[out] matrices   `[paths][rx][tx]`.
 * @param[out] delays     `[paths]`, in symbol periods.
 * @param      capacity   The room in both, in paths; #PSKH_MAX_ESTIMATED_PATHS is always enough.
 * @param[out] paths      The number of paths, 1 or more.
 * @param[out] n0         The estimate of N0 within the signal's band, or NULL.
 * @retval PSKH_ERROR_UNSUPPORTED  The estimator was made for a flat channel.
 */
PSKH_API pskh_status pskh_estimator_estimate_paths(const pskh_estimator *estimator, const float *samples,
                                                   size_t count, uint32_t rx, float *matrices, double *delays,
                                                   size_t capacity, uint32_t *paths, double *n0);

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
