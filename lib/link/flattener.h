/* The equaliser as a step of the receiver: from samples and their paths, to observations of a flat channel.
 */
#ifndef PSKH_LINK_FLATTENER_H
#define PSKH_LINK_FLATTENER_H

#include "link/reception.h"
#include "receiver/equalizer/window.h"

typedef struct link_flattener link_flattener;

/* `at_once` is the most observations that one call is to give. */
pskh_status flattener_create(link_flattener **flattener, const link_settings *link, uint32_t rx,
                             double max_delay, size_t at_once);

/* The most observations that one call can give. */
size_t flattener_capacity(const link_flattener *self);

/* Gives `count` observations from that of symbol `first` on, and replaces the state of their paths by that of
 * their flat channel. Both are valid until the next call. */
const float *flatten(link_flattener *self, const received_burst *burst, int64_t first, size_t count,
                     channel_state *state);

#endif
