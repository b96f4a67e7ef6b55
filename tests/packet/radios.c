/* What real radios do to a stream. */
#include "modem.h"

#include <complex.h>

static delivery got, expected;

static waveform noisy_bursts(size_t quiet, uint32_t packet_size, size_t length)
{
    const waveform signal = join(join(silence(quiet), bursts_of(RRC, packet_size, length)), silence(quiet));
    add_noise(signal, 0.05, 1);
    return signal;
}

TEST(neither_gain_nor_a_dc_offset_changes_the_packets)
{
    const float offsets[][WIDTH] = {{0}, {0.3F, 0, -0.1F, 0.2F}, {10, -20, 5, 0}};
    receive_once(&expected, RRC, noisy_bursts(3000, 60, 120));
    for (int trial = 0; trial < 15; trial += IS_SLOW_BUILD ? 7 : 1) {
        const int exponent = 3 * (trial / 3) - 6;
        const waveform signal = noisy_bursts(3000, 60, 120);
        for (size_t i = 0; i < signal.count * WIDTH; i++)
            signal.values[i] = powf(10, (float)exponent) * (signal.values[i] + offsets[trial % 3][i % WIDTH]);
        receive_once(&got, RRC, signal);
        assert_whole(&got, 120);
        for (size_t i = 0; i < got.count; i++) {
            assert_near(got.packets[i].start, expected.packets[i].start, 0.01);
            assert_near(got.packets[i].snr_db, expected.packets[i].snr_db, 0.02);
        }
    }
}

TEST(packets_back_to_back_survive_a_chunk_boundary_anywhere)
{
    const size_t chunks[] = {1, 7, 256, 1000, 4096};
    pskh_receiver *receiver = new_receiver(RRC);
    const waveform signal = noisy_bursts(0, 10, 60);
    receive(&expected, receiver, signal, SIZE_MAX);
    assert_whole(&expected, 60);
    for (size_t i = 0; i < COUNT_OF(chunks); i++) {
        receive(&got, receiver, signal, chunks[i]);
        assert_whole(&got, 60);
        for (size_t k = 0; k < got.count; k++)
            assert_near(got.packets[k].start, expected.packets[k].start, 0);
    }
    free(signal.values);
    pskh_receiver_destroy(receiver);
}

TEST(a_packet_after_long_noise_is_decoded_as_the_first_one_is)
{
    const size_t quiet = IS_SLOW_BUILD ? 20000 : 400000;
    const waveform noise = silence(quiet), first = noisy_bursts(500, 100, 100);
    add_noise(noise, 0.05, 2);
    const double later = (double)(first.count + quiet);
    receive_once(&got, RRC, join(join(first, noise), noisy_bursts(500, 100, 100)));
    assert_int_equal(got.count, 2);
    assert_int_equal(got.good, 2);
    assert_near(got.packets[1].start, got.packets[0].start + later, 0.01);
    assert_near(got.packets[1].snr_db, got.packets[0].snr_db, 0.02);
}

/* The offset moves by 1e-3 in each burst. Against a steady one, that leaves 2.7 radians. */
TEST(a_carrier_that_drifts_within_a_packet_is_tracked)
{
    const waveform signal = bursts_of(RRC, 1024, 2048);
    const double symbols = (double)signal.count / PERIOD / 2;
    turn(signal, 0.02, 1e-3 / symbols);
    add_noise(signal, 0.05, 1);
    receive_once(&got, RRC, signal);
    assert_whole(&got, 2048);
    assert_near(got.packets[0].carrier, 0.0205, 5e-5);
    assert_near(got.packets[1].carrier, 0.0215, 5e-5);
}

TEST(dropped_samples_cost_only_their_own_packet)
{
    const waveform signal = noisy_bursts(0, 200, 600);
    const size_t each = signal.count / 3, from = each + each / 2, dropped = each / 3;
    memmove(signal.values + from * WIDTH, signal.values + (from + dropped) * WIDTH,
            (signal.count - from - dropped) * WIDTH * sizeof(float));
    receive_once(&got, RRC, (waveform){signal.values, signal.count - dropped});
    assert_int_equal(got.count, 3);
    assert_int_equal(got.good, 2);
    assert_int_equal(got.packets[1].outcome, PSKH_OUTCOME_DAMAGED);
}

static double energy_of(waveform signal)
{
    double energy = 0;
    for (size_t i = 0; i < signal.count * WIDTH; i++)
        energy += pow(signal.values[i], 2);
    return energy;
}

TEST(any_sample_rate_keeps_the_energy_the_times_and_the_packets)
{
    const double ratios[] = {2.5, 1.4, 4.001, 6.25, 33.3};
    pskh_modulator *modulator = new_modulator(RRC);
    const waveform plain = bursts_of(RRC, 60, 120);
    for (size_t i = 0; i < (IS_SLOW_BUILD ? 2 : COUNT_OF(ratios)); i++) {
        pskh_sender *sender = NULL;
        pskh_receiver *receiver = NULL;
        assert_ok(pskh_sender_create(&sender, modulator, NULL, ratios[i]));
        assert_ok(pskh_sender_set_packet_size(sender, 60));
        assert_ok(pskh_receiver_create(&receiver, modulator, ANTENNAS, ratios[i], 4));
        const waveform sent = send_message(sender, 120);
        assert_near((double)sent.count, (double)plain.count * ratios[i] / PERIOD, 2);
        assert_near(energy_of(sent) / energy_of(plain), 1, 1e-3);
        receive(&got, receiver, sent, 100);
        assert_whole(&got, 120);
        assert_near(got.packets[1].start, (double)sent.count / 2, 0.01 * ratios[i]);
        assert_true(got.packets[1].snr_db > 50);
        free(sent.values);
        pskh_receiver_destroy(receiver);
        pskh_sender_destroy(sender);
    }
    pskh_receiver *refused = NULL;
    assert_refused(pskh_receiver_create(&refused, modulator, ANTENNAS, 1.2, 4), PSKH_ERROR_ARGUMENT, "1.25");
    free(plain.values);
    pskh_modulator_destroy(modulator);
}

/* A steady tone, one that starts within the second burst and a narrow band of them, on an off-centre radio
 * that swaps I and Q and whose second channel is 20 dB down. */
static waveform through_a_poor_radio(waveform signal, double offset)
{
    turn(signal, offset, 0);
    for (size_t i = 0; i < signal.count * ANTENNAS; i++) {
        const size_t sample = i / ANTENNAS;
        const double time = (double)sample / PERIOD;
        double complex value = signal.values[2 * i] + I * signal.values[2 * i + 1];
        value += 35 * cexp(2 * M_PI * I * (offset - 0.8) * time);
        value += 2 * sample > signal.count ? 0.35 * cexp(2 * M_PI * I * (offset + 0.3) * time) : 0;
        value += 0.35 * cexp(2 * M_PI * I * ((offset - 0.2) * time + 0.4 * sin(0.1 * time)));
        value *= i % ANTENNAS ? 0.1 : 1;
        signal.values[2 * i] = (float)cimag(value);
        signal.values[2 * i + 1] = (float)creal(value);
    }
    return signal;
}

TEST(a_poor_radio_gives_all_packets_however_its_stream_is_cut)
{
    for (int tuning = 0; tuning < 2; tuning++) {
        pskh_receiver *original = new_receiver(RRC), *receiver = NULL;
        assert_ok(pskh_receiver_set_frequency_offset(original, 0.7 * tuning));
        assert_ok(pskh_receiver_clone(&receiver, original));
        pskh_receiver_destroy(original);
        const waveform signal = through_a_poor_radio(noisy_bursts(0, 200, 600), 0.7 * tuning);
        receive(&expected, receiver, signal, SIZE_MAX);
        receive(&got, receiver, signal, 37);
        assert_whole(&got, 600);
        for (size_t k = 0; k < got.count; k++) {
            assert_int_equal(got.packets[k].swapped_iq, 1);
            assert_near(got.packets[k].start, (double)(k * signal.count) / 3, 0.1 * PERIOD);
            assert_near(got.packets[k].start, expected.packets[k].start, 0);
        }
        free(signal.values);
        pskh_receiver_destroy(receiver);
    }
}

TEST(a_stream_may_pause_right_behind_a_burst)
{
    pskh_receiver *receiver = new_receiver(RRC);
    for (size_t length = 1; length <= 1000; length *= 10) {
        const waveform signal = noisy_bursts(0, 1024, length);
        pskh_packet packet = {.size = sizeof packet};
        size_t consumed = 0;
        assert_ok(pskh_receiver_process(receiver, signal.values, signal.count, &consumed, &packet));
        assert_int_equal(packet.outcome, PSKH_OUTCOME_GOOD);
        assert_int_equal(packet.count, length);
        assert_int_equal(packet.swapped_iq, 0);
        assert_ok(pskh_receiver_process(receiver, signal.values + consumed * WIDTH, signal.count - consumed,
                                        &consumed, &packet));
        free(signal.values);
    }
    pskh_receiver_destroy(receiver);
}

/* It has the header by then. The original goes on to another channel. */
TEST(a_clone_within_a_burst_does_not_depend_on_its_original)
{
    pskh_receiver *original = new_receiver(RRC), *clone = NULL;
    const waveform signal = noisy_bursts(0, 1024, 1024), other = noisy_bursts(0, 10, 10);
    const size_t half = signal.count / 2;
    pskh_packet packet = {.size = sizeof packet};
    size_t consumed = 0;
    assert_ok(pskh_receiver_process(original, signal.values, half, &consumed, &packet));
    assert_ok(pskh_receiver_clone(&clone, original));
    assert_ok(pskh_receiver_reset(original));
    for (size_t i = 0; i < other.count * WIDTH; i++)
        other.values[i] *= i % WIDTH < 2 ? 1 : -1;
    receive(&got, original, other, SIZE_MAX);
    receive(&got, clone, (waveform){signal.values + half * WIDTH, signal.count - half}, SIZE_MAX);
    assert_whole(&got, 1024);
    free(signal.values);
    free(other.values);
    pskh_receiver_destroy(clone);
    pskh_receiver_destroy(original);
}

int test_radios(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(neither_gain_nor_a_dc_offset_changes_the_packets),
        cmocka_unit_test(packets_back_to_back_survive_a_chunk_boundary_anywhere),
        cmocka_unit_test(a_packet_after_long_noise_is_decoded_as_the_first_one_is),
        cmocka_unit_test(a_carrier_that_drifts_within_a_packet_is_tracked),
        cmocka_unit_test(dropped_samples_cost_only_their_own_packet),
        cmocka_unit_test(any_sample_rate_keeps_the_energy_the_times_and_the_packets),
        cmocka_unit_test(a_poor_radio_gives_all_packets_however_its_stream_is_cut),
        cmocka_unit_test(a_stream_may_pause_right_behind_a_burst),
        cmocka_unit_test(a_clone_within_a_burst_does_not_depend_on_its_original),
    };
    return cmocka_run_group_tests_name("radios", tests, NULL, NULL);
}
