/* NaN and infinite values in a stream: they count as 0, and the call reports them once it is done. */
#ifndef PSKH_KERNELS_FINITE_H
#define PSKH_KERNELS_FINITE_H

#include "kernels/kernels.h"

/* PSKH_ERROR_NOT_FINITE, with a message that names the first such sample, or PSKH_OK. */
pskh_status report_not_finite(const float *samples, size_t count, size_t dimensions);

void zero_not_finite(float *values, size_t count);

#endif
