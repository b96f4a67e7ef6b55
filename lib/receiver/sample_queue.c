#include "receiver/sample_queue.h"

#include "core/memory.h"

#include <string.h>

size_t queue_append(sample_queue *queue, const float *samples, size_t count, int64_t oldest, int64_t end)
{
    const size_t width = queue->width;
    count = end > queue_end(queue) ? size_min(count, (size_t)(end - queue_end(queue))) : 0;
    if (count == 0)
        return 0;
    if (queue->count + count > queue->capacity && oldest > queue->first) {
        const size_t dropped = size_min((size_t)(oldest - queue->first), queue->count);
        queue->first += (int64_t)dropped;
        queue->count -= dropped;
        memmove(queue->rows, queue->rows + dropped * width, queue->count * width * sizeof *samples);
    }
    count = size_min(count, queue->capacity - queue->count);
    float *rows = memcpy(queue->rows + queue->count * width, samples, count * width * sizeof *samples);
    zero_beyond(rows, count * width, MAX_SAMPLE);
    queue->count += count;
    return count;
}
