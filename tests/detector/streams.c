/* Chunks, resets, clones and long streams. */
#include "link.h"

enum {
    LENGTH = 600 /* more than two of the longest blocks */
};

static void for_every_detector(void (*check)(test_link *, pskh_detector *))
{
    for (pulse shape = RRC; shape <= SI; shape++)
        for (kind which = DEFAULT; which < (shape == RRC ? DFE : KINDS); which++) {
            test_link link = link_open(shape, 2, 2, 8, LENGTH);
            pskh_detector *detector = make_detector(which, &link);
            check(&link, detector);
            pskh_detector_destroy(detector);
            link_close(&link);
        }
}

static void check_chunks(test_link *link, pskh_detector *detector)
{
    link_send(link, 1);
    assert_true(detect(detector, link, SIZE_MAX) > 0);
    uint32_t whole[LENGTH];
    memcpy(whole, link->decisions, sizeof whole);
    const size_t chunks[] = {1, 7, 289};
    for (size_t i = 0; i < COUNT_OF(chunks); i++) {
        detect(detector, link, chunks[i]);
        assert_memory_equal(link->decisions, whole, sizeof whole);
    }
}

TEST(chunking_never_changes_the_result)
{
    for_every_detector(check_chunks);
}

static void check_reset(test_link *link, pskh_detector *detector)
{
    pskh_detector *fresh = NULL;
    assert_ok(pskh_detector_clone(&fresh, detector));
    uint32_t expected[LENGTH];
    size_t written = 0;
    link_send(link, 1);
    assert_ok(pskh_detector_set_channel(detector, link->matrix, link->rx));
    assert_ok(pskh_detector_process(detector, link->observations, 400, expected, LENGTH, &written));
    assert_ok(pskh_detector_reset(detector));

    link_send(link, 1);
    detect(fresh, link, SIZE_MAX);
    memcpy(expected, link->decisions, sizeof expected);
    detect(detector, link, SIZE_MAX);
    assert_memory_equal(link->decisions, expected, sizeof expected);
    pskh_detector_destroy(fresh);
}

TEST(a_reset_detector_is_a_fresh_one)
{
    for_every_detector(check_reset);
}

static void check_clone(test_link *link, pskh_detector *detector)
{
    link_send(link, 1);
    detect(detector, link, SIZE_MAX);
    pskh_detector *first = NULL;
    pskh_detector *second = NULL;
    uint32_t symbols[LENGTH];
    size_t written[3];
    assert_ok(pskh_detector_clone(&first, detector));
    assert_ok(pskh_detector_process(first, link->observations, 300, symbols, LENGTH, &written[0]));
    assert_ok(pskh_detector_clone(&second, first));
    pskh_detector_destroy(first);
    assert_ok(pskh_detector_process(second, link->observations + 300 * link->width, link->count - 300,
                                    symbols + written[0], LENGTH, &written[1]));
    assert_ok(pskh_detector_flush(second, symbols + written[0] + written[1], LENGTH, &written[2]));
    assert_int_equal(written[0] + written[1] + written[2], LENGTH);
    assert_memory_equal(symbols, link->decisions, sizeof symbols);
    pskh_detector_destroy(second);
}

TEST(a_clone_goes_on_where_its_original_was)
{
    for_every_detector(check_clone);
}

/* Decides a burst whose observations 100 to 109 are replaced, and compares what comes well after them. */
static void check_disturbance(test_link *link, pskh_detector *detector, float value, pskh_status status)
{
    link_send(link, 0.05);
    detect(detector, link, SIZE_MAX);
    for (size_t i = 100 * link->width; i < 110 * link->width; i++)
        link->observations[i] = value;
    uint32_t symbols[LENGTH];
    size_t written[2];
    assert_int_equal(
        pskh_detector_process(detector, link->observations, link->count, symbols, LENGTH, &written[0]),
        status);
    assert_ok(pskh_detector_flush(detector, symbols + written[0], LENGTH, &written[1]));
    assert_int_equal(written[0] + written[1], LENGTH);
    assert_memory_equal(symbols + 140, link->decisions + 140, (LENGTH - 140) * sizeof *symbols);
}

static void check_bad_values(test_link *link, pskh_detector *detector)
{
    check_disturbance(link, detector, NAN, PSKH_ERROR_NOT_FINITE);
    check_disturbance(link, detector, -INFINITY, PSKH_ERROR_NOT_FINITE);
    check_disturbance(link, detector, 3e38F, PSKH_ERROR_NOT_FINITE);
}

TEST(a_value_that_is_not_finite_is_reported_and_soon_forgotten)
{
    for_every_detector(check_bad_values);
}

static void check_large_metrics(test_link *link, pskh_detector *detector)
{
    check_disturbance(link, detector, 1e6F, PSKH_OK);
    check_disturbance(link, detector, 1e15F, PSKH_OK);
}

/* The first disturbance alone adds to the metrics what 1e14 symbols would. */
TEST(metrics_do_not_pile_up)
{
    for_every_detector(check_large_metrics);
}

static void check_short_bursts(test_link *link, pskh_detector *detector)
{
    link_send(link, 1);
    assert_ok(pskh_detector_set_channel(detector, link->matrix, link->rx));
    for (size_t count = 0; count <= link->count - LENGTH; count++) {
        size_t written[2];
        assert_ok(pskh_detector_process(detector, link->observations, count, NULL, 0, &written[0]));
        assert_ok(pskh_detector_flush(detector, NULL, 0, &written[1]));
        assert_int_equal(written[0] + written[1], 0);
    }
}

TEST(overhead_alone_holds_no_symbol)
{
    for_every_detector(check_short_bursts);
}

int test_streams(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(chunking_never_changes_the_result),
        cmocka_unit_test(a_reset_detector_is_a_fresh_one),
        cmocka_unit_test(a_clone_goes_on_where_its_original_was),
        cmocka_unit_test(a_value_that_is_not_finite_is_reported_and_soon_forgotten),
        cmocka_unit_test(metrics_do_not_pile_up),
        cmocka_unit_test(overhead_alone_holds_no_symbol),
    };
    return cmocka_run_group_tests_name("streams", tests, NULL, NULL);
}
