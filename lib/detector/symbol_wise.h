/* ML decisions for a model without memory. All ways to them give the nearest point, and the fastest is
 * taken. */
#ifndef PSKH_DETECTOR_SYMBOL_WISE_H
#define PSKH_DETECTOR_SYMBOL_WISE_H

#include "detector/plan.h"
#include "detector/slab_search.h"
#include "detector/tree/tree_search.h"

typedef struct symbol_wise_search {
    const detector_plan *plan;
    slab_search slabs;

    tree_search tree;
    uint32_t *open_places; /* of the observations that the tree gave up on */
    float *open_rows;
    uint32_t *open_symbols;

    /* For a batch with a matrix for each observation. The demapper borrows them. */
    matrix_planes channels;
    matrix_planes gram;
    float *observations;
    float *correlation;
    float *costs;
} symbol_wise_search;

void symbol_wise_place(symbol_wise_search *search, arena *storage, const sliding_window *window,
                       const detector_plan *plan);

/* Decides observations that each have one of the `matrices`, or for NULL the window's channel. The last
 * matrix stays set there. Tells whether no value had to be zeroed. */
bool symbol_wise_decide(symbol_wise_search *search, uint32_t *symbols, const float *observations,
                        const float *matrices, size_t count, sliding_window *window, received_points *points);

#endif
