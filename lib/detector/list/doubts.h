/* Which of the decisions from the linear estimates need a trellis.
 *
 * A decision is safe if the next point is further from the estimate by a wide margin, measured in the noise
 * of the estimate, and if the residual around it looks like noise. A detector is not told N0, and takes the
 * mean energy of the residual for it. Wrong decisions raise that, which errs on the side of doubt. */
#ifndef PSKH_DETECTOR_LIST_DOUBTS_H
#define PSKH_DETECTOR_LIST_DOUBTS_H

#include "detector/list/residual.h"
#include "detector/received.h"

/* Takes the point nearest to each estimate as the window's decision, and writes margins[symbol]. */
void doubts_decide(float *margins, const sliding_window *window, const residual_buffers *residual,
                   received_points *points);

/* Takes the residual of those decisions. Sets doubtful[symbol]. */
void doubts_mark(bool *doubtful, const float *margins, const sliding_window *window,
                 const residual_buffers *residual, const wiener_filter *wiener);

#endif
