#include "constellation/geometry/distance_spectrum.h"

#include "constellation/constellation.h"
#include "constellation/geometry/tiled_points.h"

#include <math.h>
#include <string.h>

/* The exponent and the leading 11 mantissa bits of a squared distance, as a float, give its class. The
 * classes span 2^−48 to 2^20, which holds every constellation of unit mean energy. */
enum {
    CLASS_SHIFT = 12,
    FIRST_CLASS = (127 - 48) << (23 - CLASS_SHIFT),
    CLASSES = (48 + 20) << (23 - CLASS_SHIFT),
};

static size_t class_of(float squared)
{
    uint32_t bits = 0;
    memcpy(&bits, &squared, sizeof bits);
    return size_max(bits >> CLASS_SHIFT, FIRST_CLASS) - FIRST_CLASS;
}

/* For labels of 16 bits. Without a flag for the CPU, the compiler's own count would be a call. */
static uint32_t count_ones(uint32_t bits)
{
    bits -= bits >> 1 & 0x5555;
    bits = (bits & 0x3333) + (bits >> 2 & 0x3333);
    bits = (bits + (bits >> 4)) & 0x0F0F;
    return (bits + (bits >> 8)) & 0x1F;
}

double distance_spectrum_seconds(const pskh_constellation *constellation)
{
    return (2e-9 + constellation->antennas * 5e-11) * constellation->points * constellation->points;
}

static pskh_status add_up_pairs(distance_class *sums, const tiled_points *tiles,
                                const pskh_constellation *constellation, design_run *run)
{
    const uint32_t *labels = constellation->labels;
    const double pair_seconds = 2 * distance_spectrum_seconds(constellation) / tiles->count / tiles->count;
    float squared[TILE_ROOM];
    for (uint32_t first = 0; first < tiles->count; first += TILE_POINTS)
        for (uint32_t p = first + 1; p < tiles->count; p++) {
            const size_t count = size_min(TILE_POINTS, p - first);
            tiles_distances(squared, tiles, first / TILE_POINTS,
                            constellation->rows + (size_t)p * tiles->dimensions);
            for (size_t i = 0; i < count; i++) {
                distance_class *sum = sums + class_of(squared[i]);
                sum->squared_distance += squared[i];
                sum->multiplicity++;
                sum->bit_errors += count_ones(labels[p] ^ labels[first + i]);
            }
            TRY(run_spend(run, (double)count * pair_seconds));
        }
    return PSKH_OK;
}

pskh_status find_distance_spectrum(distance_spectrum *spectrum, const pskh_constellation *constellation,
                                   design_run *run)
{
    const point_array points = constellation_points(constellation);
    SCOPED workspace memory = {0};
    tiled_points tiles;
    distance_class *classes = NULL;
    TRY(tiles_create(&tiles, &memory, points.count, points.dimensions));
    TRY(TAKE(&memory, classes, CLASSES));
    tiles_fill(&tiles, &points);
    TRY(add_up_pairs(classes, &tiles, constellation, run));

    size_t count = 0;
    for (size_t c = 0; c < CLASSES; c++) {
        const distance_class sum = classes[c];
        if (sum.multiplicity > 0)
            classes[count++] =
                (distance_class){sum.squared_distance / sum.multiplicity, 2 * sum.multiplicity / points.count,
                                 sum.bit_errors / sum.multiplicity};
    }
    *spectrum = (distance_spectrum){duplicate(classes, count, sizeof *classes), count};
    return spectrum->classes ? PSKH_OK : PSKH_ERROR_MEMORY;
}

error_bound union_bound_of(const distance_spectrum *spectrum, pair_channel channel)
{
    /* Both sums are in units of the nearest class's probability. */
    const double log_unit = log_pairwise_error(channel, spectrum->classes[0].squared_distance);
    double symbols = 0, bits = 0;
    for (size_t c = 0; c < spectrum->count; c++) {
        const distance_class pairs = spectrum->classes[c];
        const double errors =
            pairs.multiplicity * exp(log_pairwise_error(channel, pairs.squared_distance) - log_unit);
        symbols += errors;
        bits += errors * pairs.bit_errors;
    }
    return (error_bound){log_unit + log(symbols), bits / symbols};
}
