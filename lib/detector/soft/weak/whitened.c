#include "detector/soft/weak/whitened.h"

#include <math.h>
#include <string.h>

/* No signal is above 1e6, because N0 has a floor. This keeps the costs of other samples finite. */
static const float largest_sample = 1e12F;

void whitened_place(whitened_window *whitened, arena *storage, const sliding_window *window)
{
    const signal_model *model = window->model;
    const uint32_t tx = model->constellation->antennas;
    whitened->stride = window_plane_stride(window);
    whitened->channels = (matrix_planes){.stride = whitened->stride, .rows = window->rx, .columns = tx};
    PLACE_PLANES(storage, whitened->channels.values, window_matrix_size(window), window);
    PLACE_PLANES(storage, whitened->grams, 2 * tx * tx, window);
    PLACE_PLANES(storage, whitened->observations, window->observation_size, window);
    PLACE_PLANES(storage, whitened->residual, window->observation_size, window);
    PLACE_PLANES(storage, whitened->deviations, 1, window);
    PLACE_PLANES(storage, whitened->sent, signal_model_vectors(model) * model_dimensions(model), window);
    PLACE(storage, whitened->arcs, add_terms_scratch(model, whitened->stride));
}

/* Whitens the planes where the burst has observations, and clears the rest of what is loaded. */
static void whiten(const whitened_window *whitened, float *planes, size_t count, symbol_range present)
{
    for (size_t i = 0; i < count; i++)
        kernels()->varying->scale(planes + i * whitened->stride + present.first,
                                  whitened->deviations + present.first, range_length(present),
                                  largest_sample);
    clear_planes(planes, count, whitened->stride, (symbol_range){whitened->loaded.first, present.first});
    clear_planes(planes, count, whitened->stride, (symbol_range){present.end, whitened->loaded.end});
}

void whitened_load(whitened_window *whitened, const soft_window *soft, const linear_part *part,
                   symbol_range symbols)
{
    const sliding_window *window = &soft->detector->window;
    const tap_set *gains = &part->gains;
    const symbol_range loaded = {symbols.first + gains->first - EQUALIZER_REACH,
                                 symbols.end + gains->first + (ptrdiff_t)gains->count + EQUALIZER_REACH};
    const symbol_range present = {position_max(loaded.first, window_first_observation(window)),
                                  position_min(loaded.end, window->end)};
    whitened->loaded = loaded;
    for (ptrdiff_t k = present.first; k < present.end; k++)
        whitened->deviations[k] = sqrtf(soft_inverse_n0(soft)[k]);
    window_matrix_planes(whitened->channels.values + present.first, whitened->stride, window, present);
    whiten(whitened, whitened->channels.values, window_matrix_size(window), present);
    kernels()->varying->planes_from_rows(whitened->observations + present.first, whitened->stride,
                                         window_observation(window, present.first), window->observation_size,
                                         range_length(present), window->observation_size);
    whiten(whitened, whitened->observations, window->observation_size, present);
    const matrix_planes channels = matrices_from(whitened->channels, loaded.first);
    kernels()->varying->grams(whitened->grams + loaded.first, range_length(loaded), &channels);
}

/* out = start − H·sent */
static void subtract_sent(float *out, const float *start, const whitened_window *whitened,
                          const signal_model *model)
{
    const ptrdiff_t first = whitened->loaded.first;
    const matrix_planes channels = matrices_from(whitened->channels, first);
    for (size_t vector = 0; vector < signal_model_vectors(model); vector++) {
        const size_t received = vector * 2 * channels.rows * whitened->stride;
        const size_t sent = vector * 2 * channels.columns * whitened->stride;
        kernels()->varying->subtract_mixed(out + received + first, start + received + first,
                                           whitened->sent + sent + first, range_length(whitened->loaded),
                                           &channels);
    }
}

void whitened_subtract_decisions(const whitened_window *whitened, const sliding_window *window)
{
    const signal_model *model = window->model;
    const size_t dimensions = model_dimensions(model);
    const symbol_range pairs = {position_max(whitened->loaded.first - model->last, window->start),
                                window_pair_end(window)};
    const uint32_t *symbols = window_decisions(window) + pairs.first;
    clear_planes(whitened->sent, signal_model_vectors(model) * dimensions, whitened->stride,
                 (symbol_range){whitened->loaded.first + model->first - model->last,
                                whitened->loaded.end + KERNEL_LANES});
    add_terms(whitened->sent + pairs.first + model->first, whitened->stride, whitened->arcs, model,
              model->first, symbols, range_length(pairs));
    for (size_t d = 0; model->direct_gain != 0 && d < dimensions; d++) {
        const float *plane = model->constellation->planes + d * model->constellation->stride;
        float *direct = whitened->sent + (dimensions + d) * whitened->stride + pairs.first;
        for (size_t k = 0; k < range_length(pairs); k++)
            direct[k] = model->direct_gain * plane[symbols[k]];
    }
    subtract_sent(whitened->residual, whitened->observations, whitened, model);
}

void whitened_subtract_shifts(float *out, const whitened_window *whitened, const sliding_window *window,
                              const linear_part *part, const float *shifts)
{
    const size_t dimensions = model_dimensions(window->model);
    filter_planes(whitened->sent, shifts, dimensions, whitened->stride, &part->response, whitened->loaded);
    if (window->model->direct_gain != 0)
        scale_planes(whitened->sent + dimensions * whitened->stride, shifts, dimensions, whitened->stride,
                     window->model->direct_gain, whitened->loaded, false);
    subtract_sent(out, whitened->residual, whitened, window->model);
}

void whitened_match(float *out, const whitened_window *whitened, const sliding_window *window,
                    const tap_set *gains, const float *in, symbol_range symbols)
{
    const ptrdiff_t first = whitened->loaded.first;
    const matrix_planes channels = matrices_from(whitened->channels, first);
    for (size_t vector = 0; vector < signal_model_vectors(window->model); vector++) {
        kernels()->varying->mix_adjoint(whitened->sent + first,
                                        in + vector * 2 * window->rx * whitened->stride + first,
                                        range_length(whitened->loaded), &channels);
        if (vector == 0)
            filter_planes(out, whitened->sent, model_dimensions(window->model), whitened->stride, gains,
                          symbols);
        else
            scale_planes(out, whitened->sent, model_dimensions(window->model), whitened->stride,
                         window->model->direct_gain, symbols, true);
    }
}

/* Noise alone gives two neighbouring observations a χ² energy, with a mean and a variance of n for n complex
 * values. It passes this limit about once in 50,000. */
residual_excess whitened_excess(const whitened_window *whitened, const sliding_window *window,
                                symbol_range positions)
{
    const float values = (float)window->observation_size;
    const float limit = values + 4 * sqrtf(values) + 6;
    const size_t count = range_length(positions);
    float *restrict energies = whitened->sent;
    memset(energies, 0, count * sizeof *energies);
    for (size_t d = 0; d < window->observation_size; d++) {
        const float *errors = whitened->residual + d * whitened->stride + positions.first;
        for (size_t k = 0; k < count; k++)
            energies[k] += errors[k] * errors[k];
    }
    float largest = 0;
    size_t place = 0;
    for (size_t k = 1; k < count; k++)
        if (energies[k - 1] + energies[k] > largest) {
            largest = energies[k - 1] + energies[k];
            place = k;
        }
    float rest = 0;
    size_t others = 0;
    for (size_t k = 0; largest > limit && k < count; k++)
        if (k + EQUALIZER_REACH < place || k > place + EQUALIZER_REACH) {
            rest += energies[k];
            others++;
        }
    const float level = others > 0 ? 2 * rest / (float)others / values : 1;
    return (residual_excess){largest / limit, largest / limit / fmaxf(level, 1)};
}
