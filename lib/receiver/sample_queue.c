#include "receiver/sample_queue.h"

#include "core/memory.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

/* Sums of the squares of such values still fit a float. */
static const float largest_value = 1e15F;

pskh_status report_unusable(const float *samples, size_t count, size_t width)
{
    if (kernels()->signal->bounded(samples, count * width, largest_value))
        return PSKH_OK;
    size_t first = 0;
    while (fabsf(samples[first]) <= largest_value)
        first++;
    return REFUSE(PSKH_ERROR_NOT_FINITE,
                  "sample %zu is NaN or above 1e15 in magnitude; such values counted as 0", first / width);
}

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
    if (!kernels()->signal->bounded(rows, count * width, largest_value))
        for (size_t i = 0; i < count * width; i++)
            rows[i] = fabsf(rows[i]) <= largest_value ? rows[i] : 0;
    queue->count += count;
    return count;
}
