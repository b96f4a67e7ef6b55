/* The search's probabilities in the form that the equaliser gives: observations of a flat channel.
 *
 * Without its own priors, a symbol has the probabilities p(x). They become a Gaussian around their mean c, of
 * a precision Λ for which (x − c)ᴴ·Λ·(x − c) ≤ −ln p(x) at every point of the lattice. So a detector behind
 * it is no surer than the search. Cancelling the decided neighbours would not do: wrong ones confirm each
 * other.
 *
 * The observations are those that the centres c would give, without noise. */
#ifndef PSKH_RECEIVER_EQUALIZER_SEARCH_RESTATE_H
#define PSKH_RECEIVER_EQUALIZER_SEARCH_RESTATE_H

#include "receiver/equalizer/search/beam.h"

typedef struct restatement {
    window_shape shape;
    double *weights;    /* [label], 0 between symbols */
    float *covariances; /* Λ⁻¹, [place][tx][tx] pairs */
} restatement;

/* The shape must be set. */
void restate_lay_out(restatement *self, const pskh_constellation *constellation, arena *memory);

/* Sets the beliefs' means at the searched places to the centres, and keeps the covariances. */
void restate_symbols(const restatement *self, const lattice_step *steps, const symbol_beliefs *beliefs,
                     window_span searched, double overlap);

/* From u, as planes over the vectors, to the observation at a place and its matrix. */
void restate_observation(const restatement *self, const expected_signal *expected, window_span searched,
                         size_t place, float *observation, float *matrix);

#endif
