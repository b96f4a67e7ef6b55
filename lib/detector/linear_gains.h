/* The linear part of a model: the gains g with which Σ g_i·x[k−i] comes closest to y[k]. For a linear model
 * they are its taps. SI has about (−0.04, 0.18, 0.96, 0.18, −0.04), which leaves out 2 % of its energy. */
#ifndef PSKH_DETECTOR_LINEAR_GAINS_H
#define PSKH_DETECTOR_LINEAR_GAINS_H

#include "detector/window.h"

enum {
    MOST_LINEAR_TAPS = 128
};

/* As a filter, tap t weighs position k + first + t. So the gains are their own matched filter. */
typedef struct tap_set {
    int32_t first;
    size_t count;
    float values[MOST_LINEAR_TAPS];
} tap_set;

/* The model's memory must be below MOST_LINEAR_TAPS. */
pskh_status linear_gains(tap_set *taps, const signal_model *model);

/* 0 where the set has none. */
double tap_at(const tap_set *taps, int32_t index);

/* Runs each of `planes` planes through the taps, in whole vectors. */
void filter_planes(float *out, const float *in, size_t planes, size_t stride, const tap_set *taps,
                   symbol_range positions);

/* The same with one gain, and on top of `out` if it is to accumulate. */
void scale_planes(float *out, const float *in, size_t planes, size_t stride, float gain,
                  symbol_range positions, bool accumulate);

#endif
