/* The search itself: a forward-backward recursion on the few sequences that are likely (the M- and
 * T-algorithms; Franz and Anderson, IEEE J. Selected Areas in Communications 16, 1998).
 *
 * Each step extends every survivor by every point, and keeps the extensions whose cost is near the lowest.
 * They are the edges of a lattice. Those that end in the same few symbols merge into one survivor. So at a
 * high SNR there is one survivor, and with room for all states the probabilities are exact.
 *
 * A cost is −ln of how much better a sequence explains the samples than Gaussian symbols would. It falls
 * along the true sequence and rises along all others, which tells when the true one has been lost. The search
 * then keeps as many survivors as it can, until it has found it again. */
#ifndef PSKH_RECEIVER_EQUALIZER_SEARCH_BEAM_H
#define PSKH_RECEIVER_EQUALIZER_SEARCH_BEAM_H

#include "receiver/equalizer/search/predictor.h"

enum {
    WIDEST_BEAM = 256,
};

typedef struct lattice_edge {
    uint16_t label;
    uint16_t parent; /* an edge of the step before */
    uint16_t winner; /* the best of the edges that it merges with */
    float mass;      /* its share among those, and in the end its probability */
} lattice_edge;

typedef struct lattice_step {
    lattice_edge *edges;
    size_t count;
    float fit;     /* the likelihood that it adds to the survivors */
    float dropped; /* the share that it has left out */
    float misfit;  /* ‖v‖² of its best edge */
    float lost;    /* the probability that no edge is the true one */
} lattice_step;

typedef struct beam_survivor beam_survivor;
typedef struct beam_candidate beam_candidate;

typedef struct beam_search {
    window_shape shape;
    size_t side;
    size_t most_order;
    const pskh_constellation *constellation;
    lattice_step *steps; /* [place in the window] */
    lattice_edge *edges;

    float *points;   /* L_0·x as planes, by label */
    float *energies; /* −tx·‖x‖², by label */
    float *offsets;  /* the same with the prior costs of a step */
    float *costs;
    uint32_t *labels;
    beam_candidate *candidates;
    beam_survivor *survivors;
    float *rows;    /* [2][edge]: what the symbols so far add to v[k], v[k + 1], … */
    uint32_t *ends; /* [older, newer][edge] */
    float *arcs;
    float *values; /* w, as planes over the edges */
} beam_search;

/* The fields up to the constellation must be set. */
void beam_lay_out(beam_search *self, arena *memory);

/* Searches the places `free`, which take the beliefs' priors, and fills in their steps. `labels` holds the
 * symbols before them, and gets those of the best sequence. The span starts beyond the order. */
void beam_run(const beam_search *self, const whitened_window *window, const signal_components *components,
              const symbol_beliefs *beliefs, window_span free, uint32_t *labels);

#endif
