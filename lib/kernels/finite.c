#include "kernels/finite.h"

#include "core/error.h"

#include <math.h>

/* The place of the first value that is NaN or above the limit, or else `count`. */
static size_t first_beyond(const float *values, size_t count, float limit)
{
    size_t place = kernels()->signal->bounded(values, count, limit) ? count : 0;
    while (place < count && fabsf(values[place]) <= limit)
        place++;
    return place;
}

pskh_status report_not_finite(const float *samples, size_t count, size_t dimensions)
{
    const size_t first = first_beyond(samples, count * dimensions, FLT_MAX);
    if (first == count * dimensions)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_NOT_FINITE, "sample %zu holds %g; values that are not finite counted as 0",
                  first / dimensions, (double)samples[first]);
}

pskh_status report_unusable(const float *samples, size_t count, size_t dimensions)
{
    const size_t first = first_beyond(samples, count * dimensions, MAX_SAMPLE);
    if (first == count * dimensions)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_NOT_FINITE,
                  "sample %zu is NaN or above 1e15 in magnitude; such values counted as 0",
                  first / dimensions);
}

bool zero_beyond(float *values, size_t count, float limit)
{
    const size_t first = first_beyond(values, count, limit);
    for (size_t i = first; i < count; i++)
        values[i] = fabsf(values[i]) <= limit ? values[i] : 0;
    return first == count;
}
