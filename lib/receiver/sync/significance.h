/* Whether P observations hold the preamble, by a test whose false alarms do not depend on the noise's level.
 *
 * The preamble's shifts by D symbols span K = D·tx dimensions. With the antennas' covariance T over all P
 * observations, and E over their part in that span, Wilks' Λ = det(T − E)/det(T) is the likelihood ratio for
 * an unknown channel and an unknown covariance of the noise. In complex Gaussian noise it is a product of
 * independent beta variables (Gupta, Annals of Mathematical Statistics 42, 1971), so that
 *
 *     −ln Λ = Σ_i Σ_j X_ij/(P − K − i + j),    for i < rx and j < K,
 *
 * with independent exponential X. Of many antennas, only the strongest beams are tested. T alone picks them,
 * and in noise it says nothing of the directions in time, so the law holds with their number in place of rx.
 *
 * Antennas that hear only noise dilute that test. So the m antennas that match best are tested too, for each
 * m, against a threshold that allows for all ways to pick m.
 *
 * The law needs noise that is white in time. So a match must either pass again once the observations have
 * been made white, or explain them that much better than their own past does. The second keeps a burst whose
 * colour comes from its echoes, which whitening would spread beyond the D shifts. */
#ifndef PSKH_RECEIVER_SYNC_SIGNIFICANCE_H
#define PSKH_RECEIVER_SYNC_SIGNIFICANCE_H

#include "core/arena.h"
#include "kernels/spectra.h"
#include "modulator/rows.h"

typedef struct preamble_test {
    size_t tx, rx;
    size_t length; /* P */
    size_t lags;   /* D */
    size_t stride;
    float *preamble; /* [tx] sequences, each behind its own last D values */
    float *basis;    /* [K] orthonormal sequences */
    float *turned;   /* the observations without a carrier offset, [rx] */
    float *turns;    /* two sequences of scratch */
    size_t beam_count;
    float *beams;
    bool is_coloured;                          /* whether the observations are known to be */
    double threshold;                          /* of −ln Λ, for all antennas */
    double thresholds[MAX_EQUALIZED_ANTENNAS]; /* for the best 1, 2, … */
} preamble_test;

/* The first four sizes must be set. */
void preamble_test_lay_out(preamble_test *self, arena *memory);

/* `points` is the preamble, as [P][tx] pairs. */
void preamble_test_prepare(const preamble_test *self, const sample_view *points);

/* Sets the thresholds, so that noise passes with this probability. */
void preamble_test_tune(preamble_test *self, double probability);

/* Takes P observations from planes, and removes a carrier offset in cycles per symbol. */
void preamble_test_load(const preamble_test *self, const float *planes, size_t stride, double carrier);

/* Of what was loaded: −ln Λ over its threshold; the trace of E; and the shift of the preamble that correlates
 * best. */
double preamble_significance(const preamble_test *self);
double preamble_energy(const preamble_test *self);
size_t preamble_strongest_lag(const preamble_test *self);

#endif
