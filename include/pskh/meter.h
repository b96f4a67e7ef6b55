/**
 * @file
 * A power meter for any stream of samples. It gives the peak-to-average sum power ratio (PASPR), the
 * distribution of the sum power, and each antenna's peak-to-average power ratio (PAPR).
 *
 * The sum power of a sample is |s|² summed over the antennas. Levels in dB are relative to the mean over all
 * samples so far, so leave out the ramps of a short burst. A reading can be taken at any time.
 */
#ifndef PSKH_METER_H
#define PSKH_METER_H

#include <pskh/supply.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Measures the power of a stream, in memory that does not grow. */
typedef struct pskh_meter pskh_meter;

/**
 * Creates a meter.
 *
 * @param[out] meter     The new meter, or NULL on failure.
 * @param      antennas  1 to 64.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_meter_create(pskh_meter **meter, uint32_t antennas);

/**
 * Copies a meter, with its settings and the state of its stream.
 *
 * @param[out] copy      The new meter, or NULL on failure.
 * @param      original  The meter to copy.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_meter_clone(pskh_meter **copy, const pskh_meter *original);

/**
 * Forgets all samples.
 *
 * @param meter  The meter.
 * @return #PSKH_OK, or the cause of the failure.
 */
PSKH_API pskh_status pskh_meter_reset(pskh_meter *meter);

/**
 * Frees a meter.
 *
 * @param meter  The meter, or NULL.
 */
PSKH_API void pskh_meter_destroy(pskh_meter *meter);

/**
 * Lets the meter look between the samples, where the peaks of a continuous waveform lie. That matters most
 * behind a peak reducer.
 *
 * Peaks and the distribution then count the interpolated points too; the mean does not. A point counts once
 * there are 16 samples on each side of it. The waveform must lie within 0.42 times the sample rate of
 * frequency 0.
 *
 * @param meter   The meter.
 * @param factor  The points for each sample, itself included: 1 (the default) to 64. For an accuracy of
 *                0.01 dB, take enough for 32 points per symbol.
 * @retval PSKH_ERROR_STATE  The meter has taken samples, and was not reset.
 */
PSKH_API pskh_status pskh_meter_set_oversampling(pskh_meter *meter, uint32_t factor);

/**
 * Adds samples to the measurement. How a stream is cut into calls does not change the result.
 *
 * @param meter    The meter.
 * @param samples  As `[sample][antenna]` pairs.
 * @param count    The number of samples.
 * @retval PSKH_ERROR_NOT_FINITE  NaN or infinite values counted as 0. The call was completed.
 */
PSKH_API pskh_status pskh_meter_process(pskh_meter *meter, const float *samples, size_t count);

/**
 * Gives the number of antennas.
 *
 * @param meter  The meter.
 * @return The complex values in one sample; 0 for NULL.
 */
PSKH_API uint32_t pskh_meter_antennas(const pskh_meter *meter);

/**
 * Gives the length of the stream so far.
 *
 * @param meter  The meter.
 * @return The number of samples; 0 for NULL.
 */
PSKH_API uint64_t pskh_meter_samples(const pskh_meter *meter);

/**
 * Gives the mean sum power.
 *
 * @param meter  The meter.
 * @return The power per sample, 0 before the first; 0 for NULL.
 */
PSKH_API double pskh_meter_mean_power(const pskh_meter *meter);

/**
 * Gives the peak-to-average sum power ratio (PASPR). A peak grows with the length of the stream.
 *
 * @param      meter     The meter.
 * @param[out] paspr_db  The ratio in dB.
 * @retval PSKH_ERROR_STATE  The stream has had no power yet.
 */
PSKH_API pskh_status pskh_meter_paspr_db(const pskh_meter *meter, double *paspr_db);

/**
 * Gives the peak-to-average power ratio (PAPR) of one antenna.
 *
 * @param      meter    The meter.
 * @param      antenna  Counted from 0.
 * @param[out] papr_db  The ratio in dB.
 * @retval PSKH_ERROR_STATE  That antenna has had no power yet.
 */
PSKH_API pskh_status pskh_meter_papr_db(const pskh_meter *meter, uint32_t antenna, double *papr_db);

/**
 * Gives the complementary distribution (CCDF) of the sum power. Levels are resolved to 0.01 dB.
 *
 * @param      meter     The meter.
 * @param      level_db  The level above the mean: −1000 to 1000 dB.
 * @param[out] share     The share of samples above that level, 0 to 1.
 * @retval PSKH_ERROR_STATE  The stream has had no power yet.
 */
PSKH_API pskh_status pskh_meter_ccdf(const pskh_meter *meter, double level_db, double *share);

/**
 * Gives a quantile of the sum power, to 0.01 dB.
 *
 * @param      meter     The meter.
 * @param      share     The share of samples at or below the level, 0 to 1. 1 gives the PASPR.
 * @param[out] level_db  The level above the mean, in dB; −infinity if those samples are 0.
 * @retval PSKH_ERROR_STATE  The stream has had no power yet.
 */
PSKH_API pskh_status pskh_meter_quantile_db(const pskh_meter *meter, double share, double *level_db);

/**
 * Gives the supply power for the stream that a meter has had so far, taken as the amplifiers' output.
 *
 * @param      meter      The meter.
 * @param      supply     What the amplifiers draw.
 * @param      amplifier  The one that gave the samples, which sets the saturation. With NULL, the amplifiers
 *                        are linear and equal, and saturate at the highest peak.
 * @param[out] supply_db  The figure in dB.
 * @retval PSKH_ERROR_STATE        The stream has had no power yet.
 * @retval PSKH_ERROR_UNSUPPORTED  The amplifier has another arrangement, or other antennas.
 */
PSKH_API pskh_status pskh_meter_supply_db(const pskh_meter *meter, const pskh_supply *supply,
                                          const pskh_amplifier *amplifier, double *supply_db);

#ifdef __cplusplus
}
#endif

#endif
