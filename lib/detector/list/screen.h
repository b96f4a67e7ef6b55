/* A cheap first pass of the list detector for SI. Its trellis has a memory of 2 and one step in each lane,
 * and it leaves the longer trellis only the places where it has changed a decision. */
#ifndef PSKH_DETECTOR_LIST_SCREEN_H
#define PSKH_DETECTOR_LIST_SCREEN_H

#include "detector/lane_search.h"
#include "detector/list/viterbi.h"

typedef struct list_screen {
    lane_search search;
    uint32_t *lists;
    matrix_planes channels;
    float *residual;
    float *extrinsics;
} list_screen;

/* The terms for a screen ahead of such a search, with a memory of 0 if a screen would not pay. */
pskh_status screen_design(lane_terms *terms, const signal_model *model, const list_settings *list);

void screen_place(list_screen *screen, arena *storage, const sliding_window *window, const lane_terms *terms,
                  uint32_t candidates);

/* Does what list_viterbi_run() does with the lists of `search`. */
void screen_run(const list_screen *screen, list_viterbi *search, const sliding_window *window,
                const residual_buffers *residual, symbol_range symbols);

#endif
