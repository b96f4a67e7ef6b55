#include "detector/terms.h"

#include "core/memory.h"
#include "kernels/kernels.h"
#include "modulator/rows.h"

#include <math.h>
#include <string.h>

int32_t strongest_term(const signal_model *model)
{
    return model_energy(model, -1, -1) >= model_energy(model, 0, 0) && model->first < 0 ? -1 : 0;
}

/* The trellis is centred on the strongest term, and leans to the past, which can be fed back. Without memory,
 * it can use only the pair whose newer symbol is the strongest one. */
static int32_t newest_curved_term(const signal_model *model, uint32_t memory)
{
    const int32_t peak = strongest_term(model);
    if (memory == 0)
        return 0;
    const int32_t centred = peak - (int32_t)(memory - 1) / 2;
    const int32_t latest = model->last + 1 - (int32_t)memory;
    const int32_t newest = centred < latest ? centred : latest;
    return newest > model->first ? newest : model->first;
}

double required_ratio(const pskh_constellation *points)
{
    const double dimensions = 2.0 * points->antennas - (points->on_sphere ? 1 : 0);
    return 8 * pow(points->points, 2 / dimensions);
}

/* With the energy S inside the trellis, and I in the precursors that disturb it, a required ratio Γ leaves
 * room for the noise S/Γ − I. This finds the place with the most room. So a weak precursor is left out, and a
 * strong one is the place to start, as it is for a response of minimum phase. */
static int32_t newest_linear_term(const signal_model *model, uint32_t memory, outer_terms outer)
{
    const double ratio = outer == PAST_FED_BACK ? required_ratio(model->constellation) : 0;
    const int32_t latest = model->last > (int32_t)memory ? 0 : model->last - (int32_t)memory;
    int32_t best = latest;
    double most_room = -INFINITY;
    /* Before −lead, the first step would have no observation. */
    for (int32_t newest = -(int32_t)model->lead; newest <= latest; newest++) {
        const double room = model_energy(model, newest, newest + (int32_t)memory) -
                            ratio * model_energy(model, model->first, newest - 1);
        best = room > most_room ? newest : best;
        most_room = fmax(room, most_room);
    }
    return best;
}

int32_t newest_term_for(const signal_model *model, uint32_t memory, outer_terms outer)
{
    return model_is_curved(model) ? newest_curved_term(model, memory)
                                  : newest_linear_term(model, memory, outer);
}

/* A symbol must meet its strongest terms before its subset hides it. Term −1 is shared by two symbols, so
 * where it is the strongest, the first symbol in a subset still counts towards the trellis that is centred on
 * it. Further ones only keep more survivors. */
int32_t newest_term_with_subsets(const signal_model *model, uint32_t memory, uint32_t whole)
{
    if (!model_is_curved(model))
        return newest_linear_term(model, whole, PAST_FED_BACK);
    if (strongest_term(model) == -1)
        return newest_curved_term(model, memory < whole + 1 ? memory : whole + 1);
    const int32_t newest = newest_curved_term(model, memory);
    return newest < -(int32_t)whole ? -(int32_t)whole : newest;
}

uint32_t linear_memory_needed(const signal_model *model)
{
    const double nearly_all = 0.99 * model_energy(model, model->first, model->last);
    uint32_t memory = 1;
    for (; memory < model_memory(model); memory++) {
        const int32_t newest = newest_linear_term(model, memory, BOTH_ALIKE);
        if (model_energy(model, newest, newest + (int32_t)memory) >= nearly_all)
            break;
    }
    return memory;
}

static size_t sum_stride(const signal_model *model, size_t pairs)
{
    return round_up(pairs, KERNEL_LANES) + round_up(model_term_count(model), KERNEL_LANES);
}

size_t add_terms_scratch(const signal_model *model, size_t pairs)
{
    return arc_path_scratch(model_dimensions(model), pairs, model_term_count(model), KERNEL_LANES);
}

size_t sum_terms_scratch(const signal_model *model, size_t pairs)
{
    return model_dimensions(model) * sum_stride(model, pairs) + add_terms_scratch(model, pairs);
}

/* The points between zeros pass through the taps. */
static void add_linear_terms(float *planes, size_t stride, float *scratch, const signal_model *model,
                             int32_t newest, const uint32_t *symbols, size_t pairs)
{
    const size_t dimensions = model_dimensions(model);
    const size_t reach = (size_t)(model->last - newest);
    const size_t length = round_up(pairs, KERNEL_LANES) + 2 * reach;
    float *reversed = scratch + dimensions * length;
    for (size_t i = 0; i <= reach; i++)
        reversed[i] = model->taps[model_term_count(model) - 1 - i];
    kernels()->varying->planes_of_rows(scratch + reach, length, model->constellation->rows, dimensions,
                                       symbols, pairs, dimensions);
    for (size_t d = 0; d < dimensions; d++) {
        float *points = scratch + d * length;
        memset(points, 0, reach * sizeof *points);
        memset(points + reach + pairs, 0, (length - reach - pairs) * sizeof *points);
        kernels()->signal->filter(planes + d * stride, points, length - reach, reversed, reach + 1, 1, true);
    }
}

void add_terms(float *planes, size_t stride, float *scratch, const signal_model *model, int32_t newest,
               const uint32_t *symbols, size_t pairs)
{
    if (!model_is_curved(model)) {
        add_linear_terms(planes, stride, scratch, model, newest, symbols, pairs);
        return;
    }
    const pskh_constellation *points = model->constellation;
    const arc_path path = {.points = points->rows,
                           .dimensions = 2 * points->antennas,
                           .symbols = symbols,
                           .arcs = pairs,
                           .terms = model->arcs + (newest - model->first),
                           .term_count = (size_t)(model->last - newest) + 1};
    kernels()->arcs->add_terms(planes, stride, scratch, &path);
}

void sum_terms(float *observations, float *scratch, const signal_model *model, int32_t newest,
               const uint32_t *symbols, size_t pairs)
{
    const size_t dimensions = model_dimensions(model);
    const size_t stride = sum_stride(model, pairs);
    float *sums = scratch;
    memset(sums, 0, dimensions * stride * sizeof *sums);
    add_terms(sums, stride, scratch + dimensions * stride, model, newest, symbols, pairs);

    const size_t count = pairs + (size_t)(model->last - newest);
    const size_t size = signal_model_vectors(model) * dimensions;
    rows_from_planes(observations, size, sums, stride, count, dimensions);
    for (size_t row = 0; model->direct_gain != 0 && row < count; row++) {
        const size_t k = row - (size_t)-newest;
        for (size_t d = 0; d < dimensions; d++)
            observations[row * size + dimensions + d] =
                k < pairs ? model->direct_gain * model->constellation->rows[symbols[k] * dimensions + d] : 0;
    }
}
