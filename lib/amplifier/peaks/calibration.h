/* Finds the levels at which a reducer has the EVM that its user allows, by trying them on a waveform. */
#ifndef PSKH_AMPLIFIER_PEAKS_CALIBRATION_H
#define PSKH_AMPLIFIER_PEAKS_CALIBRATION_H

#include "amplifier/peaks/stream.h"

#include <pskh/modulator.h>

enum {
    FEWEST_PROBE_PERIODS = 1024,
    LOWEST_EVM_DB = -60,
    HIGHEST_EVM_DB = -6,
};

/* The front end sees `gain` times what it would without the reducer, and an error of `evm` times that power.
 */
typedef struct peak_effect {
    double gain;
    double evm;
    double change; /* the same for the samples, of which a front end sees less */
    double peak;   /* the ceiling's power, at the output's scale */
} peak_effect;

/* The symbol periods that a calibration uses, if there are that many. */
size_t probe_periods(const waveform_band *band);

/* Those of them that give a first idea. */
size_t rough_periods(size_t periods);

/* On so many random symbols, behind the modulator's front end. */
pskh_status calibrate_on_modulator(peak_stream *stream, peak_effect *effect, const waveform_band *band,
                                   const pskh_modulator *modulator, double evm_db, size_t symbols);

/* On the caller's samples, whose mean energy per symbol the stream was made for. All of the error counts. */
pskh_status calibrate_on_samples(peak_stream *stream, peak_effect *effect, const float *samples,
                                 size_t periods, double evm_db);

/* The default EVM, at which a link needs the least peak power. For a code rate below 1, finding it takes
 * about as long as a calibration. That without a code can be below the lowest. */
double uncoded_evm_db(double bits_per_antenna);
pskh_status find_coded_evm_db(double *evm_db, const pskh_modulator *modulator, const waveform_band *band,
                              bool per_antenna, double code_rate);

#endif
