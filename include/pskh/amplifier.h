/**
 * @file
 * Power amplifiers, at a stated backoff from the mean power of what drives them.
 *
 * An amplifier is made for one signal: a modulator's waveform, that waveform behind a peak reducer, or the
 * caller's own samples. Its gains and its output backoff are those of that signal.
 *
 * Below, r is the input amplitude over the saturation amplitude, and small signals have gain 1. An amplifier
 * without memory never changes once created, so threads can share it. Only those that are fitted to a
 * recording (pskh/measured_amplifier.h) have memory. They keep their last samples, and each thread needs its
 * own.
 */
#ifndef PSKH_AMPLIFIER_H
#define PSKH_AMPLIFIER_H

#include <pskh/modulator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The amplifier, or the set of amplifiers, of one transmitter. */
typedef struct pskh_amplifier pskh_amplifier;

/** What an amplifier's amplitude is the amplitude of. */
typedef enum pskh_arrangement {
    PSKH_ARRANGEMENT_SUM_POWER = 0, /**< One load-modulated amplifier carries the sum power. */
    PSKH_ARRANGEMENT_PER_ANTENNA =
        1 /**< Equal amplifiers, one for each antenna, share the saturation power. */
} pskh_arrangement;

/** The curves of pskh_amplifier_create_limiter() and its like, and the numbers that shape each. */
typedef enum pskh_curve {
    PSKH_CURVE_LIMITER = 0, /**< It has none. */
    PSKH_CURVE_RAPP = 1,    /**< The smoothness. */
    PSKH_CURVE_SALEH = 2    /**< α, and then β. */
} pskh_curve;

/**
 * Creates a soft limiter, with the output amplitude min(r, 1).
 *
 * @param[out] amplifier         The new amplifier, or NULL on failure.
 * @param      modulator         The transmitter that drives it.
 * @param      arrangement       One amplifier, or one for each antenna.
 * @param      input_backoff_db  The input's saturation power over its mean power: −30 to 60.
 */
PSKH_API pskh_status pskh_amplifier_create_limiter(pskh_amplifier **amplifier,
                                                   const pskh_modulator *modulator,
                                                   pskh_arrangement arrangement, double input_backoff_db);

/**
 * Creates Rapp's model of a solid-state amplifier, with the output amplitude r / (1 + r^(2p))^(1/(2p)).
 *
 * @param[out] amplifier         The new amplifier, or NULL on failure.
 * @param      modulator         The transmitter that drives it.
 * @param      arrangement       One amplifier, or one for each antenna.
 * @param      input_backoff_db  The input's saturation power over its mean power: −30 to 60.
 * @param      smoothness        p, 0.5 to 100; 2 to 3 is usual.
 */
PSKH_API pskh_status pskh_amplifier_create_rapp(pskh_amplifier **amplifier, const pskh_modulator *modulator,
                                                pskh_arrangement arrangement, double input_backoff_db,
                                                double smoothness);

/**
 * Creates Saleh's model of a travelling-wave tube: the output amplitude is r / (1 + r²), which peaks at r =
 * 1, and the phase turns by α·r² / (1 + β·r²).
 *
 * From published parameters, α = α_φ/β_a and β = β_φ/β_a. The usual tube has α = 3.476 and β = 7.905.
 *
 * @param[out] amplifier         The new amplifier, or NULL on failure.
 * @param      modulator         The transmitter that drives it.
 * @param      arrangement       One amplifier, or one for each antenna.
 * @param      input_backoff_db  The input's saturation power over its mean power: −30 to 60.
 * @param      phase_alpha       α, in radians: −100 to 100.
 * @param      phase_beta        β, 0 to 100.
 */
PSKH_API pskh_status pskh_amplifier_create_saleh(pskh_amplifier **amplifier, const pskh_modulator *modulator,
                                                 pskh_arrangement arrangement, double input_backoff_db,
                                                 double phase_alpha, double phase_beta);

/**
 * Creates an amplifier for the caller's own waveform, at any scale. It cannot be part of a simulation.
 *
 * @param[out] amplifier         The new amplifier, or NULL on failure.
 * @param      samples           A typical stretch without gaps, as `[sample][antenna]` pairs. All of it gives
 *                               the mean power and the gains. It is not kept.
 * @param      count             Its samples, 1 or more.
 * @param      antennas          1 to 64.
 * @param      arrangement       One amplifier, or one for each antenna.
 * @param      input_backoff_db  The input's saturation power over its mean power: −30 to 60.
 * @param      curve             The model.
 * @param      shape             The numbers of that curve. A limiter takes NULL.
 */
PSKH_API pskh_status pskh_amplifier_create_from_samples(pskh_amplifier **amplifier, const float *samples,
                                                        size_t count, uint32_t antennas,
                                                        pskh_arrangement arrangement, double input_backoff_db,
                                                        pskh_curve curve, const double *shape);

/**
 * Copies an amplifier.
 *
 * @param[out] copy      The new amplifier, or NULL on failure.
 * @param      original  The amplifier to copy.
 */
PSKH_API pskh_status pskh_amplifier_clone(pskh_amplifier **copy, const pskh_amplifier *original);

/**
 * Goes back to the start of a burst. That matters only with memory.
 *
 * @param amplifier  The amplifier.
 */
PSKH_API pskh_status pskh_amplifier_reset(pskh_amplifier *amplifier);

/**
 * Releases an amplifier.
 *
 * @param amplifier  The amplifier, or NULL.
 */
PSKH_API void pskh_amplifier_destroy(pskh_amplifier *amplifier);

/**
 * Tells the number of antennas.
 *
 * @param amplifier  The amplifier.
 * @return The complex values in one sample; 0 for NULL.
 */
PSKH_API uint32_t pskh_amplifier_antennas(const pskh_amplifier *amplifier);

/**
 * Tells how many earlier samples have a part in each output.
 *
 * @param amplifier  The amplifier.
 * @return Their number; 0 without memory, and for NULL.
 */
PSKH_API uint32_t pskh_amplifier_memory(const pskh_amplifier *amplifier);

/**
 * Tells the input's saturation power over its mean power. For a fit, that is the backoff of its recording.
 *
 * @param amplifier  The amplifier.
 * @return The input backoff in dB, or 0 for NULL.
 */
PSKH_API double pskh_amplifier_input_backoff_db(const pskh_amplifier *amplifier);

/**
 * Tells the largest output power over the mean output power.
 *
 * @param amplifier  The amplifier.
 * @return The output backoff in dB, or 0 for NULL.
 */
PSKH_API double pskh_amplifier_output_backoff_db(const pskh_amplifier *amplifier);

/**
 * Gives each antenna's linear (Bussgang) gain, which is E[y·conj(x)]/E|x|² for the input x and the output y.
 * A receiver sees H·diag(gains).
 *
 * @param      amplifier  The amplifier.
 * @param[out] gains      `[antenna]`, as pairs of real and imaginary part.
 * @param      capacity   The room in @p gains, in complex entries.
 */
PSKH_API pskh_status pskh_amplifier_gains(const pskh_amplifier *amplifier, float *gains, size_t capacity);

/**
 * Amplifies the next samples of a burst. How that is cut into calls does not change the result.
 *
 * @param      amplifier  The amplifier.
 * @param      samples    `[count][antenna]`, of the signal that the amplifier was made for.
 * @param      count      The number of samples.
 * @param[out] amplified  `[count][antenna]`. It may be @p samples.
 * @param      capacity   The room in @p amplified, in samples: @p count or more.
 * @param[out] written    The number of samples written.
 * @retval PSKH_ERROR_NOT_FINITE  Some values were NaN or infinite, and counted as 0.
 * @retval PSKH_ERROR_LIMIT       A sample lies beyond a measured range. Nothing was consumed.
 */
PSKH_API pskh_status pskh_amplifier_process(const pskh_amplifier *amplifier, const float *samples,
                                            size_t count, float *amplified, size_t capacity, size_t *written);

#ifdef __cplusplus
}
#endif

#endif
