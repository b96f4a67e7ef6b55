/* Every detector and the demapper on seeded random models, which need only be valid in the sense of model.h:
 * linear or curved, with or without precursors and direct vectors, of any phase and scale. */
#include "soft.h"
#include "textbook.h"

#include "core/memory.h"
#include "detector/list/wiener.h"
#include "detector/trellis/full_plan.h"
#include "modulator/arc.h"

enum {
    TX = 2,
    ROUNDS = IS_SLOW_BUILD ? 60 : 300
};

static double between(random_stream *random, double low, double high)
{
    return low + (high - low) * random_uniform(random);
}

/* Points with a mean, or else PA-PSK with its opposite points. */
static pskh_constellation *random_points(random_stream *random, uint32_t count)
{
    pskh_constellation *points = NULL;
    if (count >= 4 && random_below(random, 3) == 0) {
        assert_ok(pskh_constellation_create_papsk(&points, TX, count));
        return points;
    }
    double coordinates[8][2 * TX];
    for (size_t p = 0; p < count; p++) {
        /* Each point lies near an axis of its own, so that no two are close. */
        double square = 0;
        for (size_t d = 0; d < 2 * TX; d++) {
            coordinates[p][d] = between(random, -0.1, 0.3) + (d != p % 4 ? 0 : p < 4 ? 1 : -1);
            square += coordinates[p][d] * coordinates[p][d];
        }
        for (size_t d = 0; d < 2 * TX; d++)
            coordinates[p][d] /= sqrt(square);
    }
    assert_ok(pskh_constellation_create(&points, TX, count, coordinates[0], NULL));
    return points;
}

/* Sets a term to `gain` times the newer point, or in a curved model the point at `fraction` of the arc. */
static void set_term(signal_model *model, int32_t index, double gain, double fraction)
{
    const arc_sum point = arc_point(fraction);
    if (model_is_curved(model))
        model->arcs[index - model->first] = arc_sum_round(&point, gain);
    else
        model->taps[index - model->first] = (float)gain;
    model->energies[index - model->first] = (float)(gain * gain);
}

/* The other terms have up to `interference` times the amplitude of the strongest. */
static signal_model random_model(random_stream *random, uint32_t points, uint32_t most_memory,
                                 double interference)
{
    const bool curved = random_below(random, 2);
    const uint32_t others = random_below(random, most_memory + (curved ? 0 : 1));
    const uint32_t precursors = random_below(random, others + 1);
    const double sign = random_below(random, 2) ? 1 : -1;
    const double gain = sign * between(random, 0.5, 1.5);
    signal_model model = {.first = -(int32_t)precursors, .last = (int32_t)(others - precursors)};
    model.constellation = random_points(random, points);
    model.lead = random_below(random, precursors + 1);
    model.tail = random_below(random, others - precursors + 1) + (curved ? 1 : 0);
    model.direct_gain = curved && random_below(random, 2) ? (float)between(random, 0.5, 1) : 0;
    assert_ok(signal_model_allocate_terms(&model, curved));
    for (int32_t i = model.first; i <= model.last; i++) {
        const double fraction = random_uniform(random);
        set_term(&model, i, gain * between(random, -interference, interference), fraction);
    }
    /* A lone midpoint has a search of its own. Otherwise the strongest term lies nearer to symbol k. */
    if (curved && model.direct_gain != 0 && random_below(random, 2))
        set_term(&model, 0, gain, 0.5);
    else if (curved && precursors > 0 && model.lead > 0 && interference > 0.5 && random_below(random, 2))
        set_term(&model, -1, gain, between(random, 0, 0.3));
    else
        set_term(&model, 0, gain, between(random, 0.85, 1));
    return model;
}

static test_link random_link(random_stream *random, signal_model model, size_t length, bool varying_noise)
{
    test_link link = link_open_model(model, 1 + random_below(random, 3), length);
    link.stream = random_open(random_below(random, UINT32_MAX), RANDOM_ANALYSIS, 0);
    if (random_below(random, 2))
        link_vary(&link, varying_noise);
    return link;
}

TEST(the_symbol_model_follows_the_definition)
{
    random_stream random = random_open(1, RANDOM_ANALYSIS, 0);
    for (int round = 0; round < ROUNDS; round++) {
        const size_t length = round % 10 ? 1 + random_below(&random, 12) : 600;
        test_link link = random_link(&random, random_model(&random, 8, 9, 1), length, false);
        const signal_model *model = modulator_model(link.modulator);
        const size_t size = signal_model_vectors(model) * model_dimensions(model);
        for (int burst = 0; burst < 2; burst++) {
            link_send(&link, 0);
            for (size_t row = 0; row < link.count; row++) {
                double expected[4 * TX];
                textbook_observation(expected, model, link.symbols, (int)length, (int)row - (int)model->lead);
                for (size_t i = 0; i < size; i++)
                    assert_near(link.sent[row * size + i], expected[i], 2e-5);
            }
        }
        link_close(&link);
    }
}

/* The widest setting of each kind, which holds a memory of up to 4 over up to 4 points. */
static pskh_detector *make_exact_detector(kind which, const test_link *link)
{
    const pskh_modulator *modulator = link->modulator;
    const uint32_t all = link->points->points;
    pskh_detector *detector = NULL;
    assert_ok(which == VA      ? pskh_detector_create_va(&detector, modulator, 32)
              : which == DDFSE ? pskh_detector_create_ddfse(&detector, modulator, 32)
              : which == RSSE
                  ? pskh_detector_create_rsse(&detector, modulator, (const uint32_t[]){all, all, all, all}, 4)
              : which == ITERATIVE ? pskh_detector_create_iterative(&detector, modulator, 6, 15)
                                   : pskh_detector_create_list(&detector, modulator, 6, 16, 0));
    return detector;
}

TEST(with_the_whole_memory_every_search_finds_the_nearest_sequence)
{
    random_stream random = random_open(2, RANDOM_ANALYSIS, 0);
    size_t errors = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const uint32_t points = round % 2 ? 2 : 4;
        const size_t length = 1 + random_below(&random, points == 2 ? 8 : 4);
        test_link link = random_link(&random, random_model(&random, points, 4, 1), length, false);
        link_send(&link, 1);
        double nearest = INFINITY;
        uint32_t symbols[8] = {0};
        do
            nearest = fmin(nearest, link_distance(&link, symbols));
        while (next_sequence(symbols, length, points));
        for (kind which = VA; which < KINDS; which++) {
            pskh_detector *detector = make_exact_detector(which, &link);
            errors += detect(detector, &link, 1 + random_below(&random, 9));
            assert_that(is_near(link_distance(&link, link.decisions), nearest, 1e-4), "round %d, %s", round,
                        pskh_detector_description(detector));
            pskh_detector_destroy(detector);
        }
        link_close(&link);
    }
    assert_true(errors > ROUNDS);
}

TEST(with_the_whole_memory_the_demapper_equals_brute_force)
{
    random_stream random = random_open(3, RANDOM_ANALYSIS, 0);
    for (int round = 0; round < ROUNDS; round++) {
        const uint32_t points = round % 2 ? 2 : 4;
        const size_t length = 1 + random_below(&random, points == 2 ? 8 : 4);
        const bool max_log = random_below(&random, 2);
        test_link link = random_link(&random, random_model(&random, points, 4, 1), length, true);
        link_send(&link, 0.5);
        float priors[MOST_BITS];
        for (size_t i = 0; i < MOST_BITS; i++)
            priors[i] = (float)(2 * random_normal(&random));
        pskh_demapper *demapper = make_demapper(&link, 0);
        assert_ok(pskh_demapper_set_max_log(demapper, max_log));
        assert_ok(pskh_demapper_set_extrinsic(demapper, 1));
        float llrs[MOST_BITS];
        double expected[MOST_BITS];
        demap(llrs, demapper, &link, 0.5, priors, 1 + random_below(&random, 9));
        enumerate_extrinsics(expected, &link, 0.5, priors, max_log);
        for (size_t i = 0; i < length * link.points->bits; i++)
            assert_that(is_near(llrs[i], expected[i], 2e-4 * (1 + fabs(expected[i]))), "round %d", round);
        pskh_demapper_destroy(demapper);
        link_close(&link);
    }
}

/* Memory 0 is the DFE, and subsets of single points are DDFSE. */
TEST(with_less_memory_a_search_with_feedback_equals_the_textbook)
{
    random_stream random = random_open(4, RANDOM_ANALYSIS, 0);
    size_t errors = 0;
    for (int round = 0; round < ROUNDS; round++) {
        test_link link = random_link(&random, random_model(&random, 8, 6, 1), TEXTBOOK_LENGTH, false);
        const signal_model *model = modulator_model(link.modulator);
        const uint32_t memory = (uint32_t)size_min(random_below(&random, 3), model_memory(model));
        uint32_t subsets[2] = {8 >> random_below(&random, 2)};
        if (model_is_curved(model) && strongest_term(model) == -1)
            subsets[0] = 8;
        subsets[1] = subsets[0] >> random_below(&random, 3);
        pskh_detector *detector = NULL;
        assert_ok(memory ? pskh_detector_create_rsse(&detector, link.modulator, subsets, memory)
                         : pskh_detector_create_dfe(&detector, link.modulator));
        link_send(&link, 0.3);
        errors += detect(detector, &link, SIZE_MAX);
        uint32_t expected[TEXTBOOK_LENGTH];
        const full_settings settings = {memory, {subsets[0], subsets[1]}, true};
        textbook_search(expected, &link, subsets, memory, -full_newest_term(model, &settings));
        assert_that(memcmp(link.decisions, expected, sizeof expected) == 0, "round %d, %s", round,
                    pskh_detector_description(detector));
        pskh_detector_destroy(detector);
        link_close(&link);
    }
    assert_true(errors > ROUNDS);
}

/* Through a matrix that keeps all points apart, over several windows. It closes the link. */
static void assert_no_errors_without_noise(test_link link)
{
    static const float matrix[] = {1, 0.2F, 0.1F, 0, 0, -0.2F, 0.3F, 0.9F};
    link_send(&link, 0);
    memcpy(link.matrix, matrix, sizeof matrix);
    link_receive(&link, 0, link.count, 0);
    for (kind which = DEFAULT; which < KINDS; which++) {
        pskh_detector *detector = make_detector(which, &link);
        assert_that(detect(detector, &link, 97) == 0, "%s", pskh_detector_description(detector));
        pskh_detector_destroy(detector);
    }
    pskh_demapper *demapper = make_demapper(&link, 0);
    float *llrs = allocate(link.length * link.points->bits, sizeof *llrs);
    demap(llrs, demapper, &link, 0.01, NULL, 97);
    for (size_t i = 0; i < link.length * link.points->bits; i++)
        assert_int_equal(llrs[i] < 0, bit_of(&link, link.symbols, i));
    deallocate(llrs);
    pskh_demapper_destroy(demapper);
    link_close(&link);
}

TEST(weak_interference_on_either_side_costs_no_detector_a_symbol)
{
    random_stream random = random_open(5, RANDOM_ANALYSIS, 0);
    for (int round = 0; round < ROUNDS / 5; round++)
        assert_no_errors_without_noise(link_open_model(random_model(&random, 8, 7, 0.03), TX, 600));
}

TEST(t2_and_a_single_tap_bear_a_precursor_and_a_postcursor)
{
    for (int curved = 0; curved <= 1; curved++)
        for (uint32_t lead = 0; lead <= 1; lead++) {
            signal_model model = {.first = -1, .last = 1, .lead = lead, .tail = 1};
            model.direct_gain = curved ? (float)M_SQRT1_2 : 0;
            assert_ok(pskh_constellation_create_catalog(&model.constellation, TX, 16, 1));
            assert_ok(signal_model_allocate_terms(&model, curved));
            for (int32_t i = -1; i <= 1; i++)
                set_term(&model, i, i != 0 ? 0.02 : curved ? M_SQRT1_2 : 1, 0.5);
            assert_no_errors_without_noise(link_open_model(model, TX, 208));
        }
}

/* Not of minimum phase, and with too much interference for a DFE or a short trellis. */
TEST(the_default_detector_bears_strong_interference)
{
    random_stream random = random_open(6, RANDOM_ANALYSIS, 0);
    for (int round = 0; round < ROUNDS / 2; round++) {
        const signal_model model = random_model(&random, 4, 3, 0.9);
        test_link link = link_open_model(model, 3, 600);
        link.stream = random_open((uint64_t)round, RANDOM_ANALYSIS, 1);
        pskh_detector *detector = make_detector(DEFAULT, &link);
        link_send(&link, 0);
        assert_that(detect(detector, &link, 97) == 0, "round %d, %s", round,
                    pskh_detector_description(detector));
        pskh_detector_destroy(detector);
        link_close(&link);
    }
}

static test_link link_from_taps(const double *taps, size_t count, uint32_t points)
{
    pskh_constellation *constellation = NULL;
    pskh_modulator *modulator = NULL;
    assert_ok(pskh_constellation_create_catalog(&constellation, TX, points, 1));
    assert_ok(pskh_modulator_create_from_pulse(&modulator, constellation, taps, count, 1));
    signal_model *taken = (signal_model *)modulator_model(modulator);
    const signal_model model = *taken;
    *taken = (signal_model){0};
    pskh_modulator_destroy(modulator);
    pskh_constellation_destroy(constellation);
    return link_open_model(model, 3, 300);
}

TEST(the_default_detector_follows_from_the_interference)
{
    static const struct {
        double taps[3];
        uint32_t points;
        const char *name;
    } cases[] = {{{0, 3, 0}, 16, "ml"},
                 {{0.02, 1, 0.02}, 16, "dfe"},
                 {{1, 0.5, 0}, 128, "va memory=1"},
                 {{1, 0.3, 0.1}, 16, "list memory=1"},
                 {{1, 1.6, 0.7}, 16, "ddfse memory=2"},
                 {{1, 1.6, 0.7}, 128, "ddfse memory=1"},
                 {{1, 1.6, 0.7}, 256, "rsse subsets=16"}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        test_link link = link_from_taps(cases[c].taps, 3, cases[c].points);
        pskh_detector *detector = make_detector(DEFAULT, &link);
        assert_memory_equal(pskh_detector_description(detector), cases[c].name, strlen(cases[c].name));
        link_send(&link, 0);
        assert_int_equal(detect(detector, &link, SIZE_MAX), 0);
        pskh_detector_destroy(detector);
        link_close(&link);
    }
}

TEST(the_wiener_filter_knows_the_interference_that_it_leaves)
{
    test_link link = link_from_taps((const double[]){1, 1.6, 0.7}, 3, 16);
    const signal_model *model = modulator_model(link.modulator);
    wiener_filter wiener;
    assert_ok(wiener_design(&wiener, model));
    double response[WIENER_LENGTH + 2] = {0};
    for (size_t j = 0; j < WIENER_LENGTH; j++)
        for (size_t i = 0; i < 3; i++)
            response[j + 2 - i] += wiener.taps[j] * model->taps[i];
    response[ESTIMATE_REACH + model->last] -= 1;
    double error = 0;
    for (size_t i = 0; i < COUNT_OF(response); i++)
        error += response[i] * response[i];
    /* The fit takes a mean of 8192 squares, some four of which in a row are alike. */
    assert_near(wiener.interference, error, 4 * sqrt(2 * 4 / 8192.0) * error);
    link_close(&link);
}

int test_models(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_symbol_model_follows_the_definition),
        cmocka_unit_test(with_the_whole_memory_every_search_finds_the_nearest_sequence),
        cmocka_unit_test(with_the_whole_memory_the_demapper_equals_brute_force),
        cmocka_unit_test(with_less_memory_a_search_with_feedback_equals_the_textbook),
        cmocka_unit_test(weak_interference_on_either_side_costs_no_detector_a_symbol),
        cmocka_unit_test(t2_and_a_single_tap_bear_a_precursor_and_a_postcursor),
        cmocka_unit_test(the_default_detector_bears_strong_interference),
        cmocka_unit_test(the_default_detector_follows_from_the_interference),
        cmocka_unit_test(the_wiener_filter_knows_the_interference_that_it_leaves),
    };
    return cmocka_run_group_tests_name("models", tests, NULL, NULL);
}
