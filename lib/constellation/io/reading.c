#include "constellation/io/reading.h"

#include <pskh/constellation.h>

#include <math.h>

/* Bounds on the fraction by which rounding may change a radius. The lower one covers points that were
 * rounded, then scaled, and then saved with all digits. */
static const double MIN_TOLERANCE = 1e-3;
static const double MAX_TOLERANCE = 0.1;
/* In radii. Without one of its points, a code that adds up to zero adds up to a whole radius. */
static const double HALF_A_GAP = 0.5;

enum {
    MIN_RING_POINTS = 4, /* fewer may share a radius by chance */
    SOUGHT_POINTS = 16,
    MAX_DIGITS = 6,         /* more make no difference beside MIN_TOLERANCE */
    MAX_EXACT_INTEGER = 32, /* up to here, integers are a grid such as QAM's and not rounded */
};

/* The significant digits that the value needs, not those that it was printed with. */
static int count_digits(double magnitude)
{
    const double mantissa = magnitude / pow(10, floor(log10(magnitude)));
    int digits = 1;
    for (int scale = 1; digits < MAX_DIGITS; digits++, scale *= 10)
        if (fabs(mantissa * scale - round(mantissa * scale)) < 1e-6 * scale)
            break;
    return digits;
}

point_reading describe_values(const double *values, size_t size)
{
    double largest = 0;
    bool all_integers = true;
    for (size_t i = 0; i < size; i++) {
        largest = fmax(largest, fabs(values[i]));
        all_integers &= values[i] == floor(values[i]);
    }
    point_reading points = {.values = values, .size = size, .largest = largest > 0 ? largest : 1};
    if (all_integers && largest <= MAX_EXACT_INTEGER)
        return points;

    /* Values near zero are left out: they are often the residue of a sine, with many digits. */
    int digits = 1;
    for (size_t i = 0; i < size && digits < MAX_DIGITS; i++) {
        const int own = fabs(values[i]) > 1e-6 * largest ? count_digits(fabs(values[i])) : 1;
        digits = own > digits ? own : digits;
    }
    points.resolution = pow(10, floor(log10(largest)) - log10(largest) + 1 - digits);
    return points;
}

size_t value_index(const point_reading *points, size_t point, size_t dimension)
{
    const size_t antenna = dimension / 2, part = dimension % 2;
    switch (points->order) {
    case BY_PART:
        return (part * points->count + point) * (points->dimensions / 2) + antenna;
    case BY_COORDINATE:
        return dimension * points->count + point;
    case BY_ANTENNA:
        return (antenna * points->count + point) * 2 + part;
    default:
        return point * points->dimensions + dimension;
    }
}

double radius_of(const point_reading *points, size_t point)
{
    double energy = 0;
    for (size_t d = 0; d < points->dimensions; d++) {
        const double coordinate = coordinate_of(points, point, d) / points->largest;
        energy += coordinate * coordinate;
    }
    return sqrt(energy);
}

static bool radii_agree(const point_reading *points, double radius, double other)
{
    const double rounding = points->resolution * sqrt((double)points->dimensions);
    return fabs(other - radius) <= fmin(fmax(rounding, MIN_TOLERANCE * radius), MAX_TOLERANCE * radius);
}

sphere_fit fit_sphere(const point_reading *points)
{
    sphere_fit fit = {0};
    size_t lead = 0; /* Boyer and Moore's majority vote finds the radius of most points */
    for (size_t p = 0; p < points->count; p++) {
        const double radius = radius_of(points, p);
        fit.radius = lead == 0 ? radius : fit.radius;
        lead = radii_agree(points, fit.radius, radius) ? lead + 1 : lead - 1;
    }

    double sum = 0;
    size_t near = 0;
    for (size_t p = 0; p < points->count; p++) {
        const double radius = radius_of(points, p);
        if (radii_agree(points, fit.radius, radius)) {
            sum += radius;
            near++;
        }
    }
    fit.radius = near > 0 ? sum / (double)near : 0;

    for (size_t p = 0; p < points->count; p++)
        if ((fit.radius == 0 || !radii_agree(points, fit.radius, radius_of(points, p))) &&
            fit.outliers++ == 0)
            fit.first_outlier = p;
    return fit;
}

static bool are_equal(const point_reading *points, size_t point, size_t other)
{
    size_t d = 0;
    while (d < points->dimensions && coordinate_of(points, point, d) == coordinate_of(points, other, d))
        d++;
    return d == points->dimensions;
}

/* A wrong reading that repeats points repeats many, so it is enough to look for the first few. */
static bool repeats_points(const point_reading *points)
{
    for (size_t point = 0; point < SOUGHT_POINTS; point++)
        for (size_t other = point + 1; other < points->count; other++)
            if (are_equal(points, point, other))
                return true;
    return false;
}

bool is_spherical_code(const point_reading *points)
{
    return lies_on_sphere(points) && !repeats_points(points);
}

bool has_rings(const point_reading *points)
{
    size_t members = 0;
    for (size_t p = 0; p < points->count; p++)
        members += radii_agree(points, radius_of(points, 0), radius_of(points, p));
    return members >= MIN_RING_POINTS && !repeats_points(points);
}

bool is_full_grid(const point_reading *points)
{
    /* On a grid, the first point's level on an axis comes back in one of as many points as there are levels.
     */
    double combinations = 1;
    for (size_t d = 0; d < points->dimensions; d++) {
        size_t equal = 1;
        for (size_t p = 1; p < points->count; p++)
            equal += coordinate_of(points, p, d) == coordinate_of(points, 0, d);
        combinations *= points->count % equal ? INFINITY : (double)points->count / (double)equal;
    }
    return combinations == (double)points->count && !repeats_points(points);
}

bool are_balanced(const point_reading *points, const sphere_fit *fit)
{
    double sums[2][2 * PSKH_MAX_ANTENNAS] = {0}, norms[2] = {0};
    for (size_t p = 0; p < points->count; p++) {
        const bool is_on_sphere = radii_agree(points, fit->radius, radius_of(points, p));
        for (size_t d = 0; d < points->dimensions; d++)
            sums[is_on_sphere][d] += coordinate_of(points, p, d) / points->largest / fit->radius;
    }
    for (size_t d = 0; d < points->dimensions; d++)
        for (size_t group = 0; group < 2; group++)
            norms[group] = hypot(norms[group], sums[group][d]);
    return norms[false] < MAX_TOLERANCE && norms[true] < HALF_A_GAP;
}
