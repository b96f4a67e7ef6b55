#include "detector/list_trellis.h"

#include <string.h>

static const uint64_t unopened = UINT64_MAX;

size_t list_states(uint32_t candidates, uint32_t memory)
{
    size_t states = 1;
    for (uint32_t i = 0; i < memory && states <= MAX_LIST_STATES; i++)
        states *= candidates;
    return states;
}

static void fill_shape(const list_shape *shape)
{
    const uint32_t base = shape->candidates;
    for (size_t entry = 0; entry < shape->state_stride; entry++) {
        uint32_t digits = (uint32_t)size_min(entry, shape->states - 1);
        shape->shifted[entry] = digits / base;
        for (size_t j = 0; j < shape->memory; j++, digits /= base)
            shape->state_pairs[j * shape->state_stride + entry] = digits % (base * base);
    }
    for (size_t entry = 0; entry < shape->pair_stride; entry++) {
        const uint32_t pair = (uint32_t)size_min(entry, base * base - 1);
        shape->pair_older[entry] = pair / base;
        shape->pair_newer[entry] = base + pair % base;
    }
}

static void place_shape(list_shape *shape, arena *memory, const list_settings *settings)
{
    const size_t candidates = settings->candidates;
    shape->candidates = settings->candidates;
    shape->memory = settings->memory;
    shape->states = (uint32_t)list_states(settings->candidates, settings->memory);
    shape->sources_per_digit = shape->states / settings->candidates;
    shape->state_stride = round_up(shape->states, KERNEL_LANES);
    shape->pair_stride = round_up(candidates * candidates, KERNEL_LANES);
    shape->pick_stride = round_up(2 * candidates, KERNEL_LANES);
    PLACE(memory, shape->shifted, shape->state_stride);
    PLACE(memory, shape->state_pairs, shape->memory * shape->state_stride);
    PLACE(memory, shape->pair_older, shape->pair_stride);
    PLACE(memory, shape->pair_newer, shape->pair_stride);
    if (memory->block)
        fill_shape(shape);
}

void list_trellis_place(list_trellis *trellis, arena *memory, const window *view,
                        const list_settings *settings)
{
    const signal_model *model = view->model;
    const list_shape *shape = &trellis->shape;
    const size_t rx = 2 * (size_t)view->rx;
    place_shape(&trellis->shape, memory, settings);
    trellis->newest_term = newest_term_for(model, settings->memory);
    trellis->term_count = (uint32_t)size_min((size_t)(model->last - trellis->newest_term) + 1,
                                             settings->memory + 1 + settings->feedback);
    trellis->arc_size = (2 * rx + 1) * shape->pair_stride;
    for (trellis->ring_mask = 0; trellis->ring_mask + 1 < trellis->term_count;)
        trellis->ring_mask = 2 * trellis->ring_mask + 1;

    if (settings->ahead)
        received_place(&trellis->ahead, memory, view, settings->ahead);
    PLACE(memory, trellis->terms, trellis->term_count);
    PLACE(memory, trellis->candidate_buffer, window_positions(view) * shape->candidates);
    PLACE(memory, trellis->arcs, (trellis->ring_mask + 1) * trellis->arc_size);
    PLACE(memory, trellis->picks, (2 * rx + model_dimensions(model)) * shape->pick_stride);
    PLACE(memory, trellis->direct_costs, shape->pick_stride);

    list_step *step = &trellis->step;
    *step = (list_step){.shape = shape,
                        .dimensions = (uint32_t)rx,
                        .terms = trellis->terms,
                        .direct_weight = model->direct_gain * model->direct_gain};
    PLACE(memory, step->weighed, (trellis->term_count * rx + 1) * shape->pair_stride);
    PLACE(memory, step->partial, (rx + 1) * shape->state_stride);
    PLACE(memory, step->moved, shape->state_stride);
    for (uint32_t j = 0; memory->block && j < trellis->term_count; j++)
        trellis->terms[j] = model_term(model, trellis->newest_term + (int32_t)j);
}

static void repeat_decision(const list_trellis *trellis, const window *view, ptrdiff_t k)
{
    for (size_t i = 0; i < trellis->shape.candidates; i++)
        list_candidates(trellis, view, k)[i] = window_decisions(view)[k];
}

ptrdiff_t list_trellis_open(list_trellis *trellis, const window *view, ptrdiff_t first)
{
    trellis->channel = unopened;
    for (ptrdiff_t k = first - (ptrdiff_t)trellis->term_count; k < first; k++)
        repeat_decision(trellis, view, k);
    if (!view->final)
        return window_horizon(view);
    repeat_decision(trellis, view, window_horizon(view));
    const ptrdiff_t last_observed = view->end - trellis->newest_term;
    const ptrdiff_t last_reached = window_pair_end(view) + (ptrdiff_t)trellis->term_count - 1;
    return last_observed < last_reached ? last_observed : last_reached;
}

static float *ring_arcs(const list_trellis *trellis, ptrdiff_t t)
{
    return trellis->arcs + ((size_t)t & trellis->ring_mask) * trellis->arc_size;
}

static void describe(const list_trellis *trellis, const window *view, const list_points *points, ptrdiff_t t)
{
    if (t >= view->start && t < window_pair_end(view))
        kernels()->describe_pairs(ring_arcs(trellis, t), trellis->picks,
                                  list_candidates(trellis, view, t - 1), &trellis->shape, points);
    else
        memset(ring_arcs(trellis, t), 0, trellis->arc_size * sizeof(float));
}

const list_step *list_trellis_step(list_trellis *trellis, const window *view, const residual *rest,
                                   received_points *points, ptrdiff_t t, uint32_t feedback)
{
    const signal_model *model = view->model;
    const ptrdiff_t k = t + trellis->newest_term;
    const uint64_t channel = window_channel(view, k);
    const bool is_data = t < window_horizon(view);
    const list_points planes = {
        .sent = points->sent,
        .received = received_through(points, view, channel)->planes,
        .ahead =
            trellis->ahead.sent && is_data ? received_through(&trellis->ahead, view, channel)->planes : NULL,
        .stride = points->set.stride,
        .tx_dimensions = (uint32_t)model_dimensions(model),
        .rx_dimensions = 2 * view->rx,
        .curved = model_is_curved(model),
    };
    /* The pairs are described after the channel, so a new one makes the ring stale. */
    for (ptrdiff_t pair = t + 1 - (channel == trellis->channel ? 1 : (ptrdiff_t)trellis->term_count);
         pair <= t; pair++)
        describe(trellis, view, &planes, pair);
    trellis->channel = channel;

    list_step *step = &trellis->step;
    step->term_count = (uint32_t)size_min(trellis->term_count, trellis->shape.memory + 1 + feedback);
    for (uint32_t j = 0; j < step->term_count; j++)
        step->arcs[j] = ring_arcs(trellis, t - (ptrdiff_t)j);
    step->residual = residual_error(rest, view, k);
    step->ahead = planes.ahead ? trellis->picks + step->dimensions * trellis->shape.pick_stride : NULL;
    step->direct_costs = NULL;
    if (model->direct_gain != 0 && is_data) {
        direct_costs(trellis->direct_costs, view, k, trellis->picks, trellis->shape.pick_stride);
        step->direct_costs = trellis->direct_costs;
    }
    return step;
}
