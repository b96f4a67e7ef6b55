/* What simulations and analyses may do with a channel, beyond its public functions.
 *
 * A frame is one draw of the fading, and holds one or more bursts, such as pilots and data. Time within it is
 * counted in symbols from the first data symbol. A sample is one input vector, at whatever rate. */
#ifndef PSKH_CHANNEL_CHANNEL_H
#define PSKH_CHANNEL_CHANNEL_H

#include "core/random.h"

#include <pskh/channel.h>

#include <stdbool.h>

enum {
    MAX_PATHS = 256,
    MAX_PATH_DELAY = 256, /* in symbol periods */
};

uint64_t channel_seed(const pskh_channel *channel);

/* The frame must be started anew afterwards. */
void channel_set_seed(pskh_channel *channel, uint64_t seed);

/* Whether H is the same in all frames by its kind: AWGN or fixed. */
bool channel_is_constant(const pskh_channel *channel);

/* Whether it is multipath by its kind, even with one path. */
bool channel_has_paths(const pskh_channel *channel);

/* The offsets as they were set, or NULL. */
const pskh_offsets *channel_wanted_offsets(const pskh_channel *channel);

/* Whether it has either, and so needs a waveform. */
static inline bool channel_moves_samples(const pskh_channel *channel)
{
    return channel_has_paths(channel) || channel_wanted_offsets(channel);
}

/* Refuses such a channel for `purpose`. */
pskh_status channel_require_flat(const pskh_channel *channel, const char *purpose);

/* The delay of each path in this frame. */
const double *channel_delays(const pskh_channel *channel);

/* The longest delay of a path in any frame. A flat channel has one path, at 0. */
double channel_longest_delay(const pskh_channel *channel);

/* For how many symbols the paths stay nearly the same; 0 for a whole frame. */
uint32_t channel_coherence(const pskh_channel *channel);

/* Whether H changes within a frame. */
bool channel_varies(const pskh_channel *channel);

/* Whether it changes within a pulse too. */
bool channel_has_doppler(const pskh_channel *channel);

/* The largest shift, in cycles per symbol. */
double channel_doppler(const pskh_channel *channel);

/* Whether a held H gives way to another: drawn anew, or the next of the caller's. */
bool channel_redraws(const pskh_channel *channel);

/* Whether that happens within the first `symbols` of a frame. */
bool channel_steps_within(const pskh_channel *channel, uint32_t symbols);

/* The frames of one pass: as many as start once at each matrix of a sequence, and 1 for other channels. */
uint32_t channel_pass_frames(const pskh_channel *channel);

/* One frame of a pass, drawn at random. Such frames are a fair sample of a sequence, whatever its order. */
uint64_t channel_random_frame(const pskh_channel *channel, uint64_t pass);

/* `count` matrices from `first` on, of a fair sample of `total` from a flat channel. */
void channel_sample(const pskh_channel *channel, float *matrices, uint64_t first, size_t count,
                    uint64_t total);

/* pskh_channel_process() without its checks; with `last`, pskh_channel_flush() too. Gives the count. */
size_t channel_send(pskh_channel *channel, float *received, const float *samples, size_t count, bool last);

/* The most that it writes for `count` samples, in any frame and at any place. */
size_t channel_most_samples(const pskh_channel *channel, size_t count);

/* pskh_channel_set_frame(), and pskh_channel_process() for a channel that moves no samples. */
void channel_start(pskh_channel *channel, uint64_t frame);

/* The same at the frame of a clone, whose draws it takes over. */
void channel_start_as(pskh_channel *channel, const pskh_channel *other);
void channel_apply(pskh_channel *channel, float *received, const float *samples, size_t count,
                   float *matrices);

/* Whether channel_apply() can also write the H of each symbol to `matrices`, for samples that are whole
 * symbols. Otherwise that must be NULL. */
bool channel_tells_matrices(const pskh_channel *channel);

/* Starts a burst within the frame, with noise from the given stream. The frame's symbol 0 begins at the
 * burst's sample `origin`, which lies beyond the end of a burst that is sent ahead of the data. */
void channel_start_burst(pskh_channel *channel, const random_stream *noise, int64_t origin);

uint64_t channel_frame(const pskh_channel *channel);

/* H for the next sample, as [path][rx][tx] pairs. It changes in place as the channel moves on. */
const float *channel_current_matrix(const pskh_channel *channel);

/* Puts others in their place, on a channel that does not vary within a frame. */
void channel_replace_matrix(pskh_channel *channel, const float *matrix);

/* For how many more samples that H holds: 1 or more. */
size_t channel_steady_samples(const pskh_channel *channel);

/* Moves on by `count` samples without computing them. */
void channel_advance(pskh_channel *channel, size_t count);

/* E‖H·x‖² over the fading and the points. */
double channel_symbol_energy(const pskh_channel *channel, const pskh_constellation *constellation);

/* The mean power of an entry of H, over the fading. */
double channel_entry_power(const pskh_channel *channel);

pskh_status check_ebn0(double ebn0_db);

/* N0 = (symbol_energy/bits) / (Eb/N0), for the energy at the receiver. */
double n0_from_ebn0(double symbol_energy, double bits, double ebn0_db);

#endif
