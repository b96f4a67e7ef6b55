/* The design methods: the paper's table I, known optima, effort, progress and cancelling. */
#include "suite.h"

#include "constellation/design_run.h"
#include "core/system/system.h"

static void assert_distances(pskh_constellation *constellation, double d_min, double d_avg, double tolerance)
{
    assert_true(pskh_constellation_on_sphere(constellation));
    assert_near(d_min_of(constellation), d_min, tolerance);
    assert_near(d_avg_of(constellation), d_avg, tolerance);
    pskh_constellation_destroy(constellation);
}

static void assert_reaches(pskh_constellation *constellation, double least)
{
    assert_true(pskh_constellation_on_sphere(constellation));
    const double d_min = d_min_of(constellation);
    assert_that(d_min >= least, "d_min is %.6f, less than %.6f", d_min, least);
    pskh_constellation_destroy(constellation);
}

TEST(papsk_matches_table_1)
{
    pskh_constellation *made = NULL;
    assert_ok(pskh_constellation_create_papsk(&made, 3, 64));
    assert_distances(made, 0.8165, 0.8165, 5e-5);
    assert_ok(pskh_constellation_create_papsk(&made, 3, 512));
    assert_distances(made, 0.4419, 0.4419, 5e-5);
}

/* The six decimals are those of Leopardi's own software. */
TEST(eqpa_matches_table_1)
{
    pskh_constellation *made = NULL;
    assert_ok(pskh_constellation_create_eqpa(&made, 2, 16));
    assert_distances(made, 0.855651, 0.882412, 5e-7);
    assert_distances(designed(PSKH_DESIGN_EQPA, 3, 64, 0.01, 1), 0.661136, 0.728186, 5e-7);
    assert_distances(designed(PSKH_DESIGN_EQPA, 3, 512, 0.01, 1), 0.465370, 0.535001, 5e-7);
}

TEST(pm_and_kmc_reach_table_1_at_64_points)
{
    pskh_constellation *made = NULL;
    assert_ok(pskh_constellation_create_pm(&made, 3, 64, 1));
    assert_near(d_avg_of(made), 0.9474, 0.005);
    assert_reaches(made, 0.905);
    assert_ok(pskh_constellation_create_kmc(&made, 3, 64, 1));
    assert_reaches(made, 0.84);
}

TEST(pm_and_kmc_reach_table_1_at_512_points)
{
    if (!runs_at_full_speed())
        skip();
    pskh_constellation *made = designed(PSKH_DESIGN_PM, 3, 512, 1, 1);
    assert_true(bit_errors_of(made, 10) <= 2.35);
    assert_reaches(made, 0.58);
    assert_reaches(designed(PSKH_DESIGN_KMC, 3, 512, 0.25, 1), 0.51);
}

TEST(no_tangential_force_is_left_in_pm)
{
    pskh_constellation *made = designed(PSKH_DESIGN_PM, 2, 32, 0.3, 1);
    const point_array points = constellation_points(made);
    for (uint32_t a = 0; a < 32; a++) {
        double force[4] = {0};
        for (uint32_t b = 0; b < 32; b++)
            for (int d = 0; d < 4 && b != a; d++)
                force[d] += (point_at(&points, a)[d] - point_at(&points, b)[d]) /
                            pow(distance_between(made, a, b), 3);
        make_unit(force, 4);
        assert_near(squared_distance(force, point_at(&points, a), 4), 0, 1e-6);
    }
    pskh_constellation_destroy(made);
}

TEST(pm_and_packing_find_the_proven_optima)
{
    for (int method = PSKH_DESIGN_PM; method <= PSKH_DESIGN_PACKING; method++) {
        assert_reaches(designed(method, 1, 32, 0.1, 1), 2 * sin(M_PI / 32) - 1e-12); /* PSK */
        assert_reaches(designed(method, 5, 2, 0.1, 1), 2 - 1e-3);
        assert_reaches(designed(method, 4, 8, 0.1, 1), sqrt(16.0 / 7) - 1e-3); /* a simplex */
        assert_reaches(designed(method, 2, 8, 0.1, 1), sqrt(2) - 1e-3);        /* a cross-polytope */
        assert_reaches(designed(method, 16, 32, 0.1, 1),
                       sqrt(64.0 / 31) - 1e-3); /* a simplex, by matrix products */
    }
}

/* The best known distances are from Henry Cohn's table of spherical codes. */
TEST(packing_comes_within_1_5_per_cent_of_the_records)
{
    assert_reaches(designed(PSKH_DESIGN_PACKING, 2, 16, 0.03, 1), 0.985 * 1.106681);
    assert_reaches(designed(PSKH_DESIGN_PACKING, 3, 64, 0.015, 1), 0.985 * 1.001653);
}

TEST(every_method_works_at_odd_sizes_with_the_least_effort)
{
    static const uint32_t sizes[][2] = {{1, 2}, {2, 2}, {2, 4}, {64, 2}, {64, 4}, {33, 32}, {2, 1024}};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        for (int method = PSKH_DESIGN_EQPA; method <= PSKH_DESIGN_PACKING; method++)
            assert_reaches(designed(method, sizes[i][0], sizes[i][1], 0.001, 1), 1e-3);
}

TEST(the_seed_decides_the_design)
{
    for (int method = PSKH_DESIGN_KMC; method <= PSKH_DESIGN_PACKING; method++) {
        uint64_t fingerprints[3];
        for (uint64_t i = 0; i < 3; i++) {
            pskh_constellation *made = designed(method, 2, 16, 0.002, i / 2);
            fingerprints[i] = pskh_constellation_fingerprint(made);
            pskh_constellation_destroy(made);
        }
        assert_true(fingerprints[0] == fingerprints[1] && fingerprints[0] != fingerprints[2]);
    }
}

static void design_by_products(void *fingerprint)
{
    const pskh_designer designer = {.seed = 1, .effort = 0.02};
    pskh_constellation *made = NULL;
    (void)pskh_constellation_create_designed(&made, PSKH_DESIGN_PM, 16, 64, &designer);
    *(uint64_t *)fingerprint = pskh_constellation_fingerprint(made);
    pskh_constellation_destroy(made);
}

TEST(designs_on_many_threads_at_once_equal_one_alone)
{
    system_thread threads[32];
    uint64_t alone = 0, fingerprints[COUNT_OF(threads)];
    design_by_products(&alone);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        threads[i] = (system_thread){.run = design_by_products, .context = &fingerprints[i]};
        assert_true(thread_start(&threads[i]));
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        thread_join(&threads[i]);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        assert_true(alone != 0 && fingerprints[i] == alone);
}

typedef struct listener {
    int calls, cancel_at;
    double latest;
} listener;

static int listen(void *context, double fraction)
{
    listener *self = context;
    assert_true(fraction >= self->latest && fraction <= 1);
    self->latest = fraction;
    return ++self->calls == self->cancel_at;
}

/* The four methods, then the three calls that start from other points. */
static pskh_status run_job(int job, listener *heard, const pskh_constellation *start)
{
    pskh_designer *designer = designer_with(job == PSKH_DESIGN_PACKING ? 0.001 : 0.05, 1);
    assert_ok(pskh_designer_set_progress(designer, listen, heard));
    pskh_constellation *made = NULL;
    pskh_status status = PSKH_OK;
    if (job <= PSKH_DESIGN_PACKING)
        status = pskh_constellation_create_designed(&made, job, 2, 128, designer);
    else if (job == 4)
        status = pskh_constellation_create_pruned(&made, 2, 64, start->coordinates, 200, designer);
    else if (job == 5)
        status = pskh_constellation_create_refined(&made, start, 14, 0, designer, NULL);
    else
        status = pskh_constellation_create_relabeled(&made, start, 14, designer);
    assert_int_equal(made != NULL, status == PSKH_OK);
    pskh_constellation_destroy(made);
    pskh_designer_destroy(designer);
    return status;
}

TEST(progress_rises_to_1_and_each_report_can_cancel)
{
    pskh_constellation *start = designed(PSKH_DESIGN_EQPA, 2, 256, 0.001, 1);
    for (int job = 0; job < 7; job++) {
        listener whole = {0};
        assert_ok(run_job(job, &whole, start));
        assert_near(whole.latest, 1, 0);
        for (int call = 1; call <= whole.calls; call++) {
            listener impatient = {.cancel_at = call};
            assert_int_equal(run_job(job, &impatient, start), PSKH_ERROR_CANCELLED);
            assert_int_equal(impatient.calls, call);
        }
    }
    pskh_constellation_destroy(start);
}

TEST(the_largest_designs_can_be_cancelled_early)
{
    pskh_designer *designer = designer_with(1, 1);
    for (int method = PSKH_DESIGN_KMC; method <= PSKH_DESIGN_PACKING; method++) {
        listener impatient = {.cancel_at = 2};
        pskh_constellation *made = NULL;
        assert_ok(pskh_designer_set_progress(designer, listen, &impatient));
        assert_int_equal(pskh_constellation_create_designed(&made, method, 2, PSKH_MAX_POINTS, designer),
                         PSKH_ERROR_CANCELLED);
        assert_true(impatient.latest < 0.01);
    }
    assert_refused(pskh_designer_set_effort(designer, 0), PSKH_ERROR_ARGUMENT, "effort");
    pskh_designer_destroy(designer);
}

int run_method_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(papsk_matches_table_1),
        cmocka_unit_test(eqpa_matches_table_1),
        cmocka_unit_test(pm_and_kmc_reach_table_1_at_64_points),
        cmocka_unit_test(pm_and_kmc_reach_table_1_at_512_points),
        cmocka_unit_test(no_tangential_force_is_left_in_pm),
        cmocka_unit_test(pm_and_packing_find_the_proven_optima),
        cmocka_unit_test(packing_comes_within_1_5_per_cent_of_the_records),
        cmocka_unit_test(every_method_works_at_odd_sizes_with_the_least_effort),
        cmocka_unit_test(the_seed_decides_the_design),
        cmocka_unit_test(designs_on_many_threads_at_once_equal_one_alone),
        cmocka_unit_test(progress_rises_to_1_and_each_report_can_cancel),
        cmocka_unit_test(the_largest_designs_can_be_cancelled_early),
    };
    return cmocka_run_group_tests_name("methods", tests, NULL, NULL);
}
