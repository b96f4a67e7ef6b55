/* Rating and optimising labels. */
#include "suite.h"

#include "constellation/labels/annealing.h"

static double bit_errors_by_definition(const pskh_constellation *constellation, double ebn0_db)
{
    const double n0 = pow(10, -ebn0_db / 10) / constellation->bits;
    double symbol_errors = 0, bit_errors = 0;
    for (uint32_t a = 0; a < constellation->points; a++)
        for (uint32_t b = 0; b < a; b++) {
            const double probability = erfc(distance_between(constellation, a, b) / (2 * sqrt(n0))) / 2;
            symbol_errors += probability;
            bit_errors +=
                probability * __builtin_popcount(constellation->labels[a] ^ constellation->labels[b]);
        }
    return bit_errors / symbol_errors;
}

TEST(the_rating_follows_its_definition)
{
    pskh_constellation *constellation = scattered(2, 1024), *gray = NULL;
    assert_near(bit_errors_of(constellation, 15), bit_errors_by_definition(constellation, 15), 1e-4);
    assert_near(bit_errors_of(constellation, -10), 5, 0.02);
    assert_ok(pskh_constellation_create_papsk(&gray, 3, 64));
    assert_near(bit_errors_of(gray, 8), bit_errors_by_definition(gray, 8), 1e-5);
    assert_near(bit_errors_of(gray, 100), 1, 1e-12);
    pskh_constellation_destroy(constellation);
    pskh_constellation_destroy(gray);
}

static pskh_constellation *relabeled(const pskh_constellation *original, double ebn0_db, double effort)
{
    pskh_designer *designer = designer_with(effort, 1);
    pskh_constellation *result = NULL;
    assert_ok(pskh_constellation_create_relabeled(&result, original, ebn0_db, designer));
    assert_memory_equal(result->coordinates, original->coordinates,
                        sizeof(double) * 2 * result->antennas * result->points);
    pskh_designer_destroy(designer);
    return result;
}

static pskh_constellation *with_scrambled_labels(const pskh_constellation *original)
{
    uint32_t labels[64];
    for (uint32_t p = 0; p < original->points; p++)
        labels[p] = p * (p + 1) / 2 % original->points; /* triangular numbers permute a power of two */
    pskh_constellation *result = NULL;
    assert_ok(pskh_constellation_create(&result, original->antennas, original->points, original->coordinates,
                                        labels));
    return result;
}

TEST(default_and_optimised_labels_reach_their_targets)
{
    static const struct {
        uint32_t antennas, points;
        double target;
    } cases[] = {{2, 16, 1.55}, {3, 64, 1.95}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pskh_constellation *pm = designed(PSKH_DESIGN_PM, cases[i].antennas, cases[i].points, 1, 1);
        pskh_constellation *scrambled = with_scrambled_labels(pm), *mended = relabeled(scrambled, 8, 1);
        assert_true(bit_errors_by_definition(pm, 8) <= cases[i].target);
        assert_true(bit_errors_by_definition(scrambled, 8) > cases[i].target + 0.3);
        assert_true(bit_errors_by_definition(mended, 8) <= cases[i].target);
        pskh_constellation_destroy(pm);
        pskh_constellation_destroy(scrambled);
        pskh_constellation_destroy(mended);
    }
}

TEST(gray_labels_are_found_and_kept)
{
    pskh_constellation *gray = NULL;
    assert_ok(pskh_constellation_create_papsk(&gray, 3, 64));
    pskh_constellation *scrambled = with_scrambled_labels(gray);
    pskh_constellation *found = relabeled(scrambled, 8, 1), *kept = relabeled(gray, 8, 0.1);
    assert_near(bit_errors_of(found, 8), bit_errors_of(gray, 8), 1e-9);
    assert_memory_equal(kept->labels, gray->labels, 64 * sizeof(uint32_t));
    pskh_constellation_destroy(gray);
    pskh_constellation_destroy(scrambled);
    pskh_constellation_destroy(found);
    pskh_constellation_destroy(kept);
}

/* At the temperatures for few antennas these labels stay molten, and end at 3.63. */
TEST(labels_for_many_antennas_freeze)
{
    if (!runs_at_full_speed())
        skip();
    pskh_constellation *pm = designed(PSKH_DESIGN_PM, 16, 256, 0.3, 1);
    assert_true(bit_errors_by_definition(pm, 5) < 3.61);
    pskh_constellation_destroy(pm);
}

TEST(bisection_gives_a_grid_gray_labels)
{
    pskh_constellation *qam = NULL, *halved = NULL;
    uint32_t labels[256];
    assert_ok(pskh_constellation_create_qam(&qam, 1, 256));
    const point_array points = constellation_points(qam);
    assert_ok(label_by_bisection(labels, &points));
    assert_ok(pskh_constellation_create(&halved, 1, 256, points.coordinates, labels));
    assert_near(bit_errors_of(halved, 40), 1, 1e-9);
    pskh_constellation_destroy(qam);
    pskh_constellation_destroy(halved);
}

int run_label_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rating_follows_its_definition),
        cmocka_unit_test(default_and_optimised_labels_reach_their_targets),
        cmocka_unit_test(gray_labels_are_found_and_kept),
        cmocka_unit_test(labels_for_many_antennas_freeze),
        cmocka_unit_test(bisection_gives_a_grid_gray_labels),
    };
    return cmocka_run_group_tests_name("labels", tests, NULL, NULL);
}
