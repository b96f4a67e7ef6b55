/* Single frames, without noise that matters. */
#include "rig.h"

static const float echoes[MOST_PATHS][2 * RX * TX] = {{1, 0, 0.3F, 0.2F, -0.2F, 0.1F, 0, 1},
                                                      {0.4F, 0.2F, 0, 0.3F, 0.1F, 0, -0.3F, 0.2F},
                                                      {0, 0.2F, 0.1F, 0, 0, 0, 0.2F, 0}};
static const double delays[MOST_PATHS] = {0, 1, 2};
static const double faint = 1e-4;

static uint8_t sent[MOST_BITS], decided[MOST_BITS];
static float samples[2 * TX * MOST_SAMPLES], received[2 * RX * MOST_SAMPLES];

static pskh_channel_state state_of(size_t paths, bool told)
{
    return (pskh_channel_state){
        sizeof(pskh_channel_state), RX, (uint32_t)paths, told ? echoes[0] : NULL, paths > 1 ? delays : NULL,
        .n0 = told ? faint : 0};
}

/* Gives the count of the received samples. */
static size_t send_frame(pskh_link *link, size_t bits, size_t paths)
{
    size_t count = 0;
    draw_bits(sent, bits);
    assert_ok(pskh_link_transmit(link, sent, bits, samples, MOST_SAMPLES, &count));
    assert_int_equal(count, pskh_link_output_size(link, bits));
    return propagate(received, samples, count, echoes[0], paths, PERIOD, faint);
}

static void assert_arrives(pskh_link *link, size_t bits, size_t paths, bool told)
{
    const size_t count = send_frame(link, bits, paths);
    const pskh_channel_state channel = state_of(paths, told);
    size_t written = 0;
    uint8_t valid = 0;
    assert_ok(pskh_link_receive(link, received, count, &channel, decided, MOST_BITS, &written, NULL, &valid));
    assert_int_equal(written, bits);
    assert_int_equal(count_differences(sent, decided, bits), 0);
    assert_true(valid);
}

TEST(every_modulator_works_with_every_way_to_know_the_channel)
{
    for (uint32_t i = 0; i < 2 * SCHEMES * TRAININGS; i++) {
        const recipe stages = {i / 2 % SCHEMES, i / 2 / SCHEMES, i % 2 * 200, .n = 401};
        pskh_link *link = make_link(stages);
        const size_t bits = pskh_link_bits(link) ? pskh_link_bits(link) : 600;
        assert_arrives(link, bits, 1, true);
        if (pskh_link_bits(link) == 0)
            assert_ok(pskh_link_set_frame_length(link, (uint32_t)bits / LABEL_BITS));
        assert_arrives(link, bits, MOST_PATHS, true);
        if (stages.training != TOLD)
            assert_arrives(link, bits, stages.training == PILOTS ? 1 : MOST_PATHS, false);
        pskh_link_destroy(link);
    }
}

/* At this backoff the amplifier turns the phase by 22°, and halves the amplitude. */
TEST(the_receiver_allows_for_the_gains_of_the_transmitter)
{
    pskh_link *link = make_link((recipe){RRC, .k = 880, .n = 1000, .evm_db = -18, .backoff_db = 0.5});
    assert_arrives(link, 880, 1, true);
    assert_arrives(link, 880, MOST_PATHS, true);
    double energy = 0;
    for (size_t i = 0; i < pskh_link_output_size(link, 0) * 2 * TX; i++)
        energy += samples[i] * samples[i];
    assert_near(energy / 880 / pskh_link_bit_energy(link), 1, 0.02);
    pskh_link_destroy(link);
}

TEST(a_frame_of_open_length_has_any)
{
    static const size_t lengths[] = {1, 2, 1000, 17, 1000};
    pskh_link *link = make_link((recipe){.scheme = SI});
    assert_int_equal(pskh_link_frame_length(link), 0);
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        pskh_link *copy = NULL;
        assert_arrives(link, LABEL_BITS * lengths[i], 1, true);
        assert_ok(pskh_link_clone(&copy, link));
        pskh_link_destroy(link);
        link = copy;
    }
    pskh_link_destroy(link);
}

/* Each vector is a point of unit energy, and meets a matrix of its own. */
TEST(vectors_need_no_waveform)
{
    enum {
        SYMBOLS = 101
    };
    static float matrices[SYMBOLS][2 * RX * TX], extrinsic[401];
    static uint8_t word[401];
    pskh_link *link = make_link((recipe){SI, SYNCHRONIZED, 200, 401, .backoff_db = 1});
    size_t count = 0, written = 0;
    draw_bits(sent, 200);
    draw_gaussian(matrices[0], (size_t)SYMBOLS * RX * TX, 1);
    assert_ok(pskh_link_map(link, sent, 200, samples, MOST_SAMPLES, &count));
    assert_int_equal(count, SYMBOLS);
    for (size_t k = 0; k < count; k++) {
        assert_near(hypotf(samples[2 * k * TX], samples[2 * k * TX + 1]), M_SQRT1_2, 1e-6);
        propagate(received + 2 * k * RX, samples + 2 * k * TX, 1, matrices[k], 1, 0, 0.01);
    }
    const pskh_channel_state channel = {sizeof channel, RX, .matrices = matrices[0], .steps = count,
                                        .n0 = 0.01};
    assert_ok(pskh_link_demap(link, received, count, &channel, decided, 200, &written, extrinsic, NULL));
    assert_int_equal(count_differences(sent, decided, 200), 0);

    pskh_code *code = NULL;
    assert_ok(pskh_code_create_nr_ldpc(&code, 200, 401));
    assert_ok(pskh_code_encode(code, sent, 1, word, 1));
    size_t agreeing = 0; /* not all need to, as a bit's own LLR is left out */
    for (size_t i = 0; i < COUNT_OF(word); i++)
        agreeing += word[i] ? extrinsic[i] < 0 : extrinsic[i] > 0;
    assert_true(agreeing > 360);
    pskh_code_destroy(code);
    pskh_link_destroy(link);
}

TEST(a_burst_that_is_missed_gives_zeros)
{
    pskh_link *link = make_link((recipe){RRC, SYNCHRONIZED, .k = 200, .n = 400});
    const pskh_channel_state channel = state_of(1, false);
    assert_arrives(link, 200, 1, false);
    draw_gaussian(received, (size_t)2000 * RX, 1);
    for (size_t count = 0, written = 0; count <= 2000; count += 2000) {
        uint8_t valid = 1;
        memset(decided, 1, 200);
        assert_ok(pskh_link_receive(link, received, count, &channel, decided, 200, &written, NULL, &valid));
        assert_false(valid);
        assert_int_equal(count_differences(decided, (uint8_t[200]){0}, 200), 0);
    }
    pskh_link_destroy(link);
}

static pskh_status receive(pskh_link *link, size_t count, pskh_channel_state channel)
{
    size_t written = 0;
    return pskh_link_receive(link, received, count, &channel, decided, MOST_BITS, &written, NULL, NULL);
}

TEST(a_frame_that_does_not_fit_is_refused_and_the_link_goes_on)
{
    static const float huge[100][2 * RX * TX] = {{1}, [50] = {1e13F}};
    pskh_link *link = make_link((recipe){.scheme = SI});
    const size_t count = send_frame(link, 400, 1);
    pskh_channel_state stepping = state_of(1, true);
    size_t written = 0;
    assert_refused(pskh_link_transmit(link, sent, 401, samples, MOST_SAMPLES, &written), PSKH_ERROR_ARGUMENT,
                   "of 4 bits each");
    assert_refused(receive(link, count + 1, state_of(1, true)), PSKH_ERROR_ARGUMENT, "frame length");
    assert_refused(receive(link, count, state_of(MOST_PATHS, true)), PSKH_ERROR_ARGUMENT, "echoes");
    assert_refused(receive(link, count, state_of(1, false)), PSKH_ERROR_ARGUMENT, "no estimator");
    assert_ok(pskh_link_set_frame_length(link, 100));
    assert_ok(receive(link, count + 1, state_of(1, true)));
    assert_refused(receive(link, count - 1, state_of(1, true)), PSKH_ERROR_ARGUMENT, "count of samples");
    stepping.matrices = huge[0];
    stepping.steps = 99;
    assert_refused(receive(link, count, stepping), PSKH_ERROR_ARGUMENT, "needs 100");
    stepping.steps = 100;
    assert_refused(receive(link, count, stepping), PSKH_ERROR_ARGUMENT, "1e12");
    assert_arrives(link, 400, 1, true);
    pskh_link_destroy(link);
}

TEST(packets_have_the_amplifier_of_their_link)
{
    enum {
        ROOM = 4 * MOST_SAMPLES
    };
    static float burst[2 * TX * ROOM];
    pskh_link *link = make_link((recipe){RRC, .backoff_db = 6}),
              *coded = make_link((recipe){.k = 20, .n = 40});
    pskh_sender *sender = NULL;
    pskh_receiver *receiver = NULL;
    assert_refused(pskh_sender_create_from_link(&sender, coded, 0), PSKH_ERROR_UNSUPPORTED, "burst format");
    assert_ok(pskh_sender_create_from_link(&sender, link, 0));
    assert_ok(pskh_receiver_create_from_link(&receiver, link, TX, 0, 4));
    size_t count = 0, consumed = 0;
    draw_bits(sent, 500);
    assert_ok(pskh_sender_process(sender, sent, 500, burst, ROOM, &count));
    assert_ok(pskh_sender_flush(sender, burst, ROOM, &count));
    double energy = 0;
    for (size_t i = 0; i < count * 2 * TX; i++)
        energy += burst[i] * burst[i];
    assert_near(energy / ((double)count / PERIOD - 32) / LABEL_BITS / pskh_link_bit_energy(link), 1, 0.02);

    pskh_packet packet = {.size = sizeof packet};
    assert_ok(pskh_receiver_process(receiver, burst, count, &consumed, &packet));
    if (packet.outcome == PSKH_OUTCOME_NONE)
        assert_ok(pskh_receiver_flush(receiver, &packet));
    assert_int_equal(packet.outcome, PSKH_OUTCOME_GOOD);
    assert_memory_equal(packet.bytes, sent, 500);
    pskh_receiver_destroy(receiver);
    pskh_sender_destroy(sender);
    pskh_link_destroy(coded);
    pskh_link_destroy(link);
}

int test_frames(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_modulator_works_with_every_way_to_know_the_channel),
        cmocka_unit_test(the_receiver_allows_for_the_gains_of_the_transmitter),
        cmocka_unit_test(a_frame_of_open_length_has_any),
        cmocka_unit_test(vectors_need_no_waveform),
        cmocka_unit_test(a_burst_that_is_missed_gives_zeros),
        cmocka_unit_test(a_frame_that_does_not_fit_is_refused_and_the_link_goes_on),
        cmocka_unit_test(packets_have_the_amplifier_of_their_link),
    };
    return cmocka_run_group_tests_name("frames", tests, NULL, NULL);
}
