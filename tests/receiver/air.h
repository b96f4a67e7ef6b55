/* Bursts on their way from a modulator through a channel, for the tests of the equaliser and the
 * synchroniser. */
#ifndef PSKH_TESTS_RECEIVER_AIR_H
#define PSKH_TESTS_RECEIVER_AIR_H

#include "channel/support.h"

/* clang-format off */
enum { RRC, SINC2, T2, SI, SCHEMES };
/* clang-format on */

enum {
    PERIOD = 4, /* samples */
    TX = 2,
    BITS = 4,
};

/* The values are `count` samples or observations. free() releases them. */
typedef struct signal_buffer {
    float *values;
    size_t count;
} signal_buffer;

void *new_zeros(size_t count, size_t size);

/* With QPSK on each antenna. */
pskh_modulator *qpsk_modulator(int scheme);

/* Each takes the place of PSKH_PAYLOAD in the layout, if there is one. */
uint32_t *random_symbols(size_t count, const uint32_t *layout, uint64_t seed);

signal_buffer modulate(pskh_modulator *modulator, const uint32_t *symbols, size_t count);
signal_buffer transmit(pskh_channel *channel, signal_buffer sent);

/* A channel for waveforms, with Rayleigh fading of equal power on each path. */
pskh_channel *equal_paths(uint32_t rx, const double *delays, uint32_t paths, double n0);

typedef struct flat_signal {
    float *observations;
    float *matrices;
    size_t count;
} flat_signal;

/* The equaliser has its channel. */
flat_signal equalize(pskh_equalizer *equalizer, const pskh_modulator *modulator, const float *samples,
                     size_t count);
void release_flat(flat_signal flat);

/* By the modulator's default detector. */
size_t count_errors(const pskh_modulator *modulator, flat_signal flat, const uint32_t *symbols, size_t count);

#endif
