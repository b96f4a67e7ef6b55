/* One step of a trellis over a short list of candidates for each symbol.
 *
 * With K candidates, a state is `memory` digits to base K, the newest lowest, and a pair is older·K + newer.
 * Candidate 0 is a reference decision, and the step starts from the residual that the reference leaves. So
 * only the terms in which some survivor departs from the reference have to be computed. */
#ifndef PSKH_KERNELS_LIST_TRELLIS_H
#define PSKH_KERNELS_LIST_TRELLIS_H

#include "kernels/arcs.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    /* A survivor remembers its candidates before the state in one word, the newest lowest. */
    HISTORY_BITS = 4,
    HISTORY_DIGITS = 7,
    MAX_LIST_TERMS = 16,
};

/* The tables repeat their last entry up to the stride. */
typedef struct list_shape {
    uint32_t candidates;
    uint32_t memory;
    uint32_t states;
    uint32_t sources_per_digit; /* states / K */
    size_t state_stride;
    size_t pair_stride;
    size_t pick_stride;    /* for the two lists of a pair, one after the other */
    uint32_t *shifted;     /* [state]: state / K */
    uint32_t *state_pairs; /* [memory][state_stride]: its pairs, the newest first; the last has one digit */
    uint32_t *pair_older;  /* [pair]: a place among the picks */
    uint32_t *pair_newer;
} list_shape;

/* The constellation as planes. `ahead`, which may be NULL, is what each point adds on average to the
 * observation of its own step through the pairs that are still to come. */
typedef struct list_points {
    const float *sent;
    const float *received;
    const float *ahead;
    size_t stride;
    uint32_t tx_dimensions;
    uint32_t rx_dimensions;
    bool curved;
} list_points;

typedef struct list_step {
    const list_shape *shape;
    uint32_t dimensions;
    uint32_t term_count;
    const arc_term *terms;             /* term j acts on the pair that ended j steps ago */
    const float *arcs[MAX_LIST_TERMS]; /* those pairs, described after the channel */
    const float *residual;
    const float *ahead;        /* planes over the picks, or NULL */
    const float *direct_costs; /* [pick] or NULL */
    float direct_weight;

    float *weighed;  /* [term][planes over the pairs], then one more plane */
    float *partial;  /* planes over the states, then one more */
    uint32_t *moved; /* [state] */
} list_step;

/* The survivors of a list trellis. */
typedef struct list_paths {
    float *metrics; /* [state] */
    float lowest;
    const uint32_t *histories; /* [state], before the step */
    uint32_t *new_histories;
    uint32_t history_mask;
    uint32_t highest_history; /* or a little more */
} list_paths;

#endif
