/* Between the modulator's sample rate and the radio's, which need be no multiple of the symbol rate. */
#ifndef PSKH_PACKET_RATE_CHANGE_H
#define PSKH_PACKET_RATE_CHANGE_H

#include "modulator/resampler.h"
#include "receiver/sample_queue.h"

#include <pskh/modulator.h>

/* It keeps the energy of a symbol, and the variance of white noise. */
typedef struct rate_change {
    double step;       /* the inputs for one output */
    resampler *filter; /* or NULL, if the samples need no change */
    size_t width;      /* the floats of an input */
    int64_t lookahead; /* the inputs in the end of a burst's tail, which a synchroniser does not wait for */

    /* Of a radio that is tuned off-centre, in 2^−64 cycles per input; else 0. With it, an output has two
     * rows: one for the stream, and one for its conjugate, since swapping I and Q also mirrors the offset. */
    uint64_t shift;
    float *turns;

    /* Of a stream. Each block counts its time anew, so that no precision is lost however long that is. */
    sample_queue inputs;
    int64_t origin; /* the input at or before the block's first output */
    double fraction;
    float *block;
    size_t given; /* of the block's outputs */
} rate_change;

typedef enum rate_direction {
    TO_THE_RADIO,
    FROM_THE_RADIO
} rate_direction;

/* `samples_per_symbol` is the radio's, or 0. The signal lies `offset` symbol rates above the radio's centre.
 */
pskh_status rate_change_create(rate_change **change, const pskh_modulator *modulator, uint32_t antennas,
                               double samples_per_symbol, double offset, rate_direction direction);

/* A burst by itself: the outputs for so many inputs, and those outputs. */
size_t rate_change_length(const rate_change *self, size_t count);
void rate_change_burst(const rate_change *self, float *out, const float *in, size_t count);

void rate_change_reset(rate_change *self);

/* What a stream's reader asks for. */
typedef struct output_request {
    size_t count;
    bool ends_burst; /* the stream may pause right behind them, so the filter must not wait for all it could
                        use */
    bool ending;     /* the stream goes on with zeros until its last sample is out */
} output_request;

/* Gives some of those outputs, or none if the samples have run out. It counts those that it takes in
 * `*consumed`. */
sample_view rate_change_next(rate_change *self, const float *samples, size_t count, size_t *consumed,
                             output_request request);

/* The outputs by which it is behind its inputs. */
size_t rate_change_lag(const rate_change *self);

#endif
