/**
 * @file
 * Detectors: from observations and the channel matrix to symbols.
 *
 * A detector is made for one modulator, which may be destroyed afterwards. Memory beyond what that modulator
 * has is not used, so on RRC every detector but EP is the symbol-wise ML detector. Only EP takes more than
 * 65,536 points. Symbols are `[symbol][layer]`.
 *
 * Give it H with pskh_detector_set_channel(), then a burst's observations in chunks of any size, then call
 * pskh_detector_flush(). Neither streaming call allocates. If H changes from one observation to the next,
 * pskh_detector_process_varying() takes both together.
 */
#ifndef PSKH_DETECTOR_H
#define PSKH_DETECTOR_H

#include <pskh/modulator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A streaming detector. */
typedef struct pskh_detector pskh_detector;

/**
 * Creates the detector that suits a modulator best: ML for RRC, the DFE for sinc², the Viterbi algorithm for
 * T/2 up to 128 points, and otherwise the list detector. For the caller's own pulse the choice follows from
 * its interference, and may also be DDFSE or RSSE. pskh_detector_description() names it.
 *
 * Beyond 65,536 points it is EP. For a large product on RRC it is "ml llrs=ep": its decisions are ML, and its
 * demapper uses EP unless there are fewer receive than transmit antennas.
 *
 * @param[out] detector   The new detector, or NULL on failure.
 * @param      modulator  The transmitter to undo.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_detector_create_default(pskh_detector **detector, const pskh_modulator *modulator);

/**
 * Creates a symbol-wise maximum-likelihood detector. It has no delay.
 *
 * From 4096 points on, a product constellation such as PA-PSK or QAM is searched as a tree. For that, each
 * factor must consist of neighbouring antennas, and have at most 1024 points and a sixteenth of all. Where
 * the tree takes too long, as with a singular H, all points are tried instead.
 *
 * @param[out] detector   The new detector, or NULL on failure.
 * @param      modulator  The transmitter to undo.
 * @retval PSKH_ERROR_UNSUPPORTED  The modulator has memory; try pskh_detector_create_default().
 */
PSKH_API pskh_status pskh_detector_create_ml(pskh_detector **detector, const pskh_modulator *modulator);

/**
 * Creates a decision-feedback equaliser: a trellis of one state.
 *
 * It is nearly optimal for sinc². For SI it has an error floor, because it cannot cancel precursors.
 *
 * @param[out] detector   The new detector, or NULL on failure.
 * @param      modulator  The transmitter to undo.
 * @retval PSKH_ERROR_LIMIT  Its tables would be too large; try pskh_detector_create_list().
 */
PSKH_API pskh_status pskh_detector_create_dfe(pskh_detector **detector, const pskh_modulator *modulator);

/**
 * Creates a plain Viterbi detector.
 *
 * The trellis spans @p memory symbols and has M^memory states. What lies outside it is replaced by its mean.
 * For T/2, memory 1 is maximum-likelihood sequence estimation.
 *
 * @param[out] detector   The new detector, or NULL on failure.
 * @param      modulator  The transmitter to undo.
 * @param      memory     1 to 32.
 * @retval PSKH_ERROR_LIMIT  The trellis would be too large; try pskh_detector_create_list().
 */
PSKH_API pskh_status pskh_detector_create_va(pskh_detector **detector, const pskh_modulator *modulator,
                                             uint32_t memory);

/**
 * Creates a delayed decision-feedback sequence estimator, which the paper calls "VA" for SI.
 *
 * The trellis spans @p memory symbols and has M^memory states. Older symbols are cancelled from each
 * survivor.
 *
 * @param[out] detector   The new detector, or NULL on failure.
 * @param      modulator  The transmitter to undo.
 * @param      memory     1 to 32.
 * @retval PSKH_ERROR_LIMIT  The trellis would be too large; try pskh_detector_create_list().
 */
PSKH_API pskh_status pskh_detector_create_ddfse(pskh_detector **detector, const pskh_modulator *modulator,
                                                uint32_t memory);

/**
 * Creates a reduced-state sequence estimator: DDFSE whose states know only which subset each symbol is in.
 *
 * The subsets are nested, and chosen to keep the points within each far apart. The paper's RSSE for 64 points
 * has `subsets = {64, 4}`.
 *
 * @param[out] detector   The new detector, or NULL on failure.
 * @param      modulator  The transmitter to undo.
 * @param      subsets    The number of subsets (hypersymbols) for each delay element, the newest first:
 *                        powers of two from 1 to M that do not grow. NULL stands for M, and then
 *                        #PSKH_DEFAULT_RSSE_SUBSETS each.
 * @param      memory     The delay elements, 1 to 32.
 * @retval PSKH_ERROR_UNSUPPORTED  The modulator is SI, and the first element has fewer than M subsets.
 *                                 Survivors would merge before a symbol's strongest terms arrive.
 * @retval PSKH_ERROR_LIMIT        The trellis would be too large; try pskh_detector_create_list().
 */
PSKH_API pskh_status pskh_detector_create_rsse(pskh_detector **detector, const pskh_modulator *modulator,
                                               const uint32_t *subsets, uint32_t memory);

/**
 * Creates the paper's iterative Viterbi detector.
 *
 * The first pass is DDFSE with memory 1. Each further pass has one more symbol of memory, and allows only the
 * last pass's decisions and their nearest neighbours. Those decisions also cancel the weak terms that are
 * older than its memory.
 *
 * @param[out] detector   The new detector, or NULL on failure.
 * @param      modulator  The transmitter to undo.
 * @param      memory     The memory of the last pass, 1 to 6.
 * @param      neighbors  1 to 15. More than M − 1 count as M − 1.
 * @retval PSKH_ERROR_LIMIT  A trellis would be too large; try pskh_detector_create_list().
 */
PSKH_API pskh_status pskh_detector_create_iterative(pskh_detector **detector, const pskh_modulator *modulator,
                                                    uint32_t memory, uint32_t neighbors);

/**
 * Creates a list detector, whose cost is linear in M.
 *
 * A linear equaliser proposes a few candidates for each symbol, and a trellis search runs over those wherever
 * the nearest is in doubt. Each further pass first cancels the interference of the decisions so far,
 * precursors included, and searches again where decisions have changed. For SI with a memory of 3 and up to 6
 * candidates, the first of several passes has a memory of 2. For SI, every point is then tried where the
 * residual stands out. Where all that fails, it searches sequences, on up to 8 transmit antennas.
 *
 * By default it makes 3 passes. SI with up to 128 points has a memory of 3 and 4 candidates. Otherwise there
 * are 8 candidates, and a memory of 1 for T/2 and sinc², or of 2 for SI and for wide pulses.
 *
 * @param[out] detector    The new detector, or NULL on failure.
 * @param      modulator   The transmitter to undo.
 * @param      memory      1 to 6, or 0 for the default.
 * @param      candidates  2 to 16, or 0 for the default. More than M count as M.
 * @param      passes      1 to 8, or 0 for the default.
 * @retval PSKH_ERROR_LIMIT  The trellis over the candidates would be too large.
 */
PSKH_API pskh_status pskh_detector_create_list(pskh_detector **detector, const pskh_modulator *modulator,
                                               uint32_t memory, uint32_t candidates, uint32_t passes);

/**
 * Creates a detector by expectation propagation (EP), which needs no table of all points.
 *
 * It weighs the points of each factor in turn, so its cost grows with the cube of the antennas. A short tree
 * search finds the points that EP misses on a strong signal. With a pulse that has memory, it cancels the
 * earlier symbols as a DFE does. A demapper that is made from it gives its LLRs.
 *
 * @param[out] detector   The new detector, or NULL on failure.
 * @param      modulator  The transmitter to undo.
 * @param      rounds     2 to 16; see #PSKH_DEFAULT_EP_ROUNDS.
 * @retval PSKH_ERROR_UNSUPPORTED  The modulator is T/2 or SI.
 */
PSKH_API pskh_status pskh_detector_create_ep(pskh_detector **detector, const pskh_modulator *modulator,
                                             uint32_t rounds);

/**
 * Copies a detector with its channel and its place in the stream.
 *
 * @param[out] copy      The new detector, or NULL on failure.
 * @param      original  The detector to copy.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_detector_clone(pskh_detector **copy, const pskh_detector *original);

/**
 * Frees a detector.
 *
 * @param detector  May be NULL.
 */
PSKH_API void pskh_detector_destroy(pskh_detector *detector);

/**
 * Chooses where an iterative detector finds a point's neighbours.
 *
 * @param detector  An iterative detector, between bursts.
 * @param fixed     0, the default, for the received constellation H·A. Otherwise for A itself.
 * @retval PSKH_ERROR_UNSUPPORTED  The detector is of another kind.
 */
PSKH_API pskh_status pskh_detector_set_fixed_neighbors(pskh_detector *detector, int fixed);

/**
 * Sets the channel matrix for the observations that follow. Those already given keep theirs.
 *
 * It allocates only when @p rx changes.
 *
 * @param detector  The detector.
 * @param matrix    H as `[rx][tx]` pairs of floats, which is copied. It may be singular. Its largest
 *                  component must be 0, or 1e-12 to 1e12 in magnitude.
 * @param rx        The number of receive antennas, 1 to 64.
 * @retval PSKH_ERROR_STATE  @p rx changes within a burst.
 */
PSKH_API pskh_status pskh_detector_set_channel(pskh_detector *detector, const float *matrix, uint32_t rx);

/**
 * Takes observations and gives the symbols that are decided by now.
 *
 * @param      detector      The detector.
 * @param      observations  @p count observations from a demodulator, or from a symbol model and a channel.
 * @param      count         Any number.
 * @param[out] symbols       Receives the decisions.
 * @param      capacity      The room in @p symbols; pskh_detector_output_size() is always enough.
 * @param[out] written       The number of symbols written.
 * @retval PSKH_ERROR_STATE       No channel has been set.
 * @retval PSKH_ERROR_NOT_FINITE  Values that were NaN or above 1e15 in magnitude counted as zero.
 */
PSKH_API pskh_status pskh_detector_process(pskh_detector *detector, const float *observations, size_t count,
                                           uint32_t *symbols, size_t capacity, size_t *written);

/**
 * Takes observations that each have a channel matrix of their own.
 *
 * It gives what pskh_detector_set_channel() and pskh_detector_process() would give for each observation in
 * turn, so the last matrix stays set. A matrix that equals the one before costs no new set-up. One bad matrix
 * refuses the whole call, which then changes nothing. It allocates only when @p rx changes.
 *
 * Matrices belong to observations, so a burst of N symbols has N + pskh_modulator_overhead() of them. Both
 * vectors of an observation of T/2 share one.
 *
 * @param      detector      The detector.
 * @param      observations  @p count observations.
 * @param      count         Any number.
 * @param      matrices      `[count][rx][tx]` pairs of floats, each within the limits of
 *                           pskh_detector_set_channel(). NULL keeps the matrix that is set.
 * @param      rx            The number of receive antennas, 1 to 64. It is ignored without @p matrices.
 * @param[out] symbols       Receives the decisions.
 * @param      capacity      The room in @p symbols; pskh_detector_output_size() is always enough.
 * @param[out] written       The number of symbols written.
 * @retval PSKH_ERROR_STATE       No channel is given or set, or @p rx changes within a burst.
 * @retval PSKH_ERROR_NOT_FINITE  Observed values that were NaN or above 1e15 in magnitude counted as zero.
 */
PSKH_API pskh_status pskh_detector_process_varying(pskh_detector *detector, const float *observations,
                                                   size_t count, const float *matrices, uint32_t rx,
                                                   uint32_t *symbols, size_t capacity, size_t *written);

/**
 * Ends the burst and gives its remaining symbols. The channel stays set for the next burst.
 *
 * A burst has pskh_modulator_overhead() fewer symbols than observations.
 *
 * @param      detector  The detector.
 * @param[out] symbols   Receives the decisions.
 * @param      capacity  The room in @p symbols; pskh_detector_output_size() with a count of 0 is enough.
 * @param[out] written   The number of symbols written.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_detector_flush(pskh_detector *detector, uint32_t *symbols, size_t capacity,
                                         size_t *written);

/**
 * Drops the burst in progress. The channel stays set.
 *
 * @param detector  The detector.
 * @return #PSKH_OK, or the reason for the failure.
 */
PSKH_API pskh_status pskh_detector_reset(pskh_detector *detector);

/**
 * Tells how much room the output needs.
 *
 * @param detector  The detector.
 * @param count     A number of observations.
 * @return The symbols that processing @p count observations and then flushing would write together.
 */
PSKH_API size_t pskh_detector_output_size(const pskh_detector *detector, size_t count);

/**
 * Tells how long a decision can take. With memory, decisions come in blocks, so most take less. A block has
 * 256 symbols if the detector uses lists, and otherwise 64. A trellis looks 32 symbols beyond it.
 *
 * @param detector  The detector.
 * @return D, such that symbol k has been written once observation k + D has been given.
 */
PSKH_API uint32_t pskh_detector_delay(const pskh_detector *detector);

/**
 * Gives the paper's measure of complexity.
 *
 * @param detector  The detector.
 * @return The branches per symbol of all passes. Those that the search skips because they cannot win are
 *         counted.
 */
PSKH_API uint64_t pskh_detector_branches_per_symbol(const pskh_detector *detector);

/**
 * Names the detector and the settings that it uses, such as "iterative memory=3 neighbors=4".
 *
 * @param detector  The detector.
 * @return Text that is valid until the detector is changed or destroyed; empty for NULL.
 */
PSKH_API const char *pskh_detector_description(const pskh_detector *detector);

#ifdef __cplusplus
}
#endif

#endif
