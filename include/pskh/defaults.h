/**
 * @file
 * The settings that serve unless the caller chooses others.
 *
 * A handle starts with those that have a setter. Pass the others where a call asks for a value. Python, Julia
 * and the command take all of them from here.
 */
#ifndef PSKH_DEFAULTS_H
#define PSKH_DEFAULTS_H

#include <pskh/status.h>

#define PSKH_DEFAULT_SEED 1           /**< Of designs, channels and measurements. */
#define PSKH_DEFAULT_EFFORT 1         /**< Of a design. */
#define PSKH_DEFAULT_PROFILE_BINS 100 /**< Of a distance profile. */
#define PSKH_DEFAULT_MAX_DISTANCE 2.0 /**< Of a distance profile: all that the sphere has. */

#define PSKH_DEFAULT_ROLLOFF 0.25         /**< Of an RRC pulse, as in the paper. */
#define PSKH_DEFAULT_SAMPLES_PER_SYMBOL 8 /**< Of a modulator: enough to show the peaks. */
#define PSKH_DEFAULT_INTERPOLATION 4      /**< Of SI, as in the paper. */

/** Of a peak reducer and an amplifier. */
#define PSKH_DEFAULT_ARRANGEMENT PSKH_ARRANGEMENT_SUM_POWER
#define PSKH_DEFAULT_SMOOTHNESS 3.0      /**< Of Rapp's amplifier. */
#define PSKH_DEFAULT_PHASE_ALPHA 3.476   /**< α of Saleh's amplifier. */
#define PSKH_DEFAULT_PHASE_BETA 7.905    /**< β of Saleh's amplifier. */
#define PSKH_DEFAULT_POLYNOMIAL_ORDER 7  /**< Of a fitted amplifier. Recorded ones gain nothing from more. */
#define PSKH_DEFAULT_POLYNOMIAL_MEMORY 8 /**< Of a fitted amplifier, in samples. */

#define PSKH_DEFAULT_MEMORY 1           /**< Of the Viterbi detector and of DDFSE. */
#define PSKH_DEFAULT_RSSE_MEMORY 2      /**< Of RSSE. */
#define PSKH_DEFAULT_RSSE_SUBSETS 4     /**< Of RSSE, for each symbol but the newest. */
#define PSKH_DEFAULT_ITERATIVE_MEMORY 3 /**< Of the iterative detector. */
#define PSKH_DEFAULT_NEIGHBORS 4        /**< Of the iterative detector. */
#define PSKH_DEFAULT_EP_ROUNDS 4        /**< Of expectation propagation. */

#define PSKH_DEFAULT_ITERATIONS 20          /**< Of the LDPC decoder. */
#define PSKH_DEFAULT_FLAT_DEMAPPINGS 1      /**< Of a block on a flat channel. */
#define PSKH_DEFAULT_MULTIPATH_DEMAPPINGS 3 /**< Of a block on multipath, where the equaliser gains too. */

#define PSKH_DEFAULT_PILOT_SPACING 32      /**< Of a synchroniser's bursts, in symbols. */
#define PSKH_DEFAULT_MAX_DELAY 4           /**< Between two paths, in symbol periods. */
#define PSKH_DEFAULT_MAX_CARRIER 0.05      /**< The carrier offset times the symbol period. */
#define PSKH_DEFAULT_MAX_CLOCK_PPM 100     /**< The error of the sample clock. */
#define PSKH_DEFAULT_FALSE_ALARM_RATE 1e-8 /**< For each symbol period. */

#define PSKH_DEFAULT_CODE_RATE (2.0 / 3) /**< Of a packet's payload. */
#define PSKH_DEFAULT_PACKET_SIZE 1024    /**< In bytes. */

#define PSKH_DEFAULT_FRAME_LENGTH 100 /**< Of a simulation without a code, in symbols. */
#define PSKH_DEFAULT_PRECISION 0.1    /**< At which a run stops. */
#define PSKH_DEFAULT_SYMBOLS 100000   /**< Of a measurement. */
#define PSKH_DEFAULT_SAMPLES 100000   /**< Of a capacity. */
#define PSKH_DEFAULT_SHARE 0.99       /**< Of the power, within a bandwidth. */

#endif
