/* A trellis over a list of candidates for each symbol. It prepares the steps for the hard and the soft
 * search. */
#ifndef PSKH_DETECTOR_LIST_TRELLIS_H
#define PSKH_DETECTOR_LIST_TRELLIS_H

#include "detector/received.h"
#include "detector/residual.h"

enum {
    MAX_LIST_STATES = 1 << 14
};

typedef struct list_settings {
    uint32_t memory;
    uint32_t candidates;
    uint32_t feedback;  /* symbols before the state that each survivor remembers, up to HISTORY_DIGITS */
    const float *ahead; /* planes of the mean of later pairs, or NULL if the residual is free of those */
} list_settings;

typedef struct list_trellis {
    list_shape shape;
    list_step step;
    int32_t newest_term;
    uint32_t term_count; /* the most that a step can use */
    arc_term *terms;
    received_points ahead;
    uint32_t *candidate_buffer;
    float *arcs; /* a ring of described pairs */
    size_t arc_size;
    size_t ring_mask;
    float *picks;
    float *direct_costs;
    uint64_t channel;
} list_trellis;

/* K^memory, or something above MAX_LIST_STATES. */
size_t list_states(uint32_t candidates, uint32_t memory);

void list_trellis_place(list_trellis *trellis, arena *memory, const window *view,
                        const list_settings *settings);

/* The list of symbol k. Its first entry must be the decision that the residual was taken with. */
static inline uint32_t *list_candidates(const list_trellis *trellis, const window *view, ptrdiff_t k)
{
    return trellis->candidate_buffer + (view->context + k) * trellis->shape.candidates;
}

/* Completes the lists of the symbols from `first` to the horizon with the decisions before and the guard
 * after them. Gives one past the last step, which at the end of a burst is the last to explain an
 * observation. */
ptrdiff_t list_trellis_open(list_trellis *trellis, const window *view, ptrdiff_t first);

/* Prepares step t for a kernel, with `feedback` remembered symbols. Steps come in order. */
const list_step *list_trellis_step(list_trellis *trellis, const window *view, const residual *rest,
                                   received_points *points, ptrdiff_t t, uint32_t feedback);

#endif
