/**
 * @file
 * Modulators: symbols in, an oversampled waveform out.
 *
 * A sample is one complex value for each antenna, as `float` pairs. Every modulator sends unit mean energy
 * per symbol, summed over the symbol's samples and all antennas. T/2 and SI put a burst between two guard
 * symbols (symbol 0), so that its first and last symbols have neighbours too.
 */
#ifndef PSKH_MODULATOR_H
#define PSKH_MODULATOR_H

#include <pskh/constellation.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Turns a stream of symbols into a waveform. Demodulators and detectors are made from it. */
typedef struct pskh_modulator pskh_modulator;

/**
 * Creates a modulator that sends each symbol on a root-raised-cosine (RRC) pulse.
 *
 * @param[out] modulator           The new modulator, or NULL on failure.
 * @param      constellation       The points to send. It may be destroyed afterwards.
 * @param      rolloff             0 to 1.
 * @param      samples_per_symbol  2 to 256.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_modulator_create_rrc(pskh_modulator **modulator,
                                               const pskh_constellation *constellation, double rolloff,
                                               uint32_t samples_per_symbol);

/**
 * Creates a modulator that sends each symbol on a sinc² pulse.
 *
 * On the sphere its PASPR is 1.76 dB. It occupies twice the symbol rate and leaves a little interference.
 *
 * @param[out] modulator           The new modulator, or NULL on failure.
 * @param      constellation       The points to send. It may be destroyed afterwards.
 * @param      samples_per_symbol  2 to 256.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_modulator_create_sinc2(pskh_modulator **modulator,
                                                 const pskh_constellation *constellation,
                                                 uint32_t samples_per_symbol);

/**
 * Creates a T/2 modulator. It sends the symbols, and the midpoints of the arcs between them, on RRC pulses
 * at twice the symbol rate.
 *
 * @param[out] modulator           The new modulator, or NULL on failure.
 * @param      constellation       The points to send. It may be destroyed afterwards.
 * @param      rolloff             0 to 1.
 * @param      samples_per_symbol  2·(1 + rolloff), which is the bandwidth, to 256.
 * @retval PSKH_ERROR_UNSUPPORTED  The points do not lie on the sphere.
 */
PSKH_API pskh_status pskh_modulator_create_t2(pskh_modulator **modulator,
                                              const pskh_constellation *constellation, double rolloff,
                                              uint32_t samples_per_symbol);

/**
 * Creates a spherical interpolation (SI) modulator. It sends evenly spaced points of the arc from each
 * symbol to the next, all on the RRC pulse of the symbol rate, so it needs no more bandwidth than RRC.
 *
 * @param[out] modulator           The new modulator, or NULL on failure.
 * @param      constellation       The points to send. It may be destroyed afterwards.
 * @param      rolloff             0 to 1.
 * @param      interpolation       Points sent per symbol, the symbol included: 1 (plain RRC) to 64.
 * @param      samples_per_symbol  2 to 256. It need not be a multiple of @p interpolation.
 * @retval PSKH_ERROR_UNSUPPORTED  The points do not lie on the sphere.
 */
PSKH_API pskh_status pskh_modulator_create_si(pskh_modulator **modulator,
                                              const pskh_constellation *constellation, double rolloff,
                                              uint32_t interpolation, uint32_t samples_per_symbol);

/**
 * Creates a modulator that sends each symbol on the caller's own pulse.
 *
 * Its front end is the pulse's whitened matched filter, and its symbol-rate model follows from that. So every
 * detector, demapper and simulation works with it. The taps' scale does not matter, and they are rounded to
 * `float`. The largest in magnitude is the pulse's peak, to which the delay and the span refer; of several,
 * it is the middle one. The single tap 1 at one sample per symbol sends the bare symbols.
 *
 * The model's taps are the minimum-phase factor of the pulse's autocorrelation, so a pulse and its reverse
 * have the same model. A burst has one more observation for each tap ahead of the strongest, and for each one
 * behind it until less than 1e-4 of the energy is to come. A shorter span cuts the filters, but the model
 * remains that of all taps.
 *
 * A pulse cannot be whitened if that takes an order above 512, or leaves the first tap less than 1e-4 of the
 * energy. Too few samples per symbol can make a good pulse look that narrow. A strong echo far from the peak
 * needs too long a filter even without a gap in the spectrum.
 *
 * @param[out] modulator           The new modulator, or NULL on failure.
 * @param      constellation       The points to send. It may be destroyed afterwards.
 * @param      taps                The real samples of the pulse, the earliest first. They are copied.
 * @param      count               The number of taps. They may reach 512 symbol periods from the peak.
 * @param      samples_per_symbol  1 to 256: the taps in one symbol period, and the waveform's oversampling.
 * @retval PSKH_ERROR_NUMERICAL  The pulse cannot be whitened, because its spectrum has a null or a deep gap
 *                               when it is folded at the symbol rate. The message says where.
 * @retval PSKH_ERROR_LIMIT      The pulse is too long.
 */
PSKH_API pskh_status pskh_modulator_create_from_pulse(pskh_modulator **modulator,
                                                      const pskh_constellation *constellation,
                                                      const double *taps, size_t count,
                                                      uint32_t samples_per_symbol);

/**
 * Copies a modulator, with its settings and the state of its stream.
 *
 * @param[out] copy      The new modulator, or NULL on failure.
 * @param      original  The modulator to copy.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_modulator_clone(pskh_modulator **copy, const pskh_modulator *original);

/**
 * Drops the burst in progress.
 *
 * @param modulator  The modulator.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_modulator_reset(pskh_modulator *modulator);

/**
 * Frees a modulator.
 *
 * @param modulator  The modulator, or NULL.
 */
PSKH_API void pskh_modulator_destroy(pskh_modulator *modulator);

/**
 * Sets the length of the pulse. Handles that were made from the modulator earlier keep the old one.
 *
 * The default keeps the 99.99 % bandwidth within 1.5 % of that of the uncut pulse. For RRC and SI it is
 * 4/rolloff, rounded up, but 8 to 128. T/2 has half of that, and sinc² has 16. For the caller's own pulse it
 * holds all taps. A shorter pulse leaks more power, and leaves interference that the symbol-rate model does
 * not hold. At a roll-off of 0 some is left at any span, and the peaks grow with the span.
 *
 * @param modulator  The modulator.
 * @param span       Symbol periods on each side of the pulse's peak: 1 to 512, or 0 for the default.
 * @retval PSKH_ERROR_STATE  A burst is in progress.
 */
PSKH_API pskh_status pskh_modulator_set_span(pskh_modulator *modulator, uint32_t span);

/**
 * Describes the settings in one line, such as "si rolloff=0.25 interpolation=4 samples_per_symbol=8 span=16".
 * The caller's own pulse is named by the number of its taps and a fingerprint of their values.
 *
 * @param modulator  The modulator.
 * @return The text, valid until the modulator is destroyed or its span is set; empty for NULL.
 */
PSKH_API const char *pskh_modulator_description(const pskh_modulator *modulator);

/**
 * Gives the length of the pulse.
 *
 * @param modulator  The modulator.
 * @return Symbol periods on each side of its peak; 0 for NULL.
 */
PSKH_API uint32_t pskh_modulator_span(const pskh_modulator *modulator);

/**
 * Gives the number of transmit antennas.
 *
 * @param modulator  The modulator.
 * @return The complex values in one sample; 0 for NULL.
 */
PSKH_API uint32_t pskh_modulator_antennas(const pskh_modulator *modulator);

/**
 * Tells how many numbers each of its symbols has.
 *
 * @param modulator  The modulator.
 * @return The layers of its constellation; 0 for NULL.
 */
PSKH_API uint32_t pskh_modulator_layers(const pskh_modulator *modulator);

/**
 * Gives the oversampling.
 *
 * @param modulator  The modulator.
 * @return Samples per symbol period; 0 for NULL.
 */
PSKH_API uint32_t pskh_modulator_samples_per_symbol(const pskh_modulator *modulator);

/**
 * Gives the size of an observation, which is what the receiver gets for each symbol period.
 *
 * @param modulator  The modulator.
 * @return 2 for T/2 (the midpoint before the symbol, then the symbol), else 1; 0 for NULL.
 */
PSKH_API uint32_t pskh_modulator_vectors_per_observation(const pskh_modulator *modulator);

/**
 * Gives the delay: the pulse of symbol k peaks at sample delay + k·samples_per_symbol of the burst.
 *
 * @param modulator  The modulator.
 * @return The delay in samples; 0 for NULL.
 */
PSKH_API uint32_t pskh_modulator_delay(const pskh_modulator *modulator);

/**
 * Gives the overhead: a burst of N symbols has N + overhead observations.
 *
 * @param modulator  The modulator.
 * @return The overhead in observations; 0 for NULL.
 */
PSKH_API uint32_t pskh_modulator_overhead(const pskh_modulator *modulator);

/**
 * Gives the two-sided width, in units of the symbol rate, outside which an endless pulse has no power.
 *
 * A pulse from taps has some power at all frequencies. For it, this is the width that holds 99.99 % of the
 * power of all its taps, which is at most its samples per symbol.
 *
 * @param      modulator  The modulator.
 * @param[out] bandwidth  The width.
 */
PSKH_API pskh_status pskh_modulator_nominal_bandwidth(const pskh_modulator *modulator, double *bandwidth);

/**
 * Modulates symbols, and writes samples_per_symbol samples for each.
 *
 * How a burst is cut into calls does not change the result.
 *
 * @param      modulator  The modulator.
 * @param      symbols    Indices into the constellation.
 * @param      count      The number of symbols.
 * @param[out] samples    The waveform, as `[sample][antenna]` pairs.
 * @param      capacity   The number of samples that fit there.
 * @param[out] written    The number of samples written.
 * @retval PSKH_ERROR_BUFFER  @p capacity is too small. Nothing was consumed.
 */
PSKH_API pskh_status pskh_modulator_process(pskh_modulator *modulator, const uint32_t *symbols, size_t count,
                                            float *samples, size_t capacity, size_t *written);

/**
 * Ends the burst, writes the rest of its samples, and makes ready for the next. An empty burst has none.
 *
 * @param      modulator  The modulator.
 * @param[out] samples    The waveform, as `[sample][antenna]` pairs.
 * @param      capacity   The number of samples that fit there.
 * @param[out] written    The number of samples written.
 * @retval PSKH_ERROR_BUFFER  @p capacity is too small. Nothing was consumed.
 */
PSKH_API pskh_status pskh_modulator_flush(pskh_modulator *modulator, float *samples, size_t capacity,
                                          size_t *written);

/**
 * Tells how many samples a call of process and then one of flush would write together, from the present
 * state. That capacity is enough for either.
 *
 * @param modulator  The modulator.
 * @param count      The number of symbols to process.
 * @return The number of samples; SIZE_MAX if size_t cannot hold it; 0 for NULL.
 */
PSKH_API size_t pskh_modulator_output_size(const pskh_modulator *modulator, size_t count);

/**
 * Interpolates along the great circle between two points of the unit sphere (SLERP).
 *
 * Opposite points have no shortest arc. For them every antenna's phase turns: e^(jπ·fraction)·from. Points
 * count as opposite if each real coordinate of their sum is below 2^−10 in magnitude.
 *
 * @param      from      2·antennas coordinates, real and imaginary in turn, of norm 1 ± 0.001.
 * @param      to        Likewise.
 * @param      antennas  1 to 64.
 * @param      fraction  0 (at @p from) to 1 (at @p to).
 * @param[out] point     2·antennas coordinates. It may be one of the inputs.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_slerp(const double *from, const double *to, uint32_t antennas, double fraction,
                                double *point);

#ifdef __cplusplus
}
#endif

#endif
