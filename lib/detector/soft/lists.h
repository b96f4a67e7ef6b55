/* Each symbol's likeliest labels, for which a search along the burst finds better costs.
 *
 * Every label x first has a symbol-wise cost c(x). The search gives those in the list L the extrinsic costs
 * e(x), which compare them only with each other. So they are renormalised. With the prior costs π(x),
 *
 *     cost(x) = e(x) + K for x in L, and c(x) otherwise,    K = ln Σ_L exp(−e − π) − ln Σ_L exp(−c − π).
 *
 * The list as a whole thus keeps the posterior probability that c gave it, and the search shares that out.
 * The other labels keep theirs, so a bit that no candidate contests still gets a sound LLR. */
#ifndef PSKH_DETECTOR_SOFT_LISTS_H
#define PSKH_DETECTOR_SOFT_LISTS_H

#include "detector/soft/soft_window.h"

/* Planes, [candidate][position]. Candidate 0 is the window's decision. */
typedef struct soft_lists {
    size_t length; /* up to MAX_CANDIDATES, or all points */
    size_t stride;
    uint32_t *labels;
    float *priors;
    float *extrinsics;
} soft_lists;

void lists_place(soft_lists *lists, arena *storage, const sliding_window *window, size_t length);

/* Lists the labels of a batch, by their costs and priors. Lists of all points need no costs. */
void lists_choose(const soft_lists *lists, const soft_window *soft, symbol_range batch);

/* Fills the lists of the `symbols` with their decisions. */
void lists_hold(const soft_lists *lists, const soft_window *soft, symbol_range symbols);

/* Makes each symbol's likeliest candidate its decision, and tells whether that changed any. */
bool lists_revise_decisions(const soft_lists *lists, const soft_window *soft, symbol_range symbols);

/* Replaces c(x) in the costs of a batch by cost(x). */
void lists_merge(const soft_lists *lists, const soft_window *soft, symbol_range batch);

#endif
