/* The codes through their handle, and the interleavers. test_sionna_words.py has the words themselves. */
#include "check.h"

#include "coding/code.h"
#include "coding/interleaver.h"
#include "core/memory.h"
#include "core/random.h"

enum {
    MOST_K = 8448,
    MOST_N = 30000
};

static uint8_t bits[MOST_K], word[MOST_N], decoded[MOST_K];
static float llrs[MOST_N], extrinsic[MOST_N];
static random_stream source;

static pskh_code *make_ldpc(uint32_t k, uint32_t n)
{
    pskh_code *code = NULL;
    assert_ok(pskh_code_create_nr_ldpc(&code, k, n));
    source = random_open(k, RANDOM_ANALYSIS, n);
    return code;
}

/* A random block as BPSK on AWGN. Its LLRs have the mean 4·Es/N0, and twice that as their variance. */
static void send(pskh_code *code, double ebn0_db)
{
    const double mean = 4 * pow(10, ebn0_db / 10) * pskh_code_k(code) / pskh_code_n(code);
    for (size_t i = 0; i < pskh_code_k(code); i++)
        bits[i] = random_word(&source) & 1;
    assert_ok(pskh_code_encode(code, bits, 1, word, 1));
    for (size_t i = 0; i < pskh_code_n(code); i++)
        llrs[i] = (float)((word[i] ? -mean : mean) + sqrt(2 * mean) * random_normal(&source));
}

static bool decodes(pskh_code *code)
{
    uint8_t valid = 2;
    assert_ok(pskh_code_decode(code, llrs, 1, decoded, extrinsic, &valid, 1));
    return valid == 1 && memcmp(bits, decoded, pskh_code_k(code)) == 0;
}

TEST(every_lifting_size_decodes_through_noise)
{
    static const double rates[] = {0.15, 0.26, 0.5, 0.75};
    for (uint32_t k = 12; k <= MOST_K; k += 1 + k / 20)
        for (size_t r = 0; r < COUNT_OF(rates); r++) {
            const uint32_t n = (uint32_t)(k / rates[r]);
            if (n > MOST_N || (k > 3840 && n >= 4 * k))
                continue;
            pskh_code *code = make_ldpc(k, n);
            send(code, k < 200 ? 9 : 5);
            assert_that(decodes(code), "k = %u, n = %u", k, n);
            pskh_code_destroy(code);
        }
}

TEST(llrs_may_have_any_size)
{
    static const float scales[] = {1e3F, 1e9F, 1e17F, 1e30F, INFINITY};
    pskh_code *code = make_ldpc(1000, 2000);
    for (size_t s = 0; s < COUNT_OF(scales); s++) {
        send(code, scales[s] < 1e20F ? 3 : 6); /* beyond that only the signs are left */
        for (size_t i = 0; i < 2000; i++)
            llrs[i] *= scales[s];
        assert_that(decodes(code), "scale %g", (double)scales[s]);
        for (size_t i = 0; i < 2000; i++)
            assert_true(isfinite(extrinsic[i]));
    }
    pskh_code_destroy(code);
}

TEST(signs_alone_decode_at_any_size)
{
    static const float sizes[] = {1e-30F, 0.01F, 1, 2, 3, 4, 100};
    static const uint32_t codes[][2] = {{8448, 9216}, {1000, 3000}, {40, 60}};
    for (size_t i = 0; i < COUNT_OF(sizes) * COUNT_OF(codes); i++) {
        pskh_code *code = make_ldpc(codes[i % COUNT_OF(codes)][0], codes[i % COUNT_OF(codes)][1]);
        send(code, 0);
        for (size_t bit = 0; bit < pskh_code_n(code); bit++)
            llrs[bit] = word[bit] ? -sizes[i / COUNT_OF(codes)] : sizes[i / COUNT_OF(codes)];
        assert_that(decodes(code), "case %zu", i);
        pskh_code_destroy(code);
    }
}

/* As in a fade: the weak bits are more than could be filled in, so their LLRs must keep their steps. */
TEST(weak_llrs_count_beside_huge_ones)
{
    pskh_code *code = make_ldpc(4000, 6000);
    for (size_t period = 5; period <= 6000; period *= 2) {
        send(code, 0);
        for (size_t i = 0; i < 6000; i++)
            if (i % period < period * 3 / 5)
                llrs[i] = word[i] ? -1e6F : 1e6F;
        assert_that(decodes(code), "period %zu", period);
    }
    pskh_code_destroy(code);
}

/* A decoder in floats loses 1 in 75,000 here. One whose saturated posteriors give way loses 1 in 3000. */
TEST(saturation_leaves_no_floor)
{
    pskh_code *code = make_ldpc(720, 3600);
    size_t lost = 0;
    for (size_t block = 0; block < (IS_SLOW_BUILD ? 100 : 20000); block++) {
        send(code, 1.3);
        lost += !decodes(code);
    }
    assert_in_range(lost, 0, 2);
    pskh_code_destroy(code);
}

TEST(erasures_are_filled_in_and_nothing_is_no_codeword)
{
    pskh_code *code = make_ldpc(1000, 2000);
    send(code, 0);
    for (size_t i = 0; i < 2000; i++)
        llrs[i] = random_below(&source, 3) == 0 ? 0 : word[i] ? -INFINITY : INFINITY;
    assert_true(decodes(code));
    memset(llrs, 0, sizeof llrs);
    memset(bits, 0, sizeof bits);
    assert_false(decodes(code));
    pskh_code_destroy(code);
}

TEST(nan_is_reported_and_counts_as_zero)
{
    pskh_code *code = make_ldpc(100, 200);
    send(code, 6);
    memcpy(llrs + 200, llrs, 200 * sizeof *llrs);
    llrs[7] = 0;
    llrs[207] = NAN;
    assert_refused(pskh_code_decode(code, llrs, 2, decoded, extrinsic, NULL, 2), PSKH_ERROR_NOT_FINITE,
                   "llrs[1][7]");
    assert_memory_equal(decoded + 100, bits, 100);
    assert_memory_equal(extrinsic, extrinsic + 200, 200 * sizeof *extrinsic);
    pskh_code_destroy(code);
}

/* One iteration passes the last bit of the buffer, which is in one check only, nothing of its own sign. */
TEST(an_extrinsic_llr_leaves_out_its_own_input_but_not_its_copies)
{
    enum {
        BUFFER = 60 + (42 - 2) * 10 /* Z = 10 */
    };
    pskh_code *code = make_ldpc(60, 2 * BUFFER);
    assert_ok(pskh_code_set_iterations(code, 1));
    send(code, 0);
    llrs[BUFFER - 1] = 2;
    (void)decodes(code);
    const float before[] = {extrinsic[BUFFER - 1], extrinsic[2 * BUFFER - 1]};
    const float change = -2 * (llrs[BUFFER - 1] + llrs[2 * BUFFER - 1]);
    llrs[BUFFER - 1] += change;
    (void)decodes(code);
    assert_true(fabsf(change) > 0.5F);
    assert_near(extrinsic[BUFFER - 1], before[0], 1e-5);
    assert_near(extrinsic[2 * BUFFER - 1], before[1] + change, 1e-5);
    pskh_code_destroy(code);
}

TEST(a_size_that_the_standard_lacks_is_refused_with_the_nearest)
{
    static const struct {
        uint32_t k, n, nearest_k, nearest_n;
        const char *words;
    } cases[] = {
        {9000, 18000, 8448, 18000, "k = 8448, n = 18000"}, {0, 0, 12, 14, "k = 12, n = 14"},
        {1000, 1000, 1000, 1053, "nearest is n = 1053"},   {4000, 16000, 4000, 15999, "nearest is n = 15999"},
        {30, 2000, 30, 1024, "nearest is n = 1024"},       {128, 136, 128, 139, "nearest is n = 139"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pskh_code *code = NULL;
        assert_refused(pskh_code_create_nr_ldpc(&code, cases[i].k, cases[i].n), PSKH_ERROR_ARGUMENT,
                       cases[i].words);
        pskh_code_destroy(make_ldpc(cases[i].nearest_k, cases[i].nearest_n));
    }
}

/* The decoder itself is the judge. A code of bursts takes any size, and here has the same base graph. */
TEST(a_size_is_refused_exactly_if_it_cannot_be_decoded_without_noise)
{
    pskh_code *any = NULL;
    size_t refused = 0;
    assert_ok(code_create_resizable(&any));
    source = random_open(1, RANDOM_ANALYSIS, 0);
    for (uint32_t k = 12; k <= 292; k += IS_SLOW_BUILD ? 7 : 1)
        for (uint32_t n = (100 * k + 94) / 95; 88 * n <= 100 * k + 88; n++) {
            bool is_right = true;
            code_resize(any, k, n);
            for (int block = 0; is_right && block < 20; block++) {
                send(any, 30);
                (void)decodes(any);
                is_right = memcmp(bits, decoded, k) == 0;
            }
            pskh_code *code = NULL;
            assert_that((pskh_code_create_nr_ldpc(&code, k, n) == PSKH_OK) == is_right, "k = %u, n = %u", k,
                        n);
            refused += !code;
            pskh_code_destroy(code);
        }
    assert_true(refused > 0);
    pskh_code_destroy(any);
}

/* TS 38.212, section 7.2.2: base graph 2 if A ≤ 292, if A ≤ 3824 and R ≤ 0.67, or if R ≤ 0.25. */
TEST(the_base_graph_follows_the_payload_without_its_checksum)
{
    static const uint32_t cases[][3] = {{288 + 16, 400, 2},   {292 + 16, 400, 2},   {293 + 16, 400, 1},
                                        {3824 + 16, 7680, 2}, {3825 + 16, 7680, 1}, {670, 1000, 2},
                                        {670, 999, 1},        {12, 24, 2}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pskh_code *code = make_ldpc(cases[i][0], cases[i][1]);
        assert_int_equal(pskh_code_base_graph(code), cases[i][2]);
        pskh_code_destroy(code);
    }
}

TEST(the_caller_can_name_either_base_graph)
{
    static const uint32_t cases[][3] = {
        {12, 40, 1}, {100, 150, 1}, {3840, 7680, 1}, {5000, 25000, 1}, {3840, 4800, 2}};
    pskh_code *code = NULL;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_ok(pskh_code_create_nr_ldpc_on_graph(&code, cases[i][0], cases[i][1], cases[i][2]));
        assert_int_equal(pskh_code_base_graph(code), cases[i][2]);
        send(code, 10);
        assert_that(decodes(code), "case %zu", i);
        pskh_code_destroy(code);
    }
    assert_refused(pskh_code_create_nr_ldpc_on_graph(&code, 3841, 8000, 2), PSKH_ERROR_ARGUMENT, "k = 3840");
    assert_refused(pskh_code_create_nr_ldpc_on_graph(&code, 100, 200, 3), PSKH_ERROR_ARGUMENT, "1 or 2");
}

TEST(a_clone_decodes_as_its_original_does)
{
    pskh_code *code = make_ldpc(500, 1000), *copy = NULL;
    float first[1000];
    assert_ok(pskh_code_set_iterations(code, 3));
    assert_ok(pskh_code_clone(&copy, code));
    send(code, 1);
    assert_false(decodes(code));
    memcpy(first, extrinsic, sizeof first);
    pskh_code_destroy(code);
    assert_false(decodes(copy));
    assert_memory_equal(first, extrinsic, sizeof first);
    pskh_code_destroy(copy);
}

TEST(the_interleavers_keep_their_orders)
{
    static const uint32_t expected[][6] = {
        [PSKH_INTERLEAVER_RANDOM] = {4, 1, 0, 5, 2, 3},
        [PSKH_INTERLEAVER_NR] = {0, 3, 1, 4, 2, 5}, /* f[i + j·Qm] = e[i·E/Qm + j] */
        [PSKH_INTERLEAVER_NONE] = {0, 1, 2, 3, 4, 5},
        [PSKH_INTERLEAVER_RANKED] = {0, 3, 2, 5, 1, 4}, /* first bits first, in steps of 2 */
    };
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, 1, 4));
    for (pskh_interleaver kind = 0; kind < COUNT_OF(expected); kind++) {
        uint32_t order[6];
        interleaver_fill(order, kind, 3, points, 6);
        assert_memory_equal(order, expected[kind], sizeof expected[kind]);
    }
    pskh_constellation_destroy(points);
}

/* Each sixth of the word meets each position of a label 1000/6 times, give or take 11. */
TEST(the_random_interleaver_spreads_a_word_over_the_positions)
{
    uint32_t order[6000], counts[6][6] = {{0}};
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_qam(&points, 1, 64));
    interleaver_fill(order, PSKH_INTERLEAVER_RANDOM, 1000, points, 6000);
    pskh_constellation_destroy(points);
    memset(word, 0, sizeof word);
    for (size_t i = 0; i < 6000; i++) {
        assert_int_equal(word[order[i]]++, 0);
        counts[i % 6][order[i] / 1000]++;
    }
    for (size_t position = 0; position < 6; position++)
        for (size_t part = 0; part < 6; part++)
            assert_near(counts[position][part], 1000.0 / 6, 4 * 11);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_lifting_size_decodes_through_noise),
        cmocka_unit_test(llrs_may_have_any_size),
        cmocka_unit_test(signs_alone_decode_at_any_size),
        cmocka_unit_test(weak_llrs_count_beside_huge_ones),
        cmocka_unit_test(saturation_leaves_no_floor),
        cmocka_unit_test(erasures_are_filled_in_and_nothing_is_no_codeword),
        cmocka_unit_test(nan_is_reported_and_counts_as_zero),
        cmocka_unit_test(an_extrinsic_llr_leaves_out_its_own_input_but_not_its_copies),
        cmocka_unit_test(a_size_that_the_standard_lacks_is_refused_with_the_nearest),
        cmocka_unit_test(a_size_is_refused_exactly_if_it_cannot_be_decoded_without_noise),
        cmocka_unit_test(the_base_graph_follows_the_payload_without_its_checksum),
        cmocka_unit_test(the_caller_can_name_either_base_graph),
        cmocka_unit_test(a_clone_decodes_as_its_original_does),
        cmocka_unit_test(the_interleavers_keep_their_orders),
        cmocka_unit_test(the_random_interleaver_spreads_a_word_over_the_positions),
    };
    return cmocka_run_group_tests_name("coding", tests, NULL, NULL);
}
