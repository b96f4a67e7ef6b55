/* Finds a quantiser's scale and shaping by trials on a waveform. */
#ifndef PSKH_AMPLIFIER_SWITCHES_TUNING_H
#define PSKH_AMPLIFIER_SWITCHES_TUNING_H

#include "amplifier/drive.h"
#include "amplifier/switches/quantizer.h"

enum {
    FEWEST_TUNING_SYMBOLS = 128
};

typedef struct tuning_signal {
    const float *samples;
    size_t count;
    uint32_t samples_per_symbol;
    double width;   /* of its band, in units of the symbol rate */
    float headroom; /* 1, or the factor by which the values to come may sometimes be larger */
} tuning_signal;

/* The samples that a tuning uses, if there are that many. */
size_t tuning_samples(uint32_t antennas, uint32_t samples_per_symbol);

/* The quantiser has its set, and says whether it should shape. A `unit` of 0 is to be found. The distortion
 * of the effect is that within the band, in a width of the symbol rate. */
pskh_status tune(quantizer *loop, stage_effect *effect, tuning_signal signal);

#endif
