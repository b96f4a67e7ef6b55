/* Interpolation between samples. */
#ifndef PSKH_CORE_INTERPOLATION_H
#define PSKH_CORE_INTERPOLATION_H

#include <stddef.h>

#define SINC_TRANSITION 1.25

/* sinc(x) under a Kaiser window that ends at ±reach. Its error is about −80 dB up to the frequency
 * 1/2 − SINC_TRANSITION/reach, in cycles per sample. */
double windowed_sinc(double x, double reach);

/* The 2·reach taps that give the value at `fraction` of the way from tap reach − 1 to tap reach. They sum
 * to 1. */
void interpolation_taps(float *taps, size_t reach, double fraction);

/* Where the parabola through three values at −1, 0 and 1 is highest, within ±farthest. */
double parabola_top(double before, double middle, double after, double farthest);

#endif
