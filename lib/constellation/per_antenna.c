/* Tables in which each antenna has its own bits: PA-PSK and QAM. */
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
