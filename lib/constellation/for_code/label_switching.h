/* Labels for a bit-wise receiver with feedback, by a cost that is cheap to update.
 *
 * Two points whose labels differ in h bits confuse each of those, unless one of the h − 1 others is fed back.
 * So the pair costs its probability of error times
 *
 *     h·(1 − ρ)^(h − 1).
 *
 * Without feedback that asks for Gray labels. With full feedback only labels that differ in one bit count,
 * and their points go far apart (Schreckenbach, Görtz, Hagenauer and Bauch, IEEE Communications Letters 7,
 * 2003). */
#ifndef PSKH_CONSTELLATION_FOR_CODE_LABEL_SWITCHING_H
#define PSKH_CONSTELLATION_FOR_CODE_LABEL_SWITCHING_H

#include "constellation/for_code/bitwise_rate.h"

/* The points stand in the order of their labels. It swaps them for about so many nominal seconds, by
 * simulated annealing from a temperature of `heat`, where 1 melts all order. */
pskh_status switch_labels(const point_array *points, coded_channel channel, double heat, double seconds,
                          design_run *run);

#endif
