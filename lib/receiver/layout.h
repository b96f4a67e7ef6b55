/* Between a burst and its payload. Both have `size` bytes for each symbol, such as its number or its LLRs. */
#ifndef PSKH_RECEIVER_LAYOUT_H
#define PSKH_RECEIVER_LAYOUT_H

#include "receiver/sync/settings.h"

/* Puts `count` symbols into the payload's first places. The burst may be the layout itself. */
void layout_scatter(burst_layout layout, void *burst, const void *payload, size_t count, size_t size);

/* Moves the payload together at the burst's start, and gives its length. Without a layout, all is payload. */
size_t layout_gather(burst_layout layout, void *burst, size_t size);

#endif
