/* Moving vectors between layouts. A row has `dimensions` floats; steps count floats. */
#ifndef PSKH_MODULATOR_ROWS_H
#define PSKH_MODULATOR_ROWS_H

#include "constellation/constellation.h"

void rows_copy(float *out, size_t out_step, const float *in, size_t in_step, size_t count, size_t dimensions);
void rows_from_planes(float *out, size_t out_step, const float *planes, size_t stride, size_t count,
                      size_t dimensions);
void rows_from_spaced_planes(float *rows, const float *planes, size_t stride, size_t spacing, size_t count,
                             size_t dimensions);
void rows_to_planes(float *planes, size_t stride, const float *rows, size_t count, size_t dimensions);

/* The points of `symbols`, one after the other. */
void rows_of_symbols(float *out, const pskh_constellation *constellation, const uint32_t *symbols,
                     size_t count);

#endif
