/* Where the list detector has failed, a search over sequences decides the window again.
 *
 * A detector is not told N0. It takes the quietest stretch of the residual for noise, and suspects a failure
 * if another stretch is louder by as much as a wrong point would make it. With too few receive antennas, or
 * in a short burst, all decisions can be wrong. There it suspects one if H crowds the points, unless the
 * residual shows that noise hides them anyway. The search's decisions count only if they leave a smaller
 * residual. */
#ifndef PSKH_DETECTOR_SEQUENCE_RESCUE_H
#define PSKH_DETECTOR_SEQUENCE_RESCUE_H

#include "detector/list/residual.h"
#include "detector/received.h"
#include "detector/sequence/search.h"

typedef struct rescue {
    sequence_search search;
    uint32_t *best; /* [symbol]: the decisions so far */
    float *scratch;
} rescue;

void rescue_place(rescue *self, arena *storage, const sliding_window *window, const outlook *view);

/* Takes a residual with all terms subtracted. */
void rescue_run(rescue *self, const sliding_window *window, const residual_buffers *residual,
                received_points *points, const wiener_filter *wiener);

#endif
