/* The part of a stream that is being decided: observations, their channels, and the decisions.
 *
 * Position 0 is the first symbol that is not final, and observation k is the one in which symbol k is
 * strongest. A full window looks like this:
 *
 *     −context        0                    block          horizon     end       capacity
 *         ├───────────┼────────────────────┼──────────────┼───────────┼─────────┤
 *          final       decided now, and     lookahead:     tail:       room for
 *          decisions   then given out       decided again  may be the  whole
 *                                           next time      burst's end vectors
 *
 * Observations exist up to `end`. A burst has `tail` more of them after its last symbol's, so symbols are
 * known to exist only up to the horizon, end − tail. The context holds what the interference and the filters
 * of position 0 reach back to.
 *
 * The window is decided when it is full, and then slides by a block. At the end of a burst it is decided up
 * to its horizon. So decisions fall at fixed places of the burst, however it is cut into calls. */
#ifndef PSKH_DETECTOR_WINDOW_H
#define PSKH_DETECTOR_WINDOW_H

#include "core/arena.h"
#include "detector/terms.h"
#include "kernels/finite.h"

enum {
    NO_CHANNEL = 0,     /* the zero matrix, for observations outside the burst */
    WARM_UP = 16,       /* final symbols that a search may go back over */
    ESTIMATE_REACH = 5, /* observations on each side that the linear estimate of a symbol reads */
};

typedef struct sliding_window {
    const signal_model *model;
    size_t block;
    size_t lookahead;
    uint32_t rx;

    ptrdiff_t context;  /* positions kept before 0 */
    ptrdiff_t capacity; /* and after it */
    size_t observation_size;
    float *observation_buffer;
    uint64_t *channel_buffer;
    uint32_t *decision_buffer;
    float *matrices; /* a ring, long enough for a new channel at every position */
    float *zeros;

    uint64_t channel; /* channels are numbered as they come */
    ptrdiff_t start;  /* the position of the burst's first symbol, or somewhere before the context */
    ptrdiff_t end;    /* one past the newest observation */
    bool final;       /* whether the burst has ended */
} sliding_window;

/* The positions first … end − 1. */
typedef struct symbol_range {
    ptrdiff_t first;
    ptrdiff_t end;
} symbol_range;

static inline size_t range_length(symbol_range range)
{
    return (size_t)(range.end - range.first);
}

static inline ptrdiff_t position_min(ptrdiff_t a, ptrdiff_t b)
{
    return a < b ? a : b;
}

static inline ptrdiff_t position_max(ptrdiff_t a, ptrdiff_t b)
{
    return a > b ? a : b;
}

void window_place(sliding_window *window, arena *storage);
void window_reset(sliding_window *window);
void window_set_channel(sliding_window *window, const float *matrix);

/* Sets the first of `count` matrices as the channel. Gives the length of the run of equal ones that it
 * starts. */
size_t window_take_channel(sliding_window *window, const float *matrices, size_t count);

/* Takes observations, for which it must have room. Tells whether no value had to be zeroed. */
bool window_fill(sliding_window *window, const float *observations, size_t count);
void window_slide(sliding_window *window);

/* The symbols that `count` more observations would make known, and the part of them in whole blocks. */
size_t window_symbols(const sliding_window *window, size_t count);
size_t window_decidable(const sliding_window *window, size_t count);

const float *window_matrix(const sliding_window *window, uint64_t channel);

/* Sets `count` planes to 0 at these positions, if there are any. */
void clear_planes(float *planes, size_t count, size_t stride, symbol_range positions);

/* Writes the matrices of these observations as planes, and up to a vector more. */
void window_matrix_planes(float *planes, size_t stride, const sliding_window *window, symbol_range positions);

/* The end of the run of observations from `first` that share a channel, at most `end`. */
ptrdiff_t window_run_end(const sliding_window *window, ptrdiff_t first, ptrdiff_t end);

/* One past the last symbol that is known to exist. */
static inline ptrdiff_t window_horizon(const sliding_window *window)
{
    return window->end - (ptrdiff_t)window->model->tail;
}

/* The observations that it lacks to be full. */
static inline size_t window_room(const sliding_window *window)
{
    return (size_t)((ptrdiff_t)(window->block + window->lookahead) - window_horizon(window));
}

static inline bool window_is_full(const sliding_window *window)
{
    return window_room(window) == 0;
}

/* The floats in one H. */
static inline size_t window_matrix_size(const sliding_window *window)
{
    return window->rx * model_dimensions(window->model);
}

static inline ptrdiff_t window_first_observation(const sliding_window *window)
{
    return window->start - (ptrdiff_t)window->model->lead;
}

static inline bool window_in_burst(const sliding_window *window)
{
    return window->end > window_first_observation(window);
}

/* One past the last pair that is known to exist, which at the end of a curved burst leads to the guard. */
static inline ptrdiff_t window_pair_end(const sliding_window *window)
{
    return window_horizon(window) + (window->final && model_is_curved(window->model) ? 1 : 0);
}

static inline bool window_observes(const sliding_window *window, ptrdiff_t k)
{
    return k >= window_first_observation(window) && k < window->end;
}

static inline const float *window_observation(const sliding_window *window, ptrdiff_t k)
{
    return window_observes(window, k)
               ? window->observation_buffer + (window->context + k) * window->observation_size
               : window->zeros;
}

static inline uint64_t window_channel(const sliding_window *window, ptrdiff_t k)
{
    return window_observes(window, k) ? window->channel_buffer[window->context + k] : NO_CHANNEL;
}

/* Indexed by position. Every entry is a valid symbol, and those before the burst are the guard. */
static inline uint32_t *window_decisions(const sliding_window *window)
{
    return window->decision_buffer + window->context;
}

static inline uint32_t window_delay(const sliding_window *window)
{
    return (uint32_t)(window->block + window->lookahead) + window->model->lead + window->model->tail - 1;
}

static inline size_t window_positions(const sliding_window *window)
{
    return (size_t)(window->context + window->capacity);
}

/* Planes over the window's positions have room on both sides for filters as long as the model. Their stride
 * is an odd number of cache lines, so that they do not evict each other. */
static inline size_t window_plane_origin(const sliding_window *window)
{
    return round_up((size_t)window->context + model_term_count(window->model), KERNEL_LANES);
}

static inline size_t window_plane_stride(const sliding_window *window)
{
    return round_up(window_plane_origin(window) + (size_t)window->capacity + 2 * KERNEL_LANES, KERNEL_LANES) |
           KERNEL_LANES;
}

/* Places `count` such planes, and points at position 0 of the first. */
#define PLACE_PLANES(memory, pointer, count, window)                                                         \
    (PLACE(memory, pointer, (count)*window_plane_stride(window)) ? (pointer) += window_plane_origin(window)  \
                                                                 : NULL)

#endif
