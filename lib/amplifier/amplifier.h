/* What a simulation knows of an amplifier. */
#ifndef PSKH_AMPLIFIER_AMPLIFIER_H
#define PSKH_AMPLIFIER_AMPLIFIER_H

#include "core/text.h"

#include <pskh/peak_reducer.h>

/* pskh_amplifier_process() in place, for finite samples. */
void amplify(const pskh_amplifier *amplifier, float *samples, size_t count);

/* pskh_amplifier_create_behind(), for a reducer that fits the modulator or is NULL. */
pskh_status amplifier_behind(pskh_amplifier **amplifier, const pskh_amplifier *original,
                             const pskh_modulator *modulator, const pskh_peak_reducer *reducer);

/* The mean output power over the mean input power. */
double amplifier_power_gain(const pskh_amplifier *amplifier);

/* The part of that which is uncorrelated with the input. */
double amplifier_distortion(const pskh_amplifier *amplifier);

/* What pskh_amplifier_gains() copies: a pair of floats for each antenna. */
const float *amplifier_linear_gains(const pskh_amplifier *amplifier);

void amplifier_describe(const pskh_amplifier *amplifier, text_writer *out);

#endif
