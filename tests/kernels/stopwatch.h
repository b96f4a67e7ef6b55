/* The time that each kernel of each set takes in the tests. */
#ifndef PSKH_TESTS_KERNELS_STOPWATCH_H
#define PSKH_TESTS_KERNELS_STOPWATCH_H

#include "kernels/kernels.h"

typedef struct stopwatch {
    double *total;
    double start;
} stopwatch;

stopwatch stopwatch_start(const kernel_set *set, const char *kernel);
void stopwatch_stop(const stopwatch *watch);

/* Prints a line of "time", set, kernel and seconds for each, and starts afresh. */
void stopwatch_report(void);

#endif
