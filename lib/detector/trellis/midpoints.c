#include "detector/trellis/midpoints.h"

#include <math.h>

bool model_sends_midpoints(const signal_model *model)
{
    if (!model_is_curved(model) || model_term_count(model) != 1)
        return false;
    for (size_t c = 0; c < ARC_COEFFICIENTS; c++)
        if (model->arcs[0].across[c] != 0 || (c > 0 && model->arcs[0].along[c] != 0))
            return false;
    return true;
}

/* ‖a + b‖, or 0 for opposite points. */
static float sum_length(const float *a, const float *b, size_t dimensions)
{
    float square = 0;
    bool opposite = true;
    for (size_t d = 0; d < dimensions; d++) {
        const float sum = a[d] + b[d];
        square += sum * sum;
        opposite = opposite && fabsf(sum) < OPPOSITE_THRESHOLD;
    }
    return opposite ? 0 : sqrtf(square);
}

void midpoint_tables_fill(midpoint_tables *tables, const signal_model *model)
{
    const pskh_constellation *points = model->constellation;
    const size_t dimensions = model_dimensions(model);
    tables->gain = model->arcs[0].along[0];
    for (uint32_t a = 0; a < points->points; a++)
        for (uint32_t b = 0; b < points->points; b++) {
            const float length =
                sum_length(points->rows + a * dimensions, points->rows + b * dimensions, dimensions);
            if (length > 0)
                tables->weights[a * points->stride + b] = tables->gain / length;
            else
                tables->opposites[tables->opposite_count++] = (point_pair){a, b};
        }
}
