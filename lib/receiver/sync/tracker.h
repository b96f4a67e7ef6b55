/* The clock error and the phase of a burst whose channel is known from its preamble.
 *
 * The clock comes from all symbols, known or not. Take them as Gaussian, and let m_c be the matched filter's
 * output in the band c. A window that is late by δ symbol periods then has the log-likelihood
 *
 *     2·Re(e^(2πj·δ)·Σ_f Σ_c m_cᴴ·Σ·m_(c+1)) + a constant,
 *
 * with the Σ of a linear equaliser. On one path that is the estimator of Oerder and Meyr (IEEE Trans.
 * Communications 36, 1988). A clock error ε makes δ grow as ε·t, and is fitted to all windows so far.
 *
 * The same equaliser, at that timing, gives the known symbols for the phase. */
#ifndef PSKH_RECEIVER_SYNC_TRACKER_H
#define PSKH_RECEIVER_SYNC_TRACKER_H

#include "receiver/equalizer/expected.h"
#include "receiver/equalizer/matched.h"
#include "receiver/sync/phase_track.h"
#include "receiver/sync/settings.h"

typedef struct burst_tracker {
    window_shape shape;
    matched_filter matched;
    expected_signal expected; /* for its linear part alone */
    const pskh_constellation *constellation;
    size_t longest;   /* of the bursts, in symbols */
    double preamble;  /* its symbols */
    double reference; /* the symbol at which the preamble's timing holds */
    double n0;        /* relative to the channel's gain */

    float *grams;     /* for the symbols, [tx][tx] */
    float *outputs;   /* m of the last two bands, [2][tx] */
    float *estimates; /* Σ·m, [band][tx] */
    float *symbols;   /* [tx] */
    float *turns;
    float mean_covariance[2 * MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS]; /* N·Σ̄ */

    double clock_step;   /* of the grid */
    size_t clock_points; /* on each side of 0 */
    double *likelihoods; /* [point] */
    phase_knot *knots;
    size_t knot_count;
    phase_verdict verdict;
} burst_tracker;

/* For bursts of at most `longest` symbols. The modulator's points must outlive it. */
pskh_status tracker_create(burst_tracker **tracker, const pskh_modulator *modulator, uint32_t rx,
                           const sync_settings *settings, size_t longest);

/* Gives ε, and leaves the phase in the knots. The view's sample 0 is the modulator's first, for a path of
 * delay 0 and by the timing at the reference. */
double track_burst(burst_tracker *self, const sample_view *samples, const burst_layout *layout,
                   const path_set *paths, double n0, double max_clock_ppm);

#endif
