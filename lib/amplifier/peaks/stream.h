/* Cuts a stream into overlapping blocks on the reducer's grid, and joins their results at the stream's own
 * rate. The blocks lie at fixed places in a burst, so chunks cannot change a result. */
#ifndef PSKH_AMPLIFIER_PEAKS_STREAM_H
#define PSKH_AMPLIFIER_PEAKS_STREAM_H

#include "amplifier/peaks/block.h"
#include "modulator/bank.h"

typedef struct peak_stream {
    peak_block block;
    filter_bank *to_grid;
    filter_bank *from_grid;
    float largest; /* input value, beyond which powers could overflow */

    float *period; /* the output's last, of which the burst may have only a part */
    float *rows;   /* [BANK_BLOCK][grid][dimensions] */
    float *tail;   /* planes: the overlap of the block before */

    uint64_t taken;   /* samples of this burst */
    uint64_t written; /* likewise */
    size_t filled;    /* periods of the block */
} peak_stream;

/* `energy` is the input's mean for each symbol. */
pskh_status stream_create(peak_stream **stream, const waveform_band *band, bool per_antenna, double energy,
                          double evm_db);
void stream_reset(peak_stream *stream);

/* The samples by which the output lags at most. */
size_t stream_delay(const peak_stream *stream);

/* The samples that `count` more bring out, and those that a flush would. */
size_t stream_ready(const peak_stream *stream, size_t count);
size_t stream_held(const peak_stream *stream);

/* Values that are not finite count as 0. Gives the end of what it wrote. */
float *stream_process(peak_stream *stream, const float *samples, size_t count, float *out);
void stream_flush(peak_stream *stream, float *out);

#endif
