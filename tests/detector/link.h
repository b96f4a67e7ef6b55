/* What the tests of the detectors share: one burst over a Rayleigh channel, and every kind of detector. */
#ifndef PSKH_TESTS_DETECTOR_LINK_H
#define PSKH_TESTS_DETECTOR_LINK_H

#include "check.h"
#include "core/memory.h"
#include "core/random.h"
#include "modulator/model.h"

#include <pskh/pskh.h>

typedef enum pulse {
    RRC,
    SINC2,
    T2,
    SI,
    SHORT_SI, /* with a roll-off of 1, which leaves few terms */
    PULSES
} pulse;

typedef enum kind {
    DEFAULT,
    DFE,
    VA,
    DDFSE,
    RSSE,
    ITERATIVE,
    LIST,
    KINDS
} kind;

enum {
    MOST_ANTENNAS = 5
};

typedef struct test_link {
    pskh_constellation *points;
    pskh_modulator *modulator;
    pskh_symbol_model *model;
    uint32_t tx;
    uint32_t rx;
    size_t length; /* symbols in a burst */
    size_t count;  /* observations */
    size_t width;  /* floats in each */
    random_stream stream;
    float matrix[2 * MOST_ANTENNAS * MOST_ANTENNAS];
    float *matrices;       /* one for each observation in place of `matrix`, or NULL */
    double *noise_factors; /* by which each observation's N0 differs from the one given, or NULL */
    uint32_t *symbols;
    uint32_t *decisions;
    float *sent;
    float *observations;
} test_link;

/* The first uses EQPA, which has opposite points. The second takes over `points`. */
test_link link_open(pulse shape, uint32_t tx, uint32_t rx, uint32_t points, size_t length);
test_link link_open_with(pulse shape, pskh_constellation *points, uint32_t rx, size_t length);

/* On a pulse whose power is 3 dB down at `bandwidth` times the symbol rate. */
test_link link_open_gaussian(double bandwidth, pskh_constellation *points, uint32_t rx, size_t length);

/* A link whose modulator has this symbol-rate model, which it takes over. It has no waveform to match. */
test_link link_open_model(signal_model model, uint32_t rx, size_t length);
void link_close(test_link *link);

/* From now on each observation has a matrix of its own, and if `noise` also an N0. */
void link_vary(test_link *link, bool noise);

void draw_matrix(test_link *link);

/* Fills `sent` with the observations of `symbols` before the channel. */
void link_modulate(const test_link *link, const uint32_t *symbols);

/* Passes observations `first` … `end` − 1 through the matrix, and adds noise. */
void link_receive(test_link *link, size_t first, size_t end, double n0);

/* A new matrix, new symbols and new noise. */
void link_send(test_link *link, double n0);

/* ‖observations − H·model(symbols)‖², with each observation's share over its noise factor. */
double link_distance(const test_link *link, const uint32_t *symbols);

/* Steps through all sequences, and gives false after the last. */
bool next_sequence(uint32_t *symbols, size_t length, uint32_t points);

pskh_detector *make_detector(kind which, const test_link *link);

/* Fills `decisions` from calls of at most `chunk` observations, and gives the number of errors. */
size_t detect(pskh_detector *detector, const test_link *link, size_t chunk);

int test_searches(void);
int test_models(void);
int test_streams(void);
int test_channels(void);
int test_settings(void);
int test_llrs(void);
int test_extrinsic(void);
int test_varying(void);
int test_methods(void);
int test_products(void);
int test_dense(void);

#endif
