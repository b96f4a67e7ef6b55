/* A trellis over a list of candidates for each symbol. It gives the branch metrics of kernels/list_trellis.h
 * to the hard and the soft search. Terms outside its memory are cancelled with the decisions so far.
 *
 * A pair of symbols enters memory + 1 steps, each time with another term. All of those are computed when the
 * pair first appears, and wait in a ring. */
#ifndef PSKH_DETECTOR_LIST_LIST_TRELLIS_H
#define PSKH_DETECTOR_LIST_LIST_TRELLIS_H

#include "detector/list/residual.h"
#include "detector/received.h"

enum {
    MAX_LIST_STATES = 1 << 14
};

typedef struct list_settings {
    uint32_t memory;
    uint32_t candidates;
    /* Planes from precursor_means(), or NULL if the residual has the precursors of the decisions taken out.
     */
    const float *precursor_mean;
} list_settings;

typedef struct list_trellis {
    list_shape shape;
    list_pairs pairs;
    list_step step;
    int32_t newest_term;
    arc_term terms[MAX_LIST_TERMS];
    uint32_t *candidate_buffer;
    float *gathered[2]; /* the candidates' points, of the even and the odd positions */
    float *ring;        /* the terms of the latest pairs */
    size_t ring_mask;
    size_t term_size;
    float *direct_points;
    float *direct_costs;
    uint64_t channel; /* that the ring is for */
} list_trellis;

/* K^memory, or something above MAX_LIST_STATES. */
size_t list_states(uint32_t candidates, uint32_t memory);

static inline size_t list_branches(uint32_t candidates, uint32_t memory)
{
    return list_states(candidates, memory) * candidates;
}

void list_trellis_place(list_trellis *trellis, arena *storage, const sliding_window *window,
                        const list_settings *settings);

/* The list of symbol k. Its first entry must be the decision that the residual was taken with. */
static inline uint32_t *list_candidates(const list_trellis *trellis, const sliding_window *window,
                                        ptrdiff_t k)
{
    return trellis->candidate_buffer + (window->context + k) * trellis->shape.candidates;
}

/* Holds the neighbours of `symbols` to their decisions, which overwrites memory + 1 lists on each side. Gives
 * one past the last step that they reach. */
ptrdiff_t list_trellis_open(list_trellis *trellis, const sliding_window *window, symbol_range symbols);

/* Moves on to step t, which `step` then describes for the kernels. Steps come in order. */
void list_trellis_enter(list_trellis *trellis, const sliding_window *window, const residual_buffers *residual,
                        ptrdiff_t t);

/* direct_costs() for the candidates of symbol t, or NULL if it has no direct vector. */
const float *list_trellis_direct_costs(const list_trellis *trellis, const sliding_window *window,
                                       ptrdiff_t t);

#endif
