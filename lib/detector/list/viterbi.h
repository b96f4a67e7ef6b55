/* One pass of the Viterbi algorithm (G. D. Forney, "The Viterbi algorithm", 1973) over lists of candidates.
 */
#ifndef PSKH_DETECTOR_LIST_VITERBI_H
#define PSKH_DETECTOR_LIST_VITERBI_H

#include "detector/list/list_trellis.h"

typedef struct list_viterbi {
    list_trellis trellis;
    float *branch_metrics;
    float *path_metrics[2]; /* they take turns */
    uint32_t *survivors;    /* [step][state]: the oldest digit of the best branch into it */
    bool *changed;          /* [symbol]: whether the last search over it changed its decision */
} list_viterbi;

void list_viterbi_place(list_viterbi *search, arena *storage, const sliding_window *window,
                        const list_settings *settings);

/* A trellis takes candidate 0 for the decision that the residual was formed with. If the list lacks it,
 * the last candidate goes. Its entries lie `spacing` apart. */
void put_decision_first(uint32_t *list, size_t length, size_t spacing, uint32_t decision);

/* Replaces the decisions of the `symbols` by the best path through their lists. A decision that is not in its
 * list takes the place of the last candidate. */
void list_viterbi_run(list_viterbi *search, const sliding_window *window, const residual_buffers *residual,
                      symbol_range symbols);

#endif
