/* The forward-backward algorithm over lists of candidates, in costs, −ln p. */
#ifndef PSKH_DETECTOR_SOFT_SEARCH_H
#define PSKH_DETECTOR_SOFT_SEARCH_H

#include "detector/list_trellis.h"

typedef struct soft_search {
    list_trellis trellis;
    float *branches; /* [step][oldest digit][new state] */
    float *forward;  /* [step + 1][state] */
    float *backward; /* [state] */
    float *sums;
    float *cost_buffer;
} soft_search;

/* The lists and the memory that a constellation affords, with no less memory than the hard decisions had. */
list_settings soft_settings(const signal_model *model, uint32_t least_memory);

void soft_search_place(soft_search *search, arena *memory, const window *view, const list_settings *settings);

/* The costs of the candidates of symbol k: their priors before the search, and their posteriors after it. */
static inline float *soft_costs(const soft_search *search, ptrdiff_t k)
{
    return search->cost_buffer + (k + WARM_UP) * search->trellis.shape.candidates;
}

/* Runs from symbol `first`, −WARM_UP or later, to the horizon. `scales` holds 1/N0 by position. */
void soft_search_run(soft_search *search, const window *view, const residual *rest, ptrdiff_t first,
                     const float *scales, bool max_log);

#endif
