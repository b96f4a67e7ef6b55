/* What passes from a transmitter to a receiver. A frame is a burst of data, behind a burst of pilots if the
 * link has an estimator, and each burst passes in chunks. */
#ifndef PSKH_LINK_SIGNAL_H
#define PSKH_LINK_SIGNAL_H

#include "core/memory.h"

#include <pskh/demodulator.h>

/* It points into the stage that gave it, and is valid until that stage is called again. */
typedef struct signal_chunk {
    const float *vectors; /* [count][antenna] pairs */
    size_t count;
    bool pilots; /* whether its burst is of pilots */
    bool first;  /* of its burst */
    bool last;   /* of its burst: every stage then gives what it has held back */
} signal_chunk;

/* What holds for all chunks of a signal. */
typedef struct signal_format {
    bool waveform;   /* whether the vectors are samples, rather than those of observations */
    uint32_t period; /* vectors for each symbol */
    int64_t origin;  /* the vector of a burst at which the period of its first symbol begins */
    size_t capacity; /* the most vectors in a chunk */
} signal_format;

/* A stage's output. Its rows are samples, or observations of so many vectors. */
typedef struct signal_buffer {
    float *values;
    size_t capacity; /* in rows */
    uint32_t vectors;
    size_t width; /* the floats of a row */
} signal_buffer;

/* For a buffer that lies within `owner`. */
pskh_status buffer_create(void *owner, signal_buffer *buffer, const signal_format *format, uint32_t antennas);

/* Runs a streaming handle, a pskh_KIND, on a chunk's `input`. The chunk becomes its output. */
#define RUN_STAGE(kind, handle, input, chunk, buffer)                                                        \
    do {                                                                                                     \
        size_t head = 0, tail = 0;                                                                           \
        TRY(pskh_##kind##_process(handle, input, (chunk)->count, (buffer).values, (buffer).capacity,         \
                                  &head));                                                                   \
        if ((chunk)->last)                                                                                   \
            TRY(pskh_##kind##_flush(handle, (buffer).values + head * (buffer).width,                         \
                                    (buffer).capacity - head, &tail));                                       \
        (chunk)->vectors = (buffer).values;                                                                  \
        (chunk)->count = (head + tail) * (buffer).vectors;                                                   \
    } while (0)

/* The format of a modulator's waveform or of its observations, in chunks of so many symbols. */
signal_format waveform_format(const pskh_modulator *modulator, size_t symbols);
signal_format observation_format(const pskh_modulator *modulator, size_t symbols);

/* The symbols of a chunk that stays in the cache. */
size_t chunk_symbols(size_t period, size_t antennas);

/* The demodulator as a stage. It turns a waveform's format and its chunks into those of the observations. */
typedef struct receive_filter {
    pskh_demodulator *demodulator;
    signal_buffer observations;
} receive_filter;

pskh_status receive_filter_create(receive_filter **filter, const pskh_modulator *modulator, uint32_t antennas,
                                  signal_format *format);
pskh_status receive_filter_process(receive_filter *filter, signal_chunk *chunk);

#endif
