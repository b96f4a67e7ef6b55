/* A better estimate of a burst's paths, from decisions on its first symbols.
 *
 * A preamble pays for only the strongest paths of a dense profile. The equaliser's decisions on many times as
 * many symbols show the weaker ones too, even if a fifth of them are wrong. */
#ifndef PSKH_RECEIVER_SYNC_REFIT_H
#define PSKH_RECEIVER_SYNC_REFIT_H

#include "receiver/equalizer/window.h"
#include "receiver/fit/path_fit.h"
#include "receiver/sync/settings.h"

typedef struct channel_refit {
    pskh_modulator *modulator;
    equalizer_window *window;
    path_fit *fit;
    size_t count; /* the symbols that are decided, of a burst that has so many */
    uint32_t *symbols;
    size_t samples;
    float *sent; /* their waveform */
} channel_refit;

/* After a failure of these two, it is to be released too. */
pskh_status refit_init(channel_refit *self, const pskh_modulator *modulator, uint32_t rx,
                       const sync_settings *settings, size_t length);
pskh_status refit_copy(channel_refit *copy, const channel_refit *original);
void refit_release(const channel_refit *self);

/* The samples are free of offsets, and the delays count from their start. It allocates nothing. */
void refit_channel(const channel_refit *self, const sample_view *samples, const burst_layout *layout,
                   fitted_channel *channel);

#endif
