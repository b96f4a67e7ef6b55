/* The symbol-rate model: all that a detector knows of a modulator.
 *
 * A burst of N symbols x[0] … x[N−1] gives the observations y[−lead] … y[N−1+tail], before the channel:
 *
 *     y[k] = Σ term_i(x[k−i−1], x[k−i])    for i = first … last.
 *
 * A linear model has term_i(a, b) = taps[i − first]·b, and the pairs that end in x[0] … x[N−1].
 *
 * A curved model has term_i(a, b) = along_i(c)·u + across_i(c)·(b − a)/2, where c = ‖a + b‖/2 and u is the
 * midpoint of the arc: (a + b)/‖a + b‖, or j·a for opposite points. Its burst stands between two guard
 * symbols, x[−1] = x[N] = GUARD_SYMBOL, so it has the pairs that end in x[0] … x[N].
 *
 * If direct_gain is not 0, each observation has a second vector, direct_gain·x[k]. */
#ifndef PSKH_MODULATOR_MODEL_H
#define PSKH_MODULATOR_MODEL_H

#include "constellation/constellation.h"
#include "kernels/arcs.h"

#include <pskh/modulator.h>

enum {
    GUARD_SYMBOL = 0
};

typedef struct signal_model {
    pskh_constellation *constellation;
    int32_t first; /* ≤ 0 */
    int32_t last;  /* ≥ 0 */
    uint32_t lead;
    uint32_t tail;
    float *taps;     /* [last − first + 1] if linear, else NULL */
    arc_term *arcs;  /* [last − first + 1] if curved, else NULL */
    float *energies; /* [last − first + 1], the mean of ‖term_i‖² */
    float direct_gain;
} signal_model;

const signal_model *modulator_model(const pskh_modulator *modulator);

/* A failed copy can still be released. */
pskh_status signal_model_copy(signal_model *copy, const signal_model *model);
void signal_model_release(signal_model *model);

static inline uint32_t signal_model_vectors(const signal_model *model)
{
    return model->direct_gain != 0 ? 2 : 1;
}

#endif
