/* Measured amplifiers at work on a stream. */
#ifndef PSKH_AMPLIFIER_MEASURED_STREAM_H
#define PSKH_AMPLIFIER_MEASURED_STREAM_H

#include "amplifier/measured/curve.h"

typedef struct measured_stream measured_stream;

/* `shared` antennas, 1 or all, have one amplifier. Their power times `scale` is r². */
pskh_status measured_create(measured_stream **stream, const measured_curve *curve, size_t antennas,
                            size_t shared, double scale);

void measured_reset(measured_stream *self);

/* The highest power that an amplifier would get, over the highest measured one. */
double measured_load(const measured_stream *self, const float *samples, size_t count);

/* Beyond the measured range, the gain is that at its end. `out` may be `samples`. */
void measured_amplify(measured_stream *self, float *out, const float *samples, size_t count);

#endif
