/* Estimates of the paths and of N0 from known symbols.
 *
 * The samples are Σ H_l·s(t − τ_l) + noise, for the known waveform s. Orthogonal matching pursuit (Pati,
 * Rezaiifar and Krishnaprasad, Asilomar 1993) adds one path at a time where the residual correlates best, and
 * fits all matrices by least squares. The delays then move together to where they explain most. It
 * stops at the first path that explains no more than noise would. So a flat channel costs the error of one
 * matrix, and a dense profile gets as many paths as the SNR can pay for. */
#ifndef PSKH_RECEIVER_FIT_PATH_FIT_H
#define PSKH_RECEIVER_FIT_PATH_FIT_H

#include "modulator/rows.h"
#include "receiver/paths.h"

#include <pskh/modulator.h>

enum {
    MAX_FITTED_PATHS = 32
};

/* Times are in symbol periods from the peak of the first symbol's pulse. */
typedef struct fit_settings {
    const uint32_t *symbols; /* NULL for a fit that only refit_paths() is called on */
    uint32_t count;
    uint32_t rx;
    double from; /* the samples to fit */
    double to;
    double earliest; /* the delays to try */
    double latest;
    bool with_dc;
} fit_settings;

typedef struct fitted_channel {
    path_set paths; /* it points into the fit */
    double power;   /* of the samples, over all antennas and without the DC */
    double energy;  /* of a symbol at one receive antenna */
    double n0;
    double error; /* what the error of the paths adds to the noise, as a share of N0 */
    bool moves;   /* whether it has been seen to change */
    double stale; /* and what that adds to the noise, on average */
    float dc[2 * PSKH_MAX_ANTENNAS];
} fitted_channel;

typedef struct path_fit path_fit;

/* deallocate() releases a fit, after a failure too. */
pskh_status path_fit_create(path_fit **fit, const pskh_modulator *modulator, const fit_settings *settings);

/* From now on it leaves out so many of the last symbols that it was made for. */
void fit_shorten(path_fit *fit, size_t symbols);

/* The modulator's first sample is the view's sample `origin`. The carrier offset is in cycles per sample,
 * with the phase 0 there. `again` starts from the last fit's delays. It allocates nothing. */
void fit_paths(path_fit *fit, const sample_view *samples, int64_t origin, double carrier, bool again,
               fitted_channel *channel);

/* What to add to that carrier offset, by one step of Newton's method on the last fit. */
double fit_carrier_error(const path_fit *fit);

/* Whether the last fit is worse at the ends of its samples than in their middle, beyond chance. */
bool fit_shows_drift(const path_fit *fit);

/* Behind the front end, as sequences of at most `most` values: what the last fit has left at each receive
 * antenna, in units of the samples' mean power, and the first of its waveforms for each path and transmit
 * antenna. The first gives the number of values. */
size_t fit_observe_residual(const path_fit *fit, float *out, size_t stride, size_t most);
void fit_observe_columns(const path_fit *fit, float *out, size_t stride, size_t most, size_t columns);

/* Fits the channel's paths anew to the `sent` waveform, and adds to them. Each delay stays where it
 * was found, since moving them costs too much on many symbols. Both views start at the modulator's first
 * sample. */
void refit_paths(path_fit *fit, const sample_view *samples, const sample_view *sent, fitted_channel *channel);

#endif
