/* The signal on which a stage of the transmitter is measured, and what the stage does to it.
 *
 * To a receiver, the output y for the input x is g·x plus distortion that is uncorrelated with x. That is the
 * Bussgang decomposition, with the linear gain g = E[y·x*]/E|x|². It depends on the waveform. */
#ifndef PSKH_AMPLIFIER_DRIVE_H
#define PSKH_AMPLIFIER_DRIVE_H

#include "core/matrix.h"

#include <pskh/peak_reducer.h>

typedef struct stage_effect {
    double power_gain;                  /* the mean output power over the mean input power */
    double distortion;                  /* the part of that which a receiver counts as noise */
    float gains[2 * PSKH_MAX_ANTENNAS]; /* linear, a pair for each antenna */
} stage_effect;

stage_effect effect_of_wire(void);

/* For the public functions that give the gains. */
pskh_status copy_gains(float *gains, size_t capacity, const stage_effect *effect, uint32_t antennas);

typedef struct gain_sums {
    double input[MAX_SIDE];               /* Σ |x|² */
    double complex correlation[MAX_SIDE]; /* Σ y·x* */
    double output;                        /* Σ |y|², over all antennas */
} gain_sums;

void add_to_gain_sums(gain_sums *sums, const float *inputs, const float *outputs, size_t count,
                      size_t antennas);

/* All of the distortion counts, whatever its frequency. */
stage_effect effect_of_sums(const gain_sums *sums, size_t antennas);

/* It may change the samples. */
typedef void drive_sink(void *context, float *samples, size_t count);

/* Gives the sink the waveform of about so many random symbols, once the pulse filter has filled and its ramp
 * has left the reducer, which may be NULL. A reducer gives whole blocks, so it can be one of those short. */
pskh_status drive(const pskh_modulator *modulator, const pskh_peak_reducer *reducer, size_t symbols,
                  drive_sink *take, void *context);

/* Checks the caller's typical stretch, and gives its mean sum power. */
pskh_status check_stretch(const float *samples, size_t count, uint32_t antennas, double *power);

#endif
