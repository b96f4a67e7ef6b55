/* Follows the fading through a burst, from its known symbols and from the beliefs about the others.
 *
 * Each mode has two Kalman filters. One has run from the burst's end, on the beliefs of the pass before. The
 * other goes along with the receiver, on the beliefs that it has just formed. A stretch of symbols gets the
 * estimate that joins both (Fraser and Potter, IEEE Trans. Automatic Control 14, 1969). Neither has seen the
 * stretch itself, so its noise does not come back to it. The Doppler shift is that of the filter which
 * predicts best, and the noise is what that filter cannot predict. */
#ifndef PSKH_RECEIVER_FADING_TRACKER_H
#define PSKH_RECEIVER_FADING_TRACKER_H

#include "receiver/channel_state.h"
#include "receiver/fading/residual.h"

typedef struct fading_tracker fading_tracker;

pskh_status fading_create(fading_tracker **tracker, heard_burst burst);

/* Starts the residual, behind the symbols. If the burst `has_pilots`, `state` holds `age` symbols into it,
 * and otherwise as many ahead of it, in pilots that have just been surveyed. */
void fading_start(fading_tracker *self, heard_burst burst, const sample_view *samples,
                  const channel_state *state, size_t age, bool has_pilots);

/* Behind a pass, goes on to a burst of `length` symbols whose observations begin `gap` symbols later. */
void fading_go_on(fading_tracker *self, heard_burst burst, const sample_view *samples, size_t length,
                  size_t gap);

/* Estimates the Doppler shift and the noise anew. Gives whether the channel moves beyond doubt. */
bool fading_survey(fading_tracker *self, heard_burst burst);

/* Whether a survey of a burst's pilots has left no room for a motion that matters. */
bool fading_is_negligible(const fading_tracker *self);

/* Starts a pass. One that `learns` also finds which modes are there, and their powers, from the beliefs. */
void fading_rewind(fading_tracker *self, heard_burst burst, bool learns);

/* Moves on to the next stretch, and gives the number of its observations. The state has its middle's paths.
 * `*variation` is how far the entries of all modes lie from those, in the mean square. */
size_t fading_next(fading_tracker *self, heard_burst burst, channel_state *state, double *variation);

/* The most noise that the last survey saw on these observations. */
double fading_noise(const fading_tracker *self, int64_t first, size_t count);

/* The modes that the residual must know of. */
size_t fading_modes(const fading_tracker *self);

/* A mode's H for an observation, by the estimates of this pass as far as it has come. */
void fading_gains(const fading_tracker *self, size_t mode, int64_t observation, float *matrix);

#endif
