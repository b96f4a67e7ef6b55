/* A burst's samples, less the signal that the receiver expects.
 *
 * The front end's filters f are orthonormal, so the waveform is their sum, weighted with the observations u.
 * A path delays them. With z_m[k] = H_m(k)·û[k] for the filters f_m of each path or mode m,
 *
 *     e(t) = r(t) − Σ_m Σ_k z_m[k]·f_m(t − k),    y_m[k] = z_m[k] + Σ_t f_m(t − k)·e(t).
 *
 * So y_m is H_m(k)·u[k] in noise, as on a flat channel, as far as the beliefs and the other gains are right.
 * Observations of a flat channel are the case of one path whose filters are single taps. */
#ifndef PSKH_RECEIVER_FADING_RESIDUAL_H
#define PSKH_RECEIVER_FADING_RESIDUAL_H

#include "modulator/resampler.h"
#include "receiver/fading/soft_symbols.h"

#include <pskh/modulator.h>

typedef struct residual_shape {
    uint32_t rx;
    size_t symbols;   /* the most of a burst */
    size_t filters;   /* the most paths or modes */
    bool is_waveform; /* if not, the samples are observations, and all delays are 0 */
    double max_delay; /* of either sign */
} residual_shape;

typedef struct burst_residual {
    residual_shape shape;
    size_t period;  /* samples */
    size_t vectors; /* of an observation */
    size_t lead;
    size_t observations; /* the most */
    size_t most_length;

    /* Of the front end's own filters. Tap 0 meets the period `start` after that of the observation. */
    int64_t own_start;
    size_t own_length;
    float *own_taps; /* [vector][sample] */
    resampler *interpolator;

    int64_t start;
    size_t length;   /* of each filter, in periods */
    float *taps;     /* [filter][vector][phase][length] */
    float *reversed; /* the same, the last tap first */

    sample_view samples; /* e */
    float *rows;
    float *explained; /* z, [filter][lead + symbol][vector][rx] pairs */
    float *phases;    /* [phase][period][rx] pairs */
    float *scratch;
} burst_residual;

/* A burst's samples and the beliefs that explain them. */
typedef struct heard_burst {
    burst_residual *residual;
    soft_symbols *symbols;
} heard_burst;

pskh_status residual_create(burst_residual **created, const pskh_modulator *modulator, residual_shape shape);

/* The variance of the time within a pulse, in symbol periods squared. If H changes by D from one symbol to
 * the next, y misses H·u by so many times the power of D·u. */
pskh_status pulse_spread(const pskh_modulator *modulator, double *spread);

/* Starts a burst of so many observations, of which none of so many filters explains anything. */
void residual_start(burst_residual *self, const sample_view *samples, size_t observations, size_t filters);

/* Makes room in the filters that follow for the delays from `earliest` to `latest`. */
void residual_span(burst_residual *self, double earliest, double latest);

/* The taps of one filter, and how many there are. Call residual_keep_filter() after changing them. */
static inline size_t residual_tap_count(const burst_residual *self)
{
    return self->vectors * self->period * self->length;
}

static inline float *residual_taps(const burst_residual *self, size_t filter)
{
    return self->taps + filter * residual_tap_count(self);
}

void residual_delay_filter(const burst_residual *self, size_t filter, double delay);
void residual_keep_filter(const burst_residual *self, size_t filter);

/* Replaces z of one filter, for at most STRETCH_ROOM observations from that of symbol `first` on. */
void residual_explain(burst_residual *self, size_t filter, int64_t first, size_t count, const float *z);

/* Gives y of the first `filters` for as many, as [filter][count][vector][rx] pairs. */
void residual_match(const burst_residual *self, size_t filters, int64_t first, size_t count, float *y);

#endif
