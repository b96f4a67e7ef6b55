/* Channels that move within a frame: told, or followed from pilots and beliefs. */
#include "rig.h"

static pskh_channel *moving(pskh_channel *channel, double shift)
{
    assert_ok(pskh_channel_set_doppler(channel, shift));
    return channel;
}

static pskh_channel *paths_at(uint32_t tx, uint32_t rx, const double *delays, uint32_t paths)
{
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_multipath(&channel, tx, rx, delays, (const double[]){0, 0, 0}, paths, 1));
    return channel;
}

typedef enum knowledge {
    TOLD,
    FROM_PILOTS,
    SYNCHRONIZED
} knowledge;

/* QPSK on each antenna; with a code, at the rate 1/2. */
typedef struct trial {
    scheme kind;
    pskh_channel *channel;
    knowledge knows;
    uint32_t symbols;
    bool is_coded;
} trial;

static pskh_error_rates run_trial(trial link, double ebn0_db, uint64_t frames)
{
    const uint32_t tx = pskh_channel_tx(link.channel);
    pskh_modulator *modulator = make_qpsk(link.kind, tx, 4);
    pskh_estimator *estimator = NULL;
    pskh_synchronizer *synchronizer = NULL;
    pskh_code *code = NULL;
    if (link.knows == FROM_PILOTS)
        assert_ok(pskh_estimator_create_ls(&estimator, modulator,
                                           pskh_channel_path_count(link.channel) > 1 ? 64 : 16));
    if (link.knows == SYNCHRONIZED)
        assert_ok(pskh_synchronizer_create(&synchronizer, modulator, pskh_channel_rx(link.channel),
                                           link.symbols, 0, 0, 0));
    if (link.is_coded)
        assert_ok(pskh_code_create_nr_ldpc(&code, tx * link.symbols, 2 * tx * link.symbols));
    pskh_simulation *simulation = assemble(modulator, link.channel, NULL);
    assert_ok(pskh_simulation_set_frame_length(simulation, link.symbols));
    assert_ok(pskh_simulation_set_code(simulation, code, PSKH_INTERLEAVER_RANDOM, 1));
    assert_ok(pskh_simulation_set_estimator(simulation, estimator));
    assert_ok(pskh_simulation_set_synchronizer(simulation, synchronizer));
    const pskh_error_rates rates = run_frames(simulation, ebn0_db, 0, frames);
    pskh_simulation_destroy(simulation);
    pskh_code_destroy(code);
    pskh_synchronizer_destroy(synchronizer);
    pskh_estimator_destroy(estimator);
    return rates;
}

TEST(one_moving_path_has_the_error_rate_of_flat_fading_however_late_it_is)
{
    const double delays[] = {30, 0, 2.5}, shifts[] = {0.003, 0.02, 0.01};
    for (size_t i = 0; i < COUNT_OF(delays); i++) {
        pskh_channel *channel = moving(paths_at(1, 2, delays + i, 1), shifts[i]);
        const pskh_error_rates rates =
            run_trial((trial){RRC, channel, TOLD, 256, false}, 8, IS_SLOW_BUILD ? 30 : 500);
        assert_ser(rates, qpsk_rayleigh_ser(8, 2));
    }
}

TEST(told_paths_that_move_fast_leave_no_floor)
{
    for (scheme kind = RRC; kind < SCHEMES; kind++) {
        const bool is_coded = kind == RRC;
        pskh_channel *channel = moving(paths_at(2, 2, (const double[]){0, 1, 2}, 3), is_coded ? 0.03 : 0.004);
        assert_int_equal(
            run_trial((trial){kind, channel, TOLD, 60, is_coded}, 50, IS_SLOW_BUILD ? 1 : 4).bit_errors, 0);
    }
}

/* Over each of these frames the channel turns by half a cycle, so an estimate that stood still would lose
 * most. */
TEST(every_modulator_is_followed_from_pilots_and_behind_a_synchronizer)
{
    for (scheme kind = RRC; kind < SCHEMES; kind++)
        for (knowledge knows = FROM_PILOTS; knows <= SYNCHRONIZED; knows++)
            for (uint32_t paths = 1; paths <= 2; paths++) {
                pskh_channel *channel =
                    paths == 1 ? make_rayleigh(2, 3) : paths_at(2, 3, (const double[]){0, 1.3}, 2);
                const trial link = {kind, moving(channel, 7e-4), knows, IS_SLOW_BUILD ? 200 : 700,
                                    (kind + paths) % 2};
                const pskh_error_rates rates = run_trial(link, 30, IS_SLOW_BUILD ? 1 : 2);
                assert_that(rates.bit_errors == 0, "scheme %d, knowledge %d, %u paths: %g", kind, knows,
                            paths, rates.ber);
            }
}

/* With one antenna and SI the pilots are weak, and a rough oscillator explains most of what fading does to
 * them. */
TEST(fading_is_not_taken_for_phase_noise)
{
    pskh_channel *channel = moving(paths_at(1, 2, (const double[]){0, 1.3}, 2), 7e-4);
    const trial link = {SI, channel, SYNCHRONIZED, 700, false};
    assert_true(run_trial(link, 30, IS_SLOW_BUILD ? 2 : 40).ser < 1e-3);
}

TEST(a_stale_estimate_gives_way_to_the_data)
{
    if (IS_SLOW_BUILD)
        skip();
    const trial coded = {RRC, moving(make_rayleigh(2, 2), 1e-3), FROM_PILOTS, 375, true};
    assert_true(run_trial(coded, 15, 100).bler <= 0.03);
    const trial uncoded = {RRC, moving(make_rayleigh(2, 2), 1e-3), FROM_PILOTS, 500, false};
    assert_true(run_trial(uncoded, 35, 40).ser < 2e-4);
}

/* The same blocks meet the same fading, and a receiver that is told H loses about a tenth of them. */
TEST(following_costs_little_against_a_receiver_that_is_told)
{
    if (IS_SLOW_BUILD)
        skip();
    const double shifts[] = {1e-3, 3e-3}, told_db[] = {4.6, 4.0}, loss_db[] = {1.2, 2};
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        const trial told = {RRC, moving(make_rayleigh(2, 2), shifts[i]), TOLD, 1800, true};
        const trial followed = {RRC, moving(make_rayleigh(2, 2), shifts[i]), SYNCHRONIZED, 1800, true};
        const double bler = run_trial(told, told_db[i], 400).bler;
        assert_near(bler, 0.1, 0.05);
        assert_true(run_trial(followed, told_db[i] + loss_db[i], 60).bler <=
                    bler + 0.08); /* two deviations */
    }
}

int test_fading(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_moving_path_has_the_error_rate_of_flat_fading_however_late_it_is),
        cmocka_unit_test(told_paths_that_move_fast_leave_no_floor),
        cmocka_unit_test(every_modulator_is_followed_from_pilots_and_behind_a_synchronizer),
        cmocka_unit_test(fading_is_not_taken_for_phase_noise),
        cmocka_unit_test(a_stale_estimate_gives_way_to_the_data),
        cmocka_unit_test(following_costs_little_against_a_receiver_that_is_told),
    };
    return cmocka_run_group_tests_name("fading", tests, NULL, NULL);
}
