/* A real pulse p(t), and its autocorrelation φ(t) = ∫ p(τ)·p(τ + t) dτ / ∫ p(τ)² dτ, which is what a matched
 * filter makes of it. Time is in symbol periods, with the pulse's peak at 0. */
#ifndef PSKH_MODULATOR_PULSE_H
#define PSKH_MODULATOR_PULSE_H

#include <pskh/status.h>

enum {
    MAX_SPAN = 512,
    MAX_PULSE_REACH = 2 * MAX_SPAN
};

typedef struct pulse_shape pulse_shape;
typedef double pulse_function(const pulse_shape *pulse, double time);

struct pulse_shape {
    pulse_function *value; /* p, at any scale */
    pulse_function *autocorrelation;
    uint32_t span;  /* the periods on each side of the peak that a filter needs */
    uint32_t reach; /* the lag beyond which a symbol-rate model neglects φ */

    double bandwidth; /* two-sided, beyond which it has no power; 0 for a sampled pulse */

    /* Σ_k φ(t + k) = periodic[0] + periodic[1]·cos 2πt, over all k. The sum gives the energy of a
     * constellation's mean, and for some pulses it converges too slowly to be added up. */
    double periodic[2];

    /* Of a root-raised-cosine pulse. */
    double rolloff;
    double rate; /* zero crossings of φ in a symbol period */

    /* Of a sampled pulse. It has values only at its samples, and φ only at whole lags. */
    uint32_t samples_per_symbol;
    size_t tap_count;
    size_t peak;
    double *taps; /* [tap_count], and behind them φ(0) … φ(reach) */
};

/* `rate` is 1 or 2. */
pulse_shape pulse_root_raised_cosine(double rolloff, uint32_t rate);
pulse_shape pulse_sinc_squared(void);

/* The pulse's taps lie in `storage`, which the caller releases even on failure. */
pskh_status pulse_from_taps(pulse_shape *pulse, double **storage, const double *taps, size_t count,
                            uint32_t samples_per_symbol);

/* Tells sampled pulses apart, and is the same on every machine. Checkpoints hold it. */
uint64_t pulse_fingerprint(const pulse_shape *pulse);

double root_raised_cosine(double time, double rolloff);
double raised_cosine(double time, double rolloff);

#endif
