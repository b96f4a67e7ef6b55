/* The mean of independent samples of an information rate, with its standard error. */
#ifndef PSKH_ANALYSIS_AVERAGE_H
#define PSKH_ANALYSIS_AVERAGE_H

#include <pskh/capacity.h>

typedef struct average {
    uint64_t count;
    double mean;
    double squares; /* of the deviations from the mean */
} average;

void average_add(average *running, const double *values, size_t count);

pskh_status check_rate(const pskh_information_rate *rate);

/* A single sample is taken for an exact result, with a standard error of 0. */
void average_write(const average *running, pskh_information_rate *rate);

pskh_status check_noise(double n0);

#endif
