/* The searches against exhaustive ones, a textbook one, and each other. The noise is strong enough for
 * errors. */
#include "textbook.h"

#include "core/memory.h"
#include "detector/trellis/partition.h"

static void check_exhaustively(pulse shape, uint32_t points, size_t length, uint32_t rx)
{
    test_link link = link_open(shape, 2, rx, points, length);
    pskh_detector *detector = NULL;
    assert_ok(pskh_detector_create_va(&detector, link.modulator, 32));
    size_t errors = 0;
    for (int burst = 0; burst < 12; burst++) {
        link_send(&link, 3.0 / points + 0.3);
        errors += detect(detector, &link, SIZE_MAX);
        const double found = link_distance(&link, link.decisions);
        uint32_t symbols[8] = {0};
        do
            assert_true(found <= link_distance(&link, symbols) + 1e-5);
        while (next_sequence(symbols, length, points));
    }
    assert_true(errors > 0);
    pskh_detector_destroy(detector);
    link_close(&link);
}

TEST(full_memory_equals_exhaustive_search)
{
    check_exhaustively(RRC, 32, 2, 3);
    check_exhaustively(SINC2, 2, 8, 1);
    check_exhaustively(T2, 4, 5, 2);
    check_exhaustively(T2, 32, 2, 3);
    check_exhaustively(T2, 8, 1, 1);
    check_exhaustively(SI, 2, 8, 1);
    check_exhaustively(SHORT_SI, 4, 4, 2);
}

static void check_textbook(pulse shape, uint32_t points, const uint32_t *subsets, uint32_t memory,
                           int advance)
{
    test_link link = link_open(shape, 3, memory == 1 ? 3 : 2, points, TEXTBOOK_LENGTH);
    pskh_detector *detector = NULL;
    assert_ok(pskh_detector_create_rsse(&detector, link.modulator, subsets, memory));
    size_t errors = 0;
    for (int burst = 0; burst < 4; burst++) {
        link_send(&link, 0.1 + 0.15 * burst);
        errors += detect(detector, &link, SIZE_MAX);
        uint32_t expected[TEXTBOOK_LENGTH];
        textbook_search(expected, &link, subsets, memory, advance);
        assert_memory_equal(link.decisions, expected, sizeof expected);
    }
    assert_true(errors > 0);
    pskh_detector_destroy(detector);
    link_close(&link);
}

TEST(skipping_survivors_changes_no_decision)
{
    check_textbook(SI, 64, (const uint32_t[]){64}, 1, 1);
    check_textbook(SI, 16, (const uint32_t[]){16, 16}, 2, 1);
    check_textbook(SI, 32, (const uint32_t[]){32, 4}, 2, 1);
    check_textbook(SI, 8, (const uint32_t[]){8, 4, 2}, 3, 1);
    check_textbook(SI, 8, (const uint32_t[]){8, 8, 2}, 3, 2);
    check_textbook(SINC2, 32, (const uint32_t[]){32}, 1, 0);
    check_textbook(SINC2, 32, (const uint32_t[]){1}, 1, 0);
    check_textbook(SINC2, 16, (const uint32_t[]){4, 4}, 2, 0);
}

static void assert_same_decisions(test_link *link, pskh_detector *first, pskh_detector *second)
{
    uint32_t *expected = NULL;
    assert_ok(ALLOCATE(expected, link->length));
    size_t errors = 0;
    for (int burst = 0; burst < 8; burst++) {
        link_send(link, 0.3);
        errors += detect(first, link, SIZE_MAX);
        memcpy(expected, link->decisions, link->length * sizeof *expected);
        detect(second, link, SIZE_MAX);
        assert_memory_equal(link->decisions, expected, link->length * sizeof *expected);
    }
    assert_true(errors > 0);
    deallocate(expected);
    pskh_detector_destroy(first);
    pskh_detector_destroy(second);
}

TEST(rsse_with_full_subsets_is_ddfse)
{
    test_link link = link_open(SI, 2, 2, 16, 200);
    pskh_detector *rsse = NULL;
    pskh_detector *ddfse = NULL;
    assert_ok(pskh_detector_create_rsse(&rsse, link.modulator, (const uint32_t[]){16, 16}, 2));
    assert_ok(pskh_detector_create_ddfse(&ddfse, link.modulator, 2));
    assert_same_decisions(&link, rsse, ddfse);
    link_close(&link);
}

/* With all points and the whole memory, the last pass leaves nothing to the earlier ones. */
TEST(iterating_over_all_points_is_the_viterbi_algorithm)
{
    const pulse shapes[] = {T2, SHORT_SI};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        for (int fixed = 0; fixed <= 1; fixed++) {
            test_link link = link_open(shapes[i], 2, 2, 4, 90);
            pskh_detector *iterative = NULL;
            pskh_detector *viterbi = NULL;
            assert_ok(pskh_detector_create_iterative(&iterative, link.modulator, 6, 3));
            assert_ok(pskh_detector_set_fixed_neighbors(iterative, fixed));
            assert_ok(pskh_detector_create_va(&viterbi, link.modulator, 32));
            assert_same_decisions(&link, iterative, viterbi);
            link_close(&link);
        }
}

TEST(a_list_of_all_points_is_the_viterbi_algorithm_for_t2)
{
    test_link link = link_open(T2, 2, 3, 16, 90);
    pskh_detector *list = NULL;
    assert_ok(pskh_detector_create_list(&list, link.modulator, 1, 16, 1));
    assert_same_decisions(&link, list, make_detector(VA, &link));
    link_close(&link);
}

/* Long calls sort the points into slabs, and short ones try them all. */
TEST(skipping_points_changes_no_decision)
{
    enum {
        LENGTH = 1800
    };
    for (uint32_t rx = 1; rx <= 5; rx += 2) {
        test_link link = link_open(RRC, 3, rx, 256, LENGTH);
        pskh_detector *detector = make_detector(DEFAULT, &link);
        for (int burst = 0; burst < 4; burst++) {
            link_send(&link, burst * burst * 0.05);
            if (burst == 3)
                memset(link.matrix, 0, sizeof(float) * 2 * link.tx); /* ties, with one antenna */
            detect(detector, &link, 100);
            uint32_t expected[LENGTH];
            memcpy(expected, link.decisions, sizeof expected);
            detect(detector, &link, SIZE_MAX);
            assert_memory_equal(link.decisions, expected, sizeof expected);
        }
        pskh_detector_destroy(detector);
        link_close(&link);
    }
}

/* In a, b, a with b far from a, both arcs bend the same way, and the linear estimate of b is at its worst. */
static void check_long_arcs(size_t length)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_catalog(&points, 4, 256, 1));
    test_link link = link_open_with(SI, points, 4, length);
    pskh_detector *detector = NULL;
    assert_ok(pskh_detector_create_list(&detector, link.modulator, 3, 4, 0));
    for (uint32_t b = 0; b < points->points; b++) {
        link_send(&link, 0);
        for (size_t k = length / 2 - (length > 1); k < size_min(length / 2 + 2, length); k++)
            link.symbols[k] = k == length / 2 ? b : GUARD_SYMBOL;
        link_modulate(&link, link.symbols);
        link_receive(&link, 0, link.count, 0);
        assert_int_equal(detect(detector, &link, SIZE_MAX), 0);
    }
    pskh_detector_destroy(detector);
    link_close(&link);
}

TEST(the_list_detector_follows_long_arcs)
{
    check_long_arcs(1);
    check_long_arcs(60);
}

TEST(psk_is_partitioned_as_ungerboeck_did)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, 1, 16));
    uint32_t order[16];
    partition_points(order, points, (const uint32_t[]){8, 4}, 2);
    for (size_t size = 2; size <= 4; size *= 2)
        for (size_t i = 0; i < 16; i++)
            for (size_t j = i - i % size; j < i; j++) {
                const double *a = points->coordinates + 2 * order[i];
                const double *b = points->coordinates + 2 * order[j];
                assert_true(hypot(a[0] - b[0], a[1] - b[1]) > 2 * sin(M_PI / (double)size) - 1e-9);
            }
    pskh_constellation_destroy(points);
}

TEST(the_ends_of_a_burst_are_no_worse_than_its_middle)
{
    enum {
        LENGTH = 9,
        BURSTS = 600
    };
    for (pulse shape = SINC2; shape <= SI; shape++)
        for (kind which = DFE; which < KINDS; which++) {
            test_link link = link_open(shape, 2, 2, 8, LENGTH);
            pskh_detector *detector = make_detector(which, &link);
            double errors[LENGTH] = {0};
            for (int burst = 0; burst < BURSTS; burst++) {
                link_send(&link, 0.4);
                detect(detector, &link, SIZE_MAX);
                for (size_t k = 0; k < LENGTH; k++)
                    errors[k] += link.decisions[k] != link.symbols[k];
            }
            const double middle = (errors[3] + errors[4] + errors[5]) / 3;
            const double deviation = sqrt(middle * (1 + 1.0 / 3));
            assert_true(middle > 30 && fmax(errors[0], errors[LENGTH - 1]) < middle + 3.5 * deviation);
            pskh_detector_destroy(detector);
            link_close(&link);
        }
}

int test_searches(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(full_memory_equals_exhaustive_search),
        cmocka_unit_test(skipping_survivors_changes_no_decision),
        cmocka_unit_test(rsse_with_full_subsets_is_ddfse),
        cmocka_unit_test(iterating_over_all_points_is_the_viterbi_algorithm),
        cmocka_unit_test(a_list_of_all_points_is_the_viterbi_algorithm_for_t2),
        cmocka_unit_test(skipping_points_changes_no_decision),
        cmocka_unit_test(the_list_detector_follows_long_arcs),
        cmocka_unit_test(psk_is_partitioned_as_ungerboeck_did),
        cmocka_unit_test(the_ends_of_a_burst_are_no_worse_than_its_middle),
    };
    return cmocka_run_group_tests_name("searches", tests, NULL, NULL);
}
