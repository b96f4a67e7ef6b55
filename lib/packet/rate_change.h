/* Between the modulator's sample rate and the radio's, which need be no multiple of the symbol rate. */
#ifndef PSKH_PACKET_RATE_CHANGE_H
#define PSKH_PACKET_RATE_CHANGE_H

#include "modulator/resampler.h"
#include "receiver/sample_queue.h"

#include <pskh/modulator.h>

/* It keeps the energy of a symbol, and the variance of white noise. */
typedef struct rate_change {
    double step; /* the inputs for one output; with 1, there is no filter */
    resampler *filter;

    /* Of a stream. Each block counts its time anew, so that no precision is lost however long that is. */
    sample_queue inputs;
    int64_t origin; /* the input at or before the next block's first output */
    double fraction;
    float *block;
    size_t given; /* of the block's outputs */
} rate_change;

typedef enum rate_direction {
    TO_THE_RADIO,
    FROM_THE_RADIO
} rate_direction;

/* `samples_per_symbol` is the radio's, or 0. */
pskh_status rate_change_create(rate_change **change, const pskh_modulator *modulator, uint32_t antennas,
                               double samples_per_symbol, rate_direction direction);

/* A burst by itself: the outputs for so many inputs, and those outputs. */
size_t rate_change_length(const rate_change *self, size_t count);
void rate_change_burst(const rate_change *self, float *out, const float *in, size_t count);

void rate_change_reset(rate_change *self);

/* The outputs that are waiting. If there are none, it takes samples for a block, and counts them in
 * `*consumed`. With `ending` the stream goes on with zeros until its last sample is out. The caller adds
 * those that it has used to `given`. */
sample_view rate_change_next(rate_change *self, const float *samples, size_t count, size_t *consumed,
                             bool ending);

#endif
