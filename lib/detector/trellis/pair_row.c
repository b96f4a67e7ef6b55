#include "detector/trellis/pair_row.h"

#include "core/memory.h"
#include "kernels/kernels.h"

pskh_status row_create(pair_row **created, const signal_model *model)
{
    const pskh_constellation *points = model->constellation;
    TRY(ALLOCATE(*created, 1));
    pair_row *row = *created;
    *row = (pair_row){.model = model, .stride = points->stride, .dimensions = model_dimensions(model)};
    TRY(ALLOCATE_PART(row, from, row->stride));
    TRY(ALLOCATE_PART(row, to, row->stride));
    TRY(ALLOCATE_PART(row, arcs, (2 * row->dimensions + 1) * row->stride));
    TRY(ALLOCATE_PART(row, term, row->dimensions * row->stride));
    /* Past the last point the row repeats itself, which changes no mean and no maximum. */
    for (size_t b = 0; b < points->stride; b++)
        row->to[b] = (uint32_t)b % points->points;
    return PSKH_OK;
}

void row_start(pair_row *row, uint32_t a)
{
    const pskh_constellation *points = row->model->constellation;
    for (size_t b = 0; b < row->stride; b++)
        row->from[b] = a;
    if (model_is_curved(row->model))
        kernels()->arcs->describe(row->arcs, row->stride, row->from, row->to, row->stride, points->rows,
                                  (uint32_t)row->dimensions);
    else
        for (size_t i = 0; i < row->dimensions * row->stride; i++)
            row->arcs[i] = points->planes[i - i % row->stride + row->to[i % row->stride]];
}

void row_weigh(const pair_row *row, int32_t first, int32_t last)
{
    arc_term sum = {0};
    for (int32_t i = first; i <= last; i++)
        for (size_t c = 0; i >= row->model->first && i <= row->model->last && c < ARC_COEFFICIENTS; c++) {
            sum.along[c] += model_term(row->model, i).along[c];
            sum.across[c] += model_term(row->model, i).across[c];
        }
    kernels()->arcs->weigh(row->term, row->stride, row->arcs, row->stride, &sum, false,
                           (uint32_t)row->dimensions);
}

float row_mean(const pair_row *row, size_t dimension)
{
    double sum = 0;
    for (size_t b = 0; b < row->stride; b++)
        sum += row->term[dimension * row->stride + b];
    return (float)(sum / (double)row->stride);
}

void add_overall_mean(float *planes, pair_row *row, int32_t first, int32_t last)
{
    const uint32_t rows = first <= last ? row_count(row->model) : 0;
    float mean[MAX_DIMENSIONS] = {0};
    for (uint32_t a = 0; a < rows; a++) {
        row_start(row, a);
        row_weigh(row, first, last);
        for (size_t d = 0; d < row->dimensions; d++)
            mean[d] += row_mean(row, d) / (float)rows;
    }
    for (size_t i = 0; i < row->dimensions * row->stride; i++)
        planes[i] += mean[i / row->stride];
}

void precursor_means(float *planes, pair_row *row, int32_t newest)
{
    int32_t left_out = newest - 1;
    if (model_is_curved(row->model) && left_out >= row->model->first) {
        for (uint32_t a = 0; a < row->model->constellation->points; a++) {
            row_start(row, a);
            row_weigh(row, left_out, left_out);
            for (size_t d = 0; d < row->dimensions; d++)
                planes[d * row->stride + a] = row_mean(row, d);
        }
        left_out--;
    }
    add_overall_mean(planes, row, row->model->first, left_out);
}
