/* The first burst in a block of the search, in white or coloured noise, and with I and Q either way round. */
#ifndef PSKH_RECEIVER_SYNC_HITS_H
#define PSKH_RECEIVER_SYNC_HITS_H

#include "receiver/sync/search.h"

/* Looks for the first burst that starts within a hop of the sample `first`, which the view must have. With
 * `is_early` the view is still to grow, and it gives only a hit that the whole block would give too. */
bool search_block(const preamble_search *self, const sample_view *samples, int64_t first, bool is_early,
                  search_hit *hit);

#endif
