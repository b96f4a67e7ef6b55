/**
 * @file
 * Euclidean distances within a constellation. No call holds a matrix of all pairs.
 */
#ifndef PSKH_DISTANCES_H
#define PSKH_DISTANCES_H

#include <pskh/constellation.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Finds d_min, the smallest distance between two points.
 *
 * @param      constellation  The constellation.
 * @param[out] distance       The distance.
 */
PSKH_API pskh_status pskh_constellation_d_min(const pskh_constellation *constellation, double *distance);

/**
 * Finds d_avg, the mean over all points of the distance to the nearest neighbour.
 *
 * @param      constellation  The constellation.
 * @param[out] distance       The distance.
 */
PSKH_API pskh_status pskh_constellation_d_avg(const pskh_constellation *constellation, double *distance);

/**
 * Lists each point's nearest neighbours, the nearest first. The lower index wins an exact tie.
 *
 * @param      constellation  The constellation.
 * @param      neighbors      The length of each list: 1 to the number of points − 1, and at most 1024.
 * @param[out] symbols        `[point][neighbor]`, or NULL.
 * @param[out] distances      `[point][neighbor]`, or NULL.
 * @param      capacity       The room in each of the two: points · @p neighbors or more.
 * @retval PSKH_ERROR_BUFFER  The lists do not fit.
 */
PSKH_API pskh_status pskh_constellation_neighbors(const pskh_constellation *constellation, uint32_t neighbors,
                                                  uint32_t *symbols, double *distances, size_t capacity);

/**
 * Counts how many other points a point has at each distance, on average.
 *
 * Bin k holds the distances from k to k + 1 times @p max_distance / @p bins. A distance on a border, to
 * within rounding, counts in the upper bin, and @p max_distance itself in the last.
 *
 * @param      constellation  The constellation.
 * @param      max_distance   The end of the last bin, 1e-6 to 1000. On the sphere, 2 covers all pairs.
 * @param[out] profile        The mean number of points in each bin.
 * @param      bins           1 to 1,000,000.
 */
PSKH_API pskh_status pskh_constellation_distance_profile(const pskh_constellation *constellation,
                                                         double max_distance, double *profile, size_t bins);

#ifdef __cplusplus
}
#endif

#endif
