/* What the stages share that take samples. */
#ifndef PSKH_CORE_SAMPLES_H
#define PSKH_CORE_SAMPLES_H

#include "core/error.h"
#include "core/matrix.h"

/* A lower power counts as silence, since the factor that scales it up to 1 nears the largest float. */
#define LEAST_POWER 1e-60

/* Also makes sure that the samples' size in bytes fits a size_t, for any number of antennas. */
static inline pskh_status check_samples(const float *samples, size_t count, size_t capacity)
{
    REQUIRE_BUFFER(samples, count);
    TRY(check_capacity(capacity, count, "samples"));
    return check_integer("count", count, 0, SIZE_MAX / (2 * sizeof(float) * MAX_SIDE));
}

#endif
