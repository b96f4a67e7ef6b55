/* What a link knows of an amplifier. */
#ifndef PSKH_AMPLIFIER_AMPLIFIER_H
#define PSKH_AMPLIFIER_AMPLIFIER_H

#include "core/text.h"

#include <pskh/constellation.h>
#include <pskh/peak_reducer.h>

/* pskh_amplifier_process() for finite samples. `out` may be `samples`. */
void amplify(const pskh_amplifier *amplifier, float *out, const float *samples, size_t count);

/* pskh_amplifier_create_behind(), for a reducer that fits the modulator or is NULL. */
pskh_status amplifier_behind(pskh_amplifier **amplifier, const pskh_amplifier *original,
                             const pskh_modulator *modulator, const pskh_peak_reducer *reducer);

typedef struct amplifier_effect {
    double power_gain;                  /* the mean output power over the mean input power */
    double distortion;                  /* the part of that which is uncorrelated with the input */
    float gains[2 * PSKH_MAX_ANTENNAS]; /* linear, a pair for each antenna */
} amplifier_effect;

/* For NULL, that of a wire. */
amplifier_effect amplifier_effect_of(const pskh_amplifier *amplifier);

void amplifier_describe(const pskh_amplifier *amplifier, text_writer *out);

#endif
