/**
 * @file
 * The synchroniser: an endless stream of samples in, bursts out, with their offsets removed.
 *
 * A burst begins with a preamble, and has a pilot at even intervals behind it. Both are symbols of the
 * constellation, so the whole burst goes through the modulator and the peak reducer like any other.
 *
 * What it gives is the input of an equaliser: the waveform in white noise, the paths and N0. It removes tones
 * and other narrow interference. If the antennas' noise is unequal or correlated, it mixes them so that it is
 * not, and the paths include that mix. A click above 6 times the level of the preamble is set to 0.
 *
 * It follows the phase from pilot to pilot. Fading within a burst is left to the receiver of a link.
 */
#ifndef PSKH_SYNCHRONIZER_H
#define PSKH_SYNCHRONIZER_H

#include <pskh/modulator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** In a burst's layout, the place of a symbol of the payload. */
#define PSKH_PAYLOAD 4294967295U

/** Finds bursts, and estimates their time, frequency, clock and channel. */
typedef struct pskh_synchronizer pskh_synchronizer;

/** A burst that was found. Set `size` before the call. Its arrays last until the synchroniser's next call. */
typedef struct pskh_burst {
    size_t size;  /**< The size of this struct, set by the caller. */
    size_t count; /**< The number of samples, or 0 if no burst was found. */
    const float
        *samples; /**< `[count][rx]` pairs without the offsets, from the modulator's first sample on. */
    const float *matrices; /**< `[paths][rx][tx]` pairs: the channel that these samples have met. */
    const double *delays;  /**< `[paths]`, in symbol periods from the preamble's strongest path. */
    size_t paths;          /**< 1 to 32. */
    double n0;             /**< The noise variance within the signal's band. */
    double start;          /**< The sample of the stream at which that path brought that first one. */
    double carrier;        /**< The mean carrier offset times the symbol period. */
    double clock_ppm;      /**< By how many parts per million the receiver samples too fast. */
} pskh_burst;

/**
 * Creates a synchroniser.
 *
 * It looks within ±0.05 of the symbol rate and ±100 ppm, with a false-alarm rate of 1e-8.
 *
 * @param[out] synchronizer   The new synchroniser, or NULL on failure.
 * @param      modulator      The transmitter, with 2 samples for a symbol or more. It may be destroyed
 *                            afterwards.
 * @param      rx             Receive antennas, 1 to 64.
 * @param      symbols        Those of a burst's payload, 1 to 100000.
 * @param      preamble       Its symbols: from 32, and from 12 for each transmit antenna, to 1024. With 0 it
 *                            is the largest of 96, 24 for each antenna and 8 times @p max_delay.
 * @param      pilot_spacing  Every so many symbols behind the preamble one is a pilot: 2 to 256, or 0 for 32.
 * @param      max_delay      The longest time between two paths in symbol periods: up to a quarter of the
 *                            preamble, and at most 120.
 * @retval PSKH_ERROR_LIMIT  The modulator has more than 16 antennas, or a part needs more than 1 GiB.
 */
PSKH_API pskh_status pskh_synchronizer_create(pskh_synchronizer **synchronizer,
                                              const pskh_modulator *modulator, uint32_t rx, uint32_t symbols,
                                              uint32_t preamble, uint32_t pilot_spacing, double max_delay);

/**
 * Copies a synchroniser, with its settings and the state of its stream.
 *
 * @param[out] copy      The new synchroniser, or NULL on failure.
 * @param      original  The synchroniser to copy.
 */
PSKH_API pskh_status pskh_synchronizer_clone(pskh_synchronizer **copy, const pskh_synchronizer *original);

/**
 * Drops the stream in progress. The next sample is number 0.
 *
 * @param synchronizer  The synchroniser.
 */
PSKH_API pskh_status pskh_synchronizer_reset(pskh_synchronizer *synchronizer);

/**
 * Releases a synchroniser.
 *
 * @param synchronizer  The synchroniser, or NULL.
 */
PSKH_API void pskh_synchronizer_destroy(pskh_synchronizer *synchronizer);

/**
 * Sets the largest offsets of either sign that it looks for. The time of the search grows with the first.
 *
 * @param synchronizer   The synchroniser.
 * @param max_carrier    The carrier offset times the symbol period, 0 to 0.2.
 * @param max_clock_ppm  0 to 1000.
 */
PSKH_API pskh_status pskh_synchronizer_set_range(pskh_synchronizer *synchronizer, double max_carrier,
                                                 double max_clock_ppm);

/**
 * Sets the threshold, by how often it may find a burst in noise.
 *
 * The noise may have any level, any spectrum, any correlation among the antennas, and a DC offset. The bound
 * is derived for Gaussian noise that is white, and measured for other colours.
 *
 * @param synchronizer  The synchroniser.
 * @param rate          The most false alarms for each symbol period, 1e-30 to 1e-3.
 */
PSKH_API pskh_status pskh_synchronizer_set_false_alarm_rate(pskh_synchronizer *synchronizer, double rate);

/**
 * Tells the symbols of a whole burst: preamble, pilots and payload.
 *
 * @param synchronizer  The synchroniser.
 * @return The number, or 0 for NULL.
 */
PSKH_API uint32_t pskh_synchronizer_burst_length(const pskh_synchronizer *synchronizer);

/**
 * Gives the symbols that a transmitter must send. Only the constellation and the lengths decide them.
 *
 * @param      synchronizer  The synchroniser.
 * @param[out] layout        The burst, with #PSKH_PAYLOAD in each place that the payload is to fill.
 * @param      capacity      The room in @p layout: pskh_synchronizer_burst_length() or more.
 */
PSKH_API pskh_status pskh_synchronizer_layout(const pskh_synchronizer *synchronizer, uint32_t *layout,
                                              size_t capacity);

/**
 * Takes samples until a burst is complete, or until it has taken all.
 *
 * After a burst, call it again with the samples that are left, even if there are none. How the stream is cut
 * into calls does not change the result. It allocates nothing.
 *
 * @param      synchronizer  The synchroniser.
 * @param      samples       The stream's next, as `[sample][rx]` pairs.
 * @param      count         The number of samples.
 * @param[out] consumed      How many it took.
 * @param[out] burst         The burst; its `count` is 0 if there is none.
 * @retval PSKH_ERROR_STATE       The stream is being flushed.
 * @retval PSKH_ERROR_NOT_FINITE  Values that were NaN or above 1e15 counted as 0. The call was completed.
 */
PSKH_API pskh_status pskh_synchronizer_process(pskh_synchronizer *synchronizer, const float *samples,
                                               size_t count, size_t *consumed, pskh_burst *burst);

/**
 * Ends the stream, and gives the next of the bursts that remain. One that is cut off ends in zeros.
 *
 * Call it until it gives none. It is then ready for another stream.
 *
 * @param      synchronizer  The synchroniser.
 * @param[out] burst         The burst; its `count` is 0 if there is none.
 */
PSKH_API pskh_status pskh_synchronizer_flush(pskh_synchronizer *synchronizer, pskh_burst *burst);

#ifdef __cplusplus
}
#endif

#endif
