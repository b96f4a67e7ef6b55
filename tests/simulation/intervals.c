/* The intervals and the stopping rule are honest. */
#include "rig.h"

#include "simulation/exact_sum.h"

enum {
    SEEDS = 200
};

static void check_coverage(pskh_simulation *simulation, double ebn0_db, double ser, double ber)
{
    int ser_covered = 0;
    int ber_covered = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        assert_ok(pskh_simulation_set_seed(simulation, seed));
        const pskh_error_rates rates = run(simulation, ebn0_db);
        ser_covered += rates.ser_low <= ser && ser <= rates.ser_high;
        ber_covered += rates.ber_low <= ber && ber <= rates.ber_high;
    }
    assert_in_range(ser_covered, SEEDS * 9 / 10, SEEDS);
    assert_in_range(ber_covered, SEEDS * 9 / 10, SEEDS);
    pskh_simulation_destroy(simulation);
}

TEST(intervals_cover_the_closed_form_with_plain_and_importance_sampling)
{
    if (IS_SLOW_BUILD)
        skip();
    for (int weighted = 0; weighted <= 1; weighted++) {
        const double ebn0_db = weighted ? 25 : 8;
        pskh_simulation *simulation = qpsk_on(make_rayleigh(1, 2));
        assert_ok(pskh_simulation_set_importance_sampling(simulation, weighted));
        check_coverage(simulation, ebn0_db, qpsk_rayleigh_ser(ebn0_db, 2), qpsk_rayleigh_ber(ebn0_db, 2));
    }
}

TEST(they_do_so_when_a_run_sees_only_a_few_bad_frames)
{
    pskh_simulation *simulation = qpsk_on(make_rayleigh(1, 1));
    assert_ok(pskh_simulation_set_max_frames(simulation, 200));
    check_coverage(simulation, 22, qpsk_rayleigh_ser(22, 1), qpsk_rayleigh_ber(22, 1));
}

TEST(independent_errors_get_the_binomial_interval)
{
    pskh_simulation *simulation = qpsk_on(make_awgn(1));
    const pskh_error_rates rates = run_frames(simulation, 4, 0, 4000);
    const double ser = qpsk_awgn_ser(4);
    assert_near(deviation(rates) / sqrt(ser * (1 - ser) / 400000), 1, 0.05);
    assert_near(pow(1 - run_frames(simulation, 30, 0, 10).ser_high, 1000), 0.025, 1e-9);
    pskh_simulation_destroy(simulation);
}

TEST(a_run_stops_at_its_precision_or_at_its_limit)
{
    pskh_simulation *simulation = qpsk_on(make_rayleigh(2, 2));
    pskh_error_rates rates = run(simulation, 12);
    assert_near((rates.ser_high - rates.ser_low) / 2 / rates.ser, 0.09, 0.01);

    assert_ok(pskh_simulation_set_max_frames(simulation, 1001));
    assert_int_equal(run(simulation, 12).frames, 1001);
    assert_true(run(simulation, -10).frames < 1001);
    assert_ok(pskh_simulation_set_precision(simulation, 0));
    assert_int_equal(run(simulation, -10).frames, 1001);

    /* Without errors, the bound is the rate at which 1001 clean frames have a chance of 2.5 %. */
    rates = run(simulation, 80);
    assert_true(rates.symbol_errors == 0 && rates.ser == 0 && rates.ser_low == 0);
    assert_near(pow(1 - rates.ser_high, 1001), 0.025, 1e-9);
    pskh_simulation_destroy(simulation);
}

TEST(exact_sums_lose_nothing_to_large_terms)
{
    uint64_t sum[SUM_WORDS] = {0};
    for (int power = -150; power < 100; power++)
        exact_add(sum, ldexp(1, power));
    exact_add(sum, 0x1p-150);
    assert_memory_equal(sum, ((const uint64_t[]){0, 0, 0, UINT64_C(1) << 58}), sizeof sum);
    assert_near(exact_value(sum), 0x1p100, 0);
}

int test_intervals(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intervals_cover_the_closed_form_with_plain_and_importance_sampling),
        cmocka_unit_test(they_do_so_when_a_run_sees_only_a_few_bad_frames),
        cmocka_unit_test(independent_errors_get_the_binomial_interval),
        cmocka_unit_test(a_run_stops_at_its_precision_or_at_its_limit),
        cmocka_unit_test(exact_sums_lose_nothing_to_large_terms),
    };
    return cmocka_run_group_tests_name("intervals", tests, NULL, NULL);
}
