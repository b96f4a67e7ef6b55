/* However the frames are shared out, the counts are the same. */
#include "rig.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>
#ifndef _WIN32
#include <sys/wait.h>
#endif

static pskh_simulation *make_weighted_link(void)
{
    pskh_simulation *simulation = assemble(make_qpsk(T2, 1, 4), make_rayleigh(1, 2), NULL);
    assert_ok(pskh_simulation_set_importance_sampling(simulation, 1));
    assert_ok(pskh_simulation_set_precision(simulation, 0.2));
    return simulation;
}

TEST(any_number_of_threads_gives_the_same_counts)
{
    static const uint32_t threads[] = {2, 7, 0};
    pskh_simulation *links[] = {make_weighted_link(), qpsk_on(make_rayleigh(3, 3))};
    for (size_t l = 0; l < COUNT_OF(links); l++) {
        const pskh_error_rates stopped = run(links[l], 8);
        const pskh_error_rates range = run_frames(links[l], 8, 5, 300);
        for (size_t t = 0; t < COUNT_OF(threads); t++) {
            assert_ok(pskh_simulation_set_threads(links[l], threads[t]));
            assert_same_rates(run(links[l], 8), stopped);
            assert_same_rates(run_frames(links[l], 8, 5, 300), range);
        }
        assert_ok(pskh_simulation_set_seed(links[l], 2));
        assert_int_not_equal(run_frames(links[l], 8, 5, 300).bit_errors, range.bit_errors);
        pskh_simulation_destroy(links[l]);
    }
}

TEST(ranges_merge_in_any_order)
{
    pskh_simulation *simulation = make_weighted_link();
    const pskh_error_rates parts[] = {run_frames(simulation, 12, 200, 100), run_frames(simulation, 12, 0, 1),
                                      run_frames(simulation, 12, 7, 0), run_frames(simulation, 12, 1, 199)};
    pskh_error_rates total = {.size = sizeof total};
    for (size_t p = 0; p < COUNT_OF(parts); p++)
        assert_ok(pskh_error_rates_merge(&total, &parts[p]));
    const pskh_error_rates whole = run_frames(simulation, 12, 0, 300);
    assert_same_rates(total, whole);

    uint64_t count = 0;
    assert_refused(pskh_simulation_next_frames(simulation, &parts[0], &count, NULL), PSKH_ERROR_UNSUPPORTED,
                   "all of them");
    assert_refused(pskh_error_rates_merge(&total, &parts[1]), PSKH_ERROR_UNSUPPORTED, "overlaps");
    pskh_error_rates foreign = run_frames(simulation, 13, 300, 1);
    assert_refused(pskh_error_rates_merge(&total, &foreign), PSKH_ERROR_UNSUPPORTED, "13 dB");
    assert_ok(pskh_simulation_set_seed(simulation, 2));
    foreign = run_frames(simulation, 12, 300, 1);
    assert_refused(pskh_error_rates_merge(&total, &foreign), PSKH_ERROR_UNSUPPORTED, "settings");
    assert_same_rates(total, whole);
    pskh_simulation_destroy(simulation);
}

TEST(a_run_in_the_callers_steps_stops_where_a_whole_one_does)
{
    pskh_simulation *simulation = make_weighted_link();
    pskh_simulation *copy = NULL;
    assert_ok(pskh_simulation_clone(&copy, simulation));
    pskh_error_rates total = {.size = sizeof total};
    double fraction = 0;
    for (uint64_t count = 0; fraction < 1;) {
        const pskh_error_rates part = run_frames(copy, 12, total.frames, count < 23 ? count : 23);
        assert_ok(pskh_error_rates_merge(&total, &part));
        assert_ok(pskh_simulation_next_frames(copy, &total, &count, &fraction));
        assert_int_equal(count == 0, fraction == 1);
    }
    assert_same_rates(total, run(simulation, 12));
    pskh_simulation_destroy(copy);
    pskh_simulation_destroy(simulation);
}

TEST(detectors_meet_the_same_noise)
{
    /* T/2 has one symbol of memory, so these two searches are the same. */
    pskh_error_rates rates[2];
    for (int d = 0; d < 2; d++) {
        pskh_modulator *modulator = make_qpsk(T2, 2, 4);
        pskh_detector *detector = NULL;
        assert_ok((d ? pskh_detector_create_va : pskh_detector_create_ddfse)(&detector, modulator, 1));
        pskh_simulation *simulation = assemble(modulator, make_rayleigh(2, 2), detector);
        rates[d] = run_frames(simulation, 5, 0, 100);
        pskh_simulation_destroy(simulation);
    }
    assert_true(rates[0].bit_errors > 100);
    assert_int_equal(rates[0].bit_errors, rates[1].bit_errors);
}

#ifndef _WIN32
TEST(a_child_of_fork_can_run_too)
{
    pskh_simulation *simulation = qpsk_on(make_rayleigh(2, 2));
    assert_ok(pskh_simulation_set_threads(simulation, 3));
    const pskh_error_rates parent = run_frames(simulation, 8, 0, 2000);
    const pid_t child = fork();
    if (child == 0) {
        alarm(60);
        _exit(run_frames(simulation, 8, 0, 2000).bit_errors != parent.bit_errors);
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    pskh_simulation_destroy(simulation);
}
#endif

static int cancel_at_second_call(void *context, double fraction)
{
    assert_true(fraction >= 0 && fraction < 1);
    return ++*(int *)context == 2;
}

TEST(threads_can_be_cancelled_within_a_frame)
{
    pskh_simulation *simulation = qpsk_on(make_awgn(3));
    int calls = 0;
    pskh_error_rates rates = {.size = sizeof rates};
    assert_ok(pskh_simulation_set_threads(simulation, 2));
    assert_ok(pskh_simulation_set_frame_length(simulation, 1000000000));
    assert_ok(pskh_simulation_set_progress(simulation, cancel_at_second_call, &calls));
    assert_refused(pskh_simulation_run(simulation, 5, &rates), PSKH_ERROR_CANCELLED, "cancelled");
    assert_int_equal(calls, 2);
    assert_int_equal(rates.frames, 0);
    pskh_simulation_destroy(simulation);
}

TEST(results_record_where_they_came_from)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, 2, 8));
    pskh_simulation *simulation = assemble(make_modulator(RRC, points, 4), make_rayleigh(2, 3), NULL);
    assert_ok(pskh_simulation_set_seed(simulation, 77));
    const pskh_error_rates rates = run_frames(simulation, 0, 0, 1);
    assert_int_equal(rates.seed, 77);
    assert_int_equal(rates.fingerprint, pskh_constellation_fingerprint(points));

    char fingerprint[32];
    (void)snprintf(fingerprint, sizeof fingerprint, "%016" PRIx64, rates.fingerprint);
    const char *const facts[] = {pskh_version(), fingerprint, "\nseed 77\n", "\nchannel rayleigh tx=2 rx=3\n",
                                 "rolloff=0.25"};
    for (size_t f = 0; f < COUNT_OF(facts); f++)
        assert_non_null(strstr(pskh_simulation_description(simulation), facts[f]));
    pskh_simulation_destroy(simulation);
    pskh_constellation_destroy(points);
}

TEST(parts_that_do_not_fit_are_refused)
{
    pskh_modulator *modulators[] = {make_qpsk(RRC, 2, 4), make_qpsk(T2, 2, 4)};
    pskh_channel *channels[] = {make_awgn(2), make_awgn(3)};
    pskh_detector *detector = NULL;
    pskh_estimator *estimator = NULL;
    pskh_simulation *simulation = NULL;
    assert_ok(pskh_detector_create_ml(&detector, modulators[0]));
    assert_ok(pskh_estimator_create_ls(&estimator, modulators[1], 4));
    assert_refused(pskh_simulation_create(&simulation, modulators[0], channels[1], detector),
                   PSKH_ERROR_UNSUPPORTED, "3 transmit");
    assert_refused(pskh_simulation_create(&simulation, modulators[1], channels[0], detector),
                   PSKH_ERROR_UNSUPPORTED, "another modulator");

    simulation = assemble(modulators[0], channels[0], detector);
    pskh_error_rates rates = {0};
    assert_refused(pskh_simulation_set_estimator(simulation, estimator), PSKH_ERROR_UNSUPPORTED,
                   "another modulator");
    assert_refused(pskh_simulation_set_importance_sampling(simulation, 1), PSKH_ERROR_UNSUPPORTED,
                   "rayleigh");
    assert_refused(pskh_simulation_run(simulation, 0, &rates), PSKH_ERROR_ARGUMENT, "rates->size is 0");
    assert_refused(pskh_simulation_run(simulation, NAN, &rates), PSKH_ERROR_ARGUMENT, "ebn0_db");
    pskh_simulation_destroy(simulation);
    pskh_estimator_destroy(estimator);
    pskh_modulator_destroy(modulators[1]);
    pskh_channel_destroy(channels[1]);
}

int test_runs(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_number_of_threads_gives_the_same_counts),
        cmocka_unit_test(ranges_merge_in_any_order),
        cmocka_unit_test(a_run_in_the_callers_steps_stops_where_a_whole_one_does),
        cmocka_unit_test(detectors_meet_the_same_noise),
#ifndef _WIN32
        cmocka_unit_test(a_child_of_fork_can_run_too),
#endif
        cmocka_unit_test(threads_can_be_cancelled_within_a_frame),
        cmocka_unit_test(results_record_where_they_came_from),
        cmocka_unit_test(parts_that_do_not_fit_are_refused),
    };
    return cmocka_run_group_tests_name("runs", tests, NULL, NULL);
}
