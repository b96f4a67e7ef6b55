/* The amplifier's handle, and what a link needs of it. */
#ifndef PSKH_AMPLIFIER_AMPLIFIER_H
#define PSKH_AMPLIFIER_AMPLIFIER_H

#include "amplifier/drive.h"
#include "amplifier/measured/fit.h"
#include "amplifier/measured/stream.h"

#include <pskh/load_modulator.h>

/* All that the caller chooses. */
typedef struct amplifier_settings {
    pskh_curve curve;
    pskh_arrangement arrangement;
    double input_backoff_db;
    double smoothness;
    double phase_alpha;
    double phase_beta;
    const measured_curve *measured; /* in place of the curve; or NULL */
    fit_report fit;
} amplifier_settings;

struct pskh_amplifier {
    amplifier_settings settings;
    uint64_t modulator; /* its modulator_identity(), or 0 if it was made from samples */
    uint64_t stages;    /* tells apart what its gains were measured behind; 0 while they are not */
    uint32_t antennas;
    double input_scale; /* turns the power that one amplifier carries into r² */
    stage_effect effect;
    measured_stream *stream; /* or NULL */
};

/* pskh_amplifier_process() for finite samples. `out` may be `samples`. */
pskh_status amplify(const pskh_amplifier *amplifier, float *out, const float *samples, size_t count);

/* Its two steps. A load is what measured_load() gives. */
pskh_status check_load(const pskh_amplifier *amplifier, double load);
void amplify_unchecked(const pskh_amplifier *amplifier, float *out, const float *samples, size_t count);

/* The largest output power of one amplifier, at the scale of the samples. */
double saturation_power(const pskh_amplifier *amplifier);

/* An amplifier that serves only as an original for amplifier_behind(). */
pskh_status amplifier_plan(pskh_amplifier **amplifier, const amplifier_settings *settings,
                           const pskh_modulator *modulator);

/* A copy at the start of a burst, for a waveform behind stages that fit the modulator or are NULL. */
pskh_status amplifier_behind(pskh_amplifier **amplifier, const pskh_amplifier *original,
                             const pskh_modulator *modulator, const pskh_peak_reducer *reducer,
                             const pskh_load_modulator *load_modulator);

void amplifier_describe(const pskh_amplifier *amplifier, text_writer *out);

/* Reads that, as amplifier_plan() would give it. */
pskh_status amplifier_read(pskh_amplifier **amplifier, scanner *in, const pskh_modulator *modulator);

#endif
