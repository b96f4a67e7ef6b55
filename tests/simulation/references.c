/* SERs of PM constellations from an independent model in NumPy, whose standard errors are 1 to 4 %. */
#include "rig.h"

typedef enum receiver {
    ML,
    VA,
    DDFSE_1,
    ITERATIVE_2,
    ITERATIVE_3,
    LIST_1,
    LIST_2,
} receiver;

typedef struct reference {
    receiver detector;
    double ebn0_db;
    double ser;
} reference;

static pskh_simulation *make_link(const pskh_constellation *points, receiver kind, bool fading)
{
    pskh_modulator *modulator = make_modulator(kind == ML ? RRC : kind == VA ? T2 : SI, points, 8);
    pskh_detector *detector = NULL;
    if (kind == ML)
        assert_ok(pskh_detector_create_ml(&detector, modulator));
    else if (kind <= DDFSE_1)
        assert_ok(
            (kind == VA ? pskh_detector_create_va : pskh_detector_create_ddfse)(&detector, modulator, 1));
    else if (kind <= ITERATIVE_3)
        assert_ok(pskh_detector_create_iterative(&detector, modulator, kind == ITERATIVE_2 ? 2 : 3, 4));
    else
        assert_ok(pskh_detector_create_list(&detector, modulator, 3, 5, kind == LIST_1 ? 1 : 2));
    const uint32_t antennas = pskh_constellation_antennas(points);
    return assemble(modulator, fading ? make_rayleigh(antennas, antennas) : make_awgn(antennas), detector);
}

static void check_references(pskh_constellation *points, bool fading, const reference *references,
                             size_t count)
{
    for (const reference *row = references; row < references + count; row++) {
        pskh_simulation *simulation = make_link(points, row->detector, fading);
        assert_ok(pskh_simulation_set_importance_sampling(simulation, fading && row->ser < 0.1));
        assert_ok(pskh_simulation_set_precision(simulation, row->ser < 1e-3 ? 0.2 : 0.1));
        const pskh_error_rates rates = run(simulation, row->ebn0_db);
        const double reference_error = row->ser * (row->ser < 2e-3 ? 0.04 : 0.02);
        assert_that(fabs(rates.ser - row->ser) < 3.5 * hypot(deviation(rates), reference_error),
                    "the SER at %g dB is %.3g ± %.2g, not %.3g, for\n%s", row->ebn0_db, rates.ser,
                    deviation(rates), row->ser, pskh_simulation_description(simulation));
        pskh_simulation_destroy(simulation);
    }
    pskh_constellation_destroy(points);
}

static pskh_constellation *make_pm(uint32_t antennas, uint32_t points)
{
    pskh_constellation *constellation = NULL;
    assert_ok(pskh_constellation_create_pm(&constellation, antennas, points, 1));
    return constellation;
}

TEST(pm_3x64_on_rayleigh_fading)
{
    if (IS_SLOW_BUILD)
        skip();
    static const reference references[] = {
        {ML, 10.771, 9.64e-3},
        {ML, 16.771, 2.15e-4},
        {DDFSE_1, 10.771, 1.32e-2},
        {DDFSE_1, 16.771, 3.5e-4},
        {ITERATIVE_2, 10.771, 1.13e-2},
        {ITERATIVE_2, 16.771, 2.4e-4},
        {ITERATIVE_3, 10.771, 1.05e-2},
        {ITERATIVE_3, 16.771, 1.67e-4},
        {LIST_1, 10.771, 1.03e-2},
        {LIST_1, 16.771, 1.73e-4},
        {LIST_2, 10.771, 1.01e-2},
        {LIST_2, 16.771, 1.56e-4},
        {VA, 5.542, 0.123},
        {VA, 9.542, 1.57e-2},
        {VA, 13.542, 1.0e-3},
    };
    check_references(make_pm(3, 64), true, references, COUNT_OF(references));
}

TEST(pm_2x16_on_rayleigh_fading)
{
    static const reference references[] = {
        {ML, 13.01, 8.35e-3},         {DDFSE_1, 13.01, 1.15e-2}, {ITERATIVE_2, 13.01, 9.6e-3},
        {ITERATIVE_3, 13.01, 8.8e-3}, {LIST_1, 13.01, 8.7e-3},   {LIST_2, 13.01, 8.6e-3},
        {VA, 5.782, 0.114},           {VA, 9.782, 2.49e-2},      {VA, 13.782, 3.7e-3},
    };
    check_references(make_pm(2, 16), true, references, COUNT_OF(references));
}

TEST(pm_3x64_on_awgn)
{
    static const reference references[] = {{ML, 4, 3.64e-2}, {ML, 8, 1.02e-4}};
    check_references(make_pm(3, 64), false, references, COUNT_OF(references));
}

TEST(pm_3x512_on_awgn)
{
    if (IS_SLOW_BUILD)
        skip();
    static const reference references[] = {{ML, 6, 4.06e-2}, {ML, 10, 9.1e-5}};
    check_references(make_pm(3, 512), false, references, COUNT_OF(references));
}

int test_references(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pm_3x64_on_rayleigh_fading),
        cmocka_unit_test(pm_2x16_on_rayleigh_fading),
        cmocka_unit_test(pm_3x64_on_awgn),
        cmocka_unit_test(pm_3x512_on_awgn),
    };
    return cmocka_run_group_tests_name("references", tests, NULL, NULL);
}
