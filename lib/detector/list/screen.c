#include "detector/list/screen.h"

enum {
    SCREENED_MEMORY = 3,
    MOST_CANDIDATES = 6, /* with more, the longer trellis is no longer so much slower */
};

static const double least_energy = 0.9; /* of all terms, in the two that the screen covers */

pskh_status screen_design(lane_terms *terms, const signal_model *model, const list_settings *list)
{
    *terms = (lane_terms){0};
    if (!model_is_curved(model) || model->direct_gain != 0 || list->memory != SCREENED_MEMORY ||
        list->candidates > MOST_CANDIDATES || list->candidates == model->constellation->points ||
        model->constellation->antennas > MAX_FORM_ANTENNAS || model_memory(model) >= MOST_LINEAR_TAPS)
        return PSKH_OK;
    const int32_t newest = newest_term_for(model, MAX_LANE_MEMORY, BOTH_ALIKE);
    if (model_energy(model, newest, newest + 1) <
        least_energy * model_energy(model, model->first, model->last))
        return PSKH_OK;
    tap_set gains;
    TRY(linear_gains(&gains, model));
    *terms = lane_terms_of(model, &gains, newest, MAX_LANE_MEMORY);
    return PSKH_OK;
}

void screen_place(list_screen *screen, arena *storage, const sliding_window *window, const lane_terms *terms,
                  uint32_t candidates)
{
    lane_search_place(&screen->search, storage, window, terms, candidates);
    screen->channels = (matrix_planes){.stride = screen->search.stride,
                                       .rows = window->rx,
                                       .columns = window->model->constellation->antennas};
    PLACE_PLANES(storage, screen->lists, candidates, window);
    PLACE_PLANES(storage, screen->channels.values, window_matrix_size(window), window);
    PLACE_PLANES(storage, screen->residual, window->observation_size, window);
    PLACE_PLANES(storage, screen->extrinsics, candidates, window);
}

static void take_lists(const list_screen *screen, const list_trellis *trellis, const sliding_window *window,
                       symbol_range symbols)
{
    const symbol_range read = lane_search_reach(&screen->search, symbols);
    for (ptrdiff_t k = read.first; k < read.end; k++) {
        const uint32_t decision = window_decisions(window)[position_min(k, window_horizon(window))];
        uint32_t *list = list_candidates(trellis, window, k);
        const bool is_open = k >= symbols.first && k < symbols.end;
        if (is_open)
            put_decision_first(list, screen->search.candidates, 1, decision);
        for (size_t i = 0; i < screen->search.candidates; i++)
            (screen->lists + k)[i * screen->search.stride] = is_open ? list[i] : decision;
    }
}

/* Those that the steps explain. Where the burst has none, H is 0. */
static void take_observations(const list_screen *screen, const sliding_window *window,
                              const residual_buffers *residual, symbol_range symbols)
{
    const lane_terms *terms = screen->search.terms;
    const size_t stride = screen->search.stride;
    const symbol_range explained = {symbols.first + terms->newest,
                                    symbols.end + terms->memory + terms->newest};
    const symbol_range present = {
        position_max(explained.first, window_first_observation(window)),
        position_min(explained.end, window->final ? window->end : window_horizon(window) + terms->newest)};
    window_matrix_planes(screen->channels.values + present.first, stride, window, present);
    clear_planes(screen->channels.values, window_matrix_size(window), stride,
                 (symbol_range){explained.first, present.first});
    clear_planes(screen->channels.values, window_matrix_size(window), stride,
                 (symbol_range){present.end, explained.end});
    const symbol_range read = {symbols.first - OUTER_REACH, symbols.end + OUTER_REACH};
    kernels()->varying->planes_from_rows(
        screen->residual + read.first, stride, residual_error(residual, window, read.first),
        window->observation_size, range_length(read), window->observation_size);
}

void screen_run(const list_screen *screen, list_viterbi *search, const sliding_window *window,
                const residual_buffers *residual, symbol_range symbols)
{
    const pskh_constellation *points = window->model->constellation;
    const size_t stride = screen->search.stride;
    take_lists(screen, &search->trellis, window, symbols);
    take_observations(screen, window, residual, symbols);
    const lane_input input = {.lists = screen->lists,
                              .table = points->rows,
                              .spacing = 2 * (size_t)points->antennas,
                              .channels = screen->channels,
                              .residual = screen->residual};
    lane_search_run(screen->extrinsics, &screen->search, window, &input, symbols, true);
    for (ptrdiff_t k = symbols.first; k < symbols.end; k++) {
        const float *metrics = screen->extrinsics + k;
        size_t rival = stride;
        for (size_t i = 2 * stride; i < screen->search.candidates * stride; i += stride)
            rival = metrics[i] < metrics[rival] ? i : rival;
        search->changed[k] = metrics[rival] < metrics[0];
        if (metrics[rival] < metrics[0])
            window_decisions(window)[k] = (screen->lists + k)[rival];
    }
}
