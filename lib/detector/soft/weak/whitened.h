/* A window as planes over its positions, each divided by the deviation of its noise. Every position has its
 * own H there, so a channel that changes costs no more than one that holds. Outside the burst, y and H are
 * 0. */
#ifndef PSKH_DETECTOR_SOFT_WEAK_WHITENED_H
#define PSKH_DETECTOR_SOFT_WEAK_WHITENED_H

#include "detector/soft/soft_window.h"
#include "detector/soft/weak/linear_part.h"

/* All planes are indexed by position. Those of observations hold the direct vectors after the others. */
typedef struct whitened_window {
    size_t stride;
    symbol_range loaded;
    matrix_planes channels;
    float *grams; /* Hᴴ·H */
    float *observations;
    float *residual; /* what the decisions leave of them */
    float *deviations;
    float *sent; /* scratch: observations before the channel */
    float *arcs; /* scratch */
} whitened_window;

void whitened_place(whitened_window *whitened, arena *storage, const sliding_window *window);

/* Takes the observations that the filters of the `symbols` read. */
void whitened_load(whitened_window *whitened, const soft_window *soft, const linear_part *part,
                   symbol_range symbols);

/* Sets the residual to what the window's decisions leave. */
void whitened_subtract_decisions(const whitened_window *whitened, const sliding_window *window);

/* out = residual − H·Σ g_i·shifts[k−i], where the shifts are 0 outside the symbols that were loaded. */
void whitened_subtract_shifts(float *out, const whitened_window *whitened, const sliding_window *window,
                              const linear_part *part, const float *shifts);

/* The matched filter, out[k] = Σ g_i·H[k+i]ᴴ·in[k+i], with the direct vector. */
void whitened_match(float *out, const whitened_window *whitened, const sliding_window *window,
                    const tap_set *gains, const float *in, symbol_range symbols);

/* The largest energy of the residual in some observations, over the most that noise can explain. */
typedef struct residual_excess {
    float over_n0;
    float over_rest; /* for noise as strong as the residual away from that place, if that is more than N0 */
} residual_excess;

residual_excess whitened_excess(const whitened_window *whitened, const sliding_window *window,
                                symbol_range positions);

#endif
