/* The choice of pilot symbols. */
#ifndef PSKH_RECEIVER_PILOTS_H
#define PSKH_RECEIVER_PILOTS_H

#include <pskh/constellation.h>

/* Chooses points that spread their energy evenly over all the directions that the constellation spans. */
pskh_status choose_pilots(uint32_t *symbols, uint32_t count, const pskh_constellation *constellation);

/* Symbols whose shifts in time are nearly uncorrelated, for multipath and for a preamble. A longer sequence
 * begins with the shorter. */
void choose_scattered_pilots(uint32_t *symbols, size_t count, const pskh_constellation *constellation);

#endif
