/* The symbol-rate model: all that a detector knows of a modulator.
 *
 * A burst of N symbols x[0] … x[N−1] gives the observations y[−lead] … y[N−1+tail], before the channel:
 *
 *     y[k] = Σ term_i(x[k−i−1], x[k−i])    for i = first … last.
 *
 * Terms with i < 0 are the precursors, which come from later symbols, and those with i > 0 the postcursors.
 *
 * A linear model has term_i(a, b) = taps[i − first]·b, and the pairs that end in x[0] … x[N−1].
 *
 * A curved model has term_i(a, b) = along_i(c)·u + across_i(c)·(b − a)/2, where c = ‖a + b‖/2 and u is the
 * midpoint of the arc: (a + b)/‖a + b‖, or j·a for opposite points. Its burst stands between two guard
 * symbols, x[−1] = x[N] = GUARD_SYMBOL, so it has the pairs that end in x[0] … x[N]. If direct_gain is not 0,
 * each of its observations has a second vector: direct_gain·x[k] for k = 0 … N, and else 0.
 *
 * A model is valid, and every detector serves it, if
 *   - first ≤ −lead ≤ 0 ≤ tail ≤ last for a linear model, and first ≤ −lead ≤ 0 < tail ≤ last + 1 for a
 *     curved one;
 *   - symbol k is strongest in observation k. So the strongest term is term 0, or in a curved model term −1.
 * It need not have minimum phase, or unit energy. */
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
    int32_t first;
    int32_t last;
    uint32_t lead;
    uint32_t tail;
    float *taps;     /* [last − first + 1] if linear, else NULL */
    arc_term *arcs;  /* [last − first + 1] if curved, else NULL */
    float *energies; /* [last − first + 1], the mean of ‖term_i‖² */
    float direct_gain;
} signal_model;

/* It is a shared allocation, so clone_memory() keeps it beyond the modulator. */
const signal_model *modulator_model(const pskh_modulator *modulator);

/* Gives the model zero terms from `first` to `last`. */
pskh_status signal_model_allocate_terms(signal_model *model, bool curved);

/* Whether both give the same observations for the same symbols. Labels play no part. */
bool signal_model_equals(const signal_model *a, const signal_model *b);

/* Term `index`. A linear model's has only a constant `along`, which weighs b in place of the midpoint. */
arc_term model_term(const signal_model *model, int32_t index);

/* The sum of the energies of those terms from `first` to `last` that exist. */
double model_energy(const signal_model *model, int32_t first, int32_t last);

/* Adds the terms from `newest` on, of the pairs that end in symbols[0 … pairs − 1], to planes over the
 * observations from `newest` on. It adds zeros up to a multiple of KERNEL_LANES, and `symbols` holds valid
 * ones from −1 up to there. */
void add_terms(float *planes, size_t stride, float *scratch, const signal_model *model, int32_t newest,
               const uint32_t *symbols, size_t pairs);
size_t add_terms_scratch(const signal_model *model, size_t pairs);

/* The same terms and the direct vectors, as rows for `count` observations from number `from` on. Those lie
 * within newest … pairs − 1 + last. */
void sum_terms(float *observations, ptrdiff_t from, size_t count, float *scratch, const signal_model *model,
               int32_t newest, const uint32_t *symbols, size_t pairs);
size_t sum_terms_scratch(const signal_model *model, size_t pairs);

/* Those two take the points of a table. This gives all terms, for symbols that may have layers. */
void sum_symbol_terms(float *observations, ptrdiff_t from, size_t count, float *scratch,
                      const signal_model *model, const uint32_t *symbols, size_t pairs);
size_t sum_symbol_terms_scratch(const signal_model *model, size_t pairs);

static inline bool model_is_curved(const signal_model *model)
{
    return model->arcs != NULL;
}

static inline uint32_t signal_model_vectors(const signal_model *model)
{
    return model->direct_gain != 0 ? 2 : 1;
}

/* The real dimensions of a symbol. */
static inline size_t model_dimensions(const signal_model *model)
{
    return 2 * (size_t)model->constellation->antennas;
}

static inline size_t model_term_count(const signal_model *model)
{
    return (size_t)(model->last - model->first) + 1;
}

/* The symbols before the newest that an observation depends on. */
static inline uint32_t model_memory(const signal_model *model)
{
    return (uint32_t)model_term_count(model) - (model_is_curved(model) ? 0 : 1);
}

#endif
