/* Constellations that are put together from parts: PA-PSK, QAM, and the product of any two. */
#include "constellation/constellation.h"

#include "core/memory.h"

#include <math.h>

/* Writes the coordinates of one symbol, and gives its label. */
typedef uint32_t (*point_rule)(double *point, uint32_t symbol, const void *parts);

/* The same on one antenna that carries `bits` bits, with unit mean energy. */
typedef uint32_t (*antenna_rule)(double pair[2], uint32_t symbol, uint32_t bits);

typedef struct per_antenna {
    antenna_rule rule;
    uint32_t antennas;
    uint32_t bits;
} per_antenna;

static pskh_status assemble(pskh_constellation **constellation, uint32_t antennas, uint32_t points,
                            point_rule rule, const void *parts)
{
    point_array placed;
    uint32_t *labels = NULL;
    TRY(point_array_create(&placed, points, 2 * antennas));
    pskh_status status = ALLOCATE(labels, points);
    if (status == PSKH_OK) {
        for (uint32_t symbol = 0; symbol < points; symbol++)
            labels[symbol] = rule(point_at(&placed, symbol), symbol, parts);
        status = pskh_constellation_create(constellation, antennas, points, placed.coordinates, labels);
    }
    deallocate(placed.coordinates);
    deallocate(labels);
    return status;
}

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
static uint32_t per_antenna_point(double *point, uint32_t symbol, const void *parts)
{
    const per_antenna *split = parts;
    uint32_t label = 0, bits_left = split->bits;
    for (size_t antenna = 0; antenna < split->antennas; antenna++) {
        const uint32_t bits = split->bits / split->antennas + (antenna < split->bits % split->antennas);
        bits_left -= bits;
        label = label << bits | split->rule(point + 2 * antenna, (symbol >> bits_left) % (1U << bits), bits);
    }
    return label;
}

static pskh_status create_per_antenna(pskh_constellation **constellation, uint32_t antennas, uint32_t points,
                                      antenna_rule rule)
{
    TRY(constellation_begin(constellation));
    TRY(constellation_check_size(antennas, points));
    return assemble(constellation, antennas, points, per_antenna_point,
                    &(per_antenna){rule, antennas, bits_of(points)});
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

/* A point of each factor side by side, scaled so that all antennas have the same mean energy. */
static uint32_t product_point(double *point, uint32_t symbol, const void *parts)
{
    const pskh_constellation *const *factors = parts;
    const uint32_t symbols[2] = {symbol / factors[1]->points, symbol % factors[1]->points};
    uint32_t label = 0;
    for (int f = 0; f < 2; f++) {
        const point_array factor = constellation_points(factors[f]);
        for (uint32_t d = 0; d < factor.dimensions; d++)
            *point++ = sqrt(factors[f]->antennas) * point_at(&factor, symbols[f])[d];
        label = label << factors[f]->bits | factors[f]->labels[symbols[f]];
    }
    return label;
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
    const pskh_constellation *factors[2] = {first, second};
    return assemble(constellation, antennas, (uint32_t)points, product_point, factors);
}
