/**
 * @file
 * What a link can carry, and a bound on its errors.
 *
 * All of it is for y = H·x + w with no interference between symbols, as RRC gives, and for a receiver that
 * knows H. Symbols are equally likely and have unit mean energy, so the transmitted Es/N0 is 1/N0. Over
 * fading, a capacity is the mean over independent draws of H. The channel's seed selects
 * them, the symbols and the noise; its own N0 and its place in the frame play no part.
 *
 * Every matrix of a sequence has the same weight. Samples go through the list in whole passes, and those that
 * are left over take matrices at random. By default there are enough for one pass.
 */
#ifndef PSKH_CAPACITY_H
#define PSKH_CAPACITY_H

#include <pskh/channel.h>

#ifdef __cplusplus
extern "C" {
#endif

/** An estimate of an information rate. Set `size` before the call. */
typedef struct pskh_information_rate {
    size_t size;           /**< The size of this struct, set by the caller. */
    double bits;           /**< Bits per symbol. */
    double standard_error; /**< That of @ref bits. */
} pskh_information_rate;

/**
 * Estimates the constellation-constrained capacity: the mutual information between symbol and observation.
 *
 * @param      constellation  The points. It has the channel's transmit antennas.
 * @param      channel        Any channel; pskh_channel_create_fixed() for one H.
 * @param      n0             The noise variance, 1e-30 to 1e30.
 * @param      samples        Noisy symbols to average, 2 to 1e15; or 0 for 100,000.
 * @param      progress       A callback that can cancel the call, or NULL.
 * @param      context        Passed to the callback.
 * @param[out] rate           The result. Its `size` must be set.
 * @retval PSKH_ERROR_UNSUPPORTED  The antennas differ.
 */
PSKH_API pskh_status pskh_capacity(const pskh_constellation *constellation, const pskh_channel *channel,
                                   double n0, uint64_t samples, pskh_progress progress, void *context,
                                   pskh_information_rate *rate);

/**
 * Estimates the capacity of bit-interleaved coded modulation (BICM): the sum, over the bits of the label, of
 * the mutual information between that bit and the observation.
 *
 * It meets the same symbols, fading and noise as pskh_capacity(), so the difference of the two is precise.
 *
 * @param      constellation  The points and their labels. It has the channel's transmit antennas.
 * @param      channel        Any channel.
 * @param      n0             The noise variance, 1e-30 to 1e30.
 * @param      samples        Noisy symbols to average, 2 to 1e15; or 0 for 100,000.
 * @param      progress       A callback that can cancel the call, or NULL.
 * @param      context        Passed to the callback.
 * @param[out] rate           The result. Its `size` must be set.
 * @retval PSKH_ERROR_UNSUPPORTED  The antennas differ.
 */
PSKH_API pskh_status pskh_bicm_capacity(const pskh_constellation *constellation, const pskh_channel *channel,
                                        double n0, uint64_t samples, pskh_progress progress, void *context,
                                        pskh_information_rate *rate);

/**
 * Estimates the capacity with Gaussian input of equal power on all antennas, log2 det(I + H·Hᴴ/(tx·N0)).
 *
 * It bounds pskh_capacity() for points whose covariance is I/tx, and for any points on AWGN and on
 * uncorrelated Rayleigh fading. For a fixed H it is exact.
 *
 * @param      channel   Any channel.
 * @param      n0        The noise variance, 1e-30 to 1e30.
 * @param      samples   Matrices to average, 2 to 1e15; or 0 for 100,000.
 * @param      progress  A callback that can cancel the call, or NULL.
 * @param      context   Passed to the callback.
 * @param[out] rate      The result. Its `size` must be set.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_gaussian_capacity(const pskh_channel *channel, double n0, uint64_t samples,
                                            pskh_progress progress, void *context,
                                            pskh_information_rate *rate);

/**
 * Estimates the rate that a decoder achieves if it takes LLRs at their word: the sum, over the bits of a
 * symbol, of 1 − log2(1 + e^∓LLR).
 *
 * Exact LLRs give the BICM capacity. Overconfident ones give less, even less than 0. The standard error takes
 * the symbols as independent, which they are not within a fading frame.
 *
 * @param      llrs             ln P(0)/P(1), as `[symbol][bit]`; finite.
 * @param      bits             The bits that were sent, each 0 or 1, in the same order.
 * @param      count            The number of symbols, 2 or more.
 * @param      bits_per_symbol  1 to 1024.
 * @param[out] rate             The result. Its `size` must be set.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_llr_rate(const float *llrs, const uint8_t *bits, size_t count,
                                   uint32_t bits_per_symbol, pskh_information_rate *rate);

/**
 * Computes the union bound on the SER of symbol-wise ML detection, for a fixed H.
 *
 * @param      constellation  The points.
 * @param      matrix         H, `[rx][tx]` and finite; or NULL for the identity (AWGN).
 * @param      rx             Receive antennas, 1 to 64. Without a matrix, as many as the points have.
 * @param      n0             The noise variance, 1e-30 to 1e30.
 * @param      progress       A callback that can cancel the call, or NULL.
 * @param      context        Passed to the callback.
 * @param[out] ser            The bound, or 1 if it exceeds that.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_union_bound(const pskh_constellation *constellation, const float *matrix,
                                      uint32_t rx, double n0, pskh_progress progress, void *context,
                                      double *ser);

/**
 * Computes the union bound on the SER of symbol-wise ML detection, for uncorrelated Rayleigh fading.
 *
 * @param      constellation  The points.
 * @param      rx             Receive antennas, 1 to 64.
 * @param      n0             The noise variance, 1e-30 to 1e30.
 * @param      progress       A callback that can cancel the call, or NULL.
 * @param      context        Passed to the callback.
 * @param[out] ser            The bound, or 1 if it exceeds that.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_union_bound_rayleigh(const pskh_constellation *constellation, uint32_t rx,
                                               double n0, pskh_progress progress, void *context, double *ser);

#ifdef __cplusplus
}
#endif

#endif
