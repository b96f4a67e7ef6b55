#include "modulator/model.h"

#include "core/memory.h"
#include "kernels/kernels.h"
#include "modulator/rows.h"

#include <string.h>

pskh_status signal_model_allocate_terms(signal_model *model, bool curved)
{
    const size_t count = model_term_count(model);
    model->taps = model->energies = NULL;
    model->arcs = NULL;
    TRY(ALLOCATE(model->energies, count));
    return curved ? ALLOCATE(model->arcs, count) : ALLOCATE(model->taps, count);
}

static bool values_equal(const float *a, const float *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

bool signal_model_equals(const signal_model *a, const signal_model *b)
{
    if (a->constellation->layer_count != b->constellation->layer_count || a->first != b->first ||
        a->last != b->last || a->lead != b->lead || a->tail != b->tail || a->direct_gain != b->direct_gain ||
        model_is_curved(a) != model_is_curved(b))
        return false;
    for (int32_t i = a->first; i <= a->last; i++) {
        const arc_term term_a = model_term(a, i);
        const arc_term term_b = model_term(b, i);
        if (!values_equal(term_a.along, term_b.along, ARC_COEFFICIENTS) ||
            !values_equal(term_a.across, term_b.across, ARC_COEFFICIENTS))
            return false;
    }
    for (uint32_t l = 0; l < a->constellation->layer_count; l++) {
        const pskh_constellation *one = a->constellation->layers[l].table,
                                 *other = b->constellation->layers[l].table;
        if (one->points != other->points || one->antennas != other->antennas ||
            !values_equal(one->rows, other->rows, 2 * (size_t)one->points * one->antennas))
            return false;
    }
    return true;
}

arc_term model_term(const signal_model *model, int32_t index)
{
    if (model_is_curved(model))
        return model->arcs[index - model->first];
    return (arc_term){.along = {model->taps[index - model->first]}};
}

double model_energy(const signal_model *model, int32_t first, int32_t last)
{
    double energy = 0;
    for (int32_t i = first > model->first ? first : model->first; i <= last && i <= model->last; i++)
        energy += model->energies[i - model->first];
    return energy;
}

static size_t sum_stride(const signal_model *model, size_t pairs)
{
    return round_up(pairs, KERNEL_LANES) + round_up(model_term_count(model), KERNEL_LANES);
}

size_t add_terms_scratch(const signal_model *model, size_t pairs)
{
    return (2 * model_dimensions(model) + 1) * (pairs + 2 * model_term_count(model) + KERNEL_LANES);
}

size_t sum_terms_scratch(const signal_model *model, size_t pairs)
{
    return model_dimensions(model) * sum_stride(model, pairs) + add_terms_scratch(model, pairs);
}

size_t sum_symbol_terms_scratch(const signal_model *model, size_t pairs)
{
    return sum_terms_scratch(model, pairs) + 1 + round_up(pairs, KERNEL_LANES);
}

/* The taps from `newest` on, in the order in which a filter meets the symbols. Gives how many they are. */
static size_t reverse_taps(float *reversed, const signal_model *model, int32_t newest)
{
    for (int32_t i = model->last; i >= newest; i--)
        *reversed++ = model->taps[i - model->first];
    return (size_t)(model->last - newest) + 1;
}

/* Keeps only `kept` values of each plane, from `first` on. */
static void pad_with_zeros(float *planes, size_t count, size_t stride, size_t first, size_t kept)
{
    for (; count > 0; count--, planes += stride) {
        memset(planes, 0, first * sizeof *planes);
        memset(planes + first + kept, 0, (stride - first - kept) * sizeof *planes);
    }
}

/* The points or the arcs pass through the terms, as planes with zeros on both sides. */
void add_terms(float *planes, size_t stride, float *scratch, const signal_model *model, int32_t newest,
               const uint32_t *symbols, size_t pairs)
{
    const float *rows = model->constellation->rows;
    const uint32_t dimensions = (uint32_t)model_dimensions(model);
    const size_t reach = (size_t)(model->last - newest);
    const size_t length = pairs + 2 * reach + KERNEL_LANES;
    if (model_is_curved(model)) {
        kernels()->arcs->describe(scratch + reach, length, symbols - 1, symbols, pairs, rows, dimensions);
        pad_with_zeros(scratch, 2 * dimensions + 1, length, reach, pairs);
        kernels()->arcs->convolve(planes, stride, scratch + reach, length, pairs + reach,
                                  model->arcs + (newest - model->first), reach + 1, dimensions);
        return;
    }
    kernels()->varying->planes_of_rows(scratch + reach, length, rows, dimensions, symbols, pairs, dimensions);
    pad_with_zeros(scratch, dimensions, length, reach, pairs);
    float *reversed = scratch + dimensions * length;
    const size_t taps = reverse_taps(reversed, model, newest);
    for (size_t d = 0; d < dimensions; d++)
        kernels()->signal->filter(planes + d * stride, scratch + d * length,
                                  round_up(pairs, KERNEL_LANES) + reach, reversed, taps, 1, true);
}

/* The scratch of a linear model has its taps, and then the vectors between two margins. */
static float *linear_input(float *scratch, const signal_model *model, int32_t newest)
{
    return scratch + 1 + (size_t)(model->last - newest) * (1 + model_dimensions(model));
}

static void filter_input(float *observations, ptrdiff_t from, size_t count, float *scratch,
                         const signal_model *model, int32_t newest, size_t pairs)
{
    const size_t dimensions = model_dimensions(model);
    const size_t taps = reverse_taps(scratch, model, newest), margin = (taps - 1) * dimensions;
    float *points = linear_input(scratch, model, newest);
    memset(points - margin, 0, margin * sizeof *points);
    memset(points + pairs * dimensions, 0, margin * sizeof *points);
    kernels()->signal->filter(observations, points + (from - model->last) * (ptrdiff_t)dimensions,
                              count * dimensions, scratch, taps, dimensions, false);
}

void sum_terms(float *observations, ptrdiff_t from, size_t count, float *scratch, const signal_model *model,
               int32_t newest, const uint32_t *symbols, size_t pairs)
{
    const size_t dimensions = model_dimensions(model);
    if (!model_is_curved(model)) {
        rows_of_points(linear_input(scratch, model, newest), model->constellation, symbols, pairs);
        filter_input(observations, from, count, scratch, model, newest, pairs);
        return;
    }
    const size_t stride = sum_stride(model, pairs);
    float *sums = scratch;
    memset(sums, 0, dimensions * stride * sizeof *sums);
    add_terms(sums, stride, scratch + dimensions * stride, model, newest, symbols, pairs);

    const size_t size = signal_model_vectors(model) * dimensions;
    rows_from_planes(observations, size, sums + (from - newest), stride, count, dimensions);
    if (model->direct_gain == 0)
        return;
    float *restrict direct = observations + dimensions;
    const float gain = model->direct_gain;
    for (ptrdiff_t k = from; k < from + (ptrdiff_t)count; k++, direct += size) {
        if (k < 0 || k >= (ptrdiff_t)pairs)
            memset(direct, 0, dimensions * sizeof *direct);
        else
            for (size_t d = 0; d < dimensions; d++)
                direct[d] = gain * model->constellation->rows[symbols[k] * dimensions + d];
    }
}

void sum_symbol_terms(float *observations, ptrdiff_t from, size_t count, float *scratch,
                      const signal_model *model, const uint32_t *symbols, size_t pairs)
{
    const pskh_constellation *constellation = model->constellation;
    if (!model_is_curved(model)) {
        rows_of_symbols(linear_input(scratch, model, model->first), constellation, symbols, pairs);
        filter_input(observations, from, count, scratch, model, model->first, pairs);
        return;
    }
    if (constellation->layer_count > 1) {
        uint32_t *points = (uint32_t *)(scratch + sum_terms_scratch(model, pairs));
        memset(points + 1 + pairs, 0, (round_up(pairs, KERNEL_LANES) - pairs) * sizeof *points);
        symbols_to_points(points, constellation, symbols - constellation->layer_count, 1 + pairs);
        symbols = points + 1;
    }
    sum_terms(observations, from, count, scratch, model, model->first, symbols, pairs);
}
