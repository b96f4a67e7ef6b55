#include "core/error.h"
#include "kernels/kernels.h"

#include <pskh/modulator.h>

#include <math.h>

static double norm(const double *vector, size_t dimensions)
{
    double square = 0;
    for (size_t d = 0; d < dimensions; d++)
        square += vector[d] * vector[d];
    return sqrt(square);
}

static pskh_status normalize(double *unit, const char *name, const double *point, size_t dimensions)
{
    const double length = norm(point, dimensions);
    TRY(check_real(name, length, 0.999, 1.001));
    for (size_t d = 0; d < dimensions; d++)
        unit[d] = point[d] / length;
    return PSKH_OK;
}

static bool are_opposite(const double *a, const double *b, size_t dimensions)
{
    for (size_t d = 0; d < dimensions; d++)
        if (fabsf((float)a[d] + (float)b[d]) >= OPPOSITE_THRESHOLD)
            return false;
    return true;
}

static void turn_phases(double *point, const double *a, size_t dimensions, double angle)
{
    for (size_t d = 0; d < dimensions; d += 2) {
        point[d] = cos(angle) * a[d] - sin(angle) * a[d + 1];
        point[d + 1] = sin(angle) * a[d] + cos(angle) * a[d + 1];
    }
}

/* a + b and b − a are orthogonal, so this form keeps its digits for close and for far points. */
static void follow_arc(double *point, const double *a, const double *b, size_t dimensions, double fraction)
{
    double sum[MAX_DIMENSIONS];
    double difference[MAX_DIMENSIONS];
    for (size_t d = 0; d < dimensions; d++) {
        sum[d] = a[d] + b[d];
        difference[d] = b[d] - a[d];
    }
    const double sum_length = norm(sum, dimensions);
    const double chord = norm(difference, dimensions);
    const double from_midpoint = (2 * fraction - 1) * atan2(chord, sum_length);
    const double along = cos(from_midpoint) / sum_length;
    const double across = chord > 0 ? sin(from_midpoint) / chord : 0;
    for (size_t d = 0; d < dimensions; d++)
        point[d] = along * sum[d] + across * difference[d];
}

pskh_status pskh_slerp(const double *from, const double *to, uint32_t antennas, double fraction,
                       double *point)
{
    REQUIRE_POINTER(from);
    REQUIRE_POINTER(to);
    REQUIRE_POINTER(point);
    TRY(check_integer("antennas", antennas, 1, PSKH_MAX_ANTENNAS));
    TRY(check_real("fraction", fraction, 0, 1));
    const size_t dimensions = 2 * (size_t)antennas;
    double a[MAX_DIMENSIONS] = {0};
    double b[MAX_DIMENSIONS] = {0};
    TRY(normalize(a, "the norm of from", from, dimensions));
    TRY(normalize(b, "the norm of to", to, dimensions));
    if (are_opposite(a, b, dimensions))
        turn_phases(point, a, dimensions, M_PI * fraction);
    else
        follow_arc(point, a, b, dimensions, fraction);
    return PSKH_OK;
}
