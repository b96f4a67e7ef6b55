/* A better estimate of a burst's paths, from decisions on its first symbols.
 *
 * A preamble pays for only the strongest paths of a dense profile. The equaliser's decisions on many times as
 * many symbols show the weaker ones too, even if a fifth of them are wrong. */
#ifndef PSKH_RECEIVER_SYNC_REFIT_H
#define PSKH_RECEIVER_SYNC_REFIT_H

#include "receiver/fit/path_fit.h"
#include "receiver/sync/settings.h"

typedef struct channel_refit channel_refit;

/* For bursts of at most `length` symbols. */
pskh_status refit_create(channel_refit **refit, const pskh_modulator *modulator, uint32_t rx,
                         const sync_settings *settings, size_t length);

/* The samples are free of offsets, and the delays count from their start. It allocates nothing. */
void refit_channel(channel_refit *self, const sample_view *samples, const burst_layout *layout,
                   fitted_channel *channel);

#endif
