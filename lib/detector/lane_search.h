/* The buffers of kernels/lane_trellis.h for a window, which the list detector and the demapper share. */
#ifndef PSKH_DETECTOR_LANE_SEARCH_H
#define PSKH_DETECTOR_LANE_SEARCH_H

#include "detector/linear_gains.h"

enum {
    OUTER_REACH = 4 /* observations on each side of a symbol that it counts in */
};

/* A trellis is exact in the observations in which neighbours meet strongly. In the others, and in a direct
 * vector, a symbol counts by the model's linear gains. */
typedef struct lane_terms {
    uint32_t memory;
    int32_t newest;
    arc_term terms[MAX_LANE_MEMORY + 2];
    tap_set outer_gains;
    float outer_energy; /* with that of the direct vector */
} lane_terms;

/* `newest` is from −memory to 0, so that the trellis covers each symbol's own observation. */
lane_terms lane_terms_of(const signal_model *model, const tap_set *gains, int32_t newest, uint32_t memory);

/* Its planes are indexed by position. */
typedef struct lane_search {
    const lane_terms *terms;
    uint32_t candidates;
    size_t stride;
    float *points;
    float *matched;
    float *costs;
    float *no_priors;
    float *forward;
    float *backward;
    float *metrics;
    float *scratch;
} lane_search;

void lane_search_place(lane_search *search, arena *storage, const sliding_window *window,
                       const lane_terms *terms, uint32_t candidates);

/* The lists that a search over the `symbols` reads. Those around the symbols must hold only their
 * decisions. */
symbol_range lane_search_reach(const lane_search *search, symbol_range symbols);

/* Where a search finds its input. All planes are indexed by position. */
typedef struct lane_input {
    const uint32_t *lists; /* [candidate] planes of rows of the table */
    const float *table;    /* of points */
    size_t spacing;        /* of its rows */
    const float *priors;   /* [candidate] planes, or NULL */
    matrix_planes channels;
    const float
        *residual; /* with the direct vectors, and from OUTER_REACH before the symbols to as far after */
} lane_input;

/* Writes the extrinsic costs of the `symbols` as [candidate] planes. `max_log` takes each sum's largest term.
 */
void lane_search_run(float *extrinsics, const lane_search *search, const sliding_window *window,
                     const lane_input *input, symbol_range symbols, bool max_log);

#endif
