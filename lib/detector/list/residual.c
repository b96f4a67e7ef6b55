#include "detector/list/residual.h"

#include "kernels/kernels.h"
#include "kernels/sizes.h"
#include "modulator/rows.h"

#include <math.h>
#include <string.h>

enum {
    STRETCH = 8 /* observations */
};

void residual_place(residual_buffers *residual, arena *storage, const sliding_window *window)
{
    const signal_model *model = window->model;
    const size_t positions = window_positions(window);
    PLACE(storage, residual->errors, positions * window->observation_size);
    PLACE(storage, residual->estimates, positions * 2 * window->rx);
    PLACE(storage, residual->signal, positions * signal_model_vectors(model) * model_dimensions(model));
    PLACE(storage, residual->scratch,
          size_max(sum_terms_scratch(model, positions), positions * window->observation_size));
}

/* The first observation that matters to symbol `first`, whether the burst has it or not. */
static ptrdiff_t first_needed(const sliding_window *window, ptrdiff_t first)
{
    return first - position_max(ESTIMATE_REACH, -window->model->first);
}

static ptrdiff_t first_present(const sliding_window *window, ptrdiff_t first)
{
    return position_max(first_needed(window, first), window_first_observation(window));
}

void residual_copy(const residual_buffers *residual, const sliding_window *window, ptrdiff_t first)
{
    const size_t bytes = window->observation_size * sizeof(float);
    const ptrdiff_t needed = first_needed(window, first);
    const ptrdiff_t present = first_present(window, first);
    memset(residual_error(residual, window, needed), 0, (size_t)(present - needed) * bytes);
    memcpy(residual_error(residual, window, present), window_observation(window, present),
           (size_t)(window->end - present) * bytes);
    memset(residual_error(residual, window, window->end), 0, ESTIMATE_REACH * bytes);
}

/* out = H·rows for the positions `first` … `end` − 1, with `vectors` rows at each. */
static void apply_channels(float *out, const float *rows, const sliding_window *window, ptrdiff_t first,
                           ptrdiff_t end, size_t vectors)
{
    const uint32_t tx = window->model->constellation->antennas;
    for (ptrdiff_t k = first, run_end = first; k < end; k = run_end) {
        run_end = window_run_end(window, k, end);
        const size_t row = (size_t)(k - first) * vectors;
        kernels()->signal->mix_rows(out + row * 2 * window->rx, rows + row * 2 * tx,
                                    (size_t)(run_end - k) * vectors,
                                    window_matrix(window, window_channel(window, k)), window->rx, tx);
    }
}

/* Subtracts the terms from `newest` on from the errors at these positions, which the burst has. */
static void subtract_terms(const residual_buffers *residual, const sliding_window *window,
                           symbol_range positions, int32_t newest)
{
    const signal_model *model = window->model;
    const symbol_range pairs = {position_max(positions.first - model->last, window->start),
                                position_min(positions.end - newest, window_pair_end(window))};
    const ptrdiff_t from = position_max(positions.first, pairs.first + newest);
    const ptrdiff_t end = position_min(pairs.end + model->last, positions.end);
    sum_terms(residual->signal, from - pairs.first, (size_t)(end - from), residual->scratch, model, newest,
              window_decisions(window) + pairs.first, range_length(pairs));
    apply_channels(residual->scratch, residual->signal, window, from, end, signal_model_vectors(model));
    scale_values(residual_error(residual, window, from), residual->scratch,
                 (size_t)(end - from) * window->observation_size, -1, true);
}

void residual_subtract(const residual_buffers *residual, const sliding_window *window, ptrdiff_t first,
                       int32_t newest)
{
    residual_copy(residual, window, first);
    subtract_terms(residual, window, (symbol_range){first_present(window, first), window->end}, newest);
}

void residual_update(const residual_buffers *residual, const sliding_window *window, symbol_range changed)
{
    const signal_model *model = window->model;
    const symbol_range positions = {position_max(changed.first + model->first, first_present(window, 0)),
                                    position_min(changed.end + model->last + 1, window->end)};
    memcpy(residual_error(residual, window, positions.first), window_observation(window, positions.first),
           range_length(positions) * window->observation_size * sizeof(float));
    subtract_terms(residual, window, positions, model->first);
}

INLINE float sum_squares(float *restrict energies, const float *errors, size_t count, size_t size)
{
    float total = 0;
    for (size_t k = 0; k < count; k++, errors += size) {
        float energy = 0;
        for (size_t i = 0; i < size; i += 2)
            energy += errors[i] * errors[i] + errors[i + 1] * errors[i + 1];
        energies[k] = energy;
        total += energy;
    }
    return total;
}

float residual_energies(float *energies, const residual_buffers *residual, const sliding_window *window,
                        symbol_range positions)
{
    return WITH_DIMENSIONS(window->observation_size, sum_squares, energies,
                           residual_error(residual, window, positions.first), range_length(positions));
}

residual_levels residual_measure(const residual_buffers *residual, const sliding_window *window,
                                 const float *weights)
{
    /* Before the burst ends, the last symbols lack their later pairs. */
    const size_t count = window->final ? (size_t)window->end : window->block + STRETCH;
    const size_t length = size_min(STRETCH, count);
    const double values = (double)(length * window->observation_size) / 2;
    float *energies = residual->scratch;
    residual_energies(energies, residual, window, (symbol_range){0, (ptrdiff_t)count});
    for (size_t k = 0; weights && k < count; k++)
        energies[k] *= weights[k];
    float quietest = INFINITY, loudest = 0, total = 0;
    for (size_t end = length; end < count + length; end += length) {
        float sum = 0;
        for (size_t k = size_min(end, count) - length; k < size_min(end, count); k++)
            sum += energies[k];
        quietest = sum < quietest ? sum : quietest;
        loudest = sum > loudest ? sum : loudest;
        total += sum;
    }
    const double stretches = ceil((double)count / (double)length);
    return (residual_levels){total / values / stretches, quietest / values, loudest / values, values};
}

/* E. B. Wilson and M. M. Hilferty, "The distribution of chi-square", 1931. */
double noise_quantile(const residual_levels *levels, double deviations)
{
    const double root = 1 - 1 / (9 * levels->values) + deviations / (3 * sqrt(levels->values));
    return root * root * root;
}

void estimate_linearly(const residual_buffers *residual, const sliding_window *window, symbol_range symbols,
                       const wiener_filter *filter, bool accumulate)
{
    const size_t dimensions = 2 * (size_t)window->rx;
    const size_t count = range_length(symbols);
    const float *errors = residual_error(residual, window, symbols.first - ESTIMATE_REACH);
    float *estimates = residual_estimate(residual, window, symbols.first);
    if (window->observation_size == dimensions) {
        kernels()->signal->filter(estimates, errors, count * dimensions, filter->taps, filter->tap_count,
                                  dimensions, accumulate);
        return;
    }
    /* With two vectors in an observation, every other output is an estimate. */
    kernels()->signal->filter(residual->scratch, errors, (2 * count - 1) * dimensions, filter->taps,
                              filter->tap_count, dimensions, false);
    for (size_t k = 0; k < count; k++)
        for (size_t d = 0; d < dimensions; d++)
            estimates[k * dimensions + d] =
                residual->scratch[2 * k * dimensions + d] + (accumulate ? estimates[k * dimensions + d] : 0);
}

void estimate_around_decisions(const residual_buffers *residual, const sliding_window *window,
                               symbol_range symbols, const wiener_filter *filter)
{
    rows_of_points(residual->signal, window->model->constellation, window_decisions(window) + symbols.first,
                   range_length(symbols));
    apply_channels(residual_estimate(residual, window, symbols.first), residual->signal, window,
                   symbols.first, symbols.end, 1);
    estimate_linearly(residual, window, symbols, filter, true);
}
