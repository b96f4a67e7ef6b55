#include "detector/list/viterbi.h"

#include <string.h>

void list_viterbi_place(list_viterbi *search, arena *storage, const sliding_window *window,
                        const list_settings *settings)
{
    list_trellis_place(&search->trellis, storage, window, settings);
    const size_t states = search->trellis.shape.states;
    PLACE(storage, search->branch_metrics, states * settings->candidates);
    for (size_t side = 0; side < 2; side++)
        PLACE(storage, search->path_metrics[side], states + KERNEL_LANES);
    PLACE(storage, search->survivors, (size_t)window->capacity * states);
    PLACE(storage, search->changed, (size_t)window->capacity);
}

void put_decision_first(uint32_t *list, size_t length, size_t spacing, uint32_t decision)
{
    size_t place = 0;
    while (list[place * spacing] != decision && place + 1 < length)
        place++;
    list[place * spacing] = list[0];
    list[0] = decision;
}

static void trace_back(const list_viterbi *search, const sliding_window *window, symbol_range symbols,
                       ptrdiff_t steps, const float *path_metrics)
{
    const list_shape *shape = &search->trellis.shape;
    uint32_t *decisions = window_decisions(window);
    /* The kernel leaves the best state with the metric 0. */
    size_t state = 0;
    while (state + 1 < shape->states && path_metrics[state] > 0)
        state++;
    for (ptrdiff_t t = steps - 1; t >= symbols.first; t--) {
        if (t < symbols.end) {
            const uint32_t symbol = list_candidates(&search->trellis, window, t)[shape->newest[state]];
            search->changed[t] = symbol != decisions[t];
            decisions[t] = symbol;
        }
        state = (size_t)search->survivors[(size_t)t * shape->states + state] * shape->prefix_count +
                shape->shifted[state];
    }
}

void list_viterbi_run(list_viterbi *search, const sliding_window *window, const residual_buffers *residual,
                      symbol_range symbols)
{
    list_trellis *trellis = &search->trellis;
    const list_shape *shape = &trellis->shape;
    for (ptrdiff_t k = symbols.first; k < symbols.end; k++)
        put_decision_first(list_candidates(trellis, window, k), shape->candidates, 1,
                           window_decisions(window)[k]);
    const ptrdiff_t steps = list_trellis_open(trellis, window, symbols);
    memset(search->path_metrics[symbols.first % 2], 0, (shape->states + KERNEL_LANES) * sizeof(float));
    for (ptrdiff_t t = symbols.first; t < steps; t++) {
        list_trellis_enter(trellis, window, residual, t);
        trellis->step.direct_costs = list_trellis_direct_costs(trellis, window, t);
        kernels()->list_trellis->branch_metrics(search->branch_metrics, &trellis->step);
        kernels()->list_trellis->add_compare_select(
            search->path_metrics[(t + 1) % 2], search->survivors + (size_t)t * shape->states,
            search->path_metrics[t % 2], search->branch_metrics, shape);
    }
    trace_back(search, window, symbols, steps, search->path_metrics[steps % 2]);
}
