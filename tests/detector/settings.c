/* What the constructors give, and what they and the streams refuse. */
#include "link.h"

static void assert_detector(pskh_status status, pskh_detector **detector, const char *description,
                            uint64_t branches)
{
    assert_ok(status);
    assert_string_equal(pskh_detector_description(*detector), description);
    assert_int_equal(pskh_detector_branches_per_symbol(*detector), branches);
    pskh_detector_destroy(*detector);
}

TEST(the_branches_are_those_of_the_papers_table)
{
    test_link link = link_open(SI, 3, 3, 64, 1);
    const pskh_modulator *si = link.modulator;
    pskh_detector *made = NULL;
    assert_detector(pskh_detector_create_ddfse(&made, si, 1), &made, "ddfse memory=1", 4096);
    assert_detector(pskh_detector_create_va(&made, si, 2), &made, "va memory=2", 262144);
    assert_detector(pskh_detector_create_rsse(&made, si, (const uint32_t[]){64, 4}, 2), &made,
                    "rsse subsets=64,4", 16384);
    assert_detector(pskh_detector_create_rsse(&made, si, NULL, 2), &made, "rsse subsets=64,4", 16384);
    assert_detector(pskh_detector_create_iterative(&made, si, 2, 4), &made, "iterative memory=2 neighbors=4",
                    4221);
    assert_detector(pskh_detector_create_iterative(&made, si, 3, 4), &made, "iterative memory=3 neighbors=4",
                    4846);
    assert_detector(pskh_detector_create_dfe(&made, si), &made, "dfe", 64);
    assert_ok(pskh_detector_create_default(&made, si));
    assert_true(pskh_detector_branches_per_symbol(made) <= 4846 / 3);
    pskh_detector_destroy(made);
    link_close(&link);
}

TEST(each_modulator_has_its_default)
{
    const char *const names[] = {"ml", "dfe", "va memory=1", "list"};
    for (pulse shape = RRC; shape <= SI; shape++) {
        test_link link = link_open(shape, 2, 2, 16, 1);
        pskh_detector *detector = make_detector(DEFAULT, &link);
        assert_memory_equal(pskh_detector_description(detector), names[shape], strlen(names[shape]));
        pskh_detector_destroy(detector);
        if (shape != RRC)
            assert_refused(pskh_detector_create_ml(&detector, link.modulator), PSKH_ERROR_UNSUPPORTED,
                           shape == SINC2 ? "dfe" : "list");
        link_close(&link);
    }
}

TEST(large_trellises_are_refused)
{
    test_link link = link_open(SI, 4, 4, 2048, 1);
    pskh_detector *made = NULL;
    assert_refused(pskh_detector_create_ddfse(&made, link.modulator, 2), PSKH_ERROR_LIMIT, "list detector");
    assert_refused(pskh_detector_create_va(&made, link.modulator, 32), PSKH_ERROR_LIMIT, "list detector");
    assert_refused(pskh_detector_create_iterative(&made, link.modulator, 3, 4), PSKH_ERROR_LIMIT, "MiB");
    assert_refused(pskh_detector_create_list(&made, link.modulator, 6, 16, 1), PSKH_ERROR_LIMIT, "states");
    assert_null(made);
    link_close(&link);
}

TEST(settings_out_of_range_are_refused)
{
    test_link link = link_open(SI, 2, 2, 16, 1);
    const pskh_modulator *si = link.modulator;
    const pskh_status bad = PSKH_ERROR_ARGUMENT;
    pskh_detector *made = NULL;
    assert_refused(pskh_detector_create_va(&made, si, 0), bad, "memory is 0");
    assert_refused(pskh_detector_create_rsse(&made, si, (const uint32_t[]){4, 8}, 2), bad, "subsets[1] is 8");
    assert_refused(pskh_detector_create_rsse(&made, si, (const uint32_t[]){3}, 1), bad, "power of two");
    assert_refused(pskh_detector_create_rsse(&made, si, (const uint32_t[]){32}, 1), bad, "1 to 16");
    assert_refused(pskh_detector_create_iterative(&made, si, 3, 0), bad, "neighbors is 0");
    assert_refused(pskh_detector_create_list(&made, si, 3, 1, 1), bad, "candidates is 1");
    assert_refused(pskh_detector_create_list(&made, si, 3, 4, 9), bad, "passes is 9");
    link_close(&link);
}

TEST(a_refused_call_changes_nothing)
{
    test_link link = link_open(SI, 2, 2, 16, 300);
    pskh_detector *detector = make_detector(DDFSE, &link);
    link_send(&link, 0.3);
    uint32_t symbols[300];
    size_t written[2];
    assert_refused(pskh_detector_process(detector, link.observations, 1, symbols, 300, written),
                   PSKH_ERROR_STATE, "set_channel");
    assert_refused(pskh_detector_set_fixed_neighbors(detector, 1), PSKH_ERROR_UNSUPPORTED, "iterative");
    detect(detector, &link, SIZE_MAX);

    assert_refused(pskh_detector_process(detector, link.observations, link.count, symbols, 10, written),
                   PSKH_ERROR_BUFFER, "capacity is 10");
    assert_ok(pskh_detector_process(detector, link.observations, link.count, symbols, 300, written));
    assert_refused(pskh_detector_set_channel(detector, link.matrix, 1), PSKH_ERROR_STATE, "rx is 1");
    assert_refused(pskh_detector_set_channel(detector, (const float[8]){0, NAN}, 2), PSKH_ERROR_ARGUMENT,
                   "matrix[1]");
    assert_refused(pskh_detector_set_channel(detector, (const float[8]){1e-20F}, 2), PSKH_ERROR_ARGUMENT,
                   "1e-20");
    assert_refused(pskh_detector_flush(detector, symbols, 1, written + 1), PSKH_ERROR_BUFFER,
                   "capacity is 1");
    assert_ok(pskh_detector_flush(detector, symbols + written[0], 300, written + 1));
    assert_memory_equal(symbols, link.decisions, sizeof symbols);
    pskh_detector_destroy(detector);
    link_close(&link);
}

int test_settings(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_branches_are_those_of_the_papers_table),
        cmocka_unit_test(each_modulator_has_its_default),
        cmocka_unit_test(large_trellises_are_refused),
        cmocka_unit_test(settings_out_of_range_are_refused),
        cmocka_unit_test(a_refused_call_changes_nothing),
    };
    return cmocka_run_group_tests_name("settings", tests, NULL, NULL);
}
