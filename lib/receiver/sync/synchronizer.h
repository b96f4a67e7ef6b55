/* What simulations and the packet receiver know of a synchroniser. */
#ifndef PSKH_RECEIVER_SYNC_SYNCHRONIZER_H
#define PSKH_RECEIVER_SYNC_SYNCHRONIZER_H

#include "receiver/fit/path_fit.h"
#include "receiver/sync/settings.h"

pskh_status synchronizer_create(pskh_synchronizer **synchronizer, const pskh_modulator *modulator,
                                uint32_t rx, size_t payload, const sync_settings *settings);

const sync_settings *synchronizer_settings(const pskh_synchronizer *synchronizer);
const pskh_modulator *synchronizer_modulator(const pskh_synchronizer *synchronizer);
const uint32_t *synchronizer_layout(const pskh_synchronizer *synchronizer);

/* The steps of process and flush, for bursts that tell their own length. No burst is longer than the one that
 * the synchroniser was made for, and each begins as that one does. */

/* Takes samples, and counts them in `*consumed`, until it has found a burst and has its first `length`
 * symbols. Gives whether it has. */
bool synchronizer_advance(pskh_synchronizer *synchronizer, const float *samples, size_t count,
                          size_t *consumed, size_t length);

/* The same at the stream's end, where the missing samples are zero. */
bool synchronizer_drain(pskh_synchronizer *synchronizer);

/* Removes the offsets of that burst. It can be called again for more of it. `refits` spends much time on the
 * weaker paths. */
void synchronizer_recover(pskh_synchronizer *synchronizer, const burst_layout *layout, bool refits,
                          pskh_burst *burst);

/* Lets the search go on behind the burst's first `length` symbols. */
void synchronizer_pass(pskh_synchronizer *synchronizer, size_t length);

/* That of the last burst. */
const fitted_channel *synchronizer_channel(const pskh_synchronizer *synchronizer);

#endif
