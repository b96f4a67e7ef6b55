/* What links and amplifiers know of a load modulator. */
#ifndef PSKH_AMPLIFIER_SWITCHES_LOAD_MODULATOR_H
#define PSKH_AMPLIFIER_SWITCHES_LOAD_MODULATOR_H

#include "amplifier/drive.h"
#include "core/scanner.h"

#include <pskh/load_modulator.h>

/* pskh_load_modulator_process() in place. */
void load_modulate(pskh_load_modulator *stage, float *samples, size_t count);

/* A copy at the start of a burst, tuned behind a reducer that fits the modulator or is NULL. */
pskh_status load_modulator_behind(pskh_load_modulator **copy, const pskh_load_modulator *original,
                                  const pskh_modulator *modulator, const pskh_peak_reducer *reducer);

/* For NULL, that of a wire. Its distortion is what one vector of an observation has. */
stage_effect load_modulator_effect(const pskh_load_modulator *stage);

/* Tells apart the settings of load modulators. It is 0 for NULL. */
uint64_t load_modulator_identity(const pskh_load_modulator *stage);

void load_modulator_describe(const pskh_load_modulator *stage, text_writer *out);

/* Reads what that wrote. The result serves only as an original for load_modulator_behind(). */
pskh_status load_modulator_read(pskh_load_modulator **stage, scanner *in, const pskh_modulator *modulator);

#endif
