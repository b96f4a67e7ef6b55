/* A modulation scheme, as data. The waveform is a train of vector impulses through one pulse:
 *
 *     s(t) = Σ_n Σ_l v_l(x[n−1], x[n])·p(t − n − t_l)/√E,
 *
 * where E gives each symbol unit mean energy. A linear scheme has one impulse in a period, v = x[n] at t = 0.
 * A curved scheme has several, with −1 ≤ t_l ≤ 0: v_l is the point at the share 1 + t_l of the arc from
 * x[n−1] to x[n].
 *
 * The front end is the whitened matched filter of p. Observation k holds its output at the time k + u, for
 * each of the scheme's sampling times u. */
#ifndef PSKH_MODULATOR_SCHEME_H
#define PSKH_MODULATOR_SCHEME_H

#include "modulator/model.h"
#include "modulator/moments.h"
#include "modulator/whitening.h"

enum {
    MAX_IMPULSES = 64,
    MAX_SAMPLES_PER_SYMBOL = 256,
};

typedef struct modulation_scheme {
    const char *name;
    pulse_shape pulse;
    whitening_filter whitening;
    uint32_t samples_per_symbol;

    bool curved;
    uint32_t impulses;
    double impulse_times[MAX_IMPULSES];

    /* A second sampling time must meet the symbol itself, free of interference: it gives the model's direct
     * vector. */
    uint32_t vectors;
    double sampling_times[2];

    /* The observations of a burst before its first symbol's, and after its last one's. */
    uint32_t lead;
    uint32_t tail;

    /* The periods at which the filters are cut: on each side of the pulse's peak, and how many more the
     * receive filter looks ahead. */
    uint32_t span;
    uint32_t lookahead;
} modulation_scheme;

/* v_l */
static inline arc_sum scheme_impulse(const modulation_scheme *scheme, uint32_t impulse)
{
    return scheme->curved ? arc_point(1 + scheme->impulse_times[impulse]) : (arc_sum){{1}};
}

/* The periods from taking a symbol to the peak of its pulse. */
static inline uint32_t scheme_delay(const modulation_scheme *scheme)
{
    return scheme->span + scheme->curved;
}

/* The share of the signal's energy by which its observations can differ from the model's. */
double scheme_model_error(const modulation_scheme *scheme, const signal_model *model);

/* Derives the symbol-rate model. A failed one can still be released. */
pskh_status scheme_model(signal_model *model, const modulation_scheme *scheme, const moments *statistics,
                         const pskh_constellation *constellation);

#endif
