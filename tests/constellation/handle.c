/* Own points, the constellations built from parts, and bits. */
#include "suite.h"

static const double SQUARE[8] = {1, 0, 0, 1, -1, 0, 0, -1};

static pskh_constellation *square_with(const double *coordinates, const uint32_t *labels)
{
    pskh_constellation *square = NULL;
    assert_ok(pskh_constellation_create(&square, 1, 4, coordinates, labels));
    return square;
}

TEST(own_points_are_scaled_from_any_radius)
{
    static const double radii[] = {1e-300, 0.5, 3, 1e300};
    for (size_t r = 0; r < COUNT_OF(radii); r++) {
        double given[8], kept[8];
        for (size_t i = 0; i < 8; i++)
            given[i] = SQUARE[i] * radii[r];
        pskh_constellation *square = square_with(given, NULL);
        assert_ok(pskh_constellation_coordinates(square, kept, 4));
        assert_memory_equal(kept, SQUARE, sizeof kept);
        assert_true(pskh_constellation_on_sphere(square));
        pskh_constellation_destroy(square);
    }
}

TEST(only_a_rounded_sphere_is_moved_onto_the_sphere)
{
    pskh_constellation *rounded = square_with((double[]){1 + 1e-6, 0, 0, 1, -1, 0, 0, -1}, NULL);
    pskh_constellation *dented = square_with((double[]){1.001, 0, 0, 1, -1, 0, 0, -1}, NULL);
    assert_true(pskh_constellation_on_sphere(rounded));
    assert_near(rounded->coordinates[0], 1, 1e-15);
    assert_false(pskh_constellation_on_sphere(dented));
    assert_near(dented->coordinates[0] / dented->coordinates[3], 1.001, 1e-15);
    pskh_constellation_destroy(rounded);
    pskh_constellation_destroy(dented);
}

TEST(points_and_labels_come_back_bit_for_bit)
{
    pskh_constellation *originals[4] = {scattered(64, 128), scattered(1, 65536),
                                        designed(PSKH_DESIGN_PM, 2, 16, 0.1, 1)};
    assert_ok(pskh_constellation_create_papsk(&originals[3], 5, 4096));
    for (size_t i = 0; i < COUNT_OF(originals); i++) {
        const pskh_constellation *original = originals[i];
        pskh_constellation *copy = NULL;
        assert_ok(pskh_constellation_create(&copy, original->antennas, original->points,
                                            original->coordinates, original->labels));
        assert_memory_equal(copy->coordinates, original->coordinates,
                            sizeof(double) * 2 * copy->antennas * copy->points);
        assert_true(pskh_constellation_fingerprint(copy) == pskh_constellation_fingerprint(original));
        pskh_constellation_destroy(copy);
        pskh_constellation_destroy(originals[i]);
    }
}

TEST(faults_in_own_points_are_named)
{
    pskh_constellation *made = NULL;
    const pskh_status bad = PSKH_ERROR_ARGUMENT;
    assert_refused(pskh_constellation_create(&made, 1, 3, SQUARE, NULL), bad,
                   "points is 3; it must be a power of two");
    assert_refused(pskh_constellation_create(&made, 65, 4, SQUARE, NULL), bad, "antennas is 65");
    assert_refused(pskh_constellation_create(&made, 1, 4, NULL, NULL), bad, "coordinates is NULL");
    assert_refused(pskh_constellation_create(&made, 1, 2, (double[]){1, 0, 0, NAN}, NULL), bad,
                   "point 1 is NaN");
    assert_refused(pskh_constellation_create(&made, 1, 2, (double[]){INFINITY, 0, 0, 1}, NULL), bad,
                   "infinite");
    assert_refused(pskh_constellation_create(&made, 1, 2, (double[]){0, 0, 0, 0}, NULL), bad, "zero");
    assert_refused(pskh_constellation_create(&made, 1, 4, (double[]){1, 0, 0, 1, -1, 0, 1e-9, 1}, NULL), bad,
                   "points 1 and 3 (counted from 0) are duplicates");
    assert_refused(pskh_constellation_create(&made, 1, 4, SQUARE, (uint32_t[]){0, 1, 4, 2}), bad,
                   "labels[2] is 4");
    assert_refused(pskh_constellation_create(&made, 1, 4, SQUARE, (uint32_t[]){0, 1, 2, 0}), bad,
                   "labels[0] and labels[3]");
    assert_null(made);
}

TEST(the_fingerprint_covers_points_and_labels_but_not_the_sign_of_zero)
{
    pskh_constellation *squares[] = {
        square_with(SQUARE, NULL),
        square_with((double[]){1, -0.0, 0, 1, -1, 0, 0, -1}, NULL),
        square_with((double[]){1, 1e-200, 0, 1, -1, 0, 0, -1}, NULL),
        square_with(SQUARE, (uint32_t[]){0, 1, 3, 2}),
    };
    const uint64_t expected = 0xD45CE737A2C5E0A0; /* by Python, from the definition in docs/formats.md */
    for (size_t i = 0; i < COUNT_OF(squares); i++) {
        assert_int_equal(pskh_constellation_fingerprint(squares[i]) == expected, i < 2);
        pskh_constellation_destroy(squares[i]);
    }
}

TEST(a_clone_outlives_its_original)
{
    pskh_constellation *original = square_with(SQUARE, NULL), *copy = NULL;
    assert_ok(pskh_constellation_clone(&copy, original));
    pskh_constellation_destroy(original);
    assert_near(d_min_of(copy), sqrt(2), 1e-15);
    pskh_constellation_destroy(copy);
    pskh_constellation_destroy(NULL);
}

static void assert_gray(const pskh_constellation *constellation)
{
    const double d_min = d_min_of(constellation);
    for (uint32_t a = 0; a < constellation->points; a++)
        for (uint32_t b = 0; b < a; b++)
            if (distance_between(constellation, a, b) < d_min + 1e-9)
                assert_int_equal(__builtin_popcount(constellation->labels[a] ^ constellation->labels[b]), 1);
}

TEST(papsk_and_qam_have_their_closed_forms_and_gray_labels)
{
    static const struct {
        uint32_t antennas, points;
        uint32_t psk;       /* the largest PSK on an antenna */
        double qam_squared; /* d_min² */
    } cases[] = {{1, 2, 2, 4},        {1, 16, 16, 0.4},      {1, 32, 32, 4.0 / 26}, {2, 256, 16, 0.2},
                 {3, 64, 4, 2.0 / 3}, {3, 128, 8, 4.0 / 18}, {4, 4, 2, 2}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pskh_constellation *psk = NULL, *qam = NULL;
        assert_ok(pskh_constellation_create_papsk(&psk, cases[i].antennas, cases[i].points));
        assert_ok(pskh_constellation_create_qam(&qam, cases[i].antennas, cases[i].points));
        assert_near(d_min_of(psk), 2 * sin(M_PI / cases[i].psk) / sqrt(cases[i].antennas), 1e-12);
        assert_near(d_min_of(qam), sqrt(cases[i].qam_squared), 1e-12);
        assert_true(pskh_constellation_on_sphere(psk));
        assert_int_equal(pskh_constellation_on_sphere(qam), cases[i].psk <= 4);
        assert_gray(psk);
        assert_gray(qam);
        pskh_constellation_destroy(psk);
        pskh_constellation_destroy(qam);
    }
}

TEST(the_product_of_psk_is_papsk)
{
    pskh_constellation *first = NULL, *second = NULL, *product = NULL, *expected = NULL;
    assert_ok(pskh_constellation_create_papsk(&first, 1, 8));
    assert_ok(pskh_constellation_create_papsk(&second, 2, 16));
    assert_ok(pskh_constellation_create_papsk(&expected, 3, 128));
    assert_ok(pskh_constellation_create_product(&product, first, second));
    assert_true(pskh_constellation_on_sphere(product));
    assert_memory_equal(product->labels, expected->labels, 128 * sizeof(uint32_t));
    for (int i = 0; i < 128 * 6; i++)
        assert_near(product->coordinates[i], expected->coordinates[i], 1e-15);
    pskh_constellation_destroy(product);
    pskh_constellation_destroy(first);

    first = scattered(1, 1024);
    assert_ok(pskh_constellation_create_product(&product, first, expected));
    assert_int_equal(pskh_constellation_layers(product), 2);
    assert_int_equal(pskh_constellation_points(product), 0);
    pskh_constellation_destroy(product);
    pskh_constellation_destroy(first);
    pskh_constellation_destroy(second);
    pskh_constellation_destroy(expected);
}

TEST(bits_go_through_the_labels_with_the_most_significant_first)
{
    pskh_constellation *square = square_with(SQUARE, (uint32_t[]){2, 0, 3, 1});
    const uint8_t bits[8] = {0, 0, 0, 1, 1, 0, 1, 1};
    const uint32_t expected[4] = {1, 3, 0, 2};
    uint32_t symbols[4];
    uint8_t back[8];
    assert_ok(pskh_constellation_bits_to_symbols(square, bits, 8, symbols, 4));
    assert_ok(pskh_constellation_symbols_to_bits(square, symbols, 4, back, 8));
    assert_ok(pskh_constellation_bits_to_symbols(square, NULL, 0, NULL, 0));

    assert_refused(pskh_constellation_bits_to_symbols(square, bits, 7, symbols, 4), PSKH_ERROR_ARGUMENT,
                   "multiple");
    assert_refused(pskh_constellation_bits_to_symbols(square, bits, 8, symbols, 3), PSKH_ERROR_BUFFER, "4");
    assert_refused(pskh_constellation_bits_to_symbols(square, (uint8_t[]){1, 1, 0, 2}, 4, symbols, 4),
                   PSKH_ERROR_ARGUMENT, "bits[3] is 2");
    assert_refused(pskh_constellation_symbols_to_bits(square, (uint32_t[]){2, 4}, 2, back, 8),
                   PSKH_ERROR_ARGUMENT, "symbols[1] is 4");
    assert_refused(pskh_constellation_symbols_to_bits(square, symbols, 4, back, 7), PSKH_ERROR_BUFFER, "8");
    assert_memory_equal(symbols, expected, sizeof expected);
    assert_memory_equal(back, bits, sizeof bits);
    pskh_constellation_destroy(square);
}

int run_handle_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(own_points_are_scaled_from_any_radius),
        cmocka_unit_test(only_a_rounded_sphere_is_moved_onto_the_sphere),
        cmocka_unit_test(points_and_labels_come_back_bit_for_bit),
        cmocka_unit_test(faults_in_own_points_are_named),
        cmocka_unit_test(the_fingerprint_covers_points_and_labels_but_not_the_sign_of_zero),
        cmocka_unit_test(a_clone_outlives_its_original),
        cmocka_unit_test(papsk_and_qam_have_their_closed_forms_and_gray_labels),
        cmocka_unit_test(the_product_of_psk_is_papsk),
        cmocka_unit_test(bits_go_through_the_labels_with_the_most_significant_first),
    };
    return cmocka_run_group_tests_name("handle", tests, NULL, NULL);
}
