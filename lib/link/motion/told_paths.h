/* Paths that move, as a teller gives them in steps.
 *
 * A path's gain applies when its signal arrives, so symbol k meets H_l(k + τ_l). */
#ifndef PSKH_LINK_MOTION_TOLD_PATHS_H
#define PSKH_LINK_MOTION_TOLD_PATHS_H

#include "link/reception.h"

typedef struct told_paths told_paths;

pskh_status told_paths_create(told_paths **created, const link_settings *link, const receiver_plan *plan);

/* Starts a burst, and gives its paths' delays. The teller must last until the burst has ended. */
const path_set *told_paths_start(told_paths *self, const channel_teller *teller);

/* Path l's H for a symbol. */
void told_gains(told_paths *self, size_t path, int64_t symbol, float *matrix);

/* Gives the state for the `*count` symbols from `first` on, and lowers `*count` if it serves fewer. The
 * `*variation` is how far the entries that they and their neighbours meet lie from it, in the mean square. */
void told_paths_next(told_paths *self, int64_t first, size_t *count, channel_state *state, double *variation);

#endif
