/* Which frames a result has counted, so that none is counted twice.
 *
 * A result has a fixed size, yet ranges may be merged in any order. While its frames have gaps, it lists the
 * longest of its ranges, and an overlap with one of those is refused at once. It also keeps the checksum
 *
 *     Σ hash(end) − hash(first)    over its gaps,
 *
 * in which the terms of neighbouring ranges cancel. Once there are as many frames as lie between the lowest
 * and the highest, that sum is 0 unless an overlap has made up for a gap. */
#ifndef PSKH_SIMULATION_FRAME_RANGES_H
#define PSKH_SIMULATION_FRAME_RANGES_H

#include <pskh/error_rates.h>

/* Adds the frames of `part`, but not their errors, to those of `total`. Both have some. */
pskh_status join_frames(pskh_error_rates *total, const pskh_error_rates *part);

/* How evenly the frames weigh the matrices of a sequence, where frame f starts at matrix f mod count. */
typedef struct matrix_visits {
    uint64_t matrices; /* at which a frame started */
    uint64_t fewest;   /* frames that started at one of those */
    uint64_t most;
} matrix_visits;

matrix_visits count_visits(const pskh_error_rates *rates, uint64_t count);

#endif
