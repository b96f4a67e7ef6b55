/* Any number of points in double precision, without labels. A point has two real dimensions for each antenna.
 */
#ifndef PSKH_CONSTELLATION_POINT_ARRAY_H
#define PSKH_CONSTELLATION_POINT_ARRAY_H

#include "core/random.h"

#include <pskh/status.h>

#include <stdbool.h>

typedef struct point_array {
    double *coordinates; /* [count][dimensions]; it comes first, so that SCOPED can release an array */
    uint32_t count;
    uint32_t dimensions;
} point_array;

/* A point's index, with a key to sort by, such as a distance. */
typedef struct ranked_point {
    double key;
    uint32_t index;
} ranked_point;

pskh_status point_array_create(point_array *points, uint32_t count, uint32_t dimensions);

/* The target must have room for the source's points. */
void point_array_copy(point_array *target, const point_array *source);

/* Moves each point along its direction onto the sphere. */
void project_onto_sphere(const point_array *points);

/* Replaces the points by independent ones, uniform on the sphere. */
void draw_on_sphere(const point_array *points, random_stream *random);

/* Moves each point by about `distance` in a random direction, and back onto the sphere. */
void jitter_points(const point_array *points, double distance, random_stream *random);

/* Refuses what is not finite, scales to unit mean energy, and moves points that all lie nearly on the unit
 * sphere onto it. A second call changes nothing. */
pskh_status normalize_points(const point_array *points, bool *on_sphere);

/* For normalised points: finds two that coincide, or else gives 0 twice. The second function refuses such. */
pskh_status find_duplicates(const point_array *points, size_t twins[2]);
pskh_status check_points_distinct(const point_array *points);

/* By rising key, then by rising index. */
void sort_ranked(ranked_point *ranked, size_t count);

double squared_norm(const point_array *points, uint32_t index);

/* Scales a vector to length 1, and gives the length that it had. The zero vector stays. */
double make_unit(double *vector, uint32_t dimensions);

static inline double *point_at(const point_array *points, size_t index)
{
    return points->coordinates + index * points->dimensions;
}

static inline size_t coordinate_count(const point_array *points)
{
    return (size_t)points->count * points->dimensions;
}

static inline double dot_product(const double *a, const double *b, uint32_t dimensions)
{
    double sum = 0;
    for (uint32_t d = 0; d < dimensions; d++)
        sum += a[d] * b[d];
    return sum;
}

static inline double squared_distance(const double *a, const double *b, uint32_t dimensions)
{
    double sum = 0;
    for (uint32_t d = 0; d < dimensions; d++)
        sum += (a[d] - b[d]) * (a[d] - b[d]);
    return sum;
}

#endif
