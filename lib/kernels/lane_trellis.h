/* The forward-backward algorithm over short lists of candidates, with one step of the trellis in each lane.
 *
 * The memory ν is 1 or 2. Candidate 0 is a reference d, and e is the residual that the references leave. Step
 * t explains observation t + i, where T_i is the newest term that the trellis covers. For ν = 2, its branch
 * (a, b, c) lets the symbols t − 2, t − 1 and t be those candidates, while all others keep their references:
 *
 *     s(a, b, c) = T_(i+2)(d[t−3], a) + T_(i+1)(a, b) + T_i(b, c) + T_(i−1)(c, d[t+1]),
 *     λ(a, b, c) = ‖e + H·s(0, 0, 0) − H·s(a, b, c)‖².
 *
 * For ν = 1 there is no a. In the other observations a symbol x counts by linear gains g, and with the H of
 * its own observation. With Δ = H·(x − d) and m = Σ g·e, that gives it the cost u = Σ g²·‖Δ‖² − 2·m·Δ. It
 * also has a prior cost π. With w = u + π and min* as in detector/soft/bcjr.h, the state (b, c) after step t
 * has
 *
 *     α_t(b, c)     = min* over a of α_(t−1)(a, b) + w(a) + λ_t(a, b, c),
 *     β_(t−1)(a, b) = min* over c of β_t(b, c) + w(c) + λ_t(a, b, c),
 *
 * and the extrinsic cost of c is u(c) + min* over b of α_t(b, c) + w(b) + β_t(b, c).
 *
 * These are not run as recursions. A sweep updates all steps at once, from the values of the sweep before, so
 * n sweeps reach n observations far. That is the flooding schedule of F. Kschischang, B. Frey and H.-A.
 * Loeliger, "Factor graphs and the sum-product algorithm", 2001. Weak interference needs only a few. */
#ifndef PSKH_KERNELS_LANE_TRELLIS_H
#define PSKH_KERNELS_LANE_TRELLIS_H

#include "kernels/arcs.h"
#include "kernels/varying.h"

enum {
    MAX_LANE_MEMORY = 2,
    MAX_LANE_STATES = 64,
};

/* All planes have the stride of `channels`, and start at the first step. They are read from ν + 1 places
 * before it, and in whole vectors. What lies beyond the last step and the symbol after it changes no
 * result. */
typedef struct lane_trellis {
    size_t steps; /* worked on in whole vectors */
    uint32_t candidates;
    uint32_t memory;
    matrix_planes channels; /* H over the deviation of the noise, at each step's observation */
    const float *residual;  /* e, likewise */
    const float *points;    /* [candidate][dimension] */
    const arc_term *terms;  /* from T_(i−1) on */
    bool curved;            /* if not, a term is along[0] times the newer point */
    uint32_t own_age;       /* −i: step t explains the own observation of symbol t − own_age */
    const float *matched;   /* m */
    float outer_energy;     /* Σ g² */

    const float *priors; /* [candidate]: π */
    float *costs;        /* [candidate]: u */
    float *forward;      /* [state]: α */
    float *backward;     /* [state]: β */
    float *metrics;      /* λ, in an order of the kernels' own */
    float *scratch;
} lane_trellis;

static inline size_t lane_trellis_states(size_t candidates, size_t memory)
{
    return memory == 1 ? candidates : candidates * candidates;
}

/* The vectors in the scratch. */
static inline size_t lane_trellis_scratch(size_t candidates, size_t rx)
{
    return ((MAX_LANE_MEMORY + 4) * candidates + 2) * 2 * rx;
}

typedef struct lane_trellis_kernels {
    /* Finds λ and u, and sets α and β to 0. */
    void (*start)(const lane_trellis *trellis);

    /* Updates α and β once, each less a constant that keeps it near 0. `max_log` takes each sum's largest
     * term. */
    void (*sweep)(const lane_trellis *trellis, bool max_log);

    /* Writes [candidate] planes of the extrinsic costs. */
    void (*extrinsics)(float *out, const lane_trellis *trellis, bool max_log);
} lane_trellis_kernels;

#endif
