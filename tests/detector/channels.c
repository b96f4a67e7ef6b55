/* Channels that change, that are extreme, or that have other sizes. */
#include "link.h"

enum {
    LENGTH = 330
};

/* The DFE cannot cancel SI's precursors, so it errs without noise too. */
static void for_every_sound_detector(uint32_t tx, uint32_t rx, void (*check)(test_link *, pskh_detector *))
{
    for (pulse shape = RRC; shape <= SI; shape++)
        for (kind which = DEFAULT; which < (shape == RRC ? DFE : KINDS); which++) {
            if (shape == SI && which == DFE)
                continue;
            test_link link = link_open(shape, tx, rx, 16, LENGTH);
            pskh_detector *detector = make_detector(which, &link);
            check(&link, detector);
            pskh_detector_destroy(detector);
            link_close(&link);
        }
}

/* Near the identity, so that noise-free detection is not in doubt. */
static void draw_good_matrix(test_link *link, float scale)
{
    draw_matrix(link);
    for (size_t i = 0; i < 2 * link->rx * link->tx; i++)
        link->matrix[i] =
            scale * (0.15F * link->matrix[i] + (float)(i % (2 * link->tx) == i / (2 * link->tx) * 2));
}

static void check_scales(test_link *link, pskh_detector *detector)
{
    const float scales[] = {1, 1e-6F, 1e6F, 2e-12F, 5e11F};
    link_send(link, 0);
    for (size_t i = 0; i < COUNT_OF(scales); i++) {
        draw_good_matrix(link, scales[i]);
        link_receive(link, 0, link->count, 1e-6 * scales[i] * scales[i]);
        assert_int_equal(detect(detector, link, SIZE_MAX), 0);
    }
}

TEST(decisions_are_right_at_60_db_and_at_any_scale)
{
    for_every_sound_detector(3, 3, check_scales);
    for_every_sound_detector(4, 5, check_scales);
}

static void check_changes(test_link *link, pskh_detector *detector)
{
    link_send(link, 0);
    size_t decided = 0;
    size_t written = 0;
    for (size_t k = 0, count = 0; k < link->count; k += count) {
        count = size_min(k < 200 ? 1 : 37, link->count - k);
        for (int unused = 0; unused < 3; unused++) {
            draw_good_matrix(link, 1);
            assert_ok(pskh_detector_set_channel(detector, link->matrix, link->rx));
        }
        link_receive(link, k, k + count, 1e-6);
        assert_ok(pskh_detector_process(detector, link->observations + k * link->width, count,
                                        link->decisions + decided, LENGTH - decided, &written));
        decided += written;
    }
    assert_ok(pskh_detector_flush(detector, link->decisions + decided, LENGTH - decided, &written));
    assert_memory_equal(link->decisions, link->symbols, LENGTH * sizeof *link->symbols);
}

TEST(each_observation_keeps_the_channel_that_it_came_with)
{
    for_every_sound_detector(3, 4, check_changes);
}

static void check_singular(test_link *link, pskh_detector *detector)
{
    /* The second receive antenna is dead. One is enough to tell the points apart, if not reliably. */
    link_send(link, 0);
    memset(link->matrix + 2 * link->tx, 0, 2 * link->tx * sizeof(float));
    link_receive(link, 0, link->count, 0);
    assert_true(detect(detector, link, SIZE_MAX) < LENGTH * 3 / 4);

    memset(link->matrix, 0, sizeof link->matrix);
    detect(detector, link, SIZE_MAX);
    for (size_t k = 0; k < LENGTH; k++)
        assert_true(link->decisions[k] < 16);
}

TEST(singular_and_zero_channels_work)
{
    for_every_sound_detector(2, 2, check_singular);
}

TEST(a_detector_that_had_other_antennas_decides_as_a_new_one)
{
    for (pulse shape = RRC; shape <= SI; shape++)
        for (kind which = DEFAULT; which < KINDS; which++) {
            test_link before = link_open(shape, 2, 3, 16, LENGTH), link = link_open(shape, 2, 2, 16, LENGTH);
            pskh_detector *used = make_detector(which, &link), *fresh = make_detector(which, &link);
            if (which == ITERATIVE) { /* those lists outlast any channel */
                assert_ok(pskh_detector_set_fixed_neighbors(used, 1));
                assert_ok(pskh_detector_set_fixed_neighbors(fresh, 1));
            }
            link_send(&before, 0.2);
            detect(used, &before, SIZE_MAX);
            link_send(&link, 0.2);
            detect(fresh, &link, SIZE_MAX);
            uint32_t expected[LENGTH];
            memcpy(expected, link.decisions, sizeof expected);
            detect(used, &link, SIZE_MAX);
            assert_memory_equal(link.decisions, expected, sizeof expected);
            pskh_detector_destroy(used);
            pskh_detector_destroy(fresh);
            link_close(&before);
            link_close(&link);
        }
}

TEST(points_off_the_sphere_are_detected)
{
    for (pulse shape = RRC; shape <= SINC2; shape++)
        for (kind which = DEFAULT; which < KINDS; which++) {
            pskh_constellation *points = NULL;
            assert_ok(pskh_constellation_create_qam(&points, 1, 16));
            test_link link = link_open_with(shape, points, 2, LENGTH);
            pskh_detector *detector = make_detector(which, &link);
            link_send(&link, 1e-6);
            assert_int_equal(detect(detector, &link, SIZE_MAX), 0);
            pskh_detector_destroy(detector);
            link_close(&link);
        }
}

TEST(the_list_detector_serves_large_alphabets)
{
    for (pulse shape = SINC2; shape <= SI; shape++) {
        test_link link = link_open(shape, 4, 4, 4096, LENGTH);
        pskh_detector *detector = make_detector(LIST, &link);
        link_send(&link, 0);
        draw_good_matrix(&link, 1);
        link_receive(&link, 0, link.count, 1e-6);
        assert_int_equal(detect(detector, &link, SIZE_MAX), 0);
        pskh_detector_destroy(detector);
        link_close(&link);
    }
}

int test_channels(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decisions_are_right_at_60_db_and_at_any_scale),
        cmocka_unit_test(each_observation_keeps_the_channel_that_it_came_with),
        cmocka_unit_test(singular_and_zero_channels_work),
        cmocka_unit_test(a_detector_that_had_other_antennas_decides_as_a_new_one),
        cmocka_unit_test(points_off_the_sphere_are_detected),
        cmocka_unit_test(the_list_detector_serves_large_alphabets),
    };
    return cmocka_run_group_tests_name("channels", tests, NULL, NULL);
}
