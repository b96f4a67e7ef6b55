/* The public functions on distances: d_min, d_avg, lists of neighbours and the histogram. */
#include <pskh/distances.h>

#include "constellation/geometry/neighbors.h"
#include "constellation/geometry/tiled_points.h"
#include "constellation/layers.h"

#include <math.h>
#include <string.h>

enum {
    MAX_NEIGHBORS = 1024,
    MAX_BINS = 1000000
};

pskh_status pskh_constellation_d_min(const pskh_constellation *constellation, double *distance)
{
    REQUIRE_POINTER(constellation);
    REQUIRE_POINTER(distance);
    layer_run runs[PSKH_MAX_ANTENNAS];
    *distance = INFINITY;
    for (size_t i = layer_runs(runs, constellation); i-- > 0;) {
        const point_array points = constellation_points(runs[i].table);
        double own = 0;
        TRY(find_min_distance(&points, &own, NULL));
        *distance = fmin(*distance, own * sqrt((double)runs[i].antennas / constellation->antennas));
    }
    return PSKH_OK;
}

pskh_status pskh_constellation_d_avg(const pskh_constellation *constellation, double *distance)
{
    TRY(require_table(constellation, "the mean distance", USE_ONE_LAYER));
    REQUIRE_POINTER(distance);
    const point_array points = constellation_points(constellation);
    SCOPED ranked_point *nearest = NULL;
    TRY(find_neighbors(&nearest, &points, 1, NULL));
    *distance = 0;
    for (uint32_t p = 0; p < points.count; p++)
        *distance += sqrt(nearest[p].key) / points.count;
    return PSKH_OK;
}

pskh_status pskh_constellation_neighbors(const pskh_constellation *constellation, uint32_t neighbors,
                                         uint32_t *symbols, double *distances, size_t capacity)
{
    TRY(require_table(constellation, "a list of neighbours", USE_ONE_LAYER));
    const point_array points = constellation_points(constellation);
    TRY(check_integer("neighbors", neighbors, 1, size_min(points.count - 1, MAX_NEIGHBORS)));
    const size_t entries = (size_t)points.count * neighbors;
    TRY(check_capacity(capacity, entries, "neighbors"));

    SCOPED ranked_point *lists = NULL;
    TRY(find_neighbors(&lists, &points, neighbors, NULL));
    for (size_t i = 0; i < entries; i++) {
        if (symbols)
            symbols[i] = lists[i].index;
        if (distances)
            distances[i] = sqrt(lists[i].key);
    }
    return PSKH_OK;
}

pskh_status pskh_constellation_distance_profile(const pskh_constellation *constellation, double max_distance,
                                                double *profile, size_t bins)
{
    TRY(require_table(constellation, "a distance profile", USE_ONE_LAYER));
    TRY(check_real("max_distance", max_distance, 1e-6, 1000));
    REQUIRE_POINTER(profile);
    TRY(check_integer("bins", bins, 1, MAX_BINS));
    const point_array points = constellation_points(constellation);
    SCOPED workspace memory = {0};
    tiled_points tiles;
    TRY(tiles_create(&tiles, &memory, points.count, points.dimensions));
    tiles_fill(&tiles, &points);

    /* Regular constellations have many distances on borders; rounding must not scatter them. */
    const double bins_per_unit = (double)bins / max_distance, rounding = 1e-6 * bins_per_unit;
    memset(profile, 0, bins * sizeof *profile);
    float squared[TILE_ROOM];
    for (uint32_t first = 0; first < points.count; first += TILE_POINTS)
        for (size_t p = first + 1; p < points.count; p++) {
            tiles_distances(squared, &tiles, first / TILE_POINTS,
                            constellation->rows + p * points.dimensions);
            for (size_t i = 0; i < size_min(TILE_POINTS, p - first); i++) {
                const double position = sqrtf(squared[i]) * bins_per_unit;
                if (position <= (double)bins + rounding)
                    profile[size_min((size_t)(int64_t)(position + rounding), bins - 1)]++;
            }
        }
    for (size_t bin = 0; bin < bins; bin++)
        profile[bin] *= 2.0 / points.count;
    return PSKH_OK;
}
