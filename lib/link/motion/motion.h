/* The steps of the channel state and the equaliser, for a channel that moves within the burst. Its gains are
 * told, or followed by a tracker.
 *
 * A burst goes by in passes, and a pass in stretches. One path gives each observation its own H. Several take
 * the equaliser, which knows one set of paths for a stretch. It gets the residual, and adds the expected
 * signal back through those paths. So their motion is left only on what the beliefs do not explain, and that
 * part counts as noise. */
#ifndef PSKH_LINK_MOTION_MOTION_H
#define PSKH_LINK_MOTION_MOTION_H

#include "link/reception.h"
#include "receiver/fading/soft_symbols.h"

typedef struct link_motion link_motion;

pskh_status motion_create(link_motion **motion, const link_settings *link, const receiver_plan *plan,
                          double max_delay);

/* The observations on either side of a stretch that a demapper needs with it. */
size_t motion_margin(const link_motion *self);

/* Keeps an estimator's burst for the data that follow. */
void motion_keep_pilots(link_motion *self, const sample_view *pilots);

/* Starts a burst, from the teller or else from the state at its start. `priors` are those of its known
 * symbols, as [symbol][bit] LLRs, or NULL. */
void motion_start(link_motion *self, const found_burst *burst, const channel_teller *teller,
                  const channel_state *state, const float *priors);

/* Whether the burst's own pilots show that following it would be in vain. */
bool motion_is_negligible(const link_motion *self);

/* Starts the beliefs from those priors. A channel that is told needs that only ahead of motion_hear(). */
void motion_believe(link_motion *self, const float *priors);

/* Whether a channel that is tracked from this state, with these symbols, leaves all but nothing of the burst.
 */
bool motion_confirms(link_motion *self, const found_burst *burst, const channel_state *state,
                     const float *priors);

/* Learns from the beliefs so far. Gives whether the channel moves so much that better ones can help. */
bool motion_review(link_motion *self);

/* The most noise that the tracker's last survey saw anywhere. */
double motion_worst_noise(const link_motion *self);

void motion_rewind(link_motion *self);

/* Moves on to the stretch that begins at `first`, and gives the number of its observations. A pass `scouts`
 * if it is for motion_hear(). */
size_t motion_next(link_motion *self, int64_t first, bool scouts);

/* Gives observations of that stretch and its margins, and the state of their flat channel. */
const float *motion_observe(link_motion *self, int64_t first, size_t count, const float *priors,
                            channel_state *state);

/* Takes a demapper's LLRs of those of its symbols that begin at `first`, with their priors or NULL. Gives the
 * number of decisions that have not settled. */
size_t motion_hear(link_motion *self, int64_t first, size_t count, const float *llrs, const float *priors);

#endif
