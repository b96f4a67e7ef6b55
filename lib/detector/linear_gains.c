#include "detector/linear_gains.h"

enum {
    TRAINING_SYMBOLS = 4096
};

/* Symbols are independent, so each tap is a regression of its own, here over a fixed random burst. */
static void regress(tap_set *taps, const signal_model *model, const uint32_t *symbols, float *term,
                    float *arcs)
{
    const pskh_constellation *points = model->constellation;
    const size_t dimensions = model_dimensions(model);
    kernels()->arcs->describe(arcs, TRAINING_SYMBOLS, symbols, symbols + 1, TRAINING_SYMBOLS, points->rows,
                              (uint32_t)dimensions);
    for (size_t i = 0; i < model_term_count(model); i++) {
        kernels()->arcs->weigh(term, TRAINING_SYMBOLS, arcs, TRAINING_SYMBOLS, model->arcs + i, false,
                               (uint32_t)dimensions);
        for (size_t older = 0; older < 2; older++) {
            double product = 0;
            double energy = 0;
            for (size_t d = 0; d < dimensions; d++) {
                const float *plane = points->planes + d * points->stride;
                double mean = 0;
                for (size_t p = 0; p < points->points; p++)
                    mean += (double)plane[p] / points->points;
                for (size_t k = 0; k < TRAINING_SYMBOLS; k++) {
                    const double x = plane[symbols[k + 1 - older]] - mean;
                    product += x * term[d * TRAINING_SYMBOLS + k];
                    energy += x * x;
                }
            }
            taps->values[i + older] += (float)(product / energy);
        }
    }
}

pskh_status linear_gains(tap_set *taps, const signal_model *model)
{
    *taps = (tap_set){.first = model->first, .count = model_memory(model) + 1};
    if (!model_is_curved(model)) {
        for (size_t i = 0; i < taps->count; i++)
            taps->values[i] = model->taps[i];
        return PSKH_OK;
    }
    const size_t term_size = model_dimensions(model) * TRAINING_SYMBOLS;
    uint32_t symbols[TRAINING_SYMBOLS + 1];
    const random_stream stream = random_open(0, RANDOM_SYMBOLS, 0);
    kernels()->random->words(symbols, TRAINING_SYMBOLS + 1, model->constellation->bits, &stream, 0);
    SCOPED float *planes = NULL;
    TRY(ALLOCATE(planes, 3 * term_size + TRAINING_SYMBOLS));
    regress(taps, model, symbols, planes, planes + term_size);
    return PSKH_OK;
}

double tap_at(const tap_set *taps, int32_t index)
{
    return index >= taps->first && index < taps->first + (int32_t)taps->count
               ? taps->values[index - taps->first]
               : 0;
}

void filter_planes(float *out, const float *in, size_t planes, size_t stride, const tap_set *taps,
                   symbol_range positions)
{
    for (size_t i = 0; i < planes; i++)
        kernels()->signal->filter(
            out + i * stride + positions.first, in + i * stride + positions.first + taps->first,
            round_up(range_length(positions), KERNEL_LANES), taps->values, taps->count, 1, false);
}

void scale_planes(float *out, const float *in, size_t planes, size_t stride, float gain,
                  symbol_range positions, bool accumulate)
{
    for (size_t i = 0; i < planes; i++)
        scale_values(out + i * stride + positions.first, in + i * stride + positions.first,
                     round_up(range_length(positions), KERNEL_LANES), gain, accumulate);
}
