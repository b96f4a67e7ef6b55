/* The loop of a load modulator. quantizer.c has its equations. */
#ifndef PSKH_AMPLIFIER_SWITCHES_QUANTIZER_H
#define PSKH_AMPLIFIER_SWITCHES_QUANTIZER_H

#include "amplifier/switches/value_set.h"

#include <pskh/constellation.h>

#include <stdbool.h>

enum {
    SHAPING_TAPS = 8 /* twice as many would clear the band by 0.5 to 2 dB more */
};

/* It works in the set's own units: the caller's, or the steps of a grid. */
typedef struct quantizer {
    const value_set *set; /* or NULL for a grid */
    float extent;         /* of the set, or the grid's outermost level */
    float least_norm;     /* that a sample can have, with room for rounding */
    size_t dimensions;
    float unit; /* in those of the signal */

    bool shapes;
    float taps[SHAPING_TAPS]; /* h₁, h₂, … */
    float largest_error;      /* that is fed back */
    float margin;             /* of the output's norm over the input's peak */
    float largest_pull;       /* towards 0, that is fed back */

    struct {
        float peak; /* of the input's norm, so far */
        size_t newest;
        float errors[2 * SHAPING_TAPS][2 * PSKH_MAX_ANTENNAS]; /* a ring that is stored twice */
    } stream;
} quantizer;

void quantizer_reset(quantizer *self);

/* Values that are not finite count as 0. `out` may be `samples`. */
void quantize(quantizer *self, float *out, const float *samples, size_t count);

/* The taps for a band of this share of the sample rate, where error elsewhere counts with `outer_weight`. */
void design_shaping(float *taps, double share, double outer_weight);

#endif
