/* Priors of any size, and LLRs that leave them out. */
#include "soft.h"

#include <float.h>

static const float prior_sizes[] = {3, 2000, 1e8F, 1e20F, FLT_MAX, INFINITY};

static pskh_demapper *make_extrinsic(const test_link *link, uint32_t memory)
{
    pskh_demapper *demapper = make_demapper(link, memory);
    assert_ok(pskh_demapper_set_extrinsic(demapper, 1));
    return demapper;
}

TEST(a_prior_adds_to_the_llr_of_bpsk)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create(&points, 1, 2, (const double[]){1, 0, -1, 0}, NULL));
    test_link link = link_open_with(RRC, points, 1, 1);
    link.matrix[0] = 1;
    link.observations[0] = 0.5F;
    pskh_demapper *posterior = make_demapper(&link, 0);
    pskh_demapper *extrinsic = make_extrinsic(&link, 0);
    for (size_t i = 0; i < 2 * COUNT_OF(prior_sizes); i++) {
        const float prior = i % 2 ? -prior_sizes[i / 2] : prior_sizes[i / 2];
        float llr = 0;
        demap(&llr, extrinsic, &link, 1, &prior, SIZE_MAX);
        assert_near(llr, 2, 1e-6);
        demap(&llr, posterior, &link, 1, &prior, SIZE_MAX);
        assert_near(llr, isinf(prior) ? copysignf(FLT_MAX, prior) : prior + 2, 1e-6);
    }
    pskh_demapper_destroy(posterior);
    pskh_demapper_destroy(extrinsic);
    link_close(&link);
}

typedef enum prior_pattern {
    ALL_RIGHT,
    ALL_WRONG,
    SOME_EITHER_WAY, /* and the others small */
    MIXED_SIZES,
    PATTERNS
} prior_pattern;

static void draw_priors(float *priors, test_link *link, prior_pattern pattern, float size)
{
    for (size_t i = 0; i < link->length * link->points->bits; i++) {
        const float right = bit_of(link, link->symbols, i) ? -1 : 1;
        const float either = (float)(2 * random_normal(&link->stream));
        if (pattern == ALL_RIGHT || pattern == ALL_WRONG)
            priors[i] = size * (pattern == ALL_RIGHT ? right : -right);
        else if (pattern == SOME_EITHER_WAY)
            priors[i] = random_below(&link->stream, 2) ? copysignf(size, either) : either;
        else
            priors[i] = copysignf(prior_sizes[random_below(&link->stream, COUNT_OF(prior_sizes))], either);
    }
}

static void check_brute_force(pulse shape, uint32_t points, size_t length, double tolerance)
{
    test_link link = link_open(shape, 2, 3, points, length);
    pskh_demapper *demapper = make_extrinsic(&link, 0);
    for (size_t burst = 0; burst < PATTERNS * COUNT_OF(prior_sizes); burst++) {
        const double n0 = burst % 3 ? 1 : 0.02;
        float priors[MOST_BITS];
        link_send(&link, n0);
        draw_priors(priors, &link, burst % PATTERNS, prior_sizes[burst / PATTERNS]);
        for (int max_log = 0; max_log < 2; max_log++) {
            float llrs[MOST_BITS];
            double expected[MOST_BITS];
            assert_ok(pskh_demapper_set_max_log(demapper, max_log));
            demap(llrs, demapper, &link, n0, priors, SIZE_MAX);
            enumerate_extrinsics(expected, &link, n0, priors, max_log);
            for (size_t i = 0; i < length * link.points->bits; i++)
                assert_near(llrs[i], expected[i], tolerance * (1 / sqrt(n0) + fabs(expected[i])));
        }
    }
    pskh_demapper_destroy(demapper);
    link_close(&link);
}

TEST(extrinsic_llrs_are_those_of_brute_force_for_any_priors)
{
    check_brute_force(RRC, 256, 1, 1e-4);
    check_brute_force(RRC, 2, 5, 1e-4);
    check_brute_force(SINC2, 2, 8, 1e-4);
    check_brute_force(T2, 4, 4, 1e-4);
    check_brute_force(T2, 16, 2, 1e-4);
    check_brute_force(SHORT_SI, 2, 8, 1e-4);
}

/* The weakest terms are cancelled with the hard decisions, which do not know the priors. Priors that
 * contradict those decisions make them wrong more often than noise does, so the tolerance is wider than
 * without. */
TEST(a_shorter_trellis_comes_close_to_brute_force_for_any_priors)
{
    check_brute_force(SINC2, 4, 4, 0.05);
    check_brute_force(SI, 2, 8, 0.1);
}

enum {
    LENGTH = 330, /* more than a window */
    BITS = 7,     /* so many that all but RRC search lists */
};

/* Beyond the costs that the observations can give, a prior is as good as certain. */
TEST(the_size_of_overwhelming_priors_changes_no_extrinsic_llr)
{
    static float priors[LENGTH * BITS];
    static float expected[LENGTH * BITS];
    static float llrs[LENGTH * BITS];
    for (int trial = 0; trial < 2 * (SI + 1); trial++) {
        test_link link = link_open(trial / 2, 3, 3, 1 << BITS, LENGTH);
        pskh_demapper *demapper = make_extrinsic(&link, 0);
        assert_ok(pskh_demapper_set_max_log(demapper, trial % 2));
        for (prior_pattern pattern = ALL_WRONG; pattern <= SOME_EITHER_WAY; pattern++) {
            link_send(&link, 0.1);
            draw_priors(priors, &link, pattern, 1e5F);
            demap(expected, demapper, &link, 0.1, priors, SIZE_MAX);
            for (size_t i = 0; i < COUNT_OF(priors); i++)
                priors[i] *= fabsf(priors[i]) == 1e5F ? prior_sizes[1 + i % 5] : 1;
            demap(llrs, demapper, &link, 0.1, priors, 100);
            for (size_t i = 0; i < COUNT_OF(llrs); i++)
                assert_near(llrs[i], expected[i], 1e-4);
        }
        pskh_demapper_destroy(demapper);
        link_close(&link);
    }
}

TEST(a_posterior_is_the_extrinsic_llr_plus_the_prior_and_both_are_finite)
{
    static float priors[LENGTH * BITS];
    static float extrinsic[LENGTH * BITS];
    static float posterior[LENGTH * BITS];
    for (int trial = 0; trial < 2 * (SI + 1); trial++) {
        test_link link = link_open(trial / 2, 3, 3, 1 << BITS, LENGTH);
        pskh_demapper *demapper = make_demapper(&link, 0);
        /* Samples of 1e14 without noise take the costs to their ceiling. */
        link_send(&link, trial % 2 ? 1e28 : 0.1);
        const double n0 = trial % 2 ? 0 : 0.1;
        draw_priors(priors, &link, MIXED_SIZES, 0);
        demap(posterior, demapper, &link, n0, priors, SIZE_MAX);
        assert_ok(pskh_demapper_set_extrinsic(demapper, 1));
        demap(extrinsic, demapper, &link, n0, priors, SIZE_MAX);
        for (size_t i = 0; i < COUNT_OF(priors); i++) {
            assert_true(isfinite(extrinsic[i]));
            assert_true(posterior[i] == fmaxf(-FLT_MAX, fminf(extrinsic[i] + priors[i], FLT_MAX)));
        }
        pskh_demapper_destroy(demapper);
        link_close(&link);
    }
}

/* A decoder's LLRs are about normal, with a variance of twice their mean. An infinite mean makes them
 * certain. */
static void check_calibration(pulse shape, uint32_t points, double n0, double prior_mean)
{
    static float priors[LENGTH * MOST_BITS];
    static float llrs[LENGTH * MOST_BITS];
    test_link link = link_open(shape, 3, 3, points, LENGTH);
    pskh_demapper *demapper = make_extrinsic(&link, 0);
    const size_t count = LENGTH * link.points->bits;
    double wrong = 0;
    double expected = 0;
    for (int burst = 0; burst < 10; burst++) {
        link_send(&link, n0);
        for (size_t i = 0; i < count; i++) {
            const double noise = isinf(prior_mean) ? 0 : sqrt(2 * prior_mean) * random_normal(&link.stream);
            priors[i] = (float)((bit_of(&link, link.symbols, i) ? -prior_mean : prior_mean) + noise);
        }
        demap(llrs, demapper, &link, n0, priors, SIZE_MAX);
        for (size_t i = 0; i < count; i++) {
            wrong += (llrs[i] < 0) != bit_of(&link, link.symbols, i);
            expected += 1 / (1 + exp(fabs((double)llrs[i])));
        }
    }
    /* The tolerance is that of LLRs without priors. */
    assert_true(expected > 100);
    assert_near(wrong, expected, 3.5 * sqrt(3 * expected) + 0.1 * expected);
    pskh_demapper_destroy(demapper);
    link_close(&link);
}

TEST(extrinsic_llrs_from_lists_are_calibrated)
{
    for (pulse shape = SINC2; shape <= SI; shape++) {
        check_calibration(shape, 1 << BITS, 0.4, 3);
        check_calibration(shape, 1 << BITS, 0.4, INFINITY);
    }
}

TEST(the_choice_of_extrinsic_llrs_is_cloned_and_holds_for_a_burst)
{
    test_link link = link_open(T2, 2, 2, 4, 4);
    pskh_demapper *original = make_extrinsic(&link, 0);
    pskh_demapper *clone = NULL;
    assert_ok(pskh_demapper_clone(&clone, original));
    const float priors[8] = {50, -50};
    float expected[8];
    float llrs[8];
    link_send(&link, 1);
    demap(expected, original, &link, 1, priors, SIZE_MAX);
    demap(llrs, clone, &link, 1, priors, SIZE_MAX);
    assert_memory_equal(llrs, expected, sizeof llrs);

    size_t written = 0;
    assert_ok(pskh_demapper_process(clone, link.observations, 1, NULL, 0, NULL, 0, &written));
    assert_refused(pskh_demapper_set_extrinsic(clone, 0), PSKH_ERROR_STATE, "burst");
    pskh_demapper_destroy(clone);
    pskh_demapper_destroy(original);
    link_close(&link);
}

int test_extrinsic(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_prior_adds_to_the_llr_of_bpsk),
        cmocka_unit_test(extrinsic_llrs_are_those_of_brute_force_for_any_priors),
        cmocka_unit_test(a_shorter_trellis_comes_close_to_brute_force_for_any_priors),
        cmocka_unit_test(the_size_of_overwhelming_priors_changes_no_extrinsic_llr),
        cmocka_unit_test(a_posterior_is_the_extrinsic_llr_plus_the_prior_and_both_are_finite),
        cmocka_unit_test(extrinsic_llrs_from_lists_are_calibrated),
        cmocka_unit_test(the_choice_of_extrinsic_llrs_is_cloned_and_holds_for_a_burst),
    };
    return cmocka_run_group_tests_name("extrinsic", tests, NULL, NULL);
}
