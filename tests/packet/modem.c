#include "modem.h"

#include "core/random.h"

#include <complex.h>

const uint8_t *message_bytes(void)
{
    static uint8_t bytes[MOST_BYTES];
    random_stream stream = random_open(1, RANDOM_SYMBOLS, 0);
    for (size_t i = 0; i < MOST_BYTES; i++)
        bytes[i] = (uint8_t)random_word(&stream);
    return bytes;
}

pskh_modulator *new_modulator(int scheme)
{
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    assert_ok(pskh_constellation_create_catalog(&points, ANTENNAS, 16, 1));
    assert_ok(scheme == RRC     ? pskh_modulator_create_rrc(&modulator, points, 0.25, PERIOD)
              : scheme == SINC2 ? pskh_modulator_create_sinc2(&modulator, points, PERIOD)
              : scheme == T2    ? pskh_modulator_create_t2(&modulator, points, 0.25, PERIOD)
                                : pskh_modulator_create_si(&modulator, points, 0.25, 4, PERIOD));
    pskh_constellation_destroy(points);
    return modulator;
}

pskh_sender *new_sender(int scheme, uint32_t packet_size)
{
    pskh_modulator *modulator = new_modulator(scheme);
    pskh_sender *sender = NULL;
    assert_ok(pskh_sender_create(&sender, modulator, NULL, 0));
    assert_ok(pskh_sender_set_packet_size(sender, packet_size));
    pskh_modulator_destroy(modulator);
    return sender;
}

pskh_receiver *new_receiver(int scheme)
{
    pskh_modulator *modulator = new_modulator(scheme);
    pskh_receiver *receiver = NULL;
    assert_ok(pskh_receiver_create(&receiver, modulator, ANTENNAS, 0, 4));
    pskh_modulator_destroy(modulator);
    return receiver;
}

waveform silence(size_t count)
{
    float *values = calloc(count + 1, WIDTH * sizeof *values);
    assert_that(values, "no memory for %zu samples", count);
    return (waveform){values, count};
}

waveform join(waveform first, waveform second)
{
    const waveform both = silence(first.count + second.count);
    memcpy(both.values, first.values, first.count * WIDTH * sizeof(float));
    memcpy(both.values + first.count * WIDTH, second.values, second.count * WIDTH * sizeof(float));
    free(first.values);
    free(second.values);
    return both;
}

waveform send_message(pskh_sender *sender, size_t length)
{
    assert_ok(pskh_sender_set_message(sender, 7, length));
    const waveform sent = silence(pskh_sender_output_size(sender, length));
    size_t head = 0, tail = 0;
    assert_ok(pskh_sender_process(sender, message_bytes(), length, sent.values, sent.count, &head));
    assert_ok(pskh_sender_flush(sender, sent.values + head * WIDTH, sent.count - head, &tail));
    assert_int_equal(head + tail, sent.count);
    return sent;
}

waveform bursts_of(int scheme, uint32_t packet_size, size_t length)
{
    pskh_sender *sender = new_sender(scheme, packet_size);
    const waveform sent = send_message(sender, length);
    pskh_sender_destroy(sender);
    return sent;
}

void add_noise(waveform signal, double n0, uint64_t seed)
{
    random_stream stream = random_open(seed, RANDOM_NOISE, 0);
    for (size_t i = 0; i < signal.count * WIDTH; i++)
        signal.values[i] += (float)(sqrt(n0 / 2) * random_normal(&stream));
}

void turn(waveform signal, double carrier, double drift)
{
    for (size_t n = 0; n < signal.count; n++) {
        const double time = (double)n / PERIOD;
        const double complex phasor = cexp(2 * M_PI * I * time * (carrier + drift * time / 2));
        for (float *pair = signal.values + n * WIDTH; pair < signal.values + (n + 1) * WIDTH; pair += 2) {
            const double complex turned = phasor * (pair[0] + I * pair[1]);
            pair[0] = (float)creal(turned);
            pair[1] = (float)cimag(turned);
        }
    }
}

static void keep(delivery *out, const pskh_packet *packet)
{
    assert_true(out->count < MOST_PACKETS);
    out->packets[out->count++] = *packet;
    memcpy(out->matrix, packet->matrices, sizeof out->matrix);
    if (packet->outcome != PSKH_OUTCOME_GOOD) {
        assert_null(packet->bytes);
        return;
    }
    assert_true(packet->offset + packet->count <= MOST_BYTES);
    assert_memory_equal(packet->bytes, message_bytes() + packet->offset, packet->count);
    memcpy(out->bytes + packet->offset, packet->bytes, packet->count);
    out->good++;
}

void receive(delivery *out, pskh_receiver *receiver, waveform signal, size_t chunk)
{
    memset(out, 0, sizeof *out);
    for (size_t done = 0, consumed = 0;; done += consumed) {
        pskh_packet packet = {.size = sizeof packet};
        const size_t left = signal.count - done, count = chunk < left ? chunk : left;
        consumed = 0;
        assert_ok(left > 0 ? pskh_receiver_process(receiver, signal.values + done * WIDTH, count, &consumed,
                                                   &packet)
                           : pskh_receiver_flush(receiver, &packet));
        if (packet.outcome != PSKH_OUTCOME_NONE)
            keep(out, &packet);
        else if (left == 0)
            return;
    }
}

void receive_once(delivery *out, int scheme, waveform signal)
{
    pskh_receiver *receiver = new_receiver(scheme);
    receive(out, receiver, signal, SIZE_MAX);
    pskh_receiver_destroy(receiver);
    free(signal.values);
}

void assert_whole(const delivery *got, size_t length)
{
    assert_that(got->count > 0 && got->good == got->count, "%zu of %zu bursts are good", got->good,
                got->count);
    size_t bytes = 0;
    for (size_t i = 0; i < got->count; i++) {
        assert_int_equal(got->packets[i].sequence, i);
        assert_int_equal(got->packets[i].offset, bytes);
        bytes += got->packets[i].count;
    }
    assert_int_equal(bytes, length);
    assert_int_equal(got->packets[got->count - 1].total, got->count);
    assert_memory_equal(got->bytes, message_bytes(), length);
}
