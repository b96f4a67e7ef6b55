/* Dense points and strong interference, where a linear start fails. */
#include "soft.h"

enum {
    LENGTH = 330, /* more than a window */
    RANGES = 3
};

static pskh_constellation *catalog(uint32_t tx, uint32_t count)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_catalog(&points, tx, count, 1));
    return points;
}

/* The weak mode is 40 dB below the strong one. */
static void make_nearly_singular(test_link *link)
{
    const size_t row = 2 * (size_t)link->tx;
    for (size_t i = row; i < link->rx * row; i++)
        link->matrix[i] = link->matrix[i % row] + 0.01F * link->matrix[i];
}

static void check_no_floor(test_link link, double n0, bool varies)
{
    static float llrs[LENGTH * MOST_BITS];
    pskh_detector *detector = make_detector(DEFAULT, &link);
    pskh_demapper *demapper = make_demapper(&link, 0);
    if (varies)
        link_vary(&link, false);
    for (size_t burst = 0; burst < (IS_SLOW_BUILD ? 1 : 1 + 100 / link.length); burst++) {
        link_send(&link, n0);
        if (!varies) {
            make_nearly_singular(&link);
            link_receive(&link, 0, link.count, n0);
        }
        assert_int_equal(detect(detector, &link, 50), 0);
        demap(llrs, demapper, &link, n0, NULL, 50);
        for (size_t i = 0; i < link.length * link.points->bits; i++)
            assert_true((bit_of(&link, link.symbols, i) ? -llrs[i] : llrs[i]) > 0);
    }
    pskh_demapper_destroy(demapper);
    pskh_detector_destroy(detector);
    link_close(&link);
}

TEST(dense_points_have_no_floor)
{
    check_no_floor(link_open_with(SI, catalog(2, 512), 2, LENGTH), 1e-6, false);
    check_no_floor(link_open_with(SI, catalog(2, 512), 1, 10), 1e-10, false);
    check_no_floor(link_open_with(SI, catalog(2, 256), 3, 60), 1e-6, false);
    check_no_floor(link_open_with(SI, catalog(3, 256), 1, 60), 1e-8, true);
    check_no_floor(link_open_with(T2, catalog(2, 512), 1, 60), 1e-10, false);
}

/* What an LLR lacks to a whole bit. It is positive if it is right. */
static double missing_bits(double llr)
{
    return (fmax(-llr, 0) + log1p(exp(-fabs(llr)))) / M_LN2;
}

/* In each range of |L|, wrong bits are at most 1.3 times as many as their LLRs say. Gives the LLRs' rate. */
static double check_calibration(test_link link, double n0, size_t bursts)
{
    static float llrs[LENGTH * MOST_BITS];
    pskh_demapper *demapper = make_demapper(&link, 0);
    double wrong[RANGES] = {0}, expected[RANGES] = {0}, rate = link.points->bits;
    for (size_t burst = 0; burst < bursts; burst++) {
        link_send(&link, n0);
        demap(llrs, demapper, &link, n0, NULL, SIZE_MAX);
        for (size_t i = 0; i < link.length * link.points->bits; i++) {
            const double towards = bit_of(&link, link.symbols, i) ? -llrs[i] : llrs[i], size = fabs(towards);
            const size_t range = size < 2 ? 0 : size < 4 ? 1 : 2;
            wrong[range] += towards < 0;
            expected[range] += 1 / (1 + exp(size));
            rate -= missing_bits(towards) / (double)(bursts * link.length);
        }
    }
    for (size_t range = 0; range < RANGES; range++) /* wrong bits come in bunches of about three */
        assert_that(wrong[range] <= 1.3 * expected[range] + 2 * sqrt(3 * expected[range]) + 3,
                    "%g wrong bits in range %zu, for %g", wrong[range], range, expected[range]);
    pskh_demapper_destroy(demapper);
    link_close(&link);
    return rate;
}

TEST(llrs_are_no_surer_than_they_are_right)
{
    const size_t bursts = IS_SLOW_BUILD ? 1 : 4;
    check_calibration(link_open_with(SI, catalog(3, 512), 3, LENGTH), 0.1, 3 * bursts);
    check_calibration(link_open_with(SI, catalog(3, 64), 1, LENGTH), 0.02, bursts);
    assert_true(check_calibration(link_open_gaussian(0.15, catalog(3, 64), 3, LENGTH), 0.1, bursts) > 2);
    assert_true(check_calibration(link_open_gaussian(0.11, catalog(3, 64), 3, LENGTH), 0.03, bursts) > 2);
}

TEST(a_search_counts_what_n0_does_not_explain_as_noise)
{
    static float llrs[LENGTH * MOST_BITS];
    test_link link = link_open_with(SI, catalog(2, 64), 1, 100);
    pskh_demapper *demapper = make_demapper(&link, 0);
    link_send(&link, 0);
    memcpy(link.matrix, (float[]){1, 0, 0.4F, 0.7F}, 4 * sizeof(float));
    link_receive(&link, 0, link.count, 3e-3);
    demap(llrs, demapper, &link, 1e-9, NULL, SIZE_MAX);
    double missing = 0;
    for (size_t i = 0; i < link.length * link.points->bits; i++)
        missing += missing_bits(bit_of(&link, link.symbols, i) ? -llrs[i] : llrs[i]) / (double)link.length;
    assert_near(missing, 0, 0.5);
    pskh_demapper_destroy(demapper);
    link_close(&link);
}

int test_dense(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dense_points_have_no_floor),
        cmocka_unit_test(llrs_are_no_surer_than_they_are_right),
        cmocka_unit_test(a_search_counts_what_n0_does_not_explain_as_noise),
    };
    return cmocka_run_group_tests_name("dense", tests, NULL, NULL);
}
