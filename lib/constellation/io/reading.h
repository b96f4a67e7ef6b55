/* One way to read an array of numbers as points, and what shape those have, given how coarsely they are
 * rounded. */
#ifndef PSKH_CONSTELLATION_IO_READING_H
#define PSKH_CONSTELLATION_IO_READING_H

#include <stdbool.h>
#include <stddef.h>

typedef enum value_order {
    BY_POINT,      /* [point][antenna][part] */
    BY_PART,       /* [part][point][antenna]: all real parts, then all imaginary parts */
    BY_COORDINATE, /* [antenna][part][point] */
    BY_ANTENNA,    /* [antenna][point][part] */
} value_order;

typedef struct point_reading {
    const double *values;
    size_t size;       /* their number */
    double largest;    /* their largest magnitude; above 0 */
    double resolution; /* one unit in the last digit of that value, over `largest` */
    value_order order;
    size_t count, dimensions;
} point_reading;

/* Finds the scale and the resolution of the values. It has no points until read_as(). */
point_reading describe_values(const double *values, size_t size);

static inline point_reading read_as(point_reading values, value_order order, size_t dimensions)
{
    values.order = order;
    values.dimensions = dimensions;
    values.count = values.size / dimensions;
    return values;
}

/* Where a coordinate is among the values. */
size_t value_index(const point_reading *points, size_t point, size_t dimension);

static inline double coordinate_of(const point_reading *points, size_t point, size_t dimension)
{
    return points->values[value_index(points, point, dimension)];
}

/* In units of `largest`, so that no square overflows. */
double radius_of(const point_reading *points, size_t point);

typedef struct sphere_fit {
    double radius;   /* that of most points, if they share one */
    size_t outliers; /* the points that are further from it than rounding explains */
    size_t first_outlier;
} sphere_fit;

sphere_fit fit_sphere(const point_reading *points);

static inline bool lies_on_sphere(const point_reading *points)
{
    return fit_sphere(points).outliers == 0;
}

/* Whether the points lie on a sphere and differ. A wrong reading of a regular code may do the first. */
bool is_spherical_code(const point_reading *points);

/* Whether the points are distinct and the first lies on a ring of them, as in APSK. */
bool has_rings(const point_reading *points);

/* Whether the points are all combinations of some levels on each axis, as those of QAM are. No wrong reading
 * gives that. */
bool is_full_grid(const point_reading *points);

/* Whether the points off the sphere add up to zero and so do those on it, as a centre and a ring do. A
 * damaged point leaves a gap among the others. */
bool are_balanced(const point_reading *points, const sphere_fit *fit);

#endif
