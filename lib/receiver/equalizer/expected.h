/* The observations that the beliefs lead one to expect, and the way back from observations to symbols.
 *
 * A modulator's observations are U = G·X + Q: a linear part, and for T/2 and SI a small remainder. With the
 * likeliest symbols d and their exact observations U(d), the expected spectrum is U(d) + G·(μ − d). */
#ifndef PSKH_RECEIVER_EQUALIZER_EXPECTED_H
#define PSKH_RECEIVER_EQUALIZER_EXPECTED_H

#include "modulator/model.h"
#include "receiver/equalizer/beliefs.h"

enum {
    NEAR_SYMBOLS = 3 /* on each side of an observation, that hold most of its energy */
};

typedef struct expected_signal {
    window_shape shape;
    const signal_model *model; /* the owner keeps it; NULL if there are no decisions */
    bool memoryless;           /* whether U = X */
    double remainder;          /* the energy of Q, for each symbol and antenna */
    double linear_power;       /* the mean of |G|² */

    /* How much the doubt of a symbol counts in the observations around its own: its amplitudes there, over
     * the root of their sum. A sum of 1 would make T/2's LLRs too sure. */
    double blurs[2 * NEAR_SYMBOLS + 1];
    double overlap; /* Σ|g| over those symbols */

    fourier_plan symbol_fourier;
    fourier_plan vector_fourier;
    float *gains;        /* [3]: G, then conj(G)/V and |G|²/V */
    float *spectrum;     /* the expected U, [tx] */
    float *symbols;      /* [tx] */
    uint32_t *decisions; /* between two guards */
    float *rows;         /* their observations */
    float *scratch;
} expected_signal;

/* All that the layout needs. */
expected_signal expected_plan(window_shape shape, const signal_model *model);
void expected_lay_out(expected_signal *self, arena *memory);
pskh_status expected_prepare(expected_signal *self, const signal_model *model);

/* Computes `spectrum`. Before there are `decided` labels, it has only the linear part. */
void expected_update(const expected_signal *self, const symbol_beliefs *beliefs, bool decided);

/* From the V·N bins of observations to the N of symbols: Σ conj(G)·in/V over the aliases, for [tx] vectors;
 * and Σ |G|²·in/V for [tx][tx] matrices. */
void vectors_for_symbols(const expected_signal *self, float *out, const float *in);
void grams_for_symbols(const expected_signal *self, float *out, const float *in);

#endif
