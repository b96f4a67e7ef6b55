/* A search over sequences that needs no linear start: the M-algorithm (J. B. Anderson and S. Mohan,
 * "Sequential coding algorithms: a survey and cost analysis", 1984), with the metric of metric.h.
 *
 * Each step extends every survivor by every point, and weighs those candidates by e^−λ. Negligible ones go,
 * so a strong signal leaves few survivors. If too many remain, the heavy ones are kept and the light ones are
 * sampled (P. Fearnhead and P. Clifford, "On-line inference for hidden Markov models via particle filters",
 * 2003): with the threshold τ at which Σ min(w/τ, 1) is the number of survivors, a candidate stays with the
 * probability min(w/τ, 1), and then has the weight max(w, τ). So the survivors stand for all sequences, and
 * not only for the best.
 *
 * The true sequence has a metric near the number of values observed. Where the best one has far more, the
 * search has lost it, or the model or N0 is wrong. That excess counts as noise: it divides all metrics. */
#ifndef PSKH_DETECTOR_SEQUENCE_SEARCH_H
#define PSKH_DETECTOR_SEQUENCE_SEARCH_H

#include "detector/sequence/metric.h"

enum {
    FEW_SURVIVORS = 16, /* with which a search begins */
    WIDENING = 4,       /* if it must be repeated */
    DECISION_LAG = 32,  /* steps after which a symbol is decided */
    SEARCH_HISTORY = 64,
    MOST_CROWDING = 1024, /* points for each receive antenna, beyond which no affordable search helps */
};

typedef struct survivor {
    uint32_t parent; /* among those of the step before */
    uint32_t symbol;
    float weight; /* as a candidate */
    float boost;  /* by which sampling has raised that */
} survivor;

typedef struct search_step {
    survivor *survivors;
    size_t count;
} search_step;

typedef struct sequence_search {
    const outlook *view;
    sequence_metric metric;
    size_t capacity; /* the most survivors */
    size_t rows;     /* that a pair reaches, from the outlook's oldest on */

    /* Of this run. */
    size_t width; /* the most survivors */
    noise_levels noise;
    ptrdiff_t t; /* the next step */
    float excess;
    double
        strain; /* the logarithms of the metrics over what noise can explain, where that is above 1, summed */
    survivor *history;
    size_t counts[SEARCH_HISTORY];

    /* [survivor] */
    float *settled; /* the metric of the observations that have left the outlook */
    float *biases;  /* what priors and sampling add to the cost */
    float *bases;
    float *spare;

    /* Planes over the survivors. */
    float *pending[2]; /* e, with room for the next step's */
    float *residuals;  /* ρ */
    float *projected;  /* z */

    float *weights; /* [survivor][stride]: the last step's candidates, with 0 for those that have survived */
    uint32_t *listed;

    /* Planes over pairs. */
    uint32_t *from;
    uint32_t *to;
    float *arcs;
    float *basis;
    size_t slots;
    float *responses; /* [slot]: R·v for all pairs that start at one point */
    uint64_t *holders;
} sequence_search;

void sequence_place(sequence_search *search, arena *storage, const sliding_window *window,
                    const outlook *view);

/* Starts a little ahead of position 0, behind the window's decisions. */
void sequence_start(sequence_search *search, const sliding_window *window, size_t width, noise_levels noise);

/* Takes symbol t, with a cost for each point or NULL. */
void sequence_step(sequence_search *search, const sliding_window *window, const float *prior_costs);

/* Writes the probability of each survivor, and gives the likeliest. At the end of a burst they are exact. */
size_t sequence_rank(float *probabilities, sequence_search *search, const sliding_window *window);

/* Makes one survivor's symbols from `first` on the window's decisions. */
void sequence_decide(const sequence_search *search, const sliding_window *window, size_t chosen,
                     ptrdiff_t first);

static inline search_step sequence_history(const sequence_search *search, ptrdiff_t t)
{
    const size_t slot = (size_t)t % SEARCH_HISTORY;
    return (search_step){search->history + slot * search->capacity, search->counts[slot]};
}

#endif
