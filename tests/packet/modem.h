/* Messages on their way from a sender to a receiver, for the tests of both. */
#ifndef PSKH_TESTS_PACKET_MODEM_H
#define PSKH_TESTS_PACKET_MODEM_H

#include "check.h"

#include <pskh/pskh.h>

/* clang-format off */
enum { RRC, SINC2, T2, SI, SCHEMES };
/* clang-format on */

enum {
    PERIOD = 4, /* samples */
    ANTENNAS = 2,
    WIDTH = 2 * ANTENNAS, /* floats */
    MOST_BYTES = 4096,
    MOST_PACKETS = 32,
};

/* free() releases the values. */
typedef struct waveform {
    float *values;
    size_t count;
} waveform;

/* All that a receiver gave. */
typedef struct delivery {
    pskh_packet packets[MOST_PACKETS];
    size_t count;
    size_t good;
    uint8_t bytes[MOST_BYTES];
    float matrix[2 * ANTENNAS * ANTENNAS]; /* of the last burst's first path */
} delivery;

/* MOST_BYTES random ones. Every message of these tests is their beginning. */
const uint8_t *message_bytes(void);

/* With the catalogue's 2×16. */
pskh_modulator *new_modulator(int scheme);
pskh_sender *new_sender(int scheme, uint32_t packet_size);
pskh_receiver *new_receiver(int scheme);

waveform silence(size_t count);

/* It releases both. */
waveform join(waveform first, waveform second);

/* Announces the message with the number 7, and sends it. */
waveform send_message(pskh_sender *sender, size_t length);

/* The same with a new sender. */
waveform bursts_of(int scheme, uint32_t packet_size, size_t length);

void add_noise(waveform signal, double n0, uint64_t seed);

/* Turns it at a carrier offset that grows by `drift` in each symbol period. */
void turn(waveform signal, double carrier, double drift);

/* Gives the stream in pieces of `chunk` samples, and flushes it. It checks the bytes of each good packet. */
void receive(delivery *out, pskh_receiver *receiver, waveform signal, size_t chunk);

/* The same with a new receiver, in one piece. It releases the signal. */
void receive_once(delivery *out, int scheme, waveform signal);

/* The bursts were exactly the packets of a message of this length. */
void assert_whole(const delivery *got, size_t length);

int test_fields(void);
int test_sender(void);
int test_receiver(void);
int test_radios(void);

#endif
