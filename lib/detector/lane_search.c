#include "detector/lane_search.h"

enum {
    SWEEPS = 3 /* a fourth gains nothing, and two have a twentieth more errors */
};

lane_terms lane_terms_of(const signal_model *model, const tap_set *gains, int32_t newest, uint32_t memory)
{
    lane_terms terms = {.memory = memory, .newest = newest};
    for (int32_t i = newest - 1; i <= newest + (int32_t)memory; i++)
        if (i >= model->first && i <= model->last)
            terms.terms[i - newest + 1] = model_term(model, i);
    terms.outer_gains = (tap_set){.first = -OUTER_REACH, .count = 2 * OUTER_REACH + 1};
    terms.outer_energy = model->direct_gain * model->direct_gain;
    for (int32_t i = -OUTER_REACH; i <= OUTER_REACH; i++) {
        const float gain = i < newest || i > newest + (int32_t)memory ? (float)tap_at(gains, i) : 0;
        terms.outer_gains.values[OUTER_REACH + i] = gain;
        terms.outer_energy += gain * gain;
    }
    return terms;
}

void lane_search_place(lane_search *search, arena *storage, const sliding_window *window,
                       const lane_terms *terms, uint32_t candidates)
{
    const size_t states = lane_trellis_states(candidates, terms->memory);
    *search = (lane_search){.terms = terms, .candidates = candidates, .stride = window_plane_stride(window)};
    PLACE_PLANES(storage, search->points, candidates * model_dimensions(window->model), window);
    PLACE_PLANES(storage, search->matched, 2 * window->rx, window);
    PLACE_PLANES(storage, search->costs, candidates, window);
    PLACE_PLANES(storage, search->no_priors, candidates, window);
    PLACE_PLANES(storage, search->forward, states, window);
    PLACE_PLANES(storage, search->backward, states, window);
    PLACE(storage, search->metrics, search->stride * states * candidates);
    PLACE(storage, search->scratch, lane_trellis_scratch(candidates, window->rx) * KERNEL_LANES);
}

/* The last symbol takes part in ν more steps, and each step also reads the symbol on either side. */
symbol_range lane_search_reach(const lane_search *search, symbol_range symbols)
{
    const ptrdiff_t reach = (ptrdiff_t)search->terms->memory + 1;
    return (symbol_range){symbols.first - reach, symbols.end + reach};
}

void lane_search_run(float *extrinsics, const lane_search *search, const sliding_window *window,
                     const lane_input *input, symbol_range symbols, bool max_log)
{
    const size_t dimensions = model_dimensions(window->model);
    const symbol_range read = lane_search_reach(search, symbols);
    for (size_t i = 0; i < search->candidates; i++)
        kernels()->varying->planes_of_rows(
            search->points + i * dimensions * search->stride + read.first, search->stride, input->table,
            input->spacing, input->lists + i * search->stride + read.first, range_length(read), dimensions);
    const size_t rx_dims = 2 * (size_t)window->rx;
    filter_planes(search->matched, input->residual, rx_dims, search->stride, &search->terms->outer_gains,
                  symbols);
    if (window->model->direct_gain != 0)
        scale_planes(search->matched, input->residual + rx_dims * search->stride, rx_dims, search->stride,
                     window->model->direct_gain, symbols, true);
    const ptrdiff_t first = symbols.first;
    const lane_trellis trellis = {.steps = range_length(symbols) + search->terms->memory,
                                  .candidates = search->candidates,
                                  .memory = search->terms->memory,
                                  .channels = matrices_from(input->channels, first + search->terms->newest),
                                  .residual = input->residual + first + search->terms->newest,
                                  .points = search->points + first,
                                  .terms = search->terms->terms,
                                  .curved = model_is_curved(window->model),
                                  .own_age = (uint32_t)-search->terms->newest,
                                  .matched = search->matched + first,
                                  .outer_energy = search->terms->outer_energy,
                                  .priors = (input->priors ? input->priors : search->no_priors) + first,
                                  .costs = search->costs + first,
                                  .forward = search->forward + first,
                                  .backward = search->backward + first,
                                  .metrics = search->metrics,
                                  .scratch = search->scratch};
    const lane_trellis_kernels *loops = kernels()->lane_trellis;
    loops->start(&trellis);
    for (int sweep = 1; sweep <= SWEEPS; sweep++)
        loops->sweep(&trellis, max_log || sweep < SWEEPS); /* only the last needs whole sums */
    loops->extrinsics(extrinsics + first, &trellis, max_log);
}
