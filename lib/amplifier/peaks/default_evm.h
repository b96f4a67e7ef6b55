/* The EVM at which a link needs the least peak power. */
#ifndef PSKH_AMPLIFIER_PEAKS_DEFAULT_EVM_H
#define PSKH_AMPLIFIER_PEAKS_DEFAULT_EVM_H

#include "amplifier/peaks/band.h"

#include <pskh/modulator.h>

enum {
    LOWEST_EVM_DB = -60,
    HIGHEST_EVM_DB = -6,
};

double uncoded_evm_db(double bits_per_antenna);

/* For a code rate below 1. It takes about as long as a calibration. */
pskh_status find_coded_evm_db(double *evm_db, const pskh_modulator *modulator, const waveform_band *band,
                              bool per_antenna, double code_rate);

#endif
