/* Coded links: a repetition code against closed forms, and the LDPC code against published rates. */
#include "rig.h"

#include <stdio.h>
#include <unistd.h>

enum {
    BLOCK = 5,
    COPIES = 3 /* so that the last symbol of QPSK is padded */
};

static int repeat_bits(void *context, const uint8_t *bits, uint8_t *word)
{
    (void)context;
    for (size_t i = 0; i < BLOCK * COPIES; i++)
        word[i] = bits[i % BLOCK];
    return 0;
}

/* With a context, it gives up. */
static int combine_copies(void *context, const float *llrs, uint8_t *bits, float *extrinsic)
{
    for (size_t i = 0; i < BLOCK; i++) {
        const float sum = llrs[i] + llrs[i + BLOCK] + llrs[i + 2 * BLOCK];
        bits[i] = sum < 0;
        for (size_t copy = i; extrinsic && copy < BLOCK * COPIES; copy += BLOCK)
            extrinsic[copy] = sum - llrs[copy];
    }
    return context ? -7 : 0;
}

static pskh_simulation *with_code(pskh_simulation *simulation, pskh_code *code, pskh_interleaver interleaver,
                                  uint32_t demappings)
{
    assert_ok(pskh_simulation_set_code(simulation, code, interleaver, demappings));
    pskh_code_destroy(code);
    return simulation;
}

static pskh_simulation *repeating(pskh_channel *channel, pskh_interleaver interleaver, void *context)
{
    pskh_code *code = NULL;
    assert_ok(pskh_code_create_custom(&code, "repetition", BLOCK, BLOCK * COPIES, repeat_bits, combine_copies,
                                      context));
    return with_code(qpsk_on(channel), code, interleaver, 2);
}

static pskh_simulation *with_ldpc(pskh_simulation *simulation, uint32_t k, uint32_t n, uint32_t demappings)
{
    pskh_code *code = NULL;
    assert_ok(pskh_code_create_nr_ldpc(&code, k, n));
    return with_code(simulation, code, PSKH_INTERLEAVER_RANDOM, demappings);
}

static pskh_channel *held_rayleigh(uint32_t antennas, uint32_t hold)
{
    pskh_channel *channel = make_rayleigh(antennas, antennas);
    assert_ok(pskh_channel_set_hold(channel, hold));
    return channel;
}

/* Repeating gains nothing on AWGN, and the padding costs one part in 16 of the energy. */
static double without_padding(double ebn0_db)
{
    return ebn0_db + 10 * log10(15.0 / 16);
}

static double repetition_bler(double ebn0_db)
{
    return 1 - pow(1 - qpsk_awgn_ber(without_padding(ebn0_db)), BLOCK);
}

TEST(eb_counts_information_bits)
{
    for (pskh_interleaver kind = PSKH_INTERLEAVER_RANDOM; kind <= PSKH_INTERLEAVER_NONE; kind++) {
        pskh_simulation *simulation = repeating(make_awgn(1), kind, NULL);
        const pskh_error_rates rates = run_frames(simulation, 2, 0, 10000);
        assert_int_equal(rates.blocks, 10000);
        assert_int_equal(rates.bits, BLOCK * rates.blocks);
        assert_int_equal(rates.symbols, 8 * rates.blocks);
        assert_ber(rates, qpsk_awgn_ber(without_padding(2)));
        assert_near(rates.bler, repetition_bler(2), rates.bler_high - rates.bler_low);
        /* One of the 8 symbols has only one bit that is unknown. */
        const double code_bit_db = 2 + 10 * log10(BLOCK / 16.0);
        assert_ser(rates, (7 * qpsk_awgn_ser(code_bit_db) + qpsk_awgn_ber(code_bit_db)) / 8);
        pskh_simulation_destroy(simulation);
    }
}

/* In their own order, the copies of a bit lie in three symbols. */
TEST(each_held_matrix_is_a_branch_of_diversity)
{
    for (uint32_t hold = 0; hold <= 1; hold++) {
        pskh_simulation *simulation = repeating(held_rayleigh(1, hold), PSKH_INTERLEAVER_NONE, NULL);
        assert_ber(run_frames(simulation, 8, 0, 10000),
                   qpsk_rayleigh_ber(without_padding(8), hold ? COPIES : 1));
        pskh_simulation_destroy(simulation);
    }
}

TEST(importance_sampling_leaves_the_bler_unbiased)
{
    pskh_simulation *simulation = repeating(make_rayleigh(1, 1), PSKH_INTERLEAVER_RANDOM, NULL);
    assert_ok(pskh_simulation_set_importance_sampling(simulation, 1));
    const pskh_error_rates rates = run_frames(simulation, 30, 0, 10000);
    double expected = 0;
    for (int i = 0; i < 2000; i++) /* over the exponential gain, up to where errors end */
        expected += 1e-5 * exp(-1e-5 * (i + 0.5)) * repetition_bler(30 + 10 * log10(1e-5 * (i + 0.5)));
    assert_near(rates.bler, expected, rates.bler_high - rates.bler_low);
    assert_true(rates.bler_high < 1.2 * rates.bler_low && (double)rates.block_errors > 10 * expected * 10000);
    pskh_simulation_destroy(simulation);
}

/* 190 of 200 are expected, with a deviation of 3. */
TEST(the_bler_intervals_hold_the_truth_at_every_level)
{
    static const double levels_db[] = {-22, -10, 0, 6};
    pskh_simulation *simulation = repeating(make_awgn(1), PSKH_INTERLEAVER_RANDOM, NULL);
    for (size_t level = 0; level < COUNT_OF(levels_db); level++) {
        int held = 0;
        for (uint64_t trial = 0; trial < 200; trial++) {
            const pskh_error_rates rates = run_frames(simulation, levels_db[level], 64 * trial, 64);
            const double truth = repetition_bler(levels_db[level]);
            held += rates.bler_low <= truth && truth <= rates.bler_high;
        }
        assert_in_range(held, 180, 200);
    }
    pskh_simulation_destroy(simulation);
}

TEST(the_ebn0_for_a_bler_is_found)
{
    pskh_simulation *simulation = repeating(make_awgn(1), PSKH_INTERLEAVER_RANDOM, NULL);
    pskh_operating_point point = {.size = sizeof point};
    assert_refused(pskh_simulation_required_ebn0(simulation, 0.1, &point), PSKH_ERROR_UNSUPPORTED, "BLER");
    assert_ok(pskh_simulation_required_ebn0_for_bler(simulation, repetition_bler(3), &point));
    assert_true(point.bler == repetition_bler(3) && point.ser == 0);
    assert_near(point.ebn0_db, 3, point.ebn0_high_db - point.ebn0_low_db);
    assert_true(point.ebn0_high_db - point.ebn0_low_db < 0.6);
    assert_ok(pskh_simulation_set_code(simulation, NULL, PSKH_INTERLEAVER_RANDOM, 1));
    assert_refused(pskh_simulation_required_ebn0_for_bler(simulation, 0.1, &point), PSKH_ERROR_UNSUPPORTED,
                   "SER");
    assert_non_null(strstr(pskh_simulation_description(simulation), "frame_length 100\n"));
    pskh_simulation_destroy(simulation);
}

/* Sionna's rates for QPSK on AWGN, with 20 flooding iterations of sum-product. */
TEST(the_ldpc_code_is_as_good_as_published)
{
    static const struct {
        uint32_t k;
        double ebn0_db, bler;
    } published[] = {{500, 1, 0.462}, {500, 1.5, 7.44e-2}, {500, 2, 2.81e-3}, {8000, 1, 0.454}};
    for (size_t i = 0; i < (IS_SLOW_BUILD ? 2 : COUNT_OF(published)); i++) {
        pskh_simulation *simulation = with_ldpc(qpsk_on(make_awgn(1)), published[i].k, 2 * published[i].k, 1);
        const pskh_error_rates rates =
            run_frames(simulation, published[i].ebn0_db, 0, (uint64_t)(30 / published[i].bler));
        assert_true(rates.bler_high < published[i].bler);
        pskh_simulation_destroy(simulation);
    }
}

TEST(threads_ranges_and_checkpoints_give_the_same_blocks)
{
    char path[32];
    (void)snprintf(path, sizeof path, "coded-%ld.txt", (long)getpid());
    pskh_simulation *simulation =
        with_ldpc(assemble(make_qpsk(SI, 2, 4), held_rayleigh(2, 7), NULL), 100, 150, 3);
    assert_ok(pskh_simulation_set_precision(simulation, 0));
    assert_ok(pskh_simulation_set_max_frames(simulation, 90));
    const pskh_error_rates whole = run(simulation, 6);
    assert_in_range(whole.block_errors, 5, 85);

    assert_ok(pskh_simulation_set_threads(simulation, 3));
    pskh_error_rates parts = run_frames(simulation, 6, 40, 50);
    const pskh_error_rates start = run_frames(simulation, 6, 0, 40);
    assert_ok(pskh_error_rates_merge(&parts, &start));
    assert_same_rates(parts, whole);

    assert_ok(pskh_simulation_set_checkpoint(simulation, path));
    assert_ok(pskh_simulation_save(simulation, &start));
    assert_ok(pskh_simulation_resume(simulation, 6, &parts));
    assert_same_rates(parts, start);
    assert_same_rates(run(simulation, 6), whole);
    assert_refused(pskh_simulation_run(with_ldpc(simulation, 100, 150, 2), 6, &parts), PSKH_ERROR_FORMAT,
                   "demap_iterations 3");
    assert_int_equal(remove(path), 0);
    pskh_simulation_destroy(simulation);
}

TEST(what_does_not_fit_a_code_is_refused)
{
    pskh_error_rates rates = {.size = sizeof rates};
    pskh_simulation *simulation = repeating(make_awgn(1), PSKH_INTERLEAVER_RANDOM, &rates);
    assert_refused(pskh_simulation_set_frame_length(simulation, 100), PSKH_ERROR_UNSUPPORTED, "8 symbols");
    assert_refused(pskh_simulation_run(simulation, 0, &rates), PSKH_ERROR_CANCELLED,
                   "repetition gave up with -7");
    pskh_simulation_destroy(simulation);
}

int test_coded(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eb_counts_information_bits),
        cmocka_unit_test(each_held_matrix_is_a_branch_of_diversity),
        cmocka_unit_test(importance_sampling_leaves_the_bler_unbiased),
        cmocka_unit_test(the_bler_intervals_hold_the_truth_at_every_level),
        cmocka_unit_test(the_ebn0_for_a_bler_is_found),
        cmocka_unit_test(the_ldpc_code_is_as_good_as_published),
        cmocka_unit_test(threads_ranges_and_checkpoints_give_the_same_blocks),
        cmocka_unit_test(what_does_not_fit_a_code_is_refused),
    };
    return cmocka_run_group_tests_name("coded", tests, NULL, NULL);
}
