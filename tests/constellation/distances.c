/* Distances, against brute force and closed forms. */
#include "suite.h"

#include "constellation/geometry/neighbors.h"
#include "constellation/geometry/spherical_caps.h"
#include "core/memory.h"

enum {
    NEIGHBORS = 7,
    MOST_POINTS = 2048
};

static void assert_list_is_exact(const point_array *points, uint32_t point, const uint32_t *symbols,
                                 const double *distances)
{
    static ranked_point all[MOST_POINTS];
    for (uint32_t other = 0; other < points->count; other++)
        all[other] = (ranked_point){
            squared_distance(point_at(points, point), point_at(points, other), points->dimensions), other};
    sort_ranked(all, points->count);
    for (int rank = 0; rank < NEIGHBORS; rank++) {
        assert_int_equal(symbols[rank], all[rank + 1].index);
        assert_near(distances[rank], sqrt(all[rank + 1].key), 1e-15);
    }
}

static void assert_lists_are_exact(pskh_constellation *constellation)
{
    static uint32_t symbols[MOST_POINTS][NEIGHBORS];
    static double distances[MOST_POINTS][NEIGHBORS];
    const point_array points = constellation_points(constellation);
    assert_ok(pskh_constellation_neighbors(constellation, NEIGHBORS, symbols[0], distances[0],
                                           MOST_POINTS * NEIGHBORS));
    for (uint32_t p = 0; p < points.count; p += points.count / 50 + 1)
        assert_list_is_exact(&points, p, symbols[p], distances[p]);
    pskh_constellation_destroy(constellation);
}

TEST(neighbor_lists_equal_brute_force)
{
    assert_lists_are_exact(scattered(1, 8));
    assert_lists_are_exact(scattered(3, MOST_POINTS));
    assert_lists_are_exact(scattered(64, 64));
    pskh_constellation *many_ties = NULL;
    assert_ok(pskh_constellation_create_papsk(&many_ties, 5, 1024));
    assert_lists_are_exact(many_ties);
}

/* In clusters 1e-5 wide, a product in single precision cannot tell the neighbours apart. */
TEST(neighbor_lists_from_matrix_products_equal_brute_force)
{
    pskh_constellation *spread = scattered(17, 1024), *clustered = NULL, *many_ties = NULL;
    point_array points;
    const point_array offsets = constellation_points(spread);
    assert_ok(point_array_create(&points, offsets.count, offsets.dimensions));
    for (uint32_t p = 0; p < points.count; p++)
        for (uint32_t d = 0; d < points.dimensions; d++)
            point_at(&points, p)[d] =
                (1 + p % 4) * point_at(&offsets, p % 32)[d] + 1e-5 * point_at(&offsets, p)[d];
    assert_ok(pskh_constellation_create(&clustered, 17, points.count, points.coordinates, NULL));
    deallocate(points.coordinates);
    assert_ok(pskh_constellation_create_papsk(&many_ties, 16, 1024));
    assert_lists_are_exact(spread);
    assert_lists_are_exact(clustered);
    assert_lists_are_exact(many_ties);
}

TEST(the_largest_circle_has_exact_distances)
{
    const uint32_t points = runs_at_full_speed() ? PSKH_MAX_POINTS : 4096;
    pskh_constellation *circle = NULL;
    assert_ok(pskh_constellation_create_papsk(&circle, 1, points));
    assert_near(d_min_of(circle), 2 * sin(M_PI / points), 1e-14);
    pskh_constellation_destroy(circle);
}

TEST(the_graph_has_each_link_once_in_each_direction)
{
    pskh_constellation *constellation = scattered(2, 64);
    const point_array points = constellation_points(constellation);
    SCOPED workspace memory = {0};
    neighbor_graph graph;
    int links[64][64] = {{0}};
    assert_ok(graph_create(&graph, &memory, &points, 5, NULL));
    for (int p = 0; p < 64; p++) {
        assert_true(graph.first[p + 1] - graph.first[p] >= 5);
        for (size_t i = graph.first[p]; i < graph.first[p + 1]; i++)
            links[p][graph.links[i].index]++;
    }
    for (int i = 0; i < 64 * 64; i++)
        assert_true(links[i / 64][i % 64] <= 1 && links[i / 64][i % 64] == links[i % 64][i / 64]);
    pskh_constellation_destroy(constellation);
}

/* QPSK on 5 antennas is a cube of 10 dimensions: C(10, k) corners lie at the distance 2·√(k/10). */
TEST(the_profile_of_a_cube_is_binomial)
{
    pskh_constellation *cube = NULL;
    double profile[100], expected[100] = {0}, corners = 1;
    for (int k = 1; k <= 10; k++) {
        corners *= (11.0 - k) / k;
        expected[k < 10 ? (int)(100 * sqrt(k / 10.0)) : 99] = corners;
    }
    assert_ok(pskh_constellation_create_papsk(&cube, 5, 1024));
    assert_ok(pskh_constellation_distance_profile(cube, 2, profile, 100));
    for (int bin = 0; bin < 100; bin++)
        assert_near(profile[bin], expected[bin], 1e-9);

    assert_ok(pskh_constellation_distance_profile(cube, 4 * sqrt(0.1), profile, 2));
    assert_near(profile[0], 0, 0);
    assert_near(profile[1], 10 + 45 + 120 + 210, 1e-9);

    assert_refused(pskh_constellation_distance_profile(cube, NAN, profile, 2), PSKH_ERROR_ARGUMENT,
                   "max_distance");
    assert_refused(pskh_constellation_neighbors(cube, 1024, NULL, profile, SIZE_MAX), PSKH_ERROR_ARGUMENT,
                   "1023");
    assert_refused(pskh_constellation_neighbors(cube, 1, NULL, profile, 100), PSKH_ERROR_BUFFER, "1024");
    pskh_constellation_destroy(cube);
}

TEST(cap_areas_equal_their_integrals)
{
    static const uint32_t dimensions[] = {2, 3, 4, 7, 128};
    for (size_t i = 0; i < COUNT_OF(dimensions); i++) {
        double cap = 0, whole = 0;
        for (int step = 0; step < 10000; step++) {
            const double ring = pow(sin(M_PI * (step + 0.5) / 10000), dimensions[i] - 2);
            cap += step < 4500 ? ring : 0;
            whole += ring;
        }
        assert_near(cap_area_fraction(dimensions[i], 0.45 * M_PI), cap / whole, 1e-7);
        assert_near(cap_colatitude(dimensions[i], cap / whole), 0.45 * M_PI, 1e-6);
    }
}

int run_distance_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(neighbor_lists_equal_brute_force),
        cmocka_unit_test(neighbor_lists_from_matrix_products_equal_brute_force),
        cmocka_unit_test(the_largest_circle_has_exact_distances),
        cmocka_unit_test(the_graph_has_each_link_once_in_each_direction),
        cmocka_unit_test(the_profile_of_a_cube_is_binomial),
        cmocka_unit_test(cap_areas_equal_their_integrals),
    };
    return cmocka_run_group_tests_name("distances", tests, NULL, NULL);
}
