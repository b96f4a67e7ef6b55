/* One H and one N0 for each observation, in a single call. */
#include "detector/soft/demapper.h"
#include "soft.h"

enum {
    TX = 2,
    RX = 3,
    BITS = 4,
    LENGTH = 420, /* more than a window holds */
    ROOM = LENGTH + 64,
    MATRIX_SIZE = 2 * RX * TX,
};

static float matrices[ROOM][MATRIX_SIZE];
static double variances[ROOM];
static float priors[LENGTH][BITS];

/* H and N0 change at every observation first, and later in runs of different lengths. */
static test_link send_varying(pulse shape)
{
    test_link link = link_open(shape, TX, RX, 1 << BITS, LENGTH);
    assert_true(link.count <= ROOM);
    link_send(&link, 0);
    for (size_t k = 0; k < link.count; k++) {
        if (k < 340 || k % 23 == 0)
            draw_matrix(&link);
        memcpy(matrices[k], link.matrix, sizeof matrices[k]);
        variances[k] = k < 100 || k % 7 == 0 ? 0.1 + random_uniform(&link.stream) : variances[k - 1];
        link_receive(&link, k, k + 1, variances[k]);
    }
    for (size_t i = 0; i < LENGTH * BITS; i++)
        priors[i / BITS][i % BITS] = (float)random_normal(&link.stream);
    return link;
}

/* A chunk of 0 stands for setting the channel before each single observation. */
static void detect_varying(uint32_t *symbols, pskh_detector *detector, const test_link *link, size_t chunk)
{
    size_t done = 0;
    size_t written = 0;
    for (size_t k = 0, count = 1; k < link->count; k += count, done += written) {
        const float *observations = link->observations + k * link->width;
        if (chunk == 0) {
            assert_ok(pskh_detector_set_channel(detector, matrices[k], RX));
            assert_ok(
                pskh_detector_process(detector, observations, 1, symbols + done, LENGTH - done, &written));
        } else {
            count = size_min(chunk, link->count - k);
            assert_ok(pskh_detector_process_varying(detector, observations, count, matrices[k], RX,
                                                    symbols + done, LENGTH - done, &written));
        }
    }
    assert_ok(pskh_detector_flush(detector, symbols + done, LENGTH - done, &written));
    assert_int_equal(done + written, LENGTH);
}

TEST(a_detector_takes_a_matrix_for_each_observation)
{
    for (pulse shape = RRC; shape <= SI; shape++) {
        test_link link = send_varying(shape);
        for (kind which = DEFAULT; which < KINDS; which++) {
            pskh_detector *detector = make_detector(which, &link);
            uint32_t whole[LENGTH];
            uint32_t parts[LENGTH];
            detect_varying(whole, detector, &link, SIZE_MAX);
            detect_varying(parts, detector, &link, 37);
            detect_varying(link.decisions, detector, &link, 0);
            assert_memory_equal(whole, link.decisions, sizeof whole);
            assert_memory_equal(parts, link.decisions, sizeof parts);
            pskh_detector_destroy(detector);
        }
        link_close(&link);
    }
}

/* Two equal columns map points of PA-PSK onto each other, so that only rounding tells them apart. */
TEST(ties_fall_alike_in_a_batch_of_matrices_and_with_each_alone)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, TX, 64));
    test_link link = link_open_with(RRC, points, RX, LENGTH);
    link_send(&link, 0);
    for (size_t k = 0; k < LENGTH; k++) {
        draw_matrix(&link);
        for (size_t r = 0; k % 3 && r < RX; r++)
            memcpy(link.matrix + 2 * TX * r, link.matrix + 2 * TX * r + 2, 2 * sizeof(float));
        memcpy(matrices[k], link.matrix, sizeof matrices[k]);
        link_receive(&link, k, k + 1, 0.01);
    }
    pskh_detector *detector = make_detector(DEFAULT, &link);
    uint32_t whole[LENGTH];
    detect_varying(whole, detector, &link, SIZE_MAX);
    detect_varying(link.decisions, detector, &link, 0);
    assert_memory_equal(whole, link.decisions, sizeof whole);
    assert_memory_not_equal(whole, link.symbols, sizeof whole);
    pskh_detector_destroy(detector);
    link_close(&link);
}

enum {
    VARYING_H = 1,
    VARYING_N0 = 2
};

/* What does not vary is that of the first observation. A chunk of 0 is as above. */
static void demap_varying(float *llrs, pskh_demapper *demapper, const test_link *link, int varying,
                          size_t chunk)
{
    size_t done = 0;
    size_t written = 0;
    if (!(varying & VARYING_H))
        assert_ok(pskh_demapper_set_channel(demapper, matrices[0], RX));
    if (!(varying & VARYING_N0))
        assert_ok(pskh_demapper_set_n0(demapper, variances[0]));
    for (size_t k = 0, count = 0; k < link->count; k += count, done += written) {
        count = size_min(size_max(chunk, 1), link->count - k);
        const float *observations = link->observations + k * link->width;
        const float *matrix = varying & VARYING_H ? matrices[k] : NULL;
        const double *n0 = varying & VARYING_N0 ? variances + k : NULL;
        const size_t rows = size_min(count, LENGTH - size_min(k, LENGTH));
        const float *known = rows ? priors[k] : NULL;
        if (chunk > 0) {
            assert_ok(pskh_demapper_process_varying(demapper, observations, count, matrix, RX, n0, known,
                                                    rows, llrs + done * BITS, LENGTH - done, &written));
            continue;
        }
        assert_ok(pskh_demapper_set_channel(demapper, matrix ? matrix : matrices[0], RX));
        assert_ok(pskh_demapper_set_n0(demapper, n0 ? *n0 : variances[0]));
        assert_ok(pskh_demapper_process(demapper, observations, 1, known, rows, llrs + done * BITS,
                                        LENGTH - done, &written));
    }
    assert_ok(pskh_demapper_flush(demapper, llrs + done * BITS, LENGTH - done, &written));
    assert_int_equal(done + written, LENGTH);
}

TEST(a_demapper_takes_a_matrix_or_an_n0_for_each_observation)
{
    static float whole[LENGTH * BITS];
    static float parts[LENGTH * BITS];
    static float expected[LENGTH * BITS];
    for (pulse shape = RRC; shape <= SI; shape++) {
        test_link link = send_varying(shape);
        for (int varying = 1; varying <= (VARYING_H | VARYING_N0); varying++) {
            pskh_demapper *demapper = make_demapper(&link, 0);
            demap_varying(whole, demapper, &link, varying, SIZE_MAX);
            demap_varying(parts, demapper, &link, varying, 37);
            demap_varying(expected, demapper, &link, varying, 0);
            assert_memory_equal(whole, expected, sizeof whole);
            assert_memory_equal(parts, expected, sizeof parts);
            pskh_demapper_destroy(demapper);
        }
        link_close(&link);
    }
}

TEST(llrs_on_a_varying_channel_are_those_of_brute_force)
{
    static float llrs[LENGTH * BITS];
    test_link link = send_varying(RRC);
    test_link single = link_open(RRC, TX, RX, 1 << BITS, 1);
    pskh_demapper *demapper = make_demapper(&link, 0);
    assert_ok(pskh_demapper_set_extrinsic(demapper, 1));
    demap_varying(llrs, demapper, &link, VARYING_H | VARYING_N0, SIZE_MAX);
    for (size_t k = 0; k < LENGTH; k++) {
        double expected[BITS];
        memcpy(single.matrix, matrices[k], sizeof matrices[k]);
        memcpy(single.observations, link.observations + k * link.width, link.width * sizeof(float));
        enumerate_extrinsics(expected, &single, variances[k], priors[k], false);
        for (size_t i = 0; i < BITS; i++)
            assert_near(llrs[k * BITS + i], expected[i], 1e-4 * (1 + fabs(expected[i])));
    }
    pskh_demapper_destroy(demapper);
    link_close(&single);
    link_close(&link);
}

/* What is computed from H is kept under the channel's number. */
TEST(equal_matrices_are_one_channel)
{
    static float llrs[LENGTH * BITS];
    test_link link = send_varying(SI);
    for (size_t k = 0; k < link.count; k++)
        memmove(matrices[k], matrices[k < 100 ? 0 : 100], sizeof matrices[k]);
    pskh_detector *detector = make_detector(DEFAULT, &link);
    pskh_demapper *demapper = make_demapper(&link, 0);
    detect_varying(link.decisions, detector, &link, 37);
    demap_varying(llrs, demapper, &link, VARYING_H | VARYING_N0, 37);
    assert_int_equal(detector->window.channel, 2);
    assert_int_equal(demapper->soft.detector->window.channel, 2);
    pskh_demapper_destroy(demapper);
    pskh_detector_destroy(detector);
    link_close(&link);
}

TEST(a_bad_matrix_or_n0_anywhere_changes_nothing)
{
    static float llrs[LENGTH * BITS];
    test_link link = send_varying(T2);
    pskh_detector *detector = make_detector(DEFAULT, &link);
    pskh_demapper *demapper = make_demapper(&link, 0);
    const float *y = link.observations;
    size_t written = 0;
#define DETECT(count, h, rx)                                                                                 \
    pskh_detector_process_varying(detector, y, count, h, rx, link.decisions, LENGTH, &written)
#define DEMAP(count, h, rx, n0)                                                                              \
    pskh_demapper_process_varying(demapper, y, count, h, rx, n0, NULL, 0, llrs, LENGTH, &written)

    const float bad_gains[] = {NAN, INFINITY, 2e12F, 1e-13F};
    for (size_t i = 0; i < COUNT_OF(bad_gains); i++) {
        memset(matrices[400], 0, sizeof matrices[400]);
        matrices[400][5] = bad_gains[i];
        assert_refused(DETECT(401, matrices[0], RX), PSKH_ERROR_ARGUMENT, "matrices[400]");
        assert_refused(DEMAP(401, matrices[0], RX, variances), PSKH_ERROR_ARGUMENT, "matrices[400]");
    }
    const double bad_variances[] = {NAN, -1, 2e30};
    for (size_t i = 0; i < COUNT_OF(bad_variances); i++) {
        variances[399] = bad_variances[i];
        assert_refused(DEMAP(400, matrices[0], RX, variances), PSKH_ERROR_ARGUMENT, "n0[399]");
    }
    assert_int_equal(pskh_detector_output_size(detector, 0) + pskh_demapper_output_size(demapper, 0), 0);
    assert_refused(DETECT(9, NULL, 0), PSKH_ERROR_STATE, "set_channel");
    assert_refused(DEMAP(9, NULL, 0, variances), PSKH_ERROR_STATE, "set_channel");
    assert_refused(DEMAP(9, matrices[0], RX, NULL), PSKH_ERROR_STATE, "set_n0");

    assert_ok(DETECT(9, matrices[0], RX));
    assert_ok(DEMAP(9, matrices[0], RX, variances));
    assert_refused(DETECT(9, matrices[0], RX - 1), PSKH_ERROR_STATE, "burst");
    assert_refused(DEMAP(9, matrices[0], RX - 1, variances), PSKH_ERROR_STATE, "burst");
    pskh_demapper_destroy(demapper);
    pskh_detector_destroy(detector);
    link_close(&link);
}

int test_varying(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_detector_takes_a_matrix_for_each_observation),
        cmocka_unit_test(ties_fall_alike_in_a_batch_of_matrices_and_with_each_alone),
        cmocka_unit_test(a_demapper_takes_a_matrix_or_an_n0_for_each_observation),
        cmocka_unit_test(llrs_on_a_varying_channel_are_those_of_brute_force),
        cmocka_unit_test(equal_matrices_are_one_channel),
        cmocka_unit_test(a_bad_matrix_or_n0_anywhere_changes_nothing),
    };
    return cmocka_run_group_tests_name("varying", tests, NULL, NULL);
}
