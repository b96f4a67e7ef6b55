/* What simulations and the packet receiver know of a synchroniser. */
#ifndef PSKH_RECEIVER_SYNC_SYNCHRONIZER_H
#define PSKH_RECEIVER_SYNC_SYNCHRONIZER_H

#include "receiver/fit/path_fit.h"
#include "receiver/noise/covariance.h"
#include "receiver/sync/settings.h"

pskh_status synchronizer_create(pskh_synchronizer **synchronizer, const pskh_modulator *modulator,
                                uint32_t rx, size_t payload, const sync_settings *settings);

const sync_settings *synchronizer_settings(const pskh_synchronizer *synchronizer);
const pskh_modulator *synchronizer_modulator(const pskh_synchronizer *synchronizer);
const uint32_t *synchronizer_layout(const pskh_synchronizer *synchronizer);

/* With 2, each sample has two rows: that of the stream, and that which it would have if I and Q were swapped
 * back ahead of a shift in frequency. It starts a new stream. */
pskh_status synchronizer_set_bands(pskh_synchronizer *synchronizer, size_t bands);

/* The steps of process and flush, for bursts that tell their own length. No burst is longer than the one that
 * the synchroniser was made for, and each begins as that one does. */

/* Takes samples, and counts them in `*consumed`, until it has found a burst and has its first `length`
 * symbols. Gives whether it has. */
bool synchronizer_advance(pskh_synchronizer *synchronizer, const float *samples, size_t count,
                          size_t *consumed, size_t length);

/* After it gave false: the samples that it needs for its next step, and whether those end a burst. */
size_t synchronizer_missing(const pskh_synchronizer *synchronizer, size_t length);
bool synchronizer_has_burst(const pskh_synchronizer *synchronizer);

/* For a stream that may pause here: searches the part of a block that has come, if that could hold a burst of
 * `length` symbols, less `lag` samples that are on their way. Gives whether it has found one. */
bool synchronizer_look_early(pskh_synchronizer *synchronizer, size_t length, size_t lag);

/* The same as advance() at the stream's end, where the missing samples are zero. */
bool synchronizer_drain(pskh_synchronizer *synchronizer);

/* Removes the offsets and the interference from that burst, and makes its noise white. It can be called again
 * for more of it. `refits` spends much time on the weaker paths. */
void synchronizer_recover(pskh_synchronizer *synchronizer, const burst_layout *layout, bool refits,
                          pskh_burst *burst);

/* Whether the phase that it took from that burst wanders. On few pilots, fading can look like that. */
bool synchronizer_phase_wanders(const pskh_synchronizer *synchronizer);

/* Makes that burst's samples anew, in their place, with that phase taken off or left on them. */
void synchronizer_correct(pskh_synchronizer *synchronizer, bool removes_phase);

/* Lets the search go on behind the burst's first `length` symbols. */
void synchronizer_pass(pskh_synchronizer *synchronizer, size_t length);

/* Those of the last burst. The channel includes the whitening. */
const fitted_channel *synchronizer_channel(const pskh_synchronizer *synchronizer);
const noise_covariance *synchronizer_covariance(const pskh_synchronizer *synchronizer);
bool synchronizer_is_swapped(const pskh_synchronizer *synchronizer);

#endif
