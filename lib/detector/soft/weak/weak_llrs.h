/* LLRs for models whose interference is weak, as that of sinc², T/2 and SI is. No step is a recursion along
 * the burst, so each symbol has a lane of its own.
 *
 * Let m[k] be the matched filter's output on what some estimates μ of the symbols leave, and G[k] its Gram
 * matrix. Each step that weighs all points gives a point x the cost
 *
 *     c(x) = s·(x − μ)ᴴ·G·(x − μ) − 2·Re(mᴴ·(x − μ)),
 *
 * where s < 1 allows for the interference that is left.
 *
 * Once for a frame:
 *   1. With μ = 0 and an equaliser behind the matched filter, the lowest cost gives a decision.
 *   2. If those decisions leave a residual that noise cannot explain, or if the points are crowded, the list
 *      detector decides instead.
 *   3. The same filters run on that residual, with the decisions as μ.
 *
 * For each set of priors:
 *   4. Those costs and the priors give each symbol a new decision, a mean μ, and a doubt
 *      v = E[(x − μ)ᴴ·G·(x − μ)]/tx. That is 1 where the posterior is as wide as the noise.
 *   5. The means cancel the interference, and s = 1 − Σ ρ_j²·v[k+j]. This is Onsager's correction (Thouless,
 *      Anderson and Palmer, "Solution of 'Solvable model of a spin glass'", 1977). It takes out of m what a
 *      symbol's own noise has put into its neighbours' means.
 *   6. A curved model is not linear, and with ρ_1 above 0.2 errors come in pairs. There the likeliest points
 *      get better costs from the trellis of kernels/lane_trellis.h, as lists.h describes. */
#ifndef PSKH_DETECTOR_SOFT_WEAK_WEAK_LLRS_H
#define PSKH_DETECTOR_SOFT_WEAK_WEAK_LLRS_H

#include "detector/soft/lists.h"
#include "detector/soft/weak/whitened.h"

/* The planes of a quadratic_form. */
typedef struct cost_planes {
    float *correlation; /* m + s·G·μ */
    float *scale;       /* s */
} cost_planes;

typedef struct weak_llrs {
    linear_part part;
    whitened_window whitened;
    symbol_range symbols;
    bool crowded;  /* whether the points are so many that the list detector must always decide */
    bool searched; /* whether the list detector has decided */
    matrix_planes gram;
    cost_planes equalized; /* from step 3 */
    cost_planes cancelled; /* from step 5 */
    float *means;          /* μ, and one more plane with the mean cost */
    float *gram_means;     /* G·μ */
    float *shifts;         /* μ less the decisions */
    float *doubts;
    float *errors; /* the residual of the means */
    float *matched;
    soft_lists lists;
    lane_search search;
} weak_llrs;

/* Whether the method keeps the rate of a trellis, with so many receive antennas. */
bool weak_llrs_serve(const linear_part *part, const signal_model *model, uint32_t rx);

void weak_llrs_place(weak_llrs *method, arena *storage, const sliding_window *window);

/* Steps 1 to 3. They leave the window with decisions, and give false if it needs a trellis after all. */
bool weak_llrs_observe(weak_llrs *method, const soft_window *soft);

/* Steps 4 to 6, from those decisions. Writes the extrinsic LLRs of the window's first `count` symbols. */
void weak_llrs_write(weak_llrs *method, soft_window *soft, float *llrs, size_t count);

/* Rough LLRs from steps 1 and 3 alone, in place of both. */
void weak_llrs_guess(weak_llrs *method, soft_window *soft, float *llrs, size_t count);

#endif
