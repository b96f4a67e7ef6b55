/* The step that keeps a receiver's channel state information. */
#ifndef PSKH_LINK_CSI_H
#define PSKH_LINK_CSI_H

#include "link/reception.h"

typedef struct link_csi link_csi;

/* `is_filtered` is whether its observations come from a waveform that has met the channel. */
pskh_status csi_create(link_csi **csi, const link_settings *link, const receiver_plan *plan,
                       bool is_filtered);

/* Learns what it can at a burst's start: from its pilots, from its synchroniser, or from the teller.
 * `*has_echoes` is whether its symbols interfere with each other on the way. */
pskh_status csi_learn(link_csi *self, const found_burst *burst, const channel_teller *teller,
                      bool *has_echoes);

/* Gives the state for the `*count` observations from that of symbol `first` on, and lowers `*count` if one
 * state serves fewer. */
pskh_status csi_next(link_csi *self, const channel_teller *teller, int64_t first, size_t *count,
                     channel_state *state);

bool csi_has_seen_motion(const link_csi *self);

#endif
