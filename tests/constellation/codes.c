/* Pruning, refinement and the catalogue. */
#include "suite.h"

#include "constellation/geometry/pairwise_error.h"

#include <pskh/pskh.h>

/* The 24 vectors (±1, ±1, 0, 0) in any order, whose distance on the unit sphere is 1. */
static void write_24_cell(double (*points)[4])
{
    for (int a = 0; a < 4; a++)
        for (int b = 0; b < a; b++)
            for (int signs = 0; signs < 4; signs++, points++) {
                (*points)[a] = signs & 1 ? -1 : 1;
                (*points)[b] = signs & 2 ? -1 : 1;
            }
}

TEST(pruning_drops_intruders_and_duplicates_first)
{
    double code[27][4] = {{1.1, 0.8, 0.3, 0.2449489742783178}, {0, 1, 1, 0}, {0, 0, 0, M_SQRT2}};
    write_24_cell(code + 3);
    pskh_constellation *pruned = NULL;
    assert_ok(pskh_constellation_create_pruned(&pruned, 2, 0, code[0], 27, NULL));
    assert_int_equal(pskh_constellation_points(pruned), 16);
    assert_true(pskh_constellation_on_sphere(pruned));
    assert_near(d_min_of(pruned), 1, 1e-12);

    /* Any 16 of the 24 have 15·8/23 = 5.2 nearest neighbours on average, and a cube among them has 4. */
    double contacts = 0;
    assert_ok(pskh_constellation_distance_profile(pruned, 1.01, &contacts, 1));
    assert_true(contacts <= 4.5);
    pskh_constellation_destroy(pruned);

    assert_refused(pskh_constellation_create_pruned(&pruned, 2, 32, code[0], 27, NULL), PSKH_ERROR_ARGUMENT,
                   "count of 27");
    code[20][1] = NAN;
    assert_refused(pskh_constellation_create_pruned(&pruned, 2, 8, code[0], 27, NULL), PSKH_ERROR_ARGUMENT,
                   "point 20 is NaN");
}

TEST(pruning_far_leaves_points_well_apart)
{
    pskh_constellation *circle = NULL, *pruned = NULL;
    assert_ok(pskh_constellation_create_papsk(&circle, 1, 1024));
    assert_ok(pskh_constellation_create_pruned(&pruned, 1, 8, circle->coordinates, 1023, NULL));
    assert_true(d_min_of(pruned) > 2 * sin(M_PI / 16));
    pskh_constellation_destroy(circle);
    pskh_constellation_destroy(pruned);
}

/* Craig's integral, which shares nothing with the closed forms. */
static double pair_error_by_integral(double snr, uint32_t rayleigh_rx)
{
    double sum = 0;
    for (int step = 0; step < 200; step++) {
        const double exponent = snr / pow(sin(M_PI_2 * (step + 0.5) / 200), 2);
        sum += rayleigh_rx > 0 ? pow(1 + exponent, -(double)rayleigh_rx) : exp(-exponent);
    }
    return sum / 400;
}

/* The slope need only be right up to a constant factor. */
static void assert_pair_errors(uint32_t rayleigh_rx)
{
    static const double snrs[] = {0.1, 5, 650};
    const pair_channel channel = {0.25, rayleigh_rx};
    double constants[COUNT_OF(snrs)];
    for (size_t s = 0; s < COUNT_OF(snrs); s++) {
        const double here = pair_error_by_integral(snrs[s], rayleigh_rx);
        assert_near(log_pairwise_error(channel, snrs[s]), log(here), 1e-6);
        const double slope = (here - pair_error_by_integral(snrs[s] + 1e-6, rayleigh_rx)) / 1e-6;
        constants[s] = log(slope) - log_pairwise_error_slope(channel, snrs[s]);
        assert_near(constants[s], constants[0], 1e-3);
    }
}

TEST(pair_errors_equal_their_integrals)
{
    assert_pair_errors(0);
    assert_pair_errors(1);
    assert_pair_errors(3);
    assert_pair_errors(64);
}

static double union_bound(const pskh_constellation *constellation, double ebn0_db, uint32_t rayleigh_rx)
{
    const double n0 = fmax(rayleigh_rx, 1) / constellation->bits / pow(10, ebn0_db / 10);
    double sum = 0;
    for (uint32_t a = 0; a < constellation->points; a++)
        for (uint32_t b = 0; b < a; b++)
            sum +=
                pair_error_by_integral(pow(distance_between(constellation, a, b), 2) / (4 * n0), rayleigh_rx);
    return 2 * sum / constellation->points;
}

TEST(refinement_lowers_the_bound_by_what_it_reports)
{
    pskh_constellation *original = designed(PSKH_DESIGN_EQPA, 2, 16, 0.1, 1),
                       *pm = designed(PSKH_DESIGN_PM, 2, 16, 0.3, 1);
    for (uint32_t rx = 0; rx <= 2; rx += 2) {
        pskh_constellation *refined = NULL;
        pskh_refinement report = {.size = sizeof report};
        assert_ok(pskh_constellation_create_refined(&refined, original, 10, rx, NULL, &report));
        assert_true(pskh_constellation_on_sphere(refined));
        assert_memory_equal(refined->labels, original->labels, 16 * sizeof(uint32_t));
        assert_near(report.bound_before / union_bound(original, 10, rx), 1, 1e-4);
        assert_near(report.bound_after / union_bound(refined, 10, rx), 1, 1e-4);
        assert_near(report.bound_after / union_bound(original, 10 + report.gain_db, rx), 1, 1e-4);
        assert_true(report.gain_db > 0.1 && report.bound_after < 1.1 * union_bound(pm, 10, rx));
        pskh_constellation_destroy(refined);
    }
    pskh_constellation_destroy(original);
    pskh_constellation_destroy(pm);
}

static double simulated_ser(const pskh_constellation *constellation, double ebn0_db)
{
    pskh_modulator *modulator = NULL;
    pskh_channel *channel = NULL;
    pskh_detector *detector = NULL;
    pskh_simulation *simulation = NULL;
    pskh_error_rates rates = {.size = sizeof rates};
    assert_ok(pskh_modulator_create_rrc(&modulator, constellation, 0.25, 2));
    assert_ok(pskh_channel_create_awgn(&channel, constellation->antennas, 1));
    assert_ok(pskh_detector_create_ml(&detector, modulator));
    assert_ok(pskh_simulation_create(&simulation, modulator, channel, detector));
    assert_ok(pskh_simulation_run(simulation, ebn0_db, &rates));
    pskh_simulation_destroy(simulation);
    pskh_detector_destroy(detector);
    pskh_channel_destroy(channel);
    pskh_modulator_destroy(modulator);
    return rates.ser;
}

/* Each SER has a standard error of 5 %, so their ratio has 7 %. Without the gain it would be above 2. */
TEST(the_reported_gain_shows_in_the_simulated_ser)
{
    pskh_constellation *original = designed(PSKH_DESIGN_EQPA, 2, 16, 0.1, 1), *refined = NULL;
    pskh_refinement report = {.size = sizeof report};
    assert_ok(pskh_constellation_create_refined(&refined, original, 7, 0, NULL, &report));
    assert_true(union_bound(original, 7, 0) > 2 * report.bound_after);
    assert_near(simulated_ser(original, 7 + report.gain_db) / simulated_ser(refined, 7), 1, 0.3);
    pskh_constellation_destroy(original);
    pskh_constellation_destroy(refined);
}

TEST(refinement_never_harms_at_any_snr)
{
    pskh_constellation *psk = NULL, *rough = designed(PSKH_DESIGN_EQPA, 2, 16, 0.1, 1), *refined = NULL;
    pskh_refinement report = {.size = sizeof report};
    assert_ok(pskh_constellation_create_papsk(&psk, 1, 8));
    for (int ebn0_db = -10; ebn0_db <= 60; ebn0_db += 35) {
        assert_ok(pskh_constellation_create_refined(&refined, psk, ebn0_db, 0, NULL, &report));
        assert_true(report.bound_after <= report.bound_before && report.gain_db < 1e-3);
        pskh_constellation_destroy(refined);
        assert_ok(pskh_constellation_create_refined(&refined, rough, ebn0_db, 0, NULL, &report));
        assert_true(report.bound_after <= report.bound_before && (ebn0_db < 0 || d_min_of(refined) > 1.05));
        pskh_constellation_destroy(refined);
    }
    pskh_constellation_destroy(psk);
    pskh_constellation_destroy(rough);

    rough = scattered(1, 4);
    assert_refused(pskh_constellation_create_refined(&refined, rough, 10, 0, NULL, NULL),
                   PSKH_ERROR_UNSUPPORTED, "off the sphere");
    pskh_constellation_destroy(rough);
}

static pskh_constellation *from_catalog(uint32_t antennas, uint32_t points, uint32_t revision)
{
    pskh_constellation *entry = NULL;
    assert_ok(pskh_constellation_create_catalog(&entry, antennas, points, revision));
    return entry;
}

/* Random labels give over half the bits. In a cross-polytope all points but the opposite one are neighbours,
 * so no labels give less than half. */
static double most_bit_errors(const pskh_constellation *entry)
{
    return entry->bits * (entry->points == 4 * entry->antennas ? 0.501 : 0.45);
}

/* A released entry never changes, so neither does this table. A new revision gets a table of its own. */
TEST(catalog_entries_keep_their_fingerprints)
{
    static const uint64_t first_revision[3][6] = {
        {0xb9a2aee0ae7166c8, 0x11e772e77ee925ea, 0x0f46552ded1d71f0, 0xedfd934a3144686c, 0xf9c808062daedb00,
         0x320ddd7d6774f80d},
        {0xd0b0a15249136325, 0xe73cd9aebe7508e6, 0x699b1e78d04cf0b1, 0x878783651f09c5e0, 0xefd3612f0c966bc6,
         0x453ac1f864e490fd},
        {0x42ef2053c8537015, 0x66951edd93cc7283, 0x0c8c69cfef76f361, 0x7335f536e73ad89a, 0xb9605cb8c049df83,
         0x2edca5aee9e292b7},
    };
    for (uint32_t antennas = 2; antennas <= 4; antennas++)
        for (uint32_t size = 0; size < 6; size++) {
            pskh_constellation *entry = from_catalog(antennas, 16U << size, 1);
            assert_true(pskh_constellation_fingerprint(entry) == first_revision[antennas - 2][size]);
            assert_true(pskh_constellation_on_sphere(entry));
            assert_true(bit_errors_of(entry, 10) < most_bit_errors(entry));
            pskh_constellation_destroy(entry);
        }
}

/* The records are from Henry Cohn's table of spherical codes. */
TEST(the_catalog_comes_close_to_the_records)
{
    static const struct {
        uint32_t antennas, points;
        double record, share;
    } cases[] = {{2, 16, 1.106681, 0.995},
                 {3, 64, 1.001653, 0.995},
                 {4, 256, 0.933291, 0.995},
                 {3, 512, 0.661036, 0.989}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pskh_constellation *entry = from_catalog(cases[i].antennas, cases[i].points, 0);
        assert_true(d_min_of(entry) >= cases[i].share * cases[i].record);
        pskh_constellation_destroy(entry);
    }
}

TEST(the_catalog_says_what_it_lacks)
{
    pskh_constellation *entry = NULL;
    const uint32_t newest = pskh_catalog_revisions(3, 64);
    assert_true(newest >= 1 && pskh_catalog_revisions(5, 64) == 0);
    assert_refused(pskh_constellation_create_catalog(&entry, 3, 1024, 0), PSKH_ERROR_ARGUMENT,
                   "the catalogue has 2x16, 2x32");
    assert_refused(pskh_constellation_create_catalog(&entry, 3, 64, newest + 1), PSKH_ERROR_ARGUMENT,
                   "revision");
}

int run_code_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pruning_drops_intruders_and_duplicates_first),
        cmocka_unit_test(pruning_far_leaves_points_well_apart),
        cmocka_unit_test(pair_errors_equal_their_integrals),
        cmocka_unit_test(refinement_lowers_the_bound_by_what_it_reports),
        cmocka_unit_test(the_reported_gain_shows_in_the_simulated_ser),
        cmocka_unit_test(refinement_never_harms_at_any_snr),
        cmocka_unit_test(catalog_entries_keep_their_fingerprints),
        cmocka_unit_test(the_catalog_comes_close_to_the_records),
        cmocka_unit_test(the_catalog_says_what_it_lacks),
    };
    return cmocka_run_group_tests_name("codes", tests, NULL, NULL);
}
