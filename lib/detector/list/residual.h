/* The residual is what the decisions d leave of the observations, e[k] = y[k] − H·model(d)[k].
 *
 * The Wiener filter w estimates H·x[k] from the observations, as (w∗y)[k]. Once there are decisions, a better
 * estimate is H·d[k] + (w∗e)[k]: it has the same noise, but only the wrong decisions interfere. */
#ifndef PSKH_DETECTOR_LIST_RESIDUAL_H
#define PSKH_DETECTOR_LIST_RESIDUAL_H

#include "detector/list/wiener.h"
#include "detector/window.h"

typedef struct residual_buffers {
    float *errors;    /* like the window's observations, with zeros outside the burst */
    float *estimates; /* [position][2·rx], from the context on */
    float *signal;    /* the decisions' observations or points, before the channel */
    float *scratch;
} residual_buffers;

void residual_place(residual_buffers *residual, arena *storage, const sliding_window *window);

/* Sets the errors to the observations, as far as a search or an estimate from symbol `first` on reads them.
 */
void residual_copy(const residual_buffers *residual, const sliding_window *window, ptrdiff_t first);

/* The same, less the terms from `newest` on of the window's decisions. */
void residual_subtract(const residual_buffers *residual, const sliding_window *window, ptrdiff_t first,
                       int32_t newest);

/* Renews the residual of all terms from symbol 0 on, after these decisions have changed. */
void residual_update(const residual_buffers *residual, const sliding_window *window, symbol_range changed);

/* Writes the energy of each of these errors, and gives their sum. */
float residual_energies(float *energies, const residual_buffers *residual, const sliding_window *window,
                        symbol_range positions);

/* The errors in short stretches: the energy of one complex value, on average and in the quietest and the
 * loudest stretch. */
typedef struct residual_levels {
    double mean;
    double quietest;
    double loudest;
    double values; /* in a stretch */
} residual_levels;

/* From position 0 on, as far as the decisions explain the observations. Each energy is multiplied by its
 * position's weight, unless those are NULL. */
residual_levels residual_measure(const residual_buffers *residual, const sliding_window *window,
                                 const float *weights);

/* The level that noise of variance 1 has in such a stretch, so many deviations from its mean. */
double noise_quantile(const residual_levels *levels, double deviations);

/* Sets the estimates of the `symbols` to w∗errors, or adds that to them. */
void estimate_linearly(const residual_buffers *residual, const sliding_window *window, symbol_range symbols,
                       const wiener_filter *filter, bool accumulate);

/* Sets them to w∗errors + H·decision. */
void estimate_around_decisions(const residual_buffers *residual, const sliding_window *window,
                               symbol_range symbols, const wiener_filter *filter);

static inline float *residual_error(const residual_buffers *residual, const sliding_window *window,
                                    ptrdiff_t k)
{
    return residual->errors + (window->context + k) * window->observation_size;
}

static inline float *residual_estimate(const residual_buffers *residual, const sliding_window *window,
                                       ptrdiff_t k)
{
    return residual->estimates + (window->context + k) * 2 * window->rx;
}

#endif
