/* Messages, their packets, and the peaks of their bursts. */
#include "modem.h"

#include "amplifier/peaks/reducer.h"

static delivery got;

TEST(a_message_of_any_length_comes_back_at_any_rate)
{
    const size_t lengths[] = {0, 1, 24, 99, 100, 101, 300};
    const double rates[] = {0.95, 1.0 / 3, 0.5, 0.9};
    pskh_sender *sender = new_sender(RRC, 100);
    pskh_receiver *receiver = new_receiver(RRC);
    for (size_t i = 0; i < COUNT_OF(lengths) * COUNT_OF(rates); i += IS_SLOW_BUILD ? 3 : 1) {
        const size_t length = lengths[i % COUNT_OF(lengths)];
        assert_ok(pskh_sender_set_code_rate(sender, rates[i % COUNT_OF(rates)]));
        const waveform sent = send_message(sender, length);
        receive(&got, receiver, sent, SIZE_MAX);
        assert_whole(&got, length);
        assert_int_equal(got.packets[0].total, length > 100 ? (length + 99) / 100 : 1);
        assert_int_equal(got.packets[0].message, 7);
        assert_near(got.packets[0].code_rate, rates[i % COUNT_OF(rates)], 1e-12);
        free(sent.values);
    }
    pskh_receiver_destroy(receiver);
    pskh_sender_destroy(sender);
}

TEST(a_message_of_unknown_length_tells_its_total_last_and_may_change_its_rate)
{
    pskh_sender *sender = new_sender(RRC, 50);
    waveform sent = silence(20000);
    size_t done = 0, written = 0;
    for (size_t piece = 0; piece < 3; piece++, done += written) {
        assert_ok(pskh_sender_set_code_rate(sender, piece < 2 ? 0.5 : 0.75));
        assert_ok(pskh_sender_process(sender, message_bytes() + 50 * piece, 50, sent.values + done * WIDTH,
                                      sent.count - done, &written));
        assert_int_equal(written > 0, piece > 0);
    }
    for (size_t message = 0; message < 2; message++, done += written)
        assert_ok(pskh_sender_flush(sender, sent.values + done * WIDTH, sent.count - done, &written));
    receive_once(&got, RRC, sent);
    const uint32_t totals[] = {0, 0, 3, 1};
    assert_int_equal(got.good, COUNT_OF(totals));
    for (size_t i = 0; i < COUNT_OF(totals); i++) {
        assert_int_equal(got.packets[i].total, totals[i]);
        assert_int_equal(got.packets[i].message, (uint32_t)(got.packets[0].message + (i == 3)));
        assert_near(got.packets[i].code_rate, i == 0 ? 0.5 : 0.75, 0);
    }
    pskh_sender_destroy(sender);
}

static uint32_t number_of_next_message(pskh_sender *sender)
{
    waveform sent = silence(pskh_sender_output_size(sender, 0));
    assert_ok(pskh_sender_flush(sender, sent.values, sent.count, &sent.count));
    receive_once(&got, RRC, sent);
    assert_int_equal(got.good, 1);
    return got.packets[0].message;
}

/* It fails once in 4e8 runs. */
TEST(new_reset_and_cloned_senders_number_their_messages_apart)
{
    pskh_sender *sender = new_sender(RRC, 50), *restarted = new_sender(RRC, 50), *copy = NULL;
    uint32_t numbers[5] = {number_of_next_message(sender), number_of_next_message(restarted)};
    assert_ok(pskh_sender_clone(&copy, sender));
    numbers[2] = number_of_next_message(sender);
    numbers[3] = number_of_next_message(copy);
    assert_ok(pskh_sender_reset(sender));
    numbers[4] = number_of_next_message(sender);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        for (size_t j = 0; j < i; j++)
            assert_int_not_equal(numbers[i], numbers[j]);
    pskh_sender_destroy(copy);
    pskh_sender_destroy(restarted);
    pskh_sender_destroy(sender);
}

/* A start of 0 gives FNV-1a's published value for this text, less its offset basis. */
TEST(a_number_from_content_does_not_depend_on_the_pieces)
{
    const uint8_t *text = (const uint8_t *)"foobar";
    assert_int_equal(pskh_message_number(0, text, 6), 0xBF9CF968 ^ 0x811C9DC5);
    assert_int_equal(pskh_message_number(pskh_message_number(9, text, 2), text + 2, 4),
                     pskh_message_number(9, text, 6));
}

TEST(a_refused_call_leaves_the_message_as_it_was)
{
    pskh_sender *sender = new_sender(RRC, 50);
    const uint8_t *bytes = message_bytes();
    const waveform whole = send_message(sender, 120), sent = silence(whole.count);
    size_t head = 0, tail = 0;
    assert_ok(pskh_sender_set_message(sender, 7, 120));
    assert_ok(pskh_sender_process(sender, bytes, 20, NULL, 0, &head));
    assert_refused(pskh_sender_set_packet_size(sender, 60), PSKH_ERROR_STATE, "within a message");
    assert_refused(pskh_sender_set_message(sender, 1, 0), PSKH_ERROR_STATE, "within a message");
    assert_refused(pskh_sender_flush(sender, sent.values, sent.count, &tail), PSKH_ERROR_STATE,
                   "20 of the 120");
    assert_refused(pskh_sender_process(sender, bytes, 101, sent.values, sent.count, &head), PSKH_ERROR_LIMIT,
                   "only 100 bytes more");
    assert_int_equal(pskh_sender_process(sender, bytes, 100, sent.values, 10, &head), PSKH_ERROR_BUFFER);
    assert_ok(pskh_sender_process(sender, bytes + 20, 100, sent.values, sent.count, &head));
    assert_ok(pskh_sender_flush(sender, sent.values + head * WIDTH, sent.count - head, &tail));
    assert_memory_equal(sent.values, whole.values, whole.count * WIDTH * sizeof(float));

    assert_ok(pskh_sender_set_message(sender, 0, UINT64_C(1) << 40));
    assert_refused(pskh_sender_process(sender, bytes, 1, NULL, 0, &head), PSKH_ERROR_LIMIT, "at most");
    free(whole.values);
    free(sent.values);
    pskh_sender_destroy(sender);
}

TEST(points_that_no_receiver_could_follow_are_refused)
{
    for (uint32_t antennas = 1; antennas <= 2; antennas++) {
        pskh_constellation *points = NULL;
        pskh_modulator *modulator = NULL;
        pskh_sender *sender = NULL;
        assert_ok(pskh_constellation_create_papsk(&points, antennas, 2));
        assert_ok(pskh_modulator_create_si(&modulator, points, 0.25, 4, PERIOD));
        assert_refused(pskh_sender_create(&sender, modulator, NULL, 0), PSKH_ERROR_UNSUPPORTED,
                       antennas == 1 ? "only two points" : "50 % of its power");
        pskh_modulator_destroy(modulator);
        pskh_constellation_destroy(points);
    }
}

/* Over the mean of a waveform with unit energy, which a burst's ramps do not lower. */
static double peak_db(waveform signal)
{
    double peak = 0;
    for (size_t n = 0; n < signal.count; n++) {
        double power = 0;
        for (size_t i = 0; i < WIDTH; i++)
            power += pow(signal.values[n * WIDTH + i], 2);
        peak = fmax(peak, power);
    }
    return 10 * log10(peak * PERIOD);
}

static double peak_of_random_symbols(pskh_modulator *modulator, pskh_peak_reducer *reducer, size_t count)
{
    uint32_t *symbols = calloc(count, sizeof *symbols);
    assert_that(symbols, "no memory");
    uint64_t state = 1;
    for (size_t k = 0; k < count; k++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        symbols[k] = (uint32_t)(state >> 60);
    }
    waveform plain = silence(pskh_modulator_output_size(modulator, count)), reduced = silence(plain.count);
    assert_ok(pskh_modulator_process(modulator, symbols, count, plain.values, plain.count, &plain.count));
    if (reducer)
        assert_ok(pskh_peak_reducer_process(reducer, plain.values, plain.count, reduced.values, reduced.count,
                                            &reduced.count));
    const double peak = peak_db(reducer ? reduced : plain);
    free(symbols);
    free(plain.values);
    free(reduced.values);
    return peak;
}

/* The plain waveform is several times as long, so its highest peak is most likely the higher one. */
TEST(no_part_of_a_burst_has_higher_peaks_than_random_symbols)
{
    for (int trial = 0; trial < 2 * SCHEMES; trial += IS_SLOW_BUILD ? 7 : 1) {
        pskh_modulator *modulator = new_modulator(trial / 2);
        pskh_peak_reducer *reducer = NULL;
        pskh_sender *sender = NULL;
        /* The wide band of T/2 would need more samples. */
        if (trial % 2 && trial / 2 != T2)
            assert_ok(pskh_peak_reducer_create_for_code_rate(&reducer, modulator, PSKH_ARRANGEMENT_SUM_POWER,
                                                             2.0 / 3));
        assert_ok(pskh_sender_create(&sender, modulator, reducer, 0));
        assert_ok(pskh_sender_set_packet_size(sender, 200));
        const waveform sent = send_message(sender, 800);
        pskh_peak_reducer *exposed = NULL; /* as a sender makes it, for any channel */
        if (reducer)
            assert_ok(peak_reducer_for_link(&exposed, reducer, modulator, 2.0 / 3, true));
        const double peak = peak_db(sent), usual = peak_of_random_symbols(modulator, exposed, 30000);
        pskh_peak_reducer_destroy(exposed);
        assert_that(peak < usual + 0.1, "trial %d: %.2f dB, against %.2f dB", trial, peak, usual);
        receive_once(&got, trial / 2, sent);
        assert_whole(&got, 800);
        pskh_sender_destroy(sender);
        pskh_peak_reducer_destroy(reducer);
        pskh_modulator_destroy(modulator);
    }
}

int test_sender(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_message_of_any_length_comes_back_at_any_rate),
        cmocka_unit_test(a_message_of_unknown_length_tells_its_total_last_and_may_change_its_rate),
        cmocka_unit_test(new_reset_and_cloned_senders_number_their_messages_apart),
        cmocka_unit_test(a_number_from_content_does_not_depend_on_the_pieces),
        cmocka_unit_test(a_refused_call_leaves_the_message_as_it_was),
        cmocka_unit_test(points_that_no_receiver_could_follow_are_refused),
        cmocka_unit_test(no_part_of_a_burst_has_higher_peaks_than_random_symbols),
    };
    return cmocka_run_group_tests_name("sender", tests, NULL, NULL);
}
