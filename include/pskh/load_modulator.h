/**
 * @file
 * A load modulator: switches that give each antenna one of a finite set of values at each sample.
 *
 * The sample rate is the switching rate. Noise shaping feeds the error back, so that it leaves the signal's
 * band and the two channels beside it, each of the nominal bandwidth. It can do so if those three are
 * narrower than the sample rate. It also holds the sum power close to the input's own peak.
 *
 * The output has the input's shape and timing, and is not held back. A load modulator is made for one signal,
 * and finds its scale and its shaping by trials on that, in some tens of milliseconds. A link tunes its
 * copy behind its own reducer. One that is told of no reducer leaves room for a reducer's larger values.
 */
#ifndef PSKH_LOAD_MODULATOR_H
#define PSKH_LOAD_MODULATOR_H

#include <pskh/peak_reducer.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Turns a stream of samples into the values that its switches can set. */
typedef struct pskh_load_modulator pskh_load_modulator;

/**
 * Creates a load modulator for a modulator's waveform.
 *
 * Its set is either a grid, with 2^bits evenly spaced levels from −1 to 1 on each real axis, or the caller's
 * values. It sends those times its scale.
 *
 * @param[out] stage          The new load modulator, or NULL on failure.
 * @param      modulator      The transmitter. It may be destroyed afterwards.
 * @param      reducer        A peak reducer between the two, made for @p modulator; or NULL.
 * @param      bits           For each real axis, 1 to 16; or 0 for the caller's values.
 * @param      values         `[size]` pairs, of which the largest has a magnitude of 1e-6 to 1e6; or NULL.
 * @param      size           Their number, 2 to 4096; or 0 for a grid.
 * @param      scale          1e-12 to 1e12, or 0 for the one with the least error.
 * @param      noise_shaping  0 to send the nearest value of the set, and any other value to shape the error.
 * @retval PSKH_ERROR_UNSUPPORTED  The reducer was made for another modulator, or the output does not follow
 *                                 the signal at that scale.
 */
PSKH_API pskh_status pskh_load_modulator_create(pskh_load_modulator **stage, const pskh_modulator *modulator,
                                                const pskh_peak_reducer *reducer, uint32_t bits,
                                                const float *values, size_t size, double scale,
                                                int noise_shaping);

/**
 * Creates a load modulator for the caller's own waveform, at any scale. It cannot be part of a link.
 *
 * @param[out] stage               The new load modulator, or NULL on failure.
 * @param      samples             A typical stretch without gaps, as `[sample][antenna]` pairs.
 * @param      count               Its samples, for 128 symbols or more.
 * @param      antennas            1 to 64.
 * @param      samples_per_symbol  1 to 256.
 * @param      bandwidth           The waveform's two-sided width around frequency 0, in units of the symbol
 *                                 rate: 0.5 to the samples per symbol.
 * @param      bits                As for pskh_load_modulator_create().
 * @param      values              Likewise.
 * @param      size                Likewise.
 * @param      scale               Likewise.
 * @param      noise_shaping       Likewise.
 */
PSKH_API pskh_status pskh_load_modulator_create_from_samples(pskh_load_modulator **stage,
                                                             const float *samples, size_t count,
                                                             uint32_t antennas, uint32_t samples_per_symbol,
                                                             double bandwidth, uint32_t bits,
                                                             const float *values, size_t size, double scale,
                                                             int noise_shaping);

/**
 * Copies a load modulator, with its settings and the state of its stream.
 *
 * @param[out] copy      The new load modulator, or NULL on failure.
 * @param      original  The one to copy.
 */
PSKH_API pskh_status pskh_load_modulator_clone(pskh_load_modulator **copy,
                                               const pskh_load_modulator *original);

/**
 * Goes back to the start of a burst.
 *
 * @param stage  The load modulator.
 */
PSKH_API pskh_status pskh_load_modulator_reset(pskh_load_modulator *stage);

/**
 * Frees a load modulator.
 *
 * @param stage  The load modulator, or NULL.
 */
PSKH_API void pskh_load_modulator_destroy(pskh_load_modulator *stage);

/**
 * Gives the number of antennas.
 *
 * @param stage  The load modulator.
 * @return The complex values in one sample; 0 for NULL.
 */
PSKH_API uint32_t pskh_load_modulator_antennas(const pskh_load_modulator *stage);

/**
 * Gives the factor between the set and the output. For a grid, that is the outermost level.
 *
 * @param stage  The load modulator.
 * @return The scale; 0 for NULL.
 */
PSKH_API double pskh_load_modulator_scale(const pskh_load_modulator *stage);

/**
 * Gives the error that a receiver sees: its mean density in the band, over that of a signal which fills the
 * symbol rate.
 *
 * @param stage  The load modulator.
 * @return The error vector magnitude (EVM) in dB; 0 for NULL.
 */
PSKH_API double pskh_load_modulator_evm_db(const pskh_load_modulator *stage);

/**
 * Gives each antenna's linear gain, which leaves out the reducer's. A receiver sees H·diag(gains).
 *
 * @param      stage     The load modulator.
 * @param[out] gains     `[antenna]`, as pairs of real and imaginary part.
 * @param      capacity  The room in @p gains, in complex entries.
 */
PSKH_API pskh_status pskh_load_modulator_gains(const pskh_load_modulator *stage, float *gains,
                                               size_t capacity);

/**
 * Switches the next samples of a burst. How a burst is cut into calls does not change the result.
 *
 * @param      stage     The load modulator.
 * @param      samples   `[count][antenna]` pairs, of the signal that it was made for.
 * @param      count     The number of samples.
 * @param[out] switched  Likewise. It may be @p samples, but must not overlap them otherwise.
 * @param      capacity  The room in @p switched, in samples: @p count or more.
 * @param[out] written   The number of samples written.
 * @retval PSKH_ERROR_NOT_FINITE  NaN or infinite values counted as 0. The call was completed.
 */
PSKH_API pskh_status pskh_load_modulator_process(pskh_load_modulator *stage, const float *samples,
                                                 size_t count, float *switched, size_t capacity,
                                                 size_t *written);

#ifdef __cplusplus
}
#endif

#endif
