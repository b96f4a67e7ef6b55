/* Soft output against brute force, and its calibration. */
#include "soft.h"

#include <float.h>

static void check_brute_force(pulse shape, uint32_t points, size_t length, uint32_t memory, double tolerance)
{
    test_link link = link_open(shape, 2, 3, points, length);
    pskh_demapper *demapper = make_demapper(&link, memory);
    for (int burst = 0; burst < 6; burst++) {
        const double n0 = burst < 4 ? 1 : 0.02;
        float priors[MOST_BITS] = {0};
        for (size_t i = 0; burst >= 2 && i < MOST_BITS; i++)
            priors[i] = (float)(2 * random_normal(&link.stream));
        link_send(&link, n0);
        float llrs[MOST_BITS];
        double expected[MOST_BITS];
        assert_ok(pskh_demapper_set_max_log(demapper, burst % 2));
        demap(llrs, demapper, &link, n0, burst >= 2 ? priors : NULL, SIZE_MAX);
        enumerate_extrinsics(expected, &link, n0, priors, burst % 2);
        for (size_t i = 0; i < length * link.points->bits; i++) {
            const double posterior = expected[i] + priors[i];
            assert_near(llrs[i], posterior, tolerance * (1 / sqrt(n0) + fabs(posterior)));
        }
    }
    pskh_demapper_destroy(demapper);
    link_close(&link);
}

TEST(a_whole_trellis_gives_the_llrs_of_brute_force)
{
    check_brute_force(RRC, 64, 1, 0, 1e-4);
    check_brute_force(RRC, 2, 5, 0, 1e-4);
    check_brute_force(SINC2, 2, 8, 0, 1e-4);
    check_brute_force(T2, 4, 4, 0, 1e-4);
    check_brute_force(T2, 32, 2, 0, 1e-4);
    check_brute_force(SHORT_SI, 2, 8, 0, 1e-4);
}

/* Here the weakest terms come from the hard decisions. Where those are wrong, terms of energy e move an LLR
 * by about √(8·e·rx/N0); SI's window of five leaves out e = 0.005. */
TEST(a_shorter_trellis_comes_close_to_brute_force)
{
    check_brute_force(SINC2, 4, 4, 0, 0.02);
    check_brute_force(SI, 2, 8, 0, 0.02);
    check_brute_force(SI, 4, 4, 5, 0.35);
}

/* In each range of |L|, the wrong bits are as many as their LLRs say. */
static void check_calibration(pulse shape, uint32_t points, double n0, size_t bursts)
{
    enum {
        LENGTH = 300,
        RANGES = 3
    };
    test_link link = link_open(shape, 3, 3, points, LENGTH);
    pskh_demapper *demapper = make_demapper(&link, 0);
    double wrong[RANGES] = {0};
    double expected[RANGES] = {0};
    static float llrs[LENGTH * MOST_BITS];
    for (size_t burst = 0; burst < bursts; burst++) {
        link_send(&link, n0);
        demap(llrs, demapper, &link, n0, NULL, SIZE_MAX);
        for (size_t i = 0; i < LENGTH * link.points->bits; i++) {
            const double size = fabs((double)llrs[i]);
            const size_t range = size < 1.5 ? 0 : size < 3.5 ? 1 : 2;
            wrong[range] += (llrs[i] < 0) != bit_of(&link, link.symbols, i);
            expected[range] += 1 / (1 + exp(size));
        }
    }
    for (size_t range = 0; range < RANGES; range++) {
        /* Wrong bits come in bunches of about three. Lists and cancelled terms may be off by
         * a further tenth. */
        assert_true(expected[range] > 40);
        assert_near(wrong[range], expected[range], 3.5 * sqrt(3 * expected[range]) + 0.1 * expected[range]);
    }
    pskh_demapper_destroy(demapper);
    link_close(&link);
}

TEST(llrs_are_calibrated)
{
    check_calibration(RRC, 64, 0.15, 30);
    check_calibration(SINC2, 128, 0.1, 20);
    check_calibration(T2, 512, 0.06, 15);
    check_calibration(SI, 64, 0.15, 20);
}

TEST(llrs_without_noise_are_finite_and_have_the_labels_signs)
{
    for (pulse shape = RRC; shape <= SI; shape++) {
        test_link link = link_open(shape, 3, 4, 128, 40);
        pskh_demapper *demapper = make_demapper(&link, 0);
        link_send(&link, 0);
        float llrs[40 * 7];
        demap(llrs, demapper, &link, 1e-30, NULL, SIZE_MAX);
        for (size_t i = 0; i < COUNT_OF(llrs); i++)
            assert_true(isfinite(llrs[i]) && (bit_of(&link, link.symbols, i) ? -llrs[i] : llrs[i]) > 1000);

        memset(link.matrix, 0, sizeof link.matrix);
        demap(llrs, demapper, &link, 0, NULL, SIZE_MAX);
        for (size_t i = 0; i < COUNT_OF(llrs); i++)
            assert_near(llrs[i], 0, 1e-3);
        pskh_demapper_destroy(demapper);
        link_close(&link);
    }
}

TEST(chunks_and_clones_change_no_llr)
{
    enum {
        LENGTH = 560,
        BITS = 3
    };
    static float priors[LENGTH * BITS];
    static float whole[LENGTH * BITS];
    static float parts[LENGTH * BITS];
    for (pulse shape = RRC; shape <= SI; shape++) {
        test_link link = link_open(shape, 2, 1, 1 << BITS, LENGTH);
        pskh_demapper *demapper = make_demapper(&link, 0);
        for (size_t i = 0; i < COUNT_OF(priors); i++)
            priors[i] = i % 50 ? (float)random_normal(&link.stream) : -INFINITY;
        link_send(&link, 0.3);
        demap(whole, demapper, &link, 0.3, priors, SIZE_MAX);
        pskh_demapper *clone = NULL;
        assert_ok(pskh_demapper_clone(&clone, demapper));
        pskh_demapper_destroy(demapper);
        demap(parts, clone, &link, 0.3, priors, 7);
        assert_memory_equal(parts, whole, sizeof whole);
        for (size_t i = 0; i < COUNT_OF(whole); i += 50)
            assert_true(whole[i] == -FLT_MAX);
        pskh_demapper_destroy(clone);
        link_close(&link);
    }
}

TEST(bad_calls_of_a_demapper_are_refused)
{
    test_link link = link_open(T2, 2, 2, 4, 4);
    pskh_demapper *demapper = make_demapper(&link, 0);
    link_send(&link, 0);
    const float *y = link.observations;
    const float priors[4] = {0, 0, 0, NAN};
    size_t written = 0;
    assert_ok(pskh_demapper_set_channel(demapper, link.matrix, 2));
    assert_refused(pskh_demapper_process(demapper, y, 2, NULL, 0, NULL, 0, &written), PSKH_ERROR_STATE,
                   "set_n0");
    assert_refused(pskh_demapper_set_n0(demapper, -1), PSKH_ERROR_ARGUMENT, "n0 is -1");
    assert_ok(pskh_demapper_set_n0(demapper, 1));
    assert_refused(pskh_demapper_process(demapper, y, 2, priors, 2, NULL, 0, &written), PSKH_ERROR_ARGUMENT,
                   "priors[1][1]");
    assert_refused(pskh_demapper_process(demapper, y, 1, priors, 2, NULL, 0, &written), PSKH_ERROR_ARGUMENT,
                   "prior_count");
    assert_ok(pskh_demapper_process(demapper, y, 3, NULL, 0, NULL, 0, &written));
    assert_refused(pskh_demapper_set_max_log(demapper, 1), PSKH_ERROR_STATE, "burst");
    assert_refused(pskh_demapper_flush(demapper, NULL, 0, &written), PSKH_ERROR_BUFFER, "needs 2");
    pskh_demapper_destroy(demapper);
    link_close(&link);
}

int test_llrs(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_trellis_gives_the_llrs_of_brute_force),
        cmocka_unit_test(a_shorter_trellis_comes_close_to_brute_force),
        cmocka_unit_test(llrs_are_calibrated),
        cmocka_unit_test(llrs_without_noise_are_finite_and_have_the_labels_signs),
        cmocka_unit_test(chunks_and_clones_change_no_llr),
        cmocka_unit_test(bad_calls_of_a_demapper_are_refused),
    };
    return cmocka_run_group_tests_name("llrs", tests, NULL, NULL);
}
