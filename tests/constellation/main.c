#include "suite.h"

#include "core/memory.h"
#include "kernels/kernels.h"

double d_min_of(const pskh_constellation *constellation)
{
    double distance = 0;
    assert_ok(pskh_constellation_d_min(constellation, &distance));
    return distance;
}

double d_avg_of(const pskh_constellation *constellation)
{
    double distance = 0;
    assert_ok(pskh_constellation_d_avg(constellation, &distance));
    return distance;
}

double bit_errors_of(const pskh_constellation *constellation, double ebn0_db)
{
    double bit_errors = 0;
    assert_ok(pskh_constellation_bit_errors_per_symbol_error(constellation, ebn0_db, &bit_errors));
    return bit_errors;
}

double distance_between(const pskh_constellation *constellation, uint32_t a, uint32_t b)
{
    const point_array points = constellation_points(constellation);
    return sqrt(squared_distance(point_at(&points, a), point_at(&points, b), points.dimensions));
}

pskh_designer *designer_with(double effort, uint64_t seed)
{
    pskh_designer *designer = NULL;
    assert_ok(pskh_designer_create(&designer));
    assert_ok(pskh_designer_set_effort(designer, effort));
    assert_ok(pskh_designer_set_seed(designer, seed));
    return designer;
}

pskh_constellation *designed(pskh_design_method method, uint32_t antennas, uint32_t points, double effort,
                             uint64_t seed)
{
    pskh_designer *designer = designer_with(effort, seed);
    pskh_constellation *constellation = NULL;
    assert_ok(pskh_constellation_create_designed(&constellation, method, antennas, points, designer));
    pskh_designer_destroy(designer);
    return constellation;
}

pskh_constellation *scattered(uint32_t antennas, uint32_t points)
{
    point_array gaussian;
    random_stream random = random_open(antennas, RANDOM_ANALYSIS, points);
    assert_ok(point_array_create(&gaussian, points, 2 * antennas));
    for (size_t i = 0; i < coordinate_count(&gaussian); i++)
        gaussian.coordinates[i] = random_normal(&random);
    pskh_constellation *constellation = NULL;
    assert_ok(pskh_constellation_create(&constellation, antennas, points, gaussian.coordinates, NULL));
    deallocate(gaussian.coordinates);
    return constellation;
}

bool runs_at_full_speed(void)
{
    return !IS_SLOW_BUILD && strncmp(kernels()->name, "avx", 3) == 0;
}

int main(void)
{
    return run_handle_tests() + run_distance_tests() + run_force_tests() + run_method_tests() +
               run_label_tests() + run_code_tests() >
           0;
}
