/* What every way to LLRs works on: a detector's window, with N0 and the priors beside it, and the costs of
 * all labels for one batch of its symbols. A cost is −ln p. */
#ifndef PSKH_DETECTOR_SOFT_SOFT_WINDOW_H
#define PSKH_DETECTOR_SOFT_SOFT_WINDOW_H

#include "detector/detector.h"

typedef struct soft_window {
    pskh_detector *detector;
    bool max_log;
    bool saturates;  /* whether an LLR beyond 30 may come out as any other such, as for the LDPC decoder */
    bool any_priors; /* whether the burst has been given some; if not, their buffer is stale */
    bool large_llrs; /* whether the last batch had some */
    float *inverse_n0_buffer; /* [position]: 1/N0 */
    float *distortion_buffer; /* [position]; only EP reads it */
    float *prior_buffer;      /* [position][bit], at the observation that they came with */

    /* Tables of kernels/batch.h. */
    float *costs; /* without the symbols' own priors */
    float *ranks; /* with them */
    float *prior_planes;
    float *observation_planes;
    matrix_planes channels;
} soft_window;

void soft_window_place(soft_window *soft, arena *storage, const sliding_window *window);

static inline const pskh_constellation *soft_points(const soft_window *soft)
{
    return soft->detector->window.model->constellation;
}

/* Indexed by position. */
static inline float *soft_inverse_n0(const soft_window *soft)
{
    return soft->inverse_n0_buffer + soft->detector->window.context;
}

/* [symbol][bit] from symbol k on. */
static inline float *soft_prior_rows(const soft_window *soft, ptrdiff_t k)
{
    const sliding_window *window = &soft->detector->window;
    return soft->prior_buffer +
           (window->context + k - (ptrdiff_t)window->model->lead) * soft_points(soft)->bits;
}

/* The first of the `symbols` that fill a batch. */
static inline symbol_range first_batch(symbol_range symbols)
{
    return (symbol_range){symbols.first, position_min(symbols.first + SYMBOL_BATCH, symbols.end)};
}

bool soft_has_priors(const soft_window *soft, symbol_range symbols);

/* The priors of a batch as [bit][SYMBOL_BATCH], or NULL if they are all 0. */
const float *batch_priors(const soft_window *soft, symbol_range batch);

/* The costs with those priors: `ranks`, or without any the costs themselves. */
const float *batch_ranks(const soft_window *soft, const float *priors);

/* Sets the costs to ‖row − H·x‖², with one of the `rows` for each symbol. */
void batch_distances(const soft_window *soft, symbol_range batch, const float *rows);

/* Turns the costs, times scale[symbol] unless that is NULL, into extrinsic llrs[symbol][bit]. */
void batch_llrs(float *llrs, soft_window *soft, symbol_range batch, const float *scale);

#endif
