/* The metric of a sequence that ends at symbol t: −ln p of the outlook's observations, if later symbols are
 * Gaussian.
 *
 * Each observation is first cut down to the min(rx, tx) modes that hold its signal, and divided by the
 * deviation of its noise. Let y stack those rows, and let U be their channels as a block diagonal matrix.
 * With the terms of outlook.h, and the Cholesky factor L·Lᴴ = I + U·Σ·Uᴴ, the metric is
 *
 *     λ = ‖ρ − B·v‖²,    ρ = L⁻¹·y − W·e,    W = L⁻¹·U,    B = W·weights.
 *
 * So the later symbols' interference counts as far as the observations cannot undo it, as it does behind the
 * forward filter of a decision-feedback equaliser. The basis v has few dimensions. With Rᴴ·R = Bᴴ·B,
 *
 *     λ = ‖ρ‖² − ‖z‖² + ‖z − R·v‖²,    z = R⁻ᴴ·Bᴴ·ρ,
 *
 * where ρ and z belong to the survivor, and R·v to the pair. The oldest observation's part of ρ does not
 * depend on the pair, and leaves the outlook with the next step. */
#ifndef PSKH_DETECTOR_SEQUENCE_METRIC_H
#define PSKH_DETECTOR_SEQUENCE_METRIC_H

#include "detector/sequence/outlook.h"
#include "detector/window.h"

#include <complex.h>

typedef struct noise_levels {
    const float *inverse_n0; /* [position·spacing] */
    ptrdiff_t spacing;       /* 0 or 1 */
    double factor;           /* on N0, and on the model's own error */
} noise_levels;

/* What the matrices were made for. */
typedef struct metric_key {
    uint64_t channels[MOST_OUTLOOK_ROWS];
    float inverse_n0[MOST_OUTLOOK_ROWS];
    double factor;
    uint64_t has_future;
} metric_key;

typedef struct sequence_metric {
    uint32_t modes;
    uint32_t size;     /* of y */
    uint32_t inputs;   /* of e */
    uint32_t reduced;  /* of v and z */
    uint32_t observed; /* the values of y that the burst has */
    metric_key key;
    uint64_t edition; /* which counts the changes of the matrices */

    double complex *channels;  /* [observation][mode][tx]: U */
    double complex *combiners; /* [observation][mode][rx], which give y */
    double complex *factor;    /* L */
    double complex *responses; /* [reduced][size]: the columns of B */
    double complex *gram;      /* Rᴴ */

    /* Pairs. */
    float *target;     /* L⁻¹·y */
    float *whitened;   /* W */
    float *projection; /* R⁻ᴴ·Bᴴ */
    float *root;       /* R */
} sequence_metric;

void metric_place(sequence_metric *metric, arena *storage, const sliding_window *window, const outlook *view);

/* Moves on to step t. */
void metric_enter(sequence_metric *metric, const sliding_window *window, const outlook *view, ptrdiff_t t,
                  noise_levels noise);

#endif
