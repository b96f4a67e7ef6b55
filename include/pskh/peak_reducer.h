/**
 * @file
 * A peak reducer: the stage between modulator and amplifier that takes the waveform almost onto the sphere.
 *
 * It changes the waveform within its own band, and as far as it can where the receive front end does not see
 * the change. What the front end does see is a gain, and an error whose power over that of the signal is the
 * error vector magnitude (EVM). The receiver needs no change, but its H must include the gain.
 *
 * The output has as many samples as the input, at the same times, and unit mean energy per symbol. Its peaks,
 * also those between the samples, stay under one ceiling however long the stream is. A burst must start at
 * the first sample that the modulator wrote, or a whole number of symbols later. The ceiling holds for input
 * within the band, and what lies far outside it is filtered out.
 *
 * A link counts the EVM as noise. To do so yourself, multiply it, as a power ratio, by the mean of |gain·H|²,
 * and add that to N0. For T/2, add half of it.
 */
#ifndef PSKH_PEAK_REDUCER_H
#define PSKH_PEAK_REDUCER_H

#include <pskh/amplifier.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Lowers the peaks of a stream of samples. */
typedef struct pskh_peak_reducer pskh_peak_reducer;

/**
 * Creates a peak reducer for a modulator's waveform.
 *
 * It finds its level by trials on random symbols, which takes about a tenth of a second. Clones are quick.
 *
 * @param[out] reducer      The new reducer, or NULL on failure.
 * @param      modulator    The transmitter. It may be destroyed afterwards.
 * @param      arrangement  Whether the peaks are those of the sum power, or of each antenna alone.
 * @param      evm_db       The EVM to allow, −60 to −6; or 0 for what suits the link. By itself the
 *                          reducer then has the EVM for no code. The copy that a simulation or a sender makes
 *                          has that of pskh_peak_reducer_create_for_code_rate() for the link's code.
 * @retval PSKH_ERROR_UNSUPPORTED  The samples per symbol are fewer than twice the bandwidth, in units of the
 *                                 symbol rate.
 * @retval PSKH_ERROR_LIMIT        The band is wider than 16 times the symbol rate.
 */
PSKH_API pskh_status pskh_peak_reducer_create(pskh_peak_reducer **reducer, const pskh_modulator *modulator,
                                              pskh_arrangement arrangement, double evm_db);

/**
 * Creates a peak reducer with the EVM at which a link of this code rate needs the least peak power.
 *
 * It weighs the peaks at several EVMs against the noise that the link's information bits can bear, and takes
 * about twice as long as pskh_peak_reducer_create(). Without a code the EVM is −35 dB for 2 bits per antenna,
 * 3 dB lower for each further bit up to 4, and 7 dB lower for each beyond. Points that would need less than
 * −60 dB get that EVM, and a higher ceiling.
 *
 * @param[out] reducer      The new reducer, or NULL on failure.
 * @param      modulator    The transmitter. It may be destroyed afterwards.
 * @param      arrangement  Whether the peaks are those of the sum power, or of each antenna alone.
 * @param      code_rate    K/N, above 0; or 1 for no code.
 */
PSKH_API pskh_status pskh_peak_reducer_create_for_code_rate(pskh_peak_reducer **reducer,
                                                            const pskh_modulator *modulator,
                                                            pskh_arrangement arrangement, double code_rate);

/**
 * Creates a peak reducer for the caller's own waveform, at any scale.
 *
 * It knows no front end, so all of the change counts towards the EVM. It cannot be part of a simulation.
 *
 * @param[out] reducer             The new reducer, or NULL on failure.
 * @param      samples             A typical stretch without gaps, as `[sample][antenna]` pairs. It is not
 *                                 kept.
 * @param      count               Its samples, for 1024 symbols or more. Up to 32,768 symbols are used.
 * @param      antennas            1 to 64.
 * @param      samples_per_symbol  Twice the bandwidth, to 256.
 * @param      bandwidth           The waveform's two-sided width around frequency 0, in units of the symbol
 *                                 rate: 0.5 to 16.
 * @param      arrangement         Whether the peaks are those of the sum power, or of each antenna alone.
 * @param      evm_db              The EVM to allow, −60 to −6; or 0 for −35.
 * @retval PSKH_ERROR_UNSUPPORTED  The samples per symbol are too few, or too much of the power lies outside
 *                                 the band for that EVM.
 */
PSKH_API pskh_status pskh_peak_reducer_create_from_samples(pskh_peak_reducer **reducer, const float *samples,
                                                           size_t count, uint32_t antennas,
                                                           uint32_t samples_per_symbol, double bandwidth,
                                                           pskh_arrangement arrangement, double evm_db);

/**
 * Copies a peak reducer, with its settings and the state of its stream.
 *
 * @param[out] copy      The new reducer, or NULL on failure.
 * @param      original  The reducer to copy.
 */
PSKH_API pskh_status pskh_peak_reducer_clone(pskh_peak_reducer **copy, const pskh_peak_reducer *original);

/**
 * Drops the burst in progress.
 *
 * @param reducer  The reducer.
 */
PSKH_API pskh_status pskh_peak_reducer_reset(pskh_peak_reducer *reducer);

/**
 * Frees a peak reducer.
 *
 * @param reducer  The reducer, or NULL.
 */
PSKH_API void pskh_peak_reducer_destroy(pskh_peak_reducer *reducer);

/**
 * Gives the number of antennas.
 *
 * @param reducer  The reducer.
 * @return The complex values in one sample; 0 for NULL.
 */
PSKH_API uint32_t pskh_peak_reducer_antennas(const pskh_peak_reducer *reducer);

/**
 * Gives the delay: the most samples that the reducer holds back, about 260 symbols' worth. It does not shift
 * the waveform: sample k of a burst's output takes the place of sample k of its input.
 *
 * @param reducer  The reducer.
 * @return The delay in samples; 0 for NULL.
 */
PSKH_API uint32_t pskh_peak_reducer_delay(const pskh_peak_reducer *reducer);

/**
 * Gives the real gain from the input to the output, as the front end sees it. A receiver's channel is H times
 * this.
 *
 * @param reducer  The reducer.
 * @return The gain in amplitude; 0 for NULL.
 */
PSKH_API double pskh_peak_reducer_gain(const pskh_peak_reducer *reducer);

/**
 * Gives the EVM that the reducer had in its trials. It is a little below the one allowed, or further below if
 * more would not lower the peaks.
 *
 * @param reducer  The reducer.
 * @return The EVM in dB; 0 for NULL.
 */
PSKH_API double pskh_peak_reducer_evm_db(const pskh_peak_reducer *reducer);

/**
 * Takes samples, and writes those that are ready.
 *
 * How a burst is cut into calls does not change the result.
 *
 * @param      reducer   The reducer.
 * @param      samples   The waveform, as `[sample][antenna]` pairs.
 * @param      count     The number of samples.
 * @param[out] reduced   Likewise. It must not overlap @p samples.
 * @param      capacity  The number of samples that fit there.
 * @param[out] written   The number of samples written.
 * @retval PSKH_ERROR_BUFFER      @p capacity is too small. Nothing was consumed.
 * @retval PSKH_ERROR_NOT_FINITE  NaN or infinite values counted as 0. The call was completed.
 */
PSKH_API pskh_status pskh_peak_reducer_process(pskh_peak_reducer *reducer, const float *samples, size_t count,
                                               float *reduced, size_t capacity, size_t *written);

/**
 * Ends the burst, writes the rest of its samples, and makes ready for the next.
 *
 * @param      reducer   The reducer.
 * @param[out] reduced   The waveform, as `[sample][antenna]` pairs.
 * @param      capacity  The number of samples that fit there.
 * @param[out] written   The number of samples written.
 * @retval PSKH_ERROR_BUFFER  @p capacity is too small. Nothing was consumed.
 */
PSKH_API pskh_status pskh_peak_reducer_flush(pskh_peak_reducer *reducer, float *reduced, size_t capacity,
                                             size_t *written);

/**
 * Tells how many samples a call of process and then one of flush would write together, from the present
 * state. That capacity is enough for either, and it is at most @p count plus the delay.
 *
 * @param reducer  The reducer.
 * @param count    The number of samples to process.
 * @return The number of samples; SIZE_MAX if size_t cannot hold it; 0 for NULL.
 */
PSKH_API size_t pskh_peak_reducer_output_size(const pskh_peak_reducer *reducer, size_t count);

/**
 * Creates an amplifier like another, for a waveform that has passed a peak reducer.
 *
 * It amplifies as the original does. Its gains and its output backoff are measured on the reduced waveform,
 * and the gains leave out the reducer's own.
 *
 * @param[out] amplifier  The new amplifier, or NULL on failure.
 * @param      original   An amplifier that was made for @p modulator.
 * @param      modulator  The transmitter.
 * @param      reducer    A reducer that was made for @p modulator.
 * @retval PSKH_ERROR_UNSUPPORTED  One of them was made for another modulator.
 */
PSKH_API pskh_status pskh_amplifier_create_behind(pskh_amplifier **amplifier, const pskh_amplifier *original,
                                                  const pskh_modulator *modulator,
                                                  const pskh_peak_reducer *reducer);

#ifdef __cplusplus
}
#endif

#endif
