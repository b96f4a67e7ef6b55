/* Whether a window is worth the search, which takes two to twenty times as long as the linear filter.
 *
 * Three rates decide, each in nats for a symbol: the entropy that the priors leave; the capacity of the paths
 * for Gaussian symbols, which a search comes near; and what the first linear filter gets of that. Feedback
 * mends a start that is a little worse than the capacity. After a bad one it stalls, or its errors confirm
 * each other and leave no trace. */
#ifndef PSKH_RECEIVER_EQUALIZER_VERDICT_H
#define PSKH_RECEIVER_EQUALIZER_VERDICT_H

#include "receiver/equalizer/expected.h"

/* What the linear filter and its feedback have left of a window. */
typedef struct linear_outcome {
    const symbol_beliefs *beliefs;
    const expected_signal *expected;
    const float *grams;        /* Γ, [tx][tx] */
    const float *symbol_grams; /* the same for the symbols */
    const float *residual;     /* M − Γ·Ū, [tx] */
    double first_rate;         /* gaussian_rate() of the first round */
    double last_rate;
    double n0;
    double distortion;
    window_span wanted;
} linear_outcome;

/* ln det(I + variance·Λ): what Gaussian symbols of this variance carry at the precision Λ. */
double gaussian_rate(const double complex *precision, double variance, size_t tx);

/* `scratch` has room for [tx + 1] sequences. */
bool needs_search(const linear_outcome *outcome, float *scratch);

#endif
