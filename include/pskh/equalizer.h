/**
 * @file
 * The equaliser: a waveform that has met multipath in, observations of a flat channel out.
 *
 * It takes the demodulator's place. Each of its observations has as many antennas as the transmitter, comes
 * with a matrix H, and has white noise of variance 1. So any detector or demapper can follow, through
 * pskh_detector_process_varying() or pskh_demapper_process_varying(), with rx = tx and N0 = 1.
 *
 * It feeds its own soft decisions back. Where those are firm, it weakens the observations and their H, so
 * that LLRs allow for wrong ones that confirm each other. The noise is then below 1. Where the feedback
 * fails, as with fewer receive than transmit antennas, it searches sequences. Its observations then hold no
 * noise, and their matrices say how sure it is.
 *
 * To feed back a decoder's too, give its extrinsic LLRs to
 * pskh_equalizer_set_priors(), and send the same samples again.
 */
#ifndef PSKH_EQUALIZER_H
#define PSKH_EQUALIZER_H

#include <pskh/modulator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Turns a dispersive channel into a flat one. */
typedef struct pskh_equalizer pskh_equalizer;

/**
 * Creates an equaliser.
 *
 * @param[out] equalizer  The new equaliser, or NULL on failure.
 * @param      modulator  The transmitter. It may be destroyed afterwards.
 * @param      rx         Receive antennas, 1 to 64.
 * @retval PSKH_ERROR_LIMIT  The modulator has more than 16 antennas, or the work needs more than 1 GiB.
 */
PSKH_API pskh_status pskh_equalizer_create(pskh_equalizer **equalizer, const pskh_modulator *modulator,
                                           uint32_t rx);

/**
 * Copies an equaliser, with its settings and the state of its stream.
 *
 * @param[out] copy      The new equaliser, or NULL on failure.
 * @param      original  The equaliser to copy.
 */
PSKH_API pskh_status pskh_equalizer_clone(pskh_equalizer **copy, const pskh_equalizer *original);

/**
 * Drops the burst in progress. The settings stay.
 *
 * @param equalizer  The equaliser.
 */
PSKH_API pskh_status pskh_equalizer_reset(pskh_equalizer *equalizer);

/**
 * Releases an equaliser.
 *
 * @param equalizer  The equaliser, or NULL.
 */
PSKH_API void pskh_equalizer_destroy(pskh_equalizer *equalizer);

/**
 * Sets the channel of the bursts that follow.
 *
 * A channel that changes within a burst is given in steps. Step s serves the symbols from s·hold on, and the
 * last step all that remain. So give each path the gain that it has when those symbols arrive. A short hold
 * is slow. A link's receiver also removes what the paths' motion within a step leaves.
 *
 * @param equalizer  The equaliser, between bursts.
 * @param matrices   `[steps][paths][rx][tx]` pairs, with parts of at most 1e18. They are copied.
 * @param delays     `[paths]` in symbol periods, −256 to 256.
 * @param paths      1 to 256.
 * @param steps      1 to 65536.
 * @param hold       The symbols of a step, 1 or more. It is ignored with one step.
 * @param n0         The noise variance per complex sample and antenna, 0 to 1e30. One that is more than 50 dB
 *                   below the energy in a column of the matrices counts as that much.
 * @retval PSKH_ERROR_STATE  A burst is in progress.
 */
PSKH_API pskh_status pskh_equalizer_set_channel(pskh_equalizer *equalizer, const float *matrices,
                                                const double *delays, uint32_t paths, size_t steps,
                                                uint32_t hold, double n0);

/**
 * Tells how many symbols the bursts that follow have.
 *
 * Echoes make a waveform longer. Without this number the equaliser counts as the demodulator does, and then
 * gives some observations too many.
 *
 * @param equalizer  The equaliser, between bursts.
 * @param symbols    Up to 1e15, or 0 (the default) if it is unknown.
 * @retval PSKH_ERROR_STATE  A burst is in progress.
 */
PSKH_API pskh_status pskh_equalizer_set_symbols(pskh_equalizer *equalizer, uint64_t symbols);

/**
 * Sets what is known of the symbols of the bursts that follow, from a decoder or because they are pilots.
 *
 * A symbol's own priors help to remove it from its neighbours, and do not count in its own observation.
 *
 * @param equalizer    The equaliser, between bursts.
 * @param priors       `[prior_count][bits]` LLRs, of any size or infinite, but none of them NaN. They are
 *                     copied. NULL if @p prior_count is 0.
 * @param prior_count  The number of symbols, up to 1e9; 0 by default. Later symbols have priors of 0.
 * @retval PSKH_ERROR_STATE  A burst is in progress.
 */
PSKH_API pskh_status pskh_equalizer_set_priors(pskh_equalizer *equalizer, const float *priors,
                                               size_t prior_count);

/**
 * Takes samples, and writes the observations that are ready, some hundred at a time.
 *
 * The stream must start where a path of delay 0 brings the modulator's first sample. How it is cut into calls
 * does not change the result.
 *
 * @param      equalizer     The equaliser.
 * @param      samples       The waveform, as `[sample][rx]` pairs.
 * @param      count         The number of samples.
 * @param[out] observations  As `[observation][vector][tx]` pairs.
 * @param[out] matrices      The H of each, as `[observation][tx][tx]` pairs.
 * @param      capacity      The number of observations that fit in both.
 * @param[out] written       The number of observations written.
 * @retval PSKH_ERROR_STATE       No channel has been set.
 * @retval PSKH_ERROR_BUFFER      @p capacity is too small. Nothing was consumed.
 * @retval PSKH_ERROR_NOT_FINITE  Values that were NaN or above 1e15 counted as 0. The call was completed.
 */
PSKH_API pskh_status pskh_equalizer_process(pskh_equalizer *equalizer, const float *samples, size_t count,
                                            float *observations, float *matrices, size_t capacity,
                                            size_t *written);

/**
 * Ends the burst, writes the rest of its observations, and makes ready for the next. An empty burst has none.
 *
 * @param      equalizer     The equaliser.
 * @param[out] observations  As `[observation][vector][tx]` pairs.
 * @param[out] matrices      The H of each, as `[observation][tx][tx]` pairs.
 * @param      capacity      The number of observations that fit in both.
 * @param[out] written       The number of observations written.
 * @retval PSKH_ERROR_BUFFER  @p capacity is too small. Nothing was consumed.
 */
PSKH_API pskh_status pskh_equalizer_flush(pskh_equalizer *equalizer, float *observations, float *matrices,
                                          size_t capacity, size_t *written);

/**
 * Tells how many observations a call of process and then one of flush would write together, from the present
 * state. That capacity is enough for either.
 *
 * @param equalizer  The equaliser.
 * @param count      The number of samples to process.
 * @return The number of observations; SIZE_MAX if size_t cannot hold it; 0 for NULL.
 */
PSKH_API size_t pskh_equalizer_output_size(const pskh_equalizer *equalizer, size_t count);

#ifdef __cplusplus
}
#endif

#endif
