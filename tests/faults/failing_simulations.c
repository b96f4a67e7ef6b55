/* Whole simulations, and the parts that only they take, under failing allocations. */
#include "failing.h"

#include "modulator/model.h"

static void add_amplifier_and_pilots(pskh_simulation *simulation, const pskh_modulator *modulator)
{
    const pskh_arrangement shared = PSKH_ARRANGEMENT_SUM_POWER, apart = PSKH_ARRANGEMENT_PER_ANTENNA;
    pskh_amplifier *amplifier = NULL;
    pskh_estimator *estimator = NULL;
    CREATE_AND_DESTROY(amplifier, pskh_amplifier_create_limiter(&made, modulator, shared, 3));
    CREATE_AND_DESTROY(amplifier, pskh_amplifier_create_saleh(&made, modulator, apart, 3, 3.5, 8));
    CREATE_AND_CLONE(amplifier, amplifier, pskh_amplifier_create_rapp(&amplifier, modulator, shared, 3, 2));
    CREATE_AND_DESTROY(estimator, pskh_estimator_create_ls(&made, modulator, 6));
    CREATE_AND_CLONE(estimator, estimator, pskh_estimator_create_mmse(&estimator, modulator, 6, 1));
    SURVIVE(pskh_simulation_set_amplifier(simulation, amplifier));
    SURVIVE(pskh_simulation_set_estimator(simulation, estimator));

    float amplified[COUNT_OF(matrix)];
    size_t written = 0;
    const size_t before = allocations();
    assert_ok(pskh_amplifier_process(amplifier, matrix, 3, amplified, 3, &written));
    assert_int_equal(allocations(), before);
    pskh_estimator_destroy(estimator);
    pskh_amplifier_destroy(amplifier);
}

/* The simulation has an amplifier already, which it must measure anew. */
static void add_peak_reducer(pskh_simulation *simulation, const pskh_modulator *modulator)
{
    pskh_peak_reducer *reducer = NULL;
    CREATE(reducer, pskh_peak_reducer_create(&reducer, modulator, PSKH_ARRANGEMENT_SUM_POWER, 0));
    SURVIVE(pskh_simulation_set_peak_reducer(simulation, reducer));
    pskh_peak_reducer_destroy(reducer);
}

static void add_code(pskh_simulation *simulation)
{
    uint8_t bits[20] = {1}, word[40];
    float llrs[40] = {NAN}, extrinsic[40];
    pskh_code *code = NULL;
    CREATE_AND_CLONE(code, code, pskh_code_create_nr_ldpc(&code, 20, 40));
    const size_t before = allocations();
    assert_ok(pskh_code_encode(code, bits, 1, word, 1));
    assert_int_equal(pskh_code_decode(code, llrs, 1, bits, extrinsic, NULL, 1), PSKH_ERROR_NOT_FINITE);
    assert_int_equal(allocations(), before);
    SURVIVE(pskh_simulation_set_code(simulation, code, PSKH_INTERLEAVER_RANDOM, 2));
    pskh_code_destroy(code);
}

/* After all its failed runs, the simulation counts what an untouched copy does. */
static void run_against_a_copy(pskh_simulation *simulation)
{
    pskh_simulation *copy = NULL;
    pskh_error_rates rates = {.size = sizeof rates}, expected = rates;
    CREATE(copy, pskh_simulation_clone(&copy, simulation));
    assert_ok(pskh_simulation_set_checkpoint(copy, NULL));
    assert_ok(pskh_simulation_run(copy, 3, &expected));
    SURVIVE(pskh_simulation_run(simulation, 3, &rates));
    assert_true(expected.symbol_errors > 0);
    assert_int_equal(rates.symbols, expected.symbols);
    assert_int_equal(rates.symbol_errors, expected.symbol_errors);
    assert_int_equal(rates.bit_errors, expected.bit_errors);
    pskh_simulation_destroy(copy);
}

static void pass_through_text(const pskh_simulation *simulation)
{
    static char text[1 << 16];
    size_t length = 0;
    assert_ok(pskh_simulation_text(simulation, text, sizeof text, &length));
    CREATE_AND_DESTROY(link, pskh_link_parse(&made, text, length, NULL));
    CREATE_AND_DESTROY(simulation, pskh_simulation_parse(&made, text, length, NULL, NULL));
}

static void simulate(void)
{
    whole_link link = open_link(&small_link, 0.1);
    pskh_simulation *simulation = NULL;
    CREATE(simulation, pskh_simulation_create(&simulation, link.modulator, link.channel, link.detector));
    SURVIVE(pskh_simulation_set_threads(simulation, 2));
    SURVIVE(pskh_simulation_set_frame_length(simulation, 10));
    SURVIVE(pskh_simulation_set_max_frames(simulation, 64));
    run_against_a_copy(simulation);
    SURVIVE(pskh_simulation_set_importance_sampling(simulation, 1));
    run_against_a_copy(simulation);
    SURVIVE(pskh_simulation_set_importance_sampling(simulation, 0));
    pass_through_text(simulation);

    add_amplifier_and_pilots(simulation, link.modulator);
    SURVIVE(pskh_simulation_set_checkpoint(simulation, scratch_file()));
    run_against_a_copy(simulation);
    pskh_error_rates rates = {.size = sizeof rates};
    SURVIVE(pskh_simulation_resume(simulation, 3, &rates));
    SURVIVE(pskh_simulation_save(simulation, &rates));
    assert_int_equal(remove(scratch_file()), 0);

    /* On an emulated CPU this calibration takes a minute, and reduce_own_samples() runs the same kernels. */
    if (faults_are_on) {
        SURVIVE(pskh_simulation_set_checkpoint(simulation, NULL));
        SURVIVE(pskh_simulation_set_max_frames(simulation, 4));
        add_peak_reducer(simulation, link.modulator);
        run_against_a_copy(simulation);
    }
    pskh_simulation_destroy(simulation);
    close_link(&link);
}

/* The detector has other labels than the modulator, and each H has pilots of its own. */
static void simulate_with_a_code(void)
{
    whole_link link = open_link(&small_link, 0.1);
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    pskh_estimator *estimator = NULL;
    pskh_simulation *simulation = NULL;
    const pskh_constellation *labeled = modulator_model(link.modulator)->constellation;
    assert_ok(
        pskh_constellation_create(&points, labeled->antennas, labeled->points, labeled->coordinates, NULL));
    assert_true(points->fingerprint != labeled->fingerprint);
    assert_ok(create_modulator(&modulator, points, &small_link));
    assert_ok(pskh_estimator_create_ls(&estimator, modulator, 6));
    assert_ok(pskh_channel_set_hold(link.channel, 5));
    assert_ok(pskh_simulation_create(&simulation, modulator, link.channel, link.detector));
    assert_ok(pskh_simulation_set_estimator(simulation, estimator));
    assert_ok(pskh_simulation_set_max_frames(simulation, 4));
    assert_ok(pskh_simulation_set_threads(simulation, 1));
    add_code(simulation);
    run_against_a_copy(simulation);
    pskh_simulation_destroy(simulation);
    pskh_estimator_destroy(estimator);
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(points);
    close_link(&link);
}

/* The receiver is told the paths, then estimates them, and at last synchronises and decodes. */
static void simulate_multipath(void)
{
    whole_link link = open_link(&small_link, 0.1);
    pskh_channel *channel = NULL;
    pskh_simulation *simulation = NULL;
    pskh_estimator *estimator = NULL;
    pskh_synchronizer *synchronizer = NULL;
    assert_ok(pskh_channel_create_multipath(&channel, 2, 2, path_delays, path_powers_db, 2, 1));
    assert_ok(pskh_estimator_create_ls(&estimator, link.modulator, 8));
    assert_ok(pskh_synchronizer_create(&synchronizer, link.modulator, 2, 1, 32, 0, 1));
    CREATE(simulation, pskh_simulation_create(&simulation, link.modulator, channel, link.detector));
    assert_ok(pskh_simulation_set_max_frames(simulation, 2));
    assert_ok(pskh_simulation_set_threads(simulation, 1));
    run_against_a_copy(simulation);
    SURVIVE(pskh_simulation_set_estimator(simulation, estimator));
    run_against_a_copy(simulation);
    SURVIVE(pskh_simulation_set_estimator(simulation, NULL));
    SURVIVE(pskh_simulation_set_synchronizer(simulation, synchronizer));
    run_against_a_copy(simulation);
    add_code(simulation);
    run_against_a_copy(simulation);
    pskh_simulation_destroy(simulation);
    pskh_synchronizer_destroy(synchronizer);
    pskh_estimator_destroy(estimator);
    pskh_channel_destroy(channel);
    close_link(&link);
}

/* Each step of the paths has pilots of its own. */
static void simulate_held_paths(void)
{
    static const float steps[2][8] = {{1, 0, 0, 0, 0, 0, 1, 0}, {0, 0, 0, 1, 1, 0, 0, 0}};
    whole_link link = open_link(&small_link, 0.1);
    pskh_channel *channel = NULL;
    pskh_simulation *simulation = NULL;
    pskh_estimator *estimator = NULL;
    assert_ok(pskh_channel_create_from_paths(&channel, 2, 2, steps[0], path_delays, 1, 2, 1, 1));
    assert_ok(pskh_channel_set_hold(channel, 50));
    assert_ok(pskh_estimator_create_ls(&estimator, link.modulator, 8));
    assert_ok(pskh_simulation_create(&simulation, link.modulator, channel, link.detector));
    assert_ok(pskh_simulation_set_estimator(simulation, estimator));
    assert_ok(pskh_simulation_set_max_frames(simulation, 1));
    assert_ok(pskh_simulation_set_threads(simulation, 1));
    run_against_a_copy(simulation);
    pskh_simulation_destroy(simulation);
    pskh_estimator_destroy(estimator);
    pskh_channel_destroy(channel);
    close_link(&link);
}

void run_each_simulation(void)
{
    simulate();
    simulate_with_a_code();
    simulate_multipath();
    simulate_held_paths();
}
