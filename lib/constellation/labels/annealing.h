/* Labels that differ in few bits where points are close. */
#ifndef PSKH_CONSTELLATION_LABELS_ANNEALING_H
#define PSKH_CONSTELLATION_LABELS_ANNEALING_H

#include "constellation/design_run.h"
#include "constellation/point_array.h"

/* Replaces `labels` if it finds better ones for AWGN with this N0; with 0, for the N0 at which the SER is
 * about 1e-4. It takes the progress to `end`. */
pskh_status improve_labels(uint32_t *labels, const point_array *points, double n0, design_run *run,
                           double end);

/* The nominal time of that at effort 1. */
double label_seconds(const point_array *points);

/* The other start of that search. The number of points is a power of two. */
pskh_status label_by_bisection(uint32_t *labels, const point_array *points);

#endif
