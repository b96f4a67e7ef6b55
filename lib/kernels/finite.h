/* NaN and infinite values in a stream: they count as 0, and the call reports them once it is done. */
#ifndef PSKH_KERNELS_FINITE_H
#define PSKH_KERNELS_FINITE_H

#include "kernels/kernels.h"

#include <float.h>

/* A receiver counts larger values as 0 too, so that sums of their squares still fit a float. */
#define MAX_SAMPLE 1e15F

/* PSKH_ERROR_NOT_FINITE, with a message that names the first such sample, or PSKH_OK. */
pskh_status report_not_finite(const float *samples, size_t count, size_t dimensions);

/* The same for a receiver. */
pskh_status report_unusable(const float *samples, size_t count, size_t dimensions);

/* Sets NaN, and what is above `limit` in magnitude, to 0. Tells whether there was none. */
bool zero_beyond(float *values, size_t count, float limit);

#endif
