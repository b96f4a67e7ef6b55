/* Designed constellations: points from one of the methods, then labels. */
#include "constellation/constellation.h"
#include "constellation/design/methods.h"
#include "constellation/labels/annealing.h"

#include <string.h>

enum {
    MAX_CODE_POINTS = 2 * PSKH_MAX_POINTS
};

static const struct {
    pskh_status (*place)(point_array *points, design_run *run, double end);
    double share; /* the progress when the points are placed; the labels take the rest */
} METHODS[] = {
    [PSKH_DESIGN_EQPA] = {place_eqpa, 0},
    [PSKH_DESIGN_KMC] = {place_kmc, 0.7},
    [PSKH_DESIGN_PM] = {place_pm, 0.7},
    [PSKH_DESIGN_PACKING] = {place_packing, 0.9},
};

static pskh_status create_labeled(pskh_constellation **constellation, const point_array *points,
                                  design_run *run)
{
    SCOPED uint32_t *labels = NULL;
    TRY(ALLOCATE(labels, points->count));
    for (uint32_t p = 0; p < points->count; p++)
        labels[p] = gray_code(p); /* the best for points in order on a circle */
    TRY(improve_labels(labels, points, 0, run, 1));
    TRY(run_finish(run));
    return pskh_constellation_create(constellation, points->dimensions / 2, points->count,
                                     points->coordinates, labels);
}

pskh_status pskh_constellation_create_designed(pskh_constellation **constellation, pskh_design_method method,
                                               uint32_t antennas, uint32_t points,
                                               const pskh_designer *designer)
{
    TRY(constellation_begin(constellation));
    TRY(check_integer("method", (uint32_t)method, PSKH_DESIGN_EQPA, PSKH_DESIGN_PACKING));
    TRY(constellation_check_size(antennas, points));
    if (antennas == 1)
        method = PSKH_DESIGN_EQPA; /* on a circle, even spacing is every method's optimum */
    design_run run;
    TRY(run_start(&run, designer));

    SCOPED point_array placed = {0};
    TRY(point_array_create(&placed, points, 2 * antennas));
    TRY(METHODS[method].place(&placed, &run, METHODS[method].share));
    return create_labeled(constellation, &placed, &run);
}

static pskh_status create_seeded(pskh_constellation **constellation, pskh_design_method method,
                                 uint32_t antennas, uint32_t points, uint64_t seed)
{
    const pskh_designer designer = {.seed = seed, .effort = PSKH_DEFAULT_EFFORT};
    return pskh_constellation_create_designed(constellation, method, antennas, points, &designer);
}

pskh_status pskh_constellation_create_eqpa(pskh_constellation **constellation, uint32_t antennas,
                                           uint32_t points)
{
    return pskh_constellation_create_designed(constellation, PSKH_DESIGN_EQPA, antennas, points, NULL);
}

pskh_status pskh_constellation_create_kmc(pskh_constellation **constellation, uint32_t antennas,
                                          uint32_t points, uint64_t seed)
{
    return create_seeded(constellation, PSKH_DESIGN_KMC, antennas, points, seed);
}

pskh_status pskh_constellation_create_pm(pskh_constellation **constellation, uint32_t antennas,
                                         uint32_t points, uint64_t seed)
{
    return create_seeded(constellation, PSKH_DESIGN_PM, antennas, points, seed);
}

pskh_status pskh_constellation_create_packing(pskh_constellation **constellation, uint32_t antennas,
                                              uint32_t points, uint64_t seed)
{
    return create_seeded(constellation, PSKH_DESIGN_PACKING, antennas, points, seed);
}

pskh_status pskh_constellation_create_pruned(pskh_constellation **constellation, uint32_t antennas,
                                             uint32_t points, const double *coordinates, uint32_t count,
                                             const pskh_designer *designer)
{
    TRY(constellation_begin(constellation));
    TRY(check_integer("count", count, 2, MAX_CODE_POINTS));
    if (points == 0)
        points = (uint32_t)size_min(1U << (31 - __builtin_clz(count)), PSKH_MAX_POINTS);
    TRY(constellation_check_size(antennas, points));
    if (points > count)
        return REFUSE(PSKH_ERROR_ARGUMENT, "points is %u; it must not exceed the code's count of %u", points,
                      count);
    REQUIRE_POINTER(coordinates);
    design_run run;
    TRY(run_start(&run, designer));

    SCOPED point_array code = {0};
    TRY(point_array_create(&code, count, 2 * antennas));
    memcpy(code.coordinates, coordinates, coordinate_count(&code) * sizeof *coordinates);
    bool on_sphere = false;
    TRY(normalize_points(&code, &on_sphere));
    const double seconds = prune_seconds(&code, points);
    run_fixed_stage(&run, seconds,
                    seconds / (seconds + label_seconds(&(point_array){NULL, points, code.dimensions})));
    TRY(prune_points(&code, points, &run));
    TRY(normalize_points(&code, &on_sphere));
    TRY(check_points_distinct(&code));
    return create_labeled(constellation, &code, &run);
}
