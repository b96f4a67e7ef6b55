/* Decisions and LLRs by expectation propagation (kernels/ep.h), for a linear model and any constellation.
 *
 * Where the channel is nearly singular or lacks antennas, the rounds can miss a point that fits far better,
 * however strong the signal. A short tree search looks for it, or where that would be long, a lattice.
 *
 * With memory, a symbol is taken from the first observation that it reaches. The means of the earlier symbols
 * are cancelled there, and their variances count as distortion. A batch repeats that until they have settled.
 */
#ifndef PSKH_DETECTOR_EP_EP_SEARCH_H
#define PSKH_DETECTOR_EP_EP_SEARCH_H

#include "detector/ep/lattice.h"
#include "detector/tree/tree_search.h"

/* What a demapper knows of a window's symbols, from symbol 0 on. */
typedef struct ep_side_information {
    const float *inverse_n0;
    const float *distortion;
    const float *priors; /* [symbol][bit], or NULL */
    bool max_log;
} ep_side_information;

typedef struct ep_search {
    const pskh_constellation *points;
    uint32_t rounds;
    tree_search tree; /* without a product if a factor is too large */
    lattice grid;

    /* Of the batch, as planes. */
    matrix_planes channels;
    float gains[SYMBOL_BATCH]; /* ‖H‖²; only decisions and a model with memory have them */
    float *arrived;
    float *observations; /* those less the earlier symbols, over the first tap */
    float *priors;
    float *vectors; /* [dimension] */
    float *scratch;
    ep_outcome kept, tried;

    size_t memory;       /* the taps behind the first */
    float *taps;         /* [2][memory]: those over the first, the last one first; and their squares */
    float *past;         /* [dimension + 1][memory + SYMBOL_BATCH]: the symbols' means, and their variance */
    float *interference; /* [2][dimension + 1] planes: what those add, now and in the pass before */
    uint32_t *symbols;   /* [block][layer] */
} ep_search;

void ep_search_place(ep_search *search, arena *storage, const sliding_window *window, uint32_t rounds,
                     bool soft);

/* Both take the window's first `count` symbols. The first leaves them in `symbols`, and needs no N0. */
const uint32_t *ep_decide(ep_search *search, const sliding_window *window, size_t count);
void ep_write_llrs(ep_search *search, const sliding_window *window, const ep_side_information *known,
                   float *llrs, size_t count);

#endif
