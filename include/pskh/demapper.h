/**
 * @file
 * Soft output: from observations to the log-likelihood ratios of the bits.
 *
 * An LLR is ln P(bit = 0) / P(bit = 1), and is always finite. Each symbol gives one for each bit of its
 * label, the most significant first.
 *
 * By default an LLR is the extrinsic value plus the bit's own prior. The sum is rounded to a float, and stops
 * at ±FLT_MAX. So subtracting a prior P gives the extrinsic value to within 6e-8·|P|, which leaves nothing of
 * it if P is huge. With pskh_demapper_set_extrinsic() the prior is never added.
 *
 * Without memory, as with RRC, the LLRs are exact; a product constellation of 16,384 points or more leaves
 * out terms that move an LLR L by less than 1e-3·(1 + |L|). With memory they are exact for a small trellis,
 * and otherwise come from cancelling the interference and from a search over each symbol's likeliest points.
 * Priors take part in both, so an extrinsic LLR is then not wholly independent of its own prior. The LLRs of
 * pskh_detector_create_ep() are approximate, and the default detector uses them for large products.
 */
#ifndef PSKH_DEMAPPER_H
#define PSKH_DEMAPPER_H

#include <pskh/detector.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A streaming soft-output detector. */
typedef struct pskh_demapper pskh_demapper;

/**
 * Creates a demapper. It needs a channel and N0 before it can run.
 *
 * @param[out] demapper  The new demapper, or NULL on failure.
 * @param      detector  The detector whose decisions it refines. Only its settings are taken, not its channel
 *                       or its stream, and it may be destroyed afterwards. Where interference is weak, the
 *                       demapper decides by itself or with a list detector.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_demapper_create(pskh_demapper **demapper, const pskh_detector *detector);

/**
 * Copies a demapper with its settings and its place in the stream.
 *
 * @param[out] copy      The new demapper, or NULL on failure.
 * @param      original  The demapper to copy.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_demapper_clone(pskh_demapper **copy, const pskh_demapper *original);

/**
 * Frees a demapper.
 *
 * @param demapper  May be NULL.
 */
PSKH_API void pskh_demapper_destroy(pskh_demapper *demapper);

/**
 * Sets the channel matrix for the observations that follow, as pskh_detector_set_channel() does.
 *
 * @param demapper  The demapper.
 * @param matrix    H as `[rx][tx]` pairs of floats.
 * @param rx        The number of receive antennas, 1 to 64.
 * @retval PSKH_ERROR_STATE  @p rx changes within a burst.
 */
PSKH_API pskh_status pskh_demapper_set_channel(pskh_demapper *demapper, const float *matrix, uint32_t rx);

/**
 * Sets the noise variance for the observations that follow.
 *
 * @param demapper  The demapper.
 * @param n0        The variance per complex component, 0 to 1e30. Less than 1e-12·‖H‖² counts as that much,
 *                  which keeps the LLRs finite.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_demapper_set_n0(pskh_demapper *demapper, double n0);

/**
 * Chooses between exact sums and the max-log approximation.
 *
 * @param demapper  The demapper, between bursts.
 * @param max_log   0, the default, for exact sums. Otherwise each sum is replaced by its largest term.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_demapper_set_max_log(pskh_demapper *demapper, int max_log);

/**
 * Chooses whether each LLR leaves out its own bit's prior, as a decoder needs it in iterative demapping.
 *
 * The priors of all other bits still count. Their size costs no precision, and they may be infinite.
 *
 * @param demapper   The demapper, between bursts.
 * @param extrinsic  0, the default, for posterior LLRs. Otherwise for extrinsic ones.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_demapper_set_extrinsic(pskh_demapper *demapper, int extrinsic);

/**
 * Takes observations and gives the LLRs that are known by now.
 *
 * The priors of the burst's symbol k come in the same call as its observation k, both counted from 0. So a
 * whole burst of N symbols is one call with N rows of priors, and N + pskh_modulator_overhead() observations.
 *
 * @param      demapper      The demapper.
 * @param      observations  @p count observations.
 * @param      count         Any number.
 * @param      priors        `[prior_count][bits]` LLRs from a decoder, of any size or infinite, but none of
 *                           them NaN. NULL if @p prior_count is 0.
 * @param      prior_count   0 to @p count. The rows that are left out count as 0.
 * @param[out] llrs          Receives `[symbols][bits]` LLRs.
 * @param      capacity      The room in @p llrs, in symbols; pskh_demapper_output_size() is always enough.
 * @param[out] written       The number of symbols written.
 * @retval PSKH_ERROR_STATE       The channel or N0 has not been set.
 * @retval PSKH_ERROR_NOT_FINITE  Observed values that were NaN or above 1e15 in magnitude counted as zero.
 */
PSKH_API pskh_status pskh_demapper_process(pskh_demapper *demapper, const float *observations, size_t count,
                                           const float *priors, size_t prior_count, float *llrs,
                                           size_t capacity, size_t *written);

/**
 * Takes observations that each have a channel matrix or a noise variance of their own, or both.
 *
 * It gives what pskh_demapper_set_channel(), pskh_demapper_set_n0() and pskh_demapper_process() would give
 * for each observation in turn, so the last matrix and the last N0 stay set. A matrix that equals the one
 * before costs no new set-up. One bad matrix, N0 or prior refuses the whole call, which then changes nothing.
 * It allocates only when @p rx changes.
 *
 * A burst of N symbols has N rows of priors, but N + pskh_modulator_overhead() matrices and values of N0.
 *
 * @param      demapper      The demapper.
 * @param      observations  @p count observations.
 * @param      count         Any number.
 * @param      matrices      `[count][rx][tx]` pairs of floats, each within the limits of
 *                           pskh_detector_set_channel(). NULL keeps the matrix that is set.
 * @param      rx            The number of receive antennas, 1 to 64. It is ignored without @p matrices.
 * @param      n0            @p count variances, each as for pskh_demapper_set_n0(). NULL keeps the one that
 *                           is set.
 * @param      priors        As for pskh_demapper_process(). NULL if @p prior_count is 0.
 * @param      prior_count   0 to @p count. The rows that are left out count as 0.
 * @param[out] llrs          Receives `[symbols][bits]` LLRs.
 * @param      capacity      The room in @p llrs, in symbols; pskh_demapper_output_size() is always enough.
 * @param[out] written       The number of symbols written.
 * @retval PSKH_ERROR_STATE       The channel or N0 is neither given nor set, or @p rx changes within a burst.
 * @retval PSKH_ERROR_NOT_FINITE  Observed values that were NaN or above 1e15 in magnitude counted as zero.
 */
PSKH_API pskh_status pskh_demapper_process_varying(pskh_demapper *demapper, const float *observations,
                                                   size_t count, const float *matrices, uint32_t rx,
                                                   const double *n0, const float *priors, size_t prior_count,
                                                   float *llrs, size_t capacity, size_t *written);

/**
 * Ends the burst and gives its remaining LLRs. The settings stay for the next burst.
 *
 * @param      demapper  The demapper.
 * @param[out] llrs      Receives `[symbols][bits]` LLRs.
 * @param      capacity  The room in @p llrs, in symbols; pskh_demapper_output_size() with a count of 0 is
 *                       enough.
 * @param[out] written   The number of symbols written.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_demapper_flush(pskh_demapper *demapper, float *llrs, size_t capacity,
                                         size_t *written);

/**
 * Drops the burst in progress. The settings stay.
 *
 * @param demapper  The demapper.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_demapper_reset(pskh_demapper *demapper);

/**
 * Tells how much room the output needs.
 *
 * @param demapper  The demapper.
 * @param count     A number of observations.
 * @return The symbols that processing @p count observations and then flushing would write together.
 */
PSKH_API size_t pskh_demapper_output_size(const pskh_demapper *demapper, size_t count);

/**
 * Tells how long an LLR can take.
 *
 * @param demapper  The demapper.
 * @return D, such that symbol k has been written once observation k + D has been given.
 */
PSKH_API uint32_t pskh_demapper_delay(const pskh_demapper *demapper);

#ifdef __cplusplus
}
#endif

#endif
