/* What follows from the linear gains g of a model with weak interference.
 *
 * Behind the matched filter, symbols j apart interfere with ρ_j = Σ g_i·g_(i+j) / Σ g_i², where a direct
 * vector counts in the denominator. Interference is weak if ρ_1 is well below ½, and the others are small. */
#ifndef PSKH_DETECTOR_SOFT_WEAK_LINEAR_PART_H
#define PSKH_DETECTOR_SOFT_WEAK_LINEAR_PART_H

#include "detector/lane_search.h"

enum {
    EQUALIZER_REACH = 4,
    EQUALIZER_LENGTH = 2 * EQUALIZER_REACH + 1,
    DOUBT_REACH = 2, /* the neighbours on each side whose uncertainty counts as noise */
};

typedef struct linear_part {
    bool is_weak; /* if not, the rest is not set */
    tap_set gains;
    tap_set squares;   /* g_i², with that of the direct vector at 0; they give the Gram matrix of a symbol */
    tap_set response;  /* g reversed, which gives observations from symbols */
    tap_set equalizer; /* follows the matched filter, and is divided by its noise gain */
    float precision;   /* 1 over that noise gain */
    float doubt_taps[2 * DOUBT_REACH + 1]; /* −ρ_j², and 0 at the centre */

    lane_terms trellis; /* with a memory of 0 if the model needs none */
} linear_part;

pskh_status linear_part_design(linear_part *part, const signal_model *model);

#endif
