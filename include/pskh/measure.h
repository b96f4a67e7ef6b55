/**
 * @file
 * Measurements of a whole link: its waveform's peaks and spectrum, and the rate that its LLRs carry.
 */
#ifndef PSKH_MEASURE_H
#define PSKH_MEASURE_H

#include <pskh/capacity.h>
#include <pskh/meter.h>
#include <pskh/simulation.h>
#include <pskh/spectrum.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Where a meter looks for peaks. */
typedef enum pskh_peak_search {
    /**
     * Between the samples behind a peak reducer, and for a modulator alone with fewer than 8 to a symbol. But
     * a load modulator holds each sample until the next.
     */
    PSKH_PEAK_SEARCH_DEFAULT = 0,
    PSKH_PEAK_SEARCH_AT_SAMPLES = 1,      /**< At the samples only. */
    PSKH_PEAK_SEARCH_BETWEEN_SAMPLES = 2, /**< At 32 points or more for each symbol. */
} pskh_peak_search;

/**
 * Sends random symbols through the transmitter into a meter and a spectrum, in memory that does not grow.
 *
 * The waveform is an endless one, without ramps, pilots or preamble.
 *
 * @param link      The link.
 * @param symbols   Up to 1e15, or 0 for 100,000.
 * @param seed      Selects them. They are those of NumPy's `default_rng(seed).integers(points)`.
 * @param search    It sets the meter's oversampling.
 * @param meter     A meter for the link's antennas that has taken no samples; or NULL.
 * @param spectrum  A spectrum for the link's antennas and the modulator's samples per symbol; or NULL.
 * @param progress  A callback that can cancel the call, or NULL.
 * @param context   Passed to the callback.
 * @retval PSKH_ERROR_UNSUPPORTED  An instrument has other antennas.
 */
PSKH_API pskh_status pskh_link_measure(const pskh_link *link, uint64_t symbols, uint64_t seed,
                                       pskh_peak_search search, pskh_meter *meter, pskh_spectrum *spectrum,
                                       pskh_progress progress, void *context);

/**
 * Does what pskh_meter_supply_db() does, with the link's own supply and amplifier.
 *
 * @param      link       The link.
 * @param      meter      One that has had its waveform, as from pskh_link_measure().
 * @param[out] supply_db  The figure in dB.
 * @retval PSKH_ERROR_STATE  The link has no supply, or the meter has had no power.
 */
PSKH_API pskh_status pskh_link_supply_db(const pskh_link *link, const pskh_meter *meter, double *supply_db);

/**
 * Estimates the rate that the receiver's first LLRs carry, as pskh_llr_rate() defines it.
 *
 * The frames have random labels in place of a code's words, and run on one thread without importance
 * sampling. The standard error comes from the spread between them. A burst that is missed carries nothing.
 * Frames that fill no whole pass through a sequence take its matrices at random.
 *
 * @param      simulation  The simulation. Its progress callback hears of the work.
 * @param      ebn0_db     −100 to 200, for the simulation's own Eb.
 * @param      symbols     Up to 1e15, or 0 for 100,000. They are rounded up to two whole frames or more.
 * @param[out] rate        The result. Its `size` must be set.
 * @retval PSKH_ERROR_LIMIT  A frame has more than 2^20 bits.
 */
PSKH_API pskh_status pskh_simulation_llr_rate(const pskh_simulation *simulation, double ebn0_db,
                                              uint64_t symbols, pskh_information_rate *rate);

#ifdef __cplusplus
}
#endif

#endif
