/* Pulse shapes. Time is in symbol periods. */
#ifndef PSKH_MODULATOR_PULSE_H
#define PSKH_MODULATOR_PULSE_H

enum {
    SINC2_FACTOR_TAPS = 64 /* the rest has less than 1e-7 of the energy */
};

double root_raised_cosine(double time, double rolloff);
double raised_cosine(double time, double rolloff);
double sinc_squared(double time);

/* The minimum-phase factor of the sampled autocorrelation of sinc², to the power 1 or −1. */
void sinc2_factor(double taps[SINC2_FACTOR_TAPS], int power);

#endif
