/* Constellations that are put together from parts: PA-PSK, QAM, and the product of any two. */
#include "constellation/constellation.h"

#include <math.h>

/* Writes one antenna's coordinates of a symbol of `bits` bits, with unit mean energy, and gives its label. */
typedef uint32_t (*antenna_rule)(double pair[2], uint32_t symbol, uint32_t bits);

static uint32_t psk_point(double pair[2], uint32_t symbol, uint32_t bits)
{
    /* Whole quarter turns are taken exactly, so that opposite points are exactly opposite. */
    double quarters = 0;
    const double angle = M_PI_2 * modf(ldexp(symbol, 2 - (int)bits), &quarters);
    pair[0] = cos(angle);
    pair[1] = sin(angle);
    for (int turn = 0; turn < (int)quarters; turn++) {
        const double real = pair[0];
        pair[0] = 0 - pair[1];
        pair[1] = real;
    }
    return gray_code(symbol);
}

/* A grid of odd integers, whose mean energy is (columns² + rows² − 2)/3, with a Gray code on each axis. */
static uint32_t qam_point(double pair[2], uint32_t symbol, uint32_t bits)
{
    const uint32_t rows = 1U << (bits / 2), columns = (1U << bits) / rows;
    const uint32_t row = symbol % rows, column = symbol / rows;
    const double scale = bits > 0 ? sqrt(3.0 / (columns * columns + rows * rows - 2)) : 0;
    pair[0] = scale * (columns - 1 - 2.0 * column);
    pair[1] = scale * (rows - 1 - 2.0 * row);
    return gray_code(column) * rows + gray_code(row);
}

/* The antennas share the bits evenly. The first ones take the leading bits, and any that are left over. */
static pskh_status create_per_antenna(pskh_constellation **constellation, uint32_t antennas, uint32_t points,
                                      antenna_rule place)
{
    TRY(constellation_begin(constellation));
    TRY(constellation_check_size(antennas, points));
    SCOPED double *coordinates = NULL;
    SCOPED uint32_t *labels = NULL;
    TRY(ALLOCATE(coordinates, 2 * antennas * points));
    TRY(ALLOCATE(labels, points));
    for (uint32_t antenna = 0, bits_left = bits_of(points); antenna < antennas; antenna++) {
        const uint32_t bits = bits_of(points) / antennas + (antenna < bits_of(points) % antennas);
        bits_left -= bits;
        for (uint32_t symbol = 0; symbol < points; symbol++) {
            double *pair = coordinates + 2 * (symbol * antennas + antenna);
            labels[symbol] |= place(pair, (symbol >> bits_left) % (1U << bits), bits) << bits_left;
        }
    }
    return pskh_constellation_create(constellation, antennas, points, coordinates, labels);
}

pskh_status pskh_constellation_create_papsk(pskh_constellation **constellation, uint32_t antennas,
                                            uint32_t points)
{
    return create_per_antenna(constellation, antennas, points, psk_point);
}

pskh_status pskh_constellation_create_qam(pskh_constellation **constellation, uint32_t antennas,
                                          uint32_t points)
{
    return create_per_antenna(constellation, antennas, points, qam_point);
}

/* Writes a factor's point, scaled so that all antennas have the same mean energy. Gives the place behind it.
 */
static double *append_point(double *out, const pskh_constellation *factor, uint32_t symbol)
{
    const point_array points = constellation_points(factor);
    for (uint32_t d = 0; d < points.dimensions; d++)
        *out++ = sqrt(factor->antennas) * point_at(&points, symbol)[d];
    return out;
}

pskh_status pskh_constellation_create_product(pskh_constellation **constellation,
                                              const pskh_constellation *first,
                                              const pskh_constellation *second)
{
    TRY(constellation_begin(constellation));
    REQUIRE_POINTER(first);
    REQUIRE_POINTER(second);
    const uint32_t antennas = first->antennas + second->antennas;
    const unsigned long long points = 1ULL * first->points * second->points;
    if (antennas > PSKH_MAX_ANTENNAS || points > PSKH_MAX_POINTS)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "the product would have %u antennas and %llu points; at most %d and %d are allowed",
                      antennas, points, PSKH_MAX_ANTENNAS, PSKH_MAX_POINTS);

    SCOPED double *coordinates = NULL;
    SCOPED uint32_t *labels = NULL;
    TRY(ALLOCATE(coordinates, 2 * antennas * points));
    TRY(ALLOCATE(labels, points));
    double *next = coordinates;
    for (uint32_t a = 0; a < first->points; a++)
        for (uint32_t b = 0; b < second->points; b++) {
            next = append_point(append_point(next, first, a), second, b);
            labels[a * second->points + b] = first->labels[a] << second->bits | second->labels[b];
        }
    return pskh_constellation_create(constellation, antennas, (uint32_t)points, coordinates, labels);
}
