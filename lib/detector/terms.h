/* Which terms of the symbol-rate model a trellis covers, and their sum over a run of symbols. */
#ifndef PSKH_DETECTOR_TERMS_H
#define PSKH_DETECTOR_TERMS_H

#include "modulator/model.h"

static inline bool model_is_curved(const signal_model *model)
{
    return model->arcs != NULL;
}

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

/* Term `index`. That of a linear model weighs the newer point, which stands in for the arc's midpoint. */
arc_term model_term(const signal_model *model, int32_t index);

/* The newest term in a trellis of this memory, 0 or less: step t explains observation t + that. */
int32_t newest_term_for(const signal_model *model, uint32_t memory);

/* The floats that sum_terms() needs as scratch. */
size_t sum_terms_scratch(const signal_model *model, size_t pairs);

/* Sums the terms from `newest` on, of the pairs that end in symbols[0 … pairs − 1], into the observations
 * newest … pairs − 1 + last. `symbols` holds valid symbols from −1 up to a multiple of KERNEL_LANES. */
void sum_terms(float *observations, float *scratch, const signal_model *model, int32_t newest,
               const uint32_t *symbols, size_t pairs);

#endif
