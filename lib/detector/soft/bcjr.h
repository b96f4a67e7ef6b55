/* The forward-backward algorithm over lists of candidates (L. Bahl, J. Cocke, F. Jelinek and J. Raviv,
 * "Optimal decoding of linear codes for minimizing symbol error rate", 1974).
 *
 * All values are costs, −ln p. So a product becomes a sum, and a sum becomes
 *
 *     min*(a, b) = −ln(e^−a + e^−b),    or min(a, b) in the max-log approximation.
 *
 * Step t leads from a state s' to a state s, whose newest symbol x is the
 * step's. With λ_t the branch metric of list_trellis.h, δ_t(x) the metric of the symbol's direct vector if it
 * has one, and π_t(x) its prior cost,
 *
 *     γ_t(s', s)  = λ_t(s', s)/N0 + δ_t(x)/N0 + π_t(x),
 *     α_t(s)      = min* over s' of α_(t−1)(s') + γ_t(s', s),
 *     β_(t−1)(s') = min* over s of γ_t(s', s) + β_t(s),
 *
 * where each N0 is that of the metric's own observation. The extrinsic cost of x is
 *
 *     min* over the s that end in x of (α_t(s) − π_t(x)) + β_t(s).
 *
 * δ and π are the same on all branches into s, so they are added to the state. α is stored before π joins it,
 * because a huge prior could not be subtracted again. α starts from 0 for all states, since earlier
 * symbols are held to their decisions. So does β, since nothing later is known. */
#ifndef PSKH_DETECTOR_SOFT_BCJR_H
#define PSKH_DETECTOR_SOFT_BCJR_H

#include "detector/soft/lists.h"

typedef struct bcjr_search {
    list_trellis trellis;
    float *gammas;       /* [step][oldest digit][new state]: λ/N0 */
    float *direct_costs; /* [step][candidate]: δ/N0 */
    float *alphas;       /* [step][state]: α − π */
    float *alpha;        /* [state], of the present step */
    float *beta;         /* likewise */
    float *sums;         /* the terms of a min* */
    float *priors;       /* [step][candidate]: π */
    float *extrinsics;   /* [candidate], of the present step */
} bcjr_search;

/* Whether an exact trellis has no more branches than one over lists, or the points are so few that the search
 * is nearly exact. */
bool bcjr_is_small(const signal_model *model);

/* The lists and the memory that a constellation affords, with no less memory than the hard decisions had. */
list_settings bcjr_settings(const signal_model *model, uint32_t least_memory);

void bcjr_place(bcjr_search *search, arena *storage, const sliding_window *window,
                const list_settings *settings);

/* Finds the extrinsic costs in the lists from symbol `first`, −WARM_UP or later, to the horizon. */
void bcjr_run(bcjr_search *search, const soft_lists *lists, const soft_window *soft,
              const residual_buffers *residual, ptrdiff_t first);

#endif
