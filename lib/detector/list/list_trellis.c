#include "detector/list/list_trellis.h"

#include <string.h>

static const uint64_t unopened = UINT64_MAX;

size_t list_states(uint32_t candidates, uint32_t memory)
{
    size_t states = 1;
    for (uint32_t i = 0; i < memory && states <= MAX_LIST_STATES; i++)
        states *= candidates;
    return states;
}

static void place_shape(list_shape *shape, arena *storage, const list_settings *settings)
{
    const uint32_t base = settings->candidates;
    shape->candidates = base;
    shape->memory = settings->memory;
    shape->states = (uint32_t)list_states(base, settings->memory);
    shape->prefix_count = shape->states / base;
    shape->list_stride = round_up(base, KERNEL_LANES);
    shape->pair_stride = round_up((size_t)base * base, KERNEL_LANES);
    shape->prefix_stride = round_up(shape->prefix_count, KERNEL_LANES) + KERNEL_LANES;
    const size_t entries = size_max(round_up(shape->states, KERNEL_LANES), shape->pair_stride);
    PLACE(storage, shape->shifted, entries);
    PLACE(storage, shape->newest, entries);
    for (uint32_t entry = 0; storage->block && entry < entries; entry++) {
        shape->shifted[entry] = entry / base;
        shape->newest[entry] = entry % base;
    }
}

void list_trellis_place(list_trellis *trellis, arena *storage, const sliding_window *window,
                        const list_settings *settings)
{
    const signal_model *model = window->model;
    const list_shape *shape = &trellis->shape;
    const size_t tx_dims = model_dimensions(model);
    const size_t rx_dims = 2 * (size_t)window->rx;
    place_shape(&trellis->shape, storage, settings);
    trellis->newest_term =
        newest_term_for(model, shape->memory, settings->precursor_mean ? PAST_FED_BACK : BOTH_ALIKE);
    for (int32_t j = 0; j <= (int32_t)shape->memory && trellis->newest_term + j <= model->last; j++)
        trellis->terms[j] = model_term(model, trellis->newest_term + j);
    trellis->pairs = (list_pairs){.shape = shape,
                                  .tx_dimensions = (uint32_t)tx_dims,
                                  .rx_dimensions = (uint32_t)rx_dims,
                                  .points = model->constellation->planes,
                                  .precursor_mean = settings->precursor_mean,
                                  .stride = model->constellation->stride,
                                  .curved = model_is_curved(model),
                                  .terms = trellis->terms};
    trellis->step = (list_step){.shape = shape,
                                .dimensions = (uint32_t)rx_dims,
                                .direct_weight = model->direct_gain * model->direct_gain};
    trellis->term_size = rx_dims * shape->pair_stride;
    for (trellis->ring_mask = 1; trellis->ring_mask < shape->memory;)
        trellis->ring_mask = 2 * trellis->ring_mask + 1;

    PLACE(storage, trellis->candidate_buffer, window_positions(window) * shape->candidates);
    PLACE(storage, trellis->ring, (trellis->ring_mask + 1) * (shape->memory + 1) * trellis->term_size);
    PLACE(storage, trellis->direct_points, rx_dims * shape->list_stride);
    PLACE(storage, trellis->direct_costs, shape->list_stride);
    PLACE(storage, trellis->step.suffixes,
          size_min(shape->candidates, shape->prefix_count) * shape->pair_stride * (rx_dims + 1));
    for (size_t side = 0; side < 2; side++) {
        PLACE(storage, trellis->gathered[side], (tx_dims + 2 * rx_dims) * shape->list_stride);
        PLACE(storage, trellis->step.prefixes[side], (rx_dims + 1) * shape->prefix_stride);
    }
}

static void repeat_decision(const list_trellis *trellis, const sliding_window *window, ptrdiff_t k)
{
    for (size_t i = 0; i < trellis->shape.candidates; i++)
        list_candidates(trellis, window, k)[i] = window_decisions(window)[k];
}

ptrdiff_t list_trellis_open(list_trellis *trellis, const sliding_window *window, symbol_range symbols)
{
    const ptrdiff_t reach = (ptrdiff_t)trellis->shape.memory + 1;
    trellis->channel = unopened;
    for (ptrdiff_t k = symbols.first - reach; k < symbols.first; k++)
        repeat_decision(trellis, window, k);
    for (ptrdiff_t k = symbols.end; k < position_min(symbols.end + reach, window_pair_end(window)); k++)
        repeat_decision(trellis, window, k);
    return position_min(symbols.end + reach - 1,
                        window->final ? window->end - trellis->newest_term : window_horizon(window));
}

static float *gathered_at(const list_trellis *trellis, ptrdiff_t k)
{
    return trellis->gathered[(size_t)k % 2];
}

static float *terms_of(const list_trellis *trellis, ptrdiff_t pair)
{
    return trellis->ring +
           ((size_t)pair & trellis->ring_mask) * (trellis->shape.memory + 1) * trellis->term_size;
}

static void gather(const list_trellis *trellis, const sliding_window *window, ptrdiff_t k)
{
    kernels()->list_trellis->gather_candidates(gathered_at(trellis, k), list_candidates(trellis, window, k),
                                               &trellis->pairs);
}

static void add_pair(const list_trellis *trellis, const sliding_window *window, ptrdiff_t pair)
{
    gather(trellis, window, pair);
    if (pair >= window->start && pair < window_pair_end(window))
        kernels()->list_trellis->weigh_pairs(terms_of(trellis, pair), gathered_at(trellis, pair - 1),
                                             gathered_at(trellis, pair), &trellis->pairs);
    else
        memset(terms_of(trellis, pair), 0, (trellis->shape.memory + 1) * trellis->term_size * sizeof(float));
}

/* The ring holds terms after the channel, so a new channel needs those of the earlier pairs anew. */
static void take_channel(list_trellis *trellis, const sliding_window *window, uint64_t channel, ptrdiff_t t)
{
    trellis->channel = channel;
    trellis->pairs.matrix = window_matrix(window, channel);
    const ptrdiff_t oldest = t - (ptrdiff_t)trellis->shape.memory;
    gather(trellis, window, oldest - 1);
    for (ptrdiff_t pair = oldest; pair < t; pair++)
        add_pair(trellis, window, pair);
}

void list_trellis_enter(list_trellis *trellis, const sliding_window *window, const residual_buffers *residual,
                        ptrdiff_t t)
{
    const ptrdiff_t k = t + trellis->newest_term;
    if (window_channel(window, k) != trellis->channel)
        take_channel(trellis, window, window_channel(window, k), t);
    add_pair(trellis, window, t);

    list_step *step = &trellis->step;
    for (size_t j = 0; j <= trellis->shape.memory; j++)
        step->terms[j] = terms_of(trellis, t - (ptrdiff_t)j) + j * trellis->term_size;
    step->residual = residual_error(residual, window, k);
    const size_t means_offset =
        (trellis->pairs.tx_dimensions + step->dimensions) * trellis->shape.list_stride;
    const bool has_means = trellis->pairs.precursor_mean && t < window_horizon(window);
    step->precursor_mean = has_means ? gathered_at(trellis, t) + means_offset : NULL;
}

const float *list_trellis_direct_costs(const list_trellis *trellis, const sliding_window *window, ptrdiff_t t)
{
    if (window->model->direct_gain == 0 || t >= window_horizon(window))
        return NULL;
    const size_t stride = trellis->shape.list_stride;
    const float *sent = gathered_at(trellis, t);
    const float *received = sent + trellis->pairs.tx_dimensions * stride;
    /* The direct vector lies in observation t, whose channel need not be that of the step. */
    if (window_channel(window, t) != trellis->channel) {
        kernels()->signal->mix_planes(trellis->direct_points, sent, stride,
                                      window_matrix(window, window_channel(window, t)), window->rx,
                                      window->model->constellation->antennas);
        received = trellis->direct_points;
    }
    direct_costs(trellis->direct_costs, window, t, received, stride);
    return trellis->direct_costs;
}
