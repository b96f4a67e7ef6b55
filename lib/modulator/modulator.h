/* What the rest of the library may do with a modulator. */
#ifndef PSKH_MODULATOR_INTERNAL_H
#define PSKH_MODULATOR_INTERNAL_H

#include "core/text.h"
#include "modulator/rows.h"
#include "modulator/scheme.h"

#include <pskh/modulator.h>

/* Copies the scheme, and derives its filters and its model. */
pskh_status modulator_create(pskh_modulator **modulator, const pskh_constellation *constellation,
                             const modulation_scheme *scheme);

const modulation_scheme *modulator_scheme(const pskh_modulator *modulator);

void modulator_describe(const pskh_modulator *modulator, text_writer *out);

/* Of the description's start, which tells the scheme apart from its sampling: "rrc rolloff=0.25". Bursts hold
 * its CRC. */
size_t modulator_name_length(const pskh_modulator *modulator);

/* A clone that is not within a burst. */
pskh_status modulator_clone_idle(pskh_modulator **copy, const pskh_modulator *original);

/* Sends a whole burst of valid symbols, at least one, on such a modulator. `samples` must have room for it.
 */
sample_view modulate_burst(pskh_modulator *modulator, float *samples, const uint32_t *symbols, size_t count);

/* Sends a stretch of the random symbols on which amplifiers and peak reducers are measured. */
void modulate_random(pskh_modulator *modulator, float *samples, size_t first, size_t count);

#endif
