/* The delay between two recordings of nearly the same signal. */
#ifndef PSKH_AMPLIFIER_MEASURED_ALIGNMENT_H
#define PSKH_AMPLIFIER_MEASURED_ALIGNMENT_H

#include "core/error.h"

enum {
    ALIGNMENT_REACH = 24 /* of the interpolator, on each side; it then serves 0.45 of the sample rate */
};

typedef struct recording {
    const float *pairs;
    size_t count;
    double peak; /* amplitude */
} recording;

/* The samples by which the output is later, at the peak of their correlation. */
pskh_status find_delay(double *delay, recording input, recording output);

/* Where a function with one minimum between two places has it, to 1e-4 of their distance. */
double golden_section(double (*function)(void *context, double place), void *context, double low,
                      double high);

#endif
