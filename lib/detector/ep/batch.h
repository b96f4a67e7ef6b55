/* One batch of symbols on a flat channel without memory. Both functions leave their result in `kept`. */
#ifndef PSKH_DETECTOR_EP_BATCH_H
#define PSKH_DETECTOR_EP_BATCH_H

#include "detector/ep/ep_search.h"

/* `first` is the position of the first symbol's observation. */
void ep_batch_decide(ep_search *search, const sliding_window *window, ptrdiff_t first, ep_batch batch);
void ep_batch_demap(ep_search *search, const sliding_window *window, ptrdiff_t first, ep_batch batch);

#endif
