#include "detector/list_search.h"

#include <string.h>

void list_search_place(list_search *search, arena *memory, const window *view, const list_settings *settings)
{
    list_trellis_place(&search->trellis, memory, view, settings);
    const size_t stride = search->trellis.shape.state_stride;
    search->feedback = settings->feedback;
    PLACE(memory, search->metrics, stride);
    PLACE(memory, search->histories, (size_t)view->capacity * stride);
}

void list_search_keep_decisions(const list_search *search, const window *view)
{
    const uint32_t *decisions = window_decisions(view);
    for (ptrdiff_t k = 0; k < window_horizon(view); k++) {
        uint32_t *list = list_candidates(&search->trellis, view, k);
        size_t place = 0;
        while (list[place] != decisions[k] && place + 1 < search->trellis.shape.candidates)
            place++;
        list[place] = list[0];
        list[0] = decisions[k];
    }
}

static bool trace_back(const list_search *search, const window *view, ptrdiff_t steps, float lowest)
{
    const list_shape *shape = &search->trellis.shape;
    uint32_t *decisions = window_decisions(view);
    size_t state = 0;
    while (state + 1 < shape->states && search->metrics[state] > lowest)
        state++;
    bool changed = false;
    for (ptrdiff_t t = steps - 1; t >= 0; t--) {
        const size_t shifted = shape->shifted[state];
        if (t < window_horizon(view)) {
            const uint32_t symbol =
                list_candidates(&search->trellis, view, t)[state - shifted * shape->candidates];
            changed |= symbol != decisions[t];
            decisions[t] = symbol;
        }
        const uint32_t history = search->histories[(size_t)(t + 1) * shape->state_stride + state];
        state = (size_t)(history % (1U << HISTORY_BITS)) * shape->sources_per_digit + shifted;
    }
    return changed;
}

bool list_search_run(list_search *search, const window *view, const residual *rest, received_points *points)
{
    list_trellis *trellis = &search->trellis;
    const size_t stride = trellis->shape.state_stride;
    const ptrdiff_t steps = list_trellis_open(trellis, view, 0);
    /* The newest digit is always kept, for the trace back. */
    const size_t digits =
        size_max(1, size_min(search->feedback, trellis->term_count - trellis->shape.memory));
    list_paths paths = {.metrics = search->metrics, .history_mask = (1U << (HISTORY_BITS * digits)) - 1};
    memset(search->metrics, 0, stride * sizeof(float));
    for (ptrdiff_t t = 0; t < steps; t++) {
        uint32_t departures = 0;
        while (departures < search->feedback && paths.highest_history >> (HISTORY_BITS * departures))
            departures++;
        paths.histories = search->histories + (size_t)t * stride;
        paths.new_histories = search->histories + (size_t)(t + 1) * stride;
        kernels()->advance_list(list_trellis_step(trellis, view, rest, points, t, departures), &paths);
    }
    return trace_back(search, view, steps, paths.lowest);
}
