/* What a receiver says of its packets, and of the bursts that bring none. */
#include "modem.h"

#include <complex.h>

static delivery got;

static const float channel_matrix[] = {0.8F, 0.6F, 0.3F, -0.4F, -0.5F, 0, 0.6F, -0.8F};

static double complex entry(const float *matrix, size_t index)
{
    return matrix[2 * index] + I * matrix[2 * index + 1];
}

/* The carrier leaves a common phase open. */
static double distance_to_channel(const float *matrix)
{
    double complex product = 0;
    double energies = 0;
    for (size_t i = 0; i < COUNT_OF(channel_matrix) / 2; i++) {
        product += entry(matrix, i) * conj(entry(channel_matrix, i));
        energies += pow(cabs(entry(matrix, i)), 2) + pow(cabs(entry(channel_matrix, i)), 2);
    }
    return sqrt(energies - 2 * cabs(product));
}

static waveform through_offsets(waveform sent, const pskh_offsets *offsets, double n0)
{
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_fixed(&channel, ANTENNAS, ANTENNAS, channel_matrix, 1));
    assert_ok(pskh_channel_set_samples_per_symbol(channel, PERIOD));
    assert_ok(pskh_channel_set_offsets(channel, offsets));
    assert_ok(pskh_channel_set_n0(channel, n0));
    waveform received = silence(pskh_channel_output_size(channel, sent.count));
    size_t head = 0, tail = 0;
    assert_ok(pskh_channel_process(channel, sent.values, sent.count, received.values, received.count, &head));
    assert_ok(pskh_channel_flush(channel, received.values + head * WIDTH, received.count - head, &tail));
    received.count = head + tail;
    pskh_channel_destroy(channel);
    free(sent.values);
    return received;
}

/* The preamble has about 180 values of noise, so an SNR deviates by 0.32 dB. The four entries of H have an
 * error of 4·N0/48 in all, whose root is 0.04. */
TEST(a_packet_tells_its_time_its_offsets_its_snr_and_its_channel)
{
    const pskh_offsets offsets = {.size = sizeof offsets, .delay = 50.3, .carrier = -0.031, .clock_ppm = 60};
    const double n0 = 0.02, snr_db = 10 * log10(2.5 / 4 / n0);
    for (int scheme = 0; scheme < SCHEMES; scheme += IS_SLOW_BUILD ? 3 : 1) {
        const waveform sent = bursts_of(scheme, 1024, 2048);
        const double duration = (double)sent.count / 2 * (1 + 60e-6);
        receive_once(&got, scheme, through_offsets(sent, &offsets, n0));
        assert_whole(&got, 2048);
        for (size_t i = 0; i < got.count; i++) {
            const pskh_packet *packet = got.packets + i;
            assert_near(packet->start, 50.3 * PERIOD + (double)i * duration, 0.05 * PERIOD);
            assert_near(packet->duration, duration, 0.1 * PERIOD);
            assert_near(packet->carrier, -0.031, 1e-5);
            assert_near(packet->clock_ppm, 60, 20);
            assert_near(packet->snr_db, snr_db, 4.5 * 0.32);
            assert_near(10 * log10(packet->n0 / n0), 0, 4.5 * 0.32);
            assert_int_equal(packet->paths, 1);
        }
        assert_near(distance_to_channel(got.matrix), 0, 2.5 * 0.04);
    }
}

/* `receive` compares the bytes of every good packet. The SNR falls to where no header is left. */
TEST(a_damaged_packet_is_counted_and_has_no_bytes)
{
    pskh_receiver *receiver = new_receiver(RRC);
    uint64_t counts[PSKH_OUTCOME_FOREIGN + 1] = {0};
    for (int snr_db = -5; snr_db <= 7; snr_db += 2) {
        const waveform signal = bursts_of(RRC, 40, 160);
        add_noise(signal, 0.5 * pow(10, -snr_db / 10.0), (uint64_t)snr_db);
        receive(&got, receiver, signal, SIZE_MAX);
        for (size_t i = 0; i < got.count; i++)
            counts[got.packets[i].outcome]++;
        if (snr_db == 1) {
            assert_int_equal(got.packets[3].outcome, PSKH_OUTCOME_DAMAGED);
            assert_int_equal(got.packets[3].sequence, 3);
            assert_non_null(strstr(pskh_receiver_hint(receiver), "every payload was damaged"));
        }
        free(signal.values);
    }
    assert_whole(&got, 160);
    assert_string_equal(pskh_receiver_hint(receiver), "");
    assert_true(counts[PSKH_OUTCOME_UNREADABLE] > 0);
    for (pskh_outcome outcome = PSKH_OUTCOME_NONE; outcome <= PSKH_OUTCOME_FOREIGN; outcome++)
        assert_int_equal(pskh_receiver_count(receiver, outcome), counts[outcome]);
    assert_ok(pskh_receiver_reset(receiver));
    assert_int_equal(pskh_receiver_count(receiver, PSKH_OUTCOME_GOOD), 0);
    pskh_receiver_destroy(receiver);
}

static void assert_hint(const pskh_modulator *modulator, waveform signal, const char *words)
{
    pskh_receiver *receiver = NULL;
    assert_ok(pskh_receiver_create(&receiver, modulator, ANTENNAS, 0, 4));
    receive(&got, receiver, signal, SIZE_MAX);
    assert_int_equal(got.good, 0);
    const char *hint = pskh_receiver_hint(receiver);
    assert_that(strstr(hint, words), "\"%s\" lacks \"%s\"", hint, words);
    pskh_receiver_destroy(receiver);
}

TEST(another_modulator_gives_no_data_and_a_hint)
{
    for (int sent = 0; sent < SCHEMES; sent += IS_SLOW_BUILD ? 3 : 1) {
        const waveform signal = bursts_of(sent, 40, 80);
        for (int expected = 0; expected < SCHEMES; expected++) {
            pskh_modulator *modulator = new_modulator(expected);
            if (expected != sent)
                assert_hint(modulator, signal, "modulator");
            pskh_modulator_destroy(modulator);
        }
        free(signal.values);
    }
}

/* Points that have moved only a little let the header through, and its tag tells. */
TEST(another_constellation_gives_no_data_and_a_hint)
{
    pskh_constellation *sent = NULL, *others[3] = {NULL};
    double coordinates[16 * WIDTH];
    uint32_t labels[16];
    assert_ok(pskh_constellation_create_catalog(&sent, ANTENNAS, 16, 1));
    assert_ok(pskh_constellation_coordinates(sent, coordinates, COUNT_OF(coordinates) / 2));
    assert_ok(pskh_constellation_labels(sent, labels, COUNT_OF(labels)));
    coordinates[0] += 0.01;
    assert_ok(pskh_constellation_create(others, ANTENNAS, 16, coordinates, labels));
    assert_ok(pskh_constellation_create_papsk(others + 1, ANTENNAS, 16));
    assert_ok(pskh_constellation_create_catalog(others + 2, ANTENNAS, 64, 1));
    const waveform signal = bursts_of(RRC, 40, 80);
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        pskh_modulator *modulator = NULL;
        assert_ok(pskh_modulator_create_rrc(&modulator, others[i], 0.25, PERIOD));
        assert_hint(modulator, signal,
                    i == 0 ? "another constellation, or other labels" : "another constellation");
        assert_int_equal(got.packets[0].outcome, i == 0 ? PSKH_OUTCOME_FOREIGN : PSKH_OUTCOME_UNREADABLE);
        pskh_modulator_destroy(modulator);
        pskh_constellation_destroy(others[i]);
    }
    pskh_constellation_destroy(sent);
    free(signal.values);
}

TEST(a_stream_that_is_cut_anywhere_gives_its_whole_packets)
{
    pskh_receiver *receiver = new_receiver(RRC);
    const waveform signal = bursts_of(RRC, 100, 300);
    const size_t each = signal.count / 3;
    for (size_t cut = 150; cut < each * 2 / 3; cut += IS_SLOW_BUILD ? 600 : 150) {
        receive(&got, receiver, (waveform){signal.values + cut * WIDTH, 2 * each}, SIZE_MAX);
        const pskh_packet *packet = got.packets;
        while (packet < got.packets + got.count && packet->sequence != 1)
            packet++;
        assert_int_equal(packet->outcome, PSKH_OUTCOME_GOOD);
        assert_near(packet->start, (double)(each - cut), 0.05);
    }
    free(signal.values);
    pskh_receiver_destroy(receiver);
}

TEST(a_stream_that_is_being_flushed_takes_no_samples)
{
    pskh_receiver *receiver = new_receiver(RRC);
    const waveform signal = bursts_of(RRC, 100, 100);
    pskh_packet packet = {.size = sizeof packet};
    size_t consumed = 0;
    assert_ok(pskh_receiver_process(receiver, signal.values, signal.count - 40, &consumed, &packet));
    assert_ok(pskh_receiver_flush(receiver, &packet));
    assert_int_equal(packet.outcome, PSKH_OUTCOME_GOOD);
    assert_refused(pskh_receiver_process(receiver, signal.values, 1, &consumed, &packet), PSKH_ERROR_STATE,
                   "being flushed");
    assert_ok(pskh_receiver_flush(receiver, &packet));
    assert_int_equal(packet.outcome, PSKH_OUTCOME_NONE);
    assert_ok(pskh_receiver_process(receiver, signal.values, 1, &consumed, &packet));
    free(signal.values);
    pskh_receiver_destroy(receiver);
}

int test_receiver(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_packet_tells_its_time_its_offsets_its_snr_and_its_channel),
        cmocka_unit_test(a_damaged_packet_is_counted_and_has_no_bytes),
        cmocka_unit_test(another_modulator_gives_no_data_and_a_hint),
        cmocka_unit_test(another_constellation_gives_no_data_and_a_hint),
        cmocka_unit_test(a_stream_that_is_cut_anywhere_gives_its_whole_packets),
        cmocka_unit_test(a_stream_that_is_being_flushed_takes_no_samples),
    };
    return cmocka_run_group_tests_name("receiver", tests, NULL, NULL);
}
