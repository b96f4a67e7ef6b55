/* Moving vectors between layouts. A row has `dimensions` floats; steps count floats. */
#ifndef PSKH_MODULATOR_ROWS_H
#define PSKH_MODULATOR_ROWS_H

#include "constellation/symbols.h"

void rows_copy(float *out, size_t out_step, const float *in, size_t in_step, size_t count, size_t dimensions);
void rows_from_planes(float *out, size_t out_step, const float *planes, size_t stride, size_t count,
                      size_t dimensions);
void rows_from_spaced_planes(float *rows, const float *planes, size_t stride, size_t spacing, size_t count,
                             size_t dimensions);

/* Multiplies each row of pairs by e^(2πj·turns[k]). `turns` is overwritten, and so is a plane behind it. */
void rows_turn(float *rows, float *turns, size_t stride, size_t count, size_t dimensions);

/* Adds one row to all. */
void rows_add(float *rows, const float *addend, size_t count, size_t dimensions);

/* The samples first … first + count − 1 of a waveform, which is zero elsewhere. */
typedef struct sample_view {
    const float *rows;
    int64_t first;
    size_t count;
    size_t width; /* the floats of a sample */
} sample_view;

/* Planes of `count` samples: first, first + spacing, … It may write up to KERNEL_LANES values more. */
void view_to_planes(float *planes, size_t stride, const sample_view *view, int64_t first, size_t spacing,
                    size_t count);

/* The vectors of a table's points, or of symbols, one after the other. */
void rows_of_points(float *out, const pskh_constellation *constellation, const uint32_t *points,
                    size_t count);
void rows_of_symbols(float *out, const pskh_constellation *constellation, const uint32_t *symbols,
                     size_t count);

#endif
