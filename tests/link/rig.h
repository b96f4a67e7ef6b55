/* A user's simulator: links in one line, and a channel that shares no code with the library's. */
#ifndef PSKH_TESTS_LINK_RIG_H
#define PSKH_TESTS_LINK_RIG_H

#include "check.h"

#include <pskh/pskh.h>

enum {
    TX = 2,
    RX = 2,
    PERIOD = 4,
    LABEL_BITS = 4,
    MOST_BITS = 4096,
    MOST_SAMPLES = 8192,
    MOST_PATHS = 3,
};

/* clang-format off */
typedef enum scheme { RRC, SINC2, T2, SI, SCHEMES } scheme;
typedef enum training { TOLD, PILOTS, PATH_PILOTS, SYNCHRONIZED, TRAININGS } training;
/* clang-format on */

/* QPSK on each antenna, with these stages. */
typedef struct recipe {
    scheme scheme;
    training training;
    uint32_t k, n; /* 0 for no code */
    uint32_t demappings;
    double evm_db;     /* 0 for no peak reducer */
    double backoff_db; /* of Saleh's amplifier; 0 for none */
} recipe;

pskh_modulator *make_modulator(scheme kind);
pskh_link *make_link(recipe stages);

/* Seeded, so that every run is the same. */
void draw_bits(uint8_t *bits, size_t count);
void draw_gaussian(float *pairs, size_t count, double variance);

/* out = Σ H_l·in(t − l·spacing) + noise. Gives the count of that. */
size_t propagate(float *out, const float *in, size_t count, const float *matrices, size_t paths,
                 size_t spacing, double n0);

size_t count_differences(const uint8_t *a, const uint8_t *b, size_t count);

int test_frames(void);
int test_rates(void);

#endif
