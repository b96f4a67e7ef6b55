/* The ways to LLRs: which is chosen, what the quick one loses, and what priors do to them. */
#include "detector/soft/demapper.h"
#include "soft.h"

enum {
    LENGTH = 300, /* more than a window */
    MOST_VALUES = LENGTH * 9,
};

static test_link catalog_link(pulse shape, uint32_t tx, uint32_t rx, uint32_t count, size_t length)
{
    pskh_constellation *points = NULL;
    assert_ok(tx > 1 ? pskh_constellation_create_catalog(&points, tx, count, 1)
                     : pskh_constellation_create_papsk(&points, tx, count));
    return link_open_with(shape, points, rx, length);
}

/* For the link's burst, and an N0 of 0.1. */
static llr_method method_for(pskh_demapper *demapper, const test_link *link)
{
    static float llrs[MOST_VALUES];
    demap(llrs, demapper, link, 0.1, NULL, SIZE_MAX);
    return demapper->method;
}

TEST(a_window_takes_the_trellis_if_h_has_one_mode_and_the_search_if_nothing_explains_its_residual)
{
    test_link link = catalog_link(SI, 3, 3, 64, 20);
    pskh_demapper *demapper = make_demapper(&link, 0);
    link_send(&link, 0.1);
    assert_int_equal(method_for(demapper, &link), LLRS_WEAK);
    link_receive(&link, 0, link.count, 1); /* more noise everywhere is no reason */
    assert_int_equal(method_for(demapper, &link), LLRS_WEAK);
    link_receive(&link, 0, link.count, 0.1);
    link.observations[10 * link.width] += 20;
    assert_int_equal(method_for(demapper, &link), LLRS_SEARCH);
    for (size_t i = 0; i < 2 * link.rx * link.tx; i++)
        link.matrix[i] = link.matrix[i % (2 * link.tx)];
    link_receive(&link, 0, link.count, 0.1);
    assert_int_equal(method_for(demapper, &link), LLRS_TRELLIS);
    pskh_demapper_destroy(demapper);
    link_close(&link);
}

TEST(the_method_follows_from_the_model_and_the_antennas)
{
    static const struct {
        pulse shape;
        uint32_t tx, rx, points;
        llr_method kind;
    } cases[] = {{RRC, 3, 3, 64, LLRS_EXACT},  {SINC2, 3, 1, 64, LLRS_WEAK}, {T2, 3, 3, 64, LLRS_WEAK},
                 {SI, 3, 2, 64, LLRS_WEAK},    {SI, 3, 3, 512, LLRS_WEAK},   {T2, 2, 2, 32, LLRS_TRELLIS},
                 {SI, 3, 1, 64, LLRS_TRELLIS}, {SI, 1, 4, 8, LLRS_TRELLIS}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        test_link link = catalog_link(cases[i].shape, cases[i].tx, cases[i].rx, cases[i].points, 20);
        link_send(&link, 0.1);
        pskh_demapper *demapper = make_demapper(&link, 0);
        assert_int_equal(method_for(demapper, &link), cases[i].kind);
        pskh_demapper_destroy(demapper);
        link_close(&link);
    }
}

/* The method is settled whenever the receive antennas change. */
static pskh_demapper *make_trellis_demapper(const test_link *link)
{
    pskh_demapper *demapper = make_demapper(link, 0);
    demapper->weak.part.is_weak = false;
    assert_ok(pskh_demapper_set_channel(demapper, link->matrix, link->tx + 1));
    assert_false(demapper->tries_weak);
    return demapper;
}

/* What the LLRs of symbol k lack to its bits. */
static double missing_bits(const float *llrs, const test_link *link, size_t k)
{
    double sum = 0;
    for (size_t i = k * link->points->bits; i < (k + 1) * link->points->bits; i++) {
        const double against = bit_of(link, link->symbols, i) ? llrs[i] : -llrs[i];
        sum += (fmax(against, 0) + log1p(exp(-fabs(against)))) / M_LN2;
    }
    return sum;
}

/* Both see the same bursts, so only their difference varies. A symbol's is about as large as those of the two
 * next to it. For T/2 the trellis is exact. */
static void check_rate(test_link link, double n0, bool varies)
{
    static float llrs[2][MOST_VALUES];
    if (varies)
        link_vary(&link, true);
    pskh_demapper *demappers[2] = {make_demapper(&link, 0), make_trellis_demapper(&link)};
    const double symbols = (IS_SLOW_BUILD ? 2 : 6) * LENGTH;
    double loss = 0;
    double square = 0;
    for (int burst = 0; burst * LENGTH < symbols; burst++) {
        link_send(&link, n0);
        for (size_t i = 0; i < 2; i++)
            demap(llrs[i], demappers[i], &link, n0, NULL, SIZE_MAX);
        for (size_t k = 0; k < LENGTH; k++) {
            const double difference = missing_bits(llrs[0], &link, k) - missing_bits(llrs[1], &link, k);
            loss += difference / symbols;
            square += difference * difference / symbols;
        }
    }
    const double deviation = sqrt(3 * square / symbols);
    assert_that(loss < 0.02 + 2 * deviation && deviation < 0.12, "%g ± %g bit at N0 = %g", loss, deviation,
                n0);
    pskh_demapper_destroy(demappers[0]);
    pskh_demapper_destroy(demappers[1]);
    link_close(&link);
}

TEST(weak_interference_keeps_the_rate_of_a_trellis)
{
    for (pulse shape = SINC2; shape <= SI; shape++) {
        check_rate(catalog_link(shape, 3, 3, 64, LENGTH), 0.5, false);
        check_rate(catalog_link(shape, 3, 3, 64, LENGTH), 0.12, false);
        check_rate(catalog_link(shape, 3, 3, 64, LENGTH), 0.2, true);
    }
    /* Few dimensions make arcs matter most, and a high SNR makes a wrong LLR cost most. */
    check_rate(catalog_link(SI, 2, 2, 16, LENGTH), 1e-3, false);
    check_rate(catalog_link(SI, 2, 2, 64, LENGTH), 0.03, false);
    check_rate(catalog_link(SI, 3, 2, 64, LENGTH), 1e-4, false);
}

/* If all other bits are certain, a bit's LLR compares just two bursts. The noise makes many hard decisions
 * wrong, so that holds only if the priors overturn them. */
static void check_certain_priors(test_link link, double n0, double tolerance)
{
    static float priors[MOST_VALUES];
    static float llrs[MOST_VALUES];
    const size_t bits = link.points->bits;
    pskh_detector *detector = make_detector(DEFAULT, &link);
    pskh_demapper *demapper = make_demapper(&link, 0);
    assert_ok(pskh_demapper_set_extrinsic(demapper, 1));
    link_send(&link, n0);
    assert_true(detect(detector, &link, SIZE_MAX) > link.length / 4);
    for (size_t i = 0; i < link.length * bits; i++)
        priors[i] = bit_of(&link, link.symbols, i) ? -INFINITY : INFINITY;
    demap(llrs, demapper, &link, n0, priors, SIZE_MAX);

    const double distance = link_distance(&link, link.symbols);
    double error = 0;
    double energy = 0;
    for (size_t i = 0; i < link.length * bits; i++) {
        memcpy(link.decisions, link.symbols, link.length * sizeof *link.symbols);
        const uint32_t flipped = link.points->labels[link.symbols[i / bits]] ^ 1U << (bits - 1 - i % bits);
        link.decisions[i / bits] = link.points->symbol_of_label[flipped];
        const double expected =
            (priors[i] > 0 ? 1 : -1) * (link_distance(&link, link.decisions) - distance) / n0;
        error += pow(llrs[i] - expected, 2);
        energy += expected * expected;
    }
    assert_near(sqrt(error / energy), 0, tolerance);
    pskh_demapper_destroy(demapper);
    pskh_detector_destroy(detector);
    link_close(&link);
}

/* The tolerances are for the terms that a method leaves out: about their share of the amplitude. With 32
 * points, SI's lists hold every label that differs in one bit. */
TEST(priors_reach_the_decisions_that_cancel_the_interference)
{
    check_certain_priors(catalog_link(SINC2, 3, 3, 64, 40), 0.5, 0.01);
    check_certain_priors(catalog_link(T2, 3, 3, 64, 40), 0.5, 0.01);
    check_certain_priors(catalog_link(SI, 3, 3, 32, 40), 0.8, 0.05);
    check_certain_priors(catalog_link(SI, 3, 1, 32, 40), 0.2, 0.05);
    check_certain_priors(catalog_link(SINC2, 1, 1, 4, 40), 3, 0.015);
}

static void take_frame(pskh_demapper *demapper, const test_link *link, double n0)
{
    size_t written = 1;
    assert_ok(pskh_demapper_reset(demapper));
    assert_ok(pskh_demapper_set_channel(demapper, link->matrix, link->rx));
    assert_ok(pskh_demapper_set_n0(demapper, n0));
    assert_ok(pskh_demapper_process(demapper, link->observations, link->count, NULL, 0, NULL, 0, &written));
    assert_int_equal(written, 0);
    demapper_observe_frame(demapper);
}

/* A longer frame has no windows, whose edges a stream's LLRs feel a little. That takes so many points that
 * the list detector decides in all windows, and not just in some. */
static void check_frames(test_link link, double most_difference)
{
    static float priors[3][MOST_VALUES];
    static float llrs[2][MOST_VALUES];
    const size_t count = link.length * link.points->bits;
    pskh_detector *detector = make_detector(DEFAULT, &link);
    pskh_demapper *stream = make_demapper(&link, 0);
    pskh_demapper *frames = NULL;
    assert_ok(demapper_create_for_frames(&frames, detector, detector->plan->model, link.length, false));
    for (int burst = 0; burst < 2; burst++) {
        link_send(&link, 0.1);
        take_frame(frames, &link, 0.1);
        for (size_t set = 0; set < 3; set++) {
            for (size_t i = 0; i < count; i++)
                priors[set][i] = (float)(8 * random_normal(&link.stream));
            demapper_demap_frame(frames, set == 1 ? NULL : priors[set], llrs[0]);
            demap(llrs[1], stream, &link, 0.1, set == 1 ? NULL : priors[set], SIZE_MAX);
            double difference = 0;
            for (size_t i = 0; i < count; i++)
                difference += fabs((double)llrs[0][i] - llrs[1][i]) / (double)count;
            assert_near(difference, 0, most_difference);
        }
    }
    pskh_demapper_destroy(frames);
    pskh_demapper_destroy(stream);
    pskh_detector_destroy(detector);
    link_close(&link);
}

TEST(a_frame_is_observed_once_for_any_number_of_priors)
{
    for (pulse shape = RRC; shape <= SI; shape++) {
        check_frames(catalog_link(shape, 3, 3, 64, 70), 0);
        check_frames(catalog_link(shape, 1, 2, 8, 70), 0);
        check_frames(catalog_link(shape, 3, 3, 256, LENGTH), 0.05);
    }
}

int test_methods(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_window_takes_the_trellis_if_h_has_one_mode_and_the_search_if_nothing_explains_its_residual),
        cmocka_unit_test(the_method_follows_from_the_model_and_the_antennas),
        cmocka_unit_test(weak_interference_keeps_the_rate_of_a_trellis),
        cmocka_unit_test(priors_reach_the_decisions_that_cancel_the_interference),
        cmocka_unit_test(a_frame_is_observed_once_for_any_number_of_priors),
    };
    return cmocka_run_group_tests_name("methods", tests, NULL, NULL);
}
