/* The part of an endless stream of samples that a stage still needs. */
#ifndef PSKH_RECEIVER_SAMPLE_QUEUE_H
#define PSKH_RECEIVER_SAMPLE_QUEUE_H

#include "kernels/finite.h"
#include "modulator/rows.h"

typedef struct sample_queue {
    float *rows; /* its owner's */
    size_t capacity;
    size_t width;  /* the floats of a sample */
    int64_t first; /* the number of the sample in the first row */
    size_t count;
} sample_queue;

/* Appends as many samples as fit, up to the number `end`, with 0 for values beyond MAX_SAMPLE. It drops those
 * before `oldest` if it needs their room. Gives how many it took. */
size_t queue_append(sample_queue *queue, const float *samples, size_t count, int64_t oldest, int64_t end);

static inline int64_t queue_end(const sample_queue *queue)
{
    return queue->first + (int64_t)queue->count;
}

static inline sample_view queue_view(const sample_queue *queue)
{
    return (sample_view){queue->rows, queue->first, queue->count, queue->width};
}

#endif
