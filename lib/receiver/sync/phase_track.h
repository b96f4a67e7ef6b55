/* The carrier's phase through a burst, from the known symbols.
 *
 * The phase θ and the frequency ω are a random walk each, and a Kalman filter follows them. A backward pass
 * then smooths (Rauch, Tung and Striebel, AIAA Journal 3, 1965). How fast they wander is unknown, so a few
 * models are tried, from a steady oscillator to a poor one, and the likeliest is taken. */
#ifndef PSKH_RECEIVER_SYNC_PHASE_TRACK_H
#define PSKH_RECEIVER_SYNC_PHASE_TRACK_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct phase_state {
    double phase; /* in radians, and in radians per symbol */
    double frequency;
    double covariance[3]; /* of θ, of both, and of ω */
} phase_state;

/* Known symbols around one time. They give θ the log-likelihood 2·Re(correlation·e^(−jθ)). */
typedef struct phase_knot {
    double time; /* in symbols */
    double complex correlation;
    double information; /* the mean of 2·|correlation| */
    phase_state state;
} phase_knot;

/* The preamble that the phase and the frequency count from. */
typedef struct preamble_word {
    double length;
    double snr; /* of a symbol, over all antennas */
} preamble_word;

/* What the phase leaves unexplained. */
typedef struct phase_verdict {
    bool moves;
    bool wanders; /* whether θ is more than a straight line */
    double stray; /* the mean square of the relative error of a knot's magnitude, beyond the noise */
} phase_verdict;

/* Fills in each knot's phase and frequency. Their times must rise, and there must be one at least. If the
 * channel fades, the phase is left to a later step, and stays 0. */
phase_verdict track_phase(phase_knot *knots, size_t count, preamble_word preamble);

/* −θ/2π at the times start + i·step, from the knot `*near` on, which is moved along. Times must not fall from
 * call to call. */
void turns_against_phase(float *turns, size_t count, double start, double step, const phase_knot *knots,
                         size_t knot_count, size_t *near);

#endif
