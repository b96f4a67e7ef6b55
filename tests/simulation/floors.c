/* The search for an Eb/N0 near an error floor. */
#include "rig.h"

enum {
    SEEDS = 20
};

/* 64-QAM, three of whose points stand twice and differ only on an antenna that is not heard. That leaves an
 * SER of 3/64 without noise. */
static pskh_simulation *make_link_with_floor(void)
{
    double coordinates[64][4] = {{0}};
    for (int k = 0; k < 64; k++) {
        const int place = k % 61, row = place / 8;
        coordinates[k][0] = place % 8 - 3.5;
        coordinates[k][1] = row - 3.5;
        coordinates[k][2] = k != place;
    }
    pskh_constellation *points = NULL;
    pskh_channel *channel = NULL;
    assert_ok(pskh_constellation_create(&points, 2, 64, coordinates[0], NULL));
    assert_ok(pskh_channel_create_fixed(&channel, 2, 1, (const float[]){1, 0, 0, 0}, 1));
    pskh_simulation *simulation = assemble(make_modulator(RRC, points, 4), channel, NULL);
    assert_ok(pskh_simulation_set_frame_length(simulation, 20));
    pskh_constellation_destroy(points);
    return simulation;
}

TEST(a_target_above_the_floor_is_found_with_every_seed)
{
    if (IS_SLOW_BUILD)
        skip();
    pskh_simulation *simulation = make_link_with_floor();
    assert_ok(pskh_simulation_set_seed(simulation, 1000));
    /* Its SER is 0.06, and this run is three times as precise as those of the searches. */
    const double ebn0_db = 13.9;
    const pskh_error_rates reference = run_frames(simulation, ebn0_db, 0, 40000);
    assert_ser(reference, 0.06);
    int held = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        pskh_operating_point point = {.size = sizeof point};
        assert_ok(pskh_simulation_set_seed(simulation, seed));
        assert_ok(pskh_simulation_required_ebn0(simulation, 0.06, &point));
        held += point.ebn0_low_db <= ebn0_db && ebn0_db <= point.ebn0_high_db;
    }
    assert_in_range(held, SEEDS - 3, SEEDS); /* at 95 %, fewer have a chance of 2 % */
    pskh_simulation_destroy(simulation);
}

TEST(a_target_is_out_of_reach_only_if_an_interval_shows_it)
{
    pskh_simulation *simulation = make_link_with_floor();
    pskh_operating_point point = {.size = sizeof point};
    assert_ok(pskh_simulation_set_precision(simulation, 0.5));
    assert_refused(pskh_simulation_required_ebn0(simulation, 0.02, &point), PSKH_ERROR_NUMERICAL, "is still");

    /* This target lies between the floor and what short runs happen to see. */
    pskh_error_rates rates;
    uint64_t seed = 0;
    do {
        assert_ok(pskh_simulation_set_seed(simulation, seed++));
        rates = run(simulation, 100);
    } while (rates.ser < 0.062 && seed < 1000);
    assert_true(rates.ser >= 0.062 && rates.ser_low < 0.06);
    assert_ok(pskh_simulation_required_ebn0(simulation, 0.06, &point));
    assert_true(point.ebn0_db > 12 && point.ebn0_db < 30);

    assert_ok(pskh_simulation_set_max_frames(simulation, rates.frames));
    assert_refused(pskh_simulation_required_ebn0(simulation, 0.06, &point), PSKH_ERROR_LIMIT, "cannot tell");
    pskh_simulation_destroy(simulation);
}

int test_floors(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_target_above_the_floor_is_found_with_every_seed),
        cmocka_unit_test(a_target_is_out_of_reach_only_if_an_interval_shows_it),
    };
    return cmocka_run_group_tests_name("floors", tests, NULL, NULL);
}
