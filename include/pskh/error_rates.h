/**
 * @file
 * The result of a simulation: counts, error rates and their confidence intervals.
 */
#ifndef PSKH_ERROR_RATES_H
#define PSKH_ERROR_RATES_H

#include <pskh/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Error rates at one Eb/N0. Set `size` and leave the rest zero: `{.size = sizeof rates}`.
 *
 * The intervals are two-sided at 95 %, and come from the variance between frames. The struct holds no
 * pointers, so its bytes can be sent to another process. Under importance sampling the counts are those seen
 * on the biased channels, and only the rates are weighted.
 *
 * Without errors, the upper end is 3.7 over the frames, or 8 times that under importance sampling. It is 3.7
 * over the symbols only where those fail independently: for RRC on AWGN or a fixed H, without pilots or a
 * stage behind the modulator.
 *
 * With a code, the bits are the information bits behind the decoder. The symbols are those ahead of it, as
 * the signs of the first LLRs give them.
 *
 * On a sequence of matrices the intervals are those of the whole list. They widen if the frames did not start
 * at every matrix equally often, and a matrix at which none started counts as having any rate.
 */
typedef struct pskh_error_rates {
    size_t size;                /**< The size of this struct, set by the caller. */
    double ebn0_db;             /**< Where the rates were taken. */
    double ser;                 /**< The symbol error rate. A symbol is a vector over all antennas. */
    double ser_low;             /**< The lower end of its interval. */
    double ser_high;            /**< The upper end of its interval; above 0 even without errors. */
    double ber;                 /**< The bit error rate. */
    double ber_low;             /**< The lower end of its interval. */
    double ber_high;            /**< The upper end of its interval. */
    double branches_per_symbol; /**< The detector's effort. */
    double seconds;             /**< The wall time of the runs that made these counts, added up. */
    uint64_t frames;            /**< The frames counted. */
    uint64_t frame_errors;      /**< Those with a symbol error. */
    uint64_t symbols;           /**< The symbols counted. */
    uint64_t symbol_errors;     /**< Those that were wrong. */
    uint64_t bits;              /**< The bits counted. */
    uint64_t bit_errors;        /**< Those that were wrong. */
    uint64_t first_frame;       /**< The lowest frame number counted. */
    uint64_t end_frame;         /**< One more than the highest. */
    uint64_t seed;              /**< The simulation's seed. */
    uint64_t fingerprint;       /**< The constellation's fingerprint. */
    uint64_t settings;          /**< A hash of all settings that decide what a frame counts. */
    uint64_t internal[18];      /**< Exact sums for pskh_error_rates_merge(). Keep them as they are. */

    /** The share of a sequence's matrices at which a frame started; 1 for other channels. */
    double sequence_coverage;
    /** 1 if the link's results have changed since these were saved; see pskh_simulation_resume(). */
    uint64_t outdated;
    /** If the frames have gaps: the first and the end of up to 32 ranges of them, then zeros. */
    uint64_t ranges[64];

    /* The rest is 0 without a code. */
    double bler;                /**< The block error rate. */
    double bler_low;            /**< The lower end of its interval. */
    double bler_high;           /**< The upper end of its interval. */
    uint64_t blocks;            /**< The code blocks counted: one for each frame. */
    uint64_t block_errors;      /**< Those with a wrong information bit. */
    uint64_t block_internal[8]; /**< As @ref internal. */

    double snr_db; /**< The SNR at @ref ebn0_db; see pskh_simulation_snr_db(). */
} pskh_error_rates;

/**
 * Adds the counts of other frames, and works out the rates anew.
 *
 * The sums are exact: in any order and grouping, the result is that of one run over all the frames.
 *
 * A frame that would be counted twice is refused. If the frames have lain in more than 32 separate ranges,
 * that may happen only once their gaps seem to be filled.
 *
 * @param[in,out] total  Rates so far. With no frames yet, it takes on @p part.
 * @param         part   Rates of other frames of the same simulation, at the same Eb/N0.
 * @retval PSKH_ERROR_UNSUPPORTED  The settings or the Eb/N0 differ, or the frames overlap.
 */
PSKH_API pskh_status pskh_error_rates_merge(pskh_error_rates *total, const pskh_error_rates *part);

#ifdef __cplusplus
}
#endif

#endif
