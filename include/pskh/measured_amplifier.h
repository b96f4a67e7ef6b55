/**
 * @file
 * Amplifiers from measurements: a table of gain and phase, or a recording of input and output.
 *
 * It takes two steps. The measurement gives one amplifier. pskh_amplifier_create_like() then gives those of a
 * transmitter, in an arrangement and at a backoff.
 *
 * Gain and phase count from those of small signals. The saturation amplitude is the largest steady output in
 * the measured range, over that gain. Nothing is known beyond that range, so a signal that goes there is
 * refused with #PSKH_ERROR_LIMIT: by a constructor, by pskh_amplifier_process(), or by a link at work.
 */
#ifndef PSKH_MEASURED_AMPLIFIER_H
#define PSKH_MEASURED_AMPLIFIER_H

#include <pskh/peak_reducer.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Creates one amplifier from a table. Its own signal is a carrier at saturation, or at the table's end.
 *
 * Monotone cubics join the rows. Below the lowest level, gain and phase stay as they are there.
 *
 * @param[out] amplifier  The new amplifier, or NULL on failure.
 * @param      rows       `[count][3]`: the input level in dB over any reference, the gain in dB and the phase
 *                        in degrees. They may come in any order. pskh_table_load() reads them from a file.
 * @param      count      3 to 100000.
 * @retval PSKH_ERROR_ARGUMENT  A level comes twice, or the numbers are not those of an amplifier.
 */
PSKH_API pskh_status pskh_amplifier_create_from_table(pskh_amplifier **amplifier, const double *rows,
                                                      size_t count);

/**
 * Fits one amplifier to a recording. Its own signal is the input that has a recorded output.
 *
 * The model is the memory polynomial y[n] = Σ c[m][k]·x[n−m]·|x[n−m]|^k, for m ≤ memory and k < order. Its
 * memory counts samples, so it holds for signals at the recording's sample rate.
 *
 * The output may differ in gain and phase, and come earlier or later, also by a fraction of a sample. The fit
 * uses three quarters of what the two have in common, and the rest gives its error.
 *
 * @param[out] amplifier     The new amplifier, or NULL on failure.
 * @param      inputs        `[input_count]` pairs.
 * @param      input_count   Up to 2^22. Both must have 20 samples for each coefficient in common, and 256.
 * @param      outputs       `[output_count]` pairs. Their first 2^18 must overlap with those of the input.
 * @param      output_count  Up to 2^22.
 * @param      order         1 to 15.
 * @param      memory        0 to 32.
 * @retval PSKH_ERROR_UNSUPPORTED  The outputs do not follow the inputs, or those are never small.
 */
PSKH_API pskh_status pskh_amplifier_create_from_measurement(pskh_amplifier **amplifier, const float *inputs,
                                                            size_t input_count, const float *outputs,
                                                            size_t output_count, uint32_t order,
                                                            uint32_t memory);

/**
 * Creates amplifiers with the curve of another one, for a modulator's waveform.
 *
 * Ideal predistortion undoes all that can be undone, memory included. What remains is a soft limiter at the
 * amplifier's largest output, which takes any signal.
 *
 * @param[out] amplifier         The new amplifier, or NULL on failure.
 * @param      original          Any amplifier.
 * @param      modulator         The transmitter.
 * @param      reducer           A peak reducer between the two, made for @p modulator; or NULL.
 * @param      arrangement       One amplifier, or one for each antenna.
 * @param      input_backoff_db  The input's saturation power over its mean power: −30 to 60.
 * @param      predistortion     0 for none, and any other value for ideal predistortion.
 * @retval PSKH_ERROR_LIMIT  The signal goes beyond the measured range. The message says how far.
 */
PSKH_API pskh_status pskh_amplifier_create_like(pskh_amplifier **amplifier, const pskh_amplifier *original,
                                                const pskh_modulator *modulator,
                                                const pskh_peak_reducer *reducer,
                                                pskh_arrangement arrangement, double input_backoff_db,
                                                int predistortion);

/**
 * Does the same for the caller's own waveform, at any scale. The result cannot be part of a link.
 *
 * @param[out] amplifier         The new amplifier, or NULL on failure.
 * @param      original          Any amplifier.
 * @param      samples           As for pskh_amplifier_create_from_samples().
 * @param      count             Their number, 1 or more.
 * @param      antennas          1 to 64.
 * @param      arrangement       One amplifier, or one for each antenna.
 * @param      input_backoff_db  The input's saturation power over its mean power: −30 to 60.
 * @param      predistortion     0 for none, and any other value for ideal predistortion.
 */
PSKH_API pskh_status pskh_amplifier_create_like_from_samples(pskh_amplifier **amplifier,
                                                             const pskh_amplifier *original,
                                                             const float *samples, size_t count,
                                                             uint32_t antennas, pskh_arrangement arrangement,
                                                             double input_backoff_db, int predistortion);

/**
 * Gives the error of a fit, on the quarter of the recording that it has not seen.
 *
 * @param      amplifier  One that comes from a recording.
 * @param[out] error_db   The power of the error over that of the output, in dB (NMSE).
 * @retval PSKH_ERROR_STATE  It was not fitted.
 */
PSKH_API pskh_status pskh_amplifier_fit_error_db(const pskh_amplifier *amplifier, double *error_db);

/**
 * Gives the delay that a fit has found and removed.
 *
 * @param      amplifier  One that comes from a recording.
 * @param[out] delay      The samples by which the output came later than the input.
 * @retval PSKH_ERROR_STATE  It was not fitted.
 */
PSKH_API pskh_status pskh_amplifier_fit_delay(const pskh_amplifier *amplifier, double *delay);

#ifdef __cplusplus
}
#endif

#endif
