/* EQPA: the centres of the regions of P. Leopardi, "A partition of the unit sphere into regions of equal area
 * and small diameter", Electronic Transactions on Numerical Analysis 25 (2006).
 *
 * For M regions, each pole gets a cap of 1/M of the area. The rest is cut into collars, bands of latitude
 * about as high as a region is wide, and each collar gets a whole number of regions by its area. A collar is
 * an interval times a sphere of one dimension less, which is partitioned in the same way, down to a circle.
 */
#include "constellation/design/methods.h"
#include "constellation/geometry/spherical_caps.h"

#include <math.h>
#include <string.h>

/* Some points, `pitch` doubles apart, of which the first `dimensions` coordinates are to be filled. */
typedef struct zone {
    double *rows;
    size_t pitch;
    uint32_t count;
    uint32_t dimensions;
} zone;

/* Symmetry makes exact halves, which must round the same way on every machine. */
static uint32_t round_half_up(double value)
{
    return (uint32_t)floor(value + 0.5 + 1e-7);
}

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

/* The bands of equal angle between the polar caps. */
static uint32_t count_collars(zone sphere, double polar_angle)
{
    const double area = 2 * pow(M_PI, sphere.dimensions / 2.0) / tgamma(sphere.dimensions / 2.0);
    const double ideal_angle = pow(area / sphere.count, 1.0 / (sphere.dimensions - 1));
    return round_half_up(fmax((M_PI - 2 * polar_angle) / ideal_angle, 1));
}

/* The regions north of a collar, the cap included. Rounding this running total is the same as carrying each
 * collar's remainder to the next. */
static uint32_t points_above(zone sphere, double polar_angle, uint32_t collar, uint32_t collars)
{
    const double angle = polar_angle + (M_PI - 2 * polar_angle) * collar / collars;
    return round_half_up(sphere.count * cap_area_fraction(sphere.dimensions, angle));
}

static void lift_to_colatitude(zone collar, double colatitude)
{
    for (double *row = collar.rows; row < collar.rows + collar.count * collar.pitch; row += collar.pitch) {
        for (uint32_t d = 0; d < collar.dimensions; d++)
            row[d] *= sin(colatitude);
        row[collar.dimensions] = cos(colatitude);
    }
}

static void place_circle(zone circle, double turns)
{
    for (uint32_t k = 0; k < circle.count; k++) {
        const double angle = 2 * M_PI * ((k + 0.5) / circle.count + turns);
        circle.rows[k * circle.pitch] = cos(angle);
        circle.rows[k * circle.pitch + 1] = sin(angle);
    }
}

/* The coordinates start as zero. `turns` rotates a circle. */
static void place_zone(zone sphere, double turns)
{
    if (sphere.dimensions == 2) {
        place_circle(sphere, sphere.count > 1 ? turns : turns - 0.5);
        return;
    }
    sphere.rows[(sphere.count - 1) * sphere.pitch + sphere.dimensions - 1] = -1;
    sphere.rows[sphere.dimensions - 1] = 1;
    if (sphere.count <= 2)
        return;

    const double polar_angle = cap_colatitude(sphere.dimensions, 1.0 / sphere.count);
    const uint32_t collars = count_collars(sphere, polar_angle);
    double offset = 0;
    for (uint32_t i = 0, previous = 0; i < collars; i++) {
        const uint32_t first = points_above(sphere, polar_angle, i, collars);
        const uint32_t count = points_above(sphere, polar_angle, i + 1, collars) - first;
        if (count == 0)
            continue;
        /* Leopardi's offset turns each circle so that its points avoid those of the previous one. */
        if (previous > 0)
            offset += (1.0 / count - 1.0 / previous) / 2 +
                      common_divisor(previous, count) / (2.0 * previous * count);
        previous = count;

        const zone collar = {sphere.rows + first * sphere.pitch, sphere.pitch, count, sphere.dimensions - 1};
        const double top = cap_colatitude(sphere.dimensions, (double)first / sphere.count);
        const double bottom = cap_colatitude(sphere.dimensions, (double)(first + count) / sphere.count);
        place_zone(collar, offset);
        lift_to_colatitude(collar, (top + bottom) / 2);
    }
}

pskh_status place_eqpa(point_array *points, design_run *run, double end)
{
    (void)run, (void)end; /* it takes no time to speak of */
    memset(points->coordinates, 0, coordinate_count(points) * sizeof *points->coordinates);
    place_zone((zone){points->coordinates, points->dimensions, points->count, points->dimensions}, 0);
    return PSKH_OK;
}
