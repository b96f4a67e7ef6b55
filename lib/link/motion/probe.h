/* A cheap test of whether a channel state has held to the end of a burst. There the observations
 * must lie as near to those of the decisions as the noise allows. */
#ifndef PSKH_LINK_MOTION_PROBE_H
#define PSKH_LINK_MOTION_PROBE_H

#include "link/reception.h"
#include "modulator/model.h"

typedef struct state_probe state_probe;

/* For observations of so many antennas. */
pskh_status probe_create(state_probe **probe, const signal_model *model, uint32_t rx);

/* Takes each stretch of a burst's observations in turn, from that of symbol `first` on. */
void probe_take(state_probe *self, const float *observations, int64_t first, size_t count,
                const channel_state *state);

/* It allows less if the burst's decoder `has_failed`. */
bool probe_fits(const state_probe *self, burst_layout layout, const decisions *decided, bool has_failed);

#endif
