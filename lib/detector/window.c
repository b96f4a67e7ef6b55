#include "detector/window.h"

#include <string.h>

void window_place(sliding_window *window, arena *storage)
{
    const signal_model *model = window->model;
    /* A symbol interferes as far as the model has terms, and its linear estimate reads further still. */
    const size_t reach = model_term_count(model) + ESTIMATE_REACH + 1;
    window->context = model_memory(model) > 0 ? (ptrdiff_t)(WARM_UP + model->lead + reach) : 1;
    window->capacity = (ptrdiff_t)(window->block + window->lookahead + model->tail + reach + KERNEL_LANES);
    window->observation_size = (size_t)signal_model_vectors(model) * 2 * window->rx;
    const size_t positions = window_positions(window);
    PLACE(storage, window->observation_buffer, positions * window->observation_size);
    PLACE(storage, window->channel_buffer, positions);
    PLACE(storage, window->decision_buffer, positions);
    PLACE(storage, window->matrices, positions * window_matrix_size(window));
    PLACE(storage, window->zeros, size_max(window_matrix_size(window), window->observation_size));
}

void window_reset(sliding_window *window)
{
    window->start = 0;
    window->end = window_first_observation(window);
    window->final = false;
    for (ptrdiff_t k = 0; k < window->context; k++)
        window->decision_buffer[k] = GUARD_SYMBOL;
}

static float *matrix_slot(const sliding_window *window, uint64_t channel)
{
    return window->matrices + channel % window_positions(window) * window_matrix_size(window);
}

const float *window_matrix(const sliding_window *window, uint64_t channel)
{
    return channel == NO_CHANNEL ? window->zeros : matrix_slot(window, channel);
}

void clear_planes(float *planes, size_t count, size_t stride, symbol_range positions)
{
    for (size_t i = 0; positions.first < positions.end && i < count; i++)
        memset(planes + i * stride + positions.first, 0, range_length(positions) * sizeof *planes);
}

/* Channels are numbered as they come, so their places in the ring follow from the first one's. */
void window_matrix_planes(float *planes, size_t stride, const sliding_window *window, symbol_range positions)
{
    enum {
        PART = 4 * KERNEL_LANES
    };
    const size_t ring = window_positions(window);
    const size_t size = window_matrix_size(window);
    const uint64_t *channels = window->channel_buffer + window->context + positions.first;
    const size_t first_slot = channels[0] % ring;
    for (size_t done = 0; done < range_length(positions); done += PART) {
        uint32_t slots[PART];
        const size_t count = size_min(PART, range_length(positions) - done);
        for (size_t k = 0; k < count; k++) {
            const size_t slot = first_slot + (size_t)(channels[done + k] - channels[0]);
            slots[k] = (uint32_t)(slot < ring ? slot : slot - ring);
        }
        kernels()->varying->planes_of_rows(planes + done, stride, window->matrices, size, slots, count, size);
    }
}

void window_set_channel(sliding_window *window, const float *matrix)
{
    const size_t bytes = window_matrix_size(window) * sizeof *matrix;
    if (window->channel != NO_CHANNEL && memcmp(matrix_slot(window, window->channel), matrix, bytes) == 0)
        return;
    /* Caches know a channel by its number, so each gets a new one. Within a burst, though, one that no
     * observation has used is overwritten, or it would push those in use out of the ring. */
    if (!window_in_burst(window) || window_channel(window, window->end - 1) == window->channel)
        window->channel++;
    memcpy(matrix_slot(window, window->channel), matrix, bytes);
}

size_t window_take_channel(sliding_window *window, const float *matrices, size_t count)
{
    const size_t size = window_matrix_size(window);
    const size_t bytes = size * sizeof *matrices;
    window_set_channel(window, matrices);
    size_t equal = 1;
    while (equal < count && memcmp(matrices + equal * size, matrices, bytes) == 0)
        equal++;
    return equal;
}

bool window_fill(sliding_window *window, const float *observations, size_t count)
{
    const size_t first = (size_t)(window->context + window->end);
    for (size_t k = first; k < first + count; k++)
        window->channel_buffer[k] = window->channel;
    window->end += (ptrdiff_t)count;
    const size_t values = count * window->observation_size;
    float *rows = window->observation_buffer + first * window->observation_size;
    return zero_beyond(memcpy(rows, observations, values * sizeof *rows), values, MAX_SAMPLE);
}

void window_slide(sliding_window *window)
{
    const size_t block = window->block;
    const size_t kept = (size_t)(window->context + window->end) - block;
    memmove(window->observation_buffer, window->observation_buffer + block * window->observation_size,
            kept * window->observation_size * sizeof(float));
    memmove(window->channel_buffer, window->channel_buffer + block, kept * sizeof(uint64_t));
    memmove(window->decision_buffer, window->decision_buffer + block, kept * sizeof(uint32_t));
    window->end -= (ptrdiff_t)block;
    if (window->start > -window->context)
        window->start -= (ptrdiff_t)block;
}

size_t window_symbols(const sliding_window *window, size_t count)
{
    const ptrdiff_t horizon = window_horizon(window);
    if (horizon >= 0)
        return size_sum(count, (size_t)horizon);
    return count - size_min(count, (size_t)-horizon);
}

size_t window_decidable(const sliding_window *window, size_t count)
{
    const size_t symbols = window_symbols(window, count);
    return (symbols - size_min(symbols, window->lookahead)) / window->block * window->block;
}

ptrdiff_t window_run_end(const sliding_window *window, ptrdiff_t first, ptrdiff_t end)
{
    const uint64_t *channels = window->channel_buffer + window->context;
    if (channels[end - 1] == channels[first])
        return end;
    ptrdiff_t k = first + 1;
    while (channels[k] == channels[first])
        k++;
    return k;
}
