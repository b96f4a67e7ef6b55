/* The tables of a trellis whose branches are midpoints. That of the points a and b is a multiple of a + b, so
 * its metric is an entry of a table that lasts as long as H, plus one number for each of the two points. */
#ifndef PSKH_DETECTOR_TRELLIS_MIDPOINTS_H
#define PSKH_DETECTOR_TRELLIS_MIDPOINTS_H

#include "kernels/kernels.h"
#include "modulator/model.h"

/* Whether the model has one term, and that is a multiple of the arc's midpoint. */
bool model_sends_midpoints(const signal_model *model);

void midpoint_tables_fill(midpoint_tables *tables, const signal_model *model);

#endif
