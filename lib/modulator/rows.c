#include "modulator/rows.h"

#include "core/memory.h"
#include "kernels/kernels.h"
#include "kernels/sizes.h"

#include <string.h>

INLINE void copy_sized(float *out, size_t out_step, const float *in, size_t in_step, size_t count,
                       size_t dimensions)
{
    for (size_t k = 0; k < count; k++)
        memcpy(out + k * out_step, in + k * in_step, dimensions * sizeof *out);
}

void rows_copy(float *out, size_t out_step, const float *in, size_t in_step, size_t count, size_t dimensions)
{
    WITH_FEW_DIMENSIONS(dimensions, copy_sized, out, out_step, in, in_step, count);
}

INLINE void transpose_sized(float *restrict out, size_t out_step, const float *planes, size_t stride,
                            size_t spacing, size_t count, size_t dimensions)
{
    for (size_t k = 0; k < count; k++)
        for (size_t d = 0; d < dimensions; d++)
            out[k * out_step + d] = planes[d * stride + k * spacing];
}

void rows_from_planes(float *out, size_t out_step, const float *planes, size_t stride, size_t count,
                      size_t dimensions)
{
    if (dimensions == 2 && out_step == 2)
        transpose_sized(out, 2, planes, stride, 1, count, 2);
    else
        WITH_DIMENSIONS(dimensions, transpose_sized, out, out_step, planes, stride, 1, count);
}

void rows_from_spaced_planes(float *rows, const float *planes, size_t stride, size_t spacing, size_t count,
                             size_t dimensions)
{
    WITH_FEW_DIMENSIONS(dimensions, transpose_sized, rows, dimensions, planes, stride, spacing, count);
}

INLINE void gather_sized(float *out, const float *rows, const uint32_t *symbols, size_t count,
                         size_t dimensions)
{
    for (size_t k = 0; k < count; k++)
        memcpy(out + k * dimensions, rows + symbols[k] * dimensions, dimensions * sizeof *out);
}

void rows_of_points(float *out, const pskh_constellation *constellation, const uint32_t *points, size_t count)
{
    WITH_DIMENSIONS(2 * (size_t)constellation->antennas, gather_sized, out, constellation->rows, points,
                    count);
}

INLINE void gather_layer(float *restrict out, const pskh_constellation *constellation, uint32_t index,
                         const uint32_t *symbols, size_t count, size_t dimensions)
{
    const constellation_layer *layer = constellation->layers + index;
    const float *rows = layer->table->rows, scale = (float)layer->scale;
    for (size_t k = 0; k < count; k++, out += 2 * constellation->antennas)
        for (size_t d = 0; d < dimensions; d++)
            out[2 * layer->first_antenna + d] =
                scale * rows[symbols[k * constellation->layer_count + index] * dimensions + d];
}

void rows_of_symbols(float *out, const pskh_constellation *constellation, const uint32_t *symbols,
                     size_t count)
{
    if (constellation->layer_count == 1)
        rows_of_points(out, constellation, symbols, count);
    for (uint32_t l = 0; constellation->layer_count > 1 && l < constellation->layer_count; l++)
        WITH_FEW_DIMENSIONS(2 * (size_t)constellation->layers[l].table->antennas, gather_layer, out,
                            constellation, l, symbols, count);
}

INLINE void turn_sized(float *restrict rows, const float *phasors, size_t stride, size_t count,
                       size_t dimensions)
{
    for (size_t k = 0; k < count; k++, rows += dimensions) {
        const float cosine = phasors[k], sine = phasors[stride + k];
        for (size_t d = 0; d < dimensions; d += 2) {
            const float real = rows[d], imaginary = rows[d + 1];
            rows[d] = real * cosine - imaginary * sine;
            rows[d + 1] = real * sine + imaginary * cosine;
        }
    }
}

void rows_turn(float *rows, float *turns, size_t stride, size_t count, size_t dimensions)
{
    kernels()->spectra->phasors(turns, stride, turns, count);
    WITH_FEW_DIMENSIONS(dimensions, turn_sized, rows, turns, stride, count);
}

INLINE void add_sized(float *restrict rows, const float *addend, size_t count, size_t dimensions)
{
    for (size_t k = 0; k < count; k++)
        for (size_t d = 0; d < dimensions; d++)
            rows[k * dimensions + d] += addend[d];
}

void rows_add(float *rows, const float *addend, size_t count, size_t dimensions)
{
    WITH_FEW_DIMENSIONS(dimensions, add_sized, rows, addend, count);
}

void view_to_planes(float *planes, size_t stride, const sample_view *view, int64_t first, size_t spacing,
                    size_t count)
{
    const int64_t step = (int64_t)spacing, place = first - view->first,
                  available = (int64_t)view->count - place;
    const size_t from = place < 0 ? size_min((size_t)((step - 1 - place) / step), count) : 0;
    const size_t to = available > 0 ? size_min((size_t)((available + step - 1) / step), count) : 0;
    if (from < to)
        kernels()->varying->planes_from_rows(
            planes + from, stride, view->rows + (size_t)(place + (int64_t)from * step) * view->width,
            spacing * view->width, to - from, view->width);
    for (size_t d = 0; d < view->width; d++) {
        memset(planes + d * stride, 0, from * sizeof *planes);
        memset(planes + d * stride + to, 0, (count - to) * sizeof *planes);
    }
}
