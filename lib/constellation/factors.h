/* A constellation gets its factors when it is created, and keeps them. */
#ifndef PSKH_CONSTELLATION_FACTORS_H
#define PSKH_CONSTELLATION_FACTORS_H

#include "constellation/constellation.h"
#include "kernels/ep.h"

/* For one layer they follow from its table, and for several from those of the layers. */
pskh_status constellation_set_factors(pskh_constellation *self);

/* Whether a receiver with enough antennas should weigh the factors in turn, rather than all points. For QPSK
 * on 7 or 8 antennas that loses 0.3 dB, and is several times as fast. Denser factors lose twice as much. */
static inline bool favors_factors(const pskh_constellation *points)
{
    const size_t least_points = 8192, largest = 4;
    return points->points == 0 || (points->points >= least_points && points->bits <= 2 * points->antennas &&
                                   ep_sizes_of(points->factors, points->factor_count).points <= largest);
}

/* Writes the bits that a point of the factor has into a label of one bit in each byte. */
static inline void factor_put_bits(uint8_t *label, const point_factor *factor, uint32_t point)
{
    for (uint32_t bit = 0; bit < factor->bits; bit++)
        label[factor->places[bit]] = point >> (factor->bits - 1 - bit) & 1;
}

/* The same as a number, for a label of up to MAX_LABEL_BITS. */
static inline uint32_t factor_label(const point_factor *factor, uint32_t point, uint32_t label_bits)
{
    uint32_t label = 0;
    for (uint32_t bit = 0; bit < factor->bits; bit++)
        label |= (point >> (factor->bits - 1 - bit) & 1) << (label_bits - 1 - factor->places[bit]);
    return label;
}

#endif
