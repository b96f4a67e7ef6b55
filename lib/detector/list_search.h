/* One pass of the Viterbi algorithm over lists of candidates, with per-survivor feedback. */
#ifndef PSKH_DETECTOR_LIST_SEARCH_H
#define PSKH_DETECTOR_LIST_SEARCH_H

#include "detector/list_trellis.h"

typedef struct list_search {
    list_trellis trellis;
    uint32_t feedback;
    float *metrics;
    uint32_t *histories; /* [step + 1][state] */
} list_search;

void list_search_place(list_search *search, arena *memory, const window *view, const list_settings *settings);

/* Puts each decision at the head of its list, in place of the last candidate if it is not there. */
void list_search_keep_decisions(const list_search *search, const window *view);

/* Replaces the window's decisions by the best path, and tells whether any has changed. */
bool list_search_run(list_search *search, const window *view, const residual *rest, received_points *points);

#endif
