/* LLRs from a search over sequences, for models and points with which decisions cannot be trusted.
 *
 * The weights of a step's candidates are their probabilities, given the observations so far. A candidate that
 * is dropped keeps its own. The survivors together keep theirs too, and share it out in proportion to
 *
 *     (weight)·(what their children have in the end)/(weight after sampling).
 *
 * So no probability is lost, and a label that no survivor has still has what the evidence gave it when it was
 * dropped. The window is searched again with more survivors if noise cannot explain the best sequence. */
#ifndef PSKH_DETECTOR_SOFT_SEARCH_LLRS_H
#define PSKH_DETECTOR_SOFT_SEARCH_LLRS_H

#include "detector/sequence/search.h"
#include "detector/soft/soft_window.h"

enum {
    SMOOTHED_STEPS = SYMBOL_BATCH + DECISION_LAG
};

typedef struct search_llrs {
    sequence_search search;
    float *dropped;     /* [SMOOTHED_STEPS][point]: the weights of the candidates that did not survive */
    float *lost;        /* [SMOOTHED_STEPS][parent]: the same, summed the other way */
    float *prior_costs; /* [point] */
    float *shares;      /* [2][survivor] */
} search_llrs;

void search_llrs_place(search_llrs *method, arena *storage, const sliding_window *window,
                       const outlook *view);

/* Writes the extrinsic LLRs of the window's first `count` symbols, and leaves it with decisions. */
void search_llrs_write(search_llrs *method, soft_window *soft, float *llrs, size_t count);

#endif
