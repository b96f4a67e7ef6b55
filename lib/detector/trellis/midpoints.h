/* The tables of a trellis whose branches are midpoints. */
#ifndef PSKH_DETECTOR_TRELLIS_MIDPOINTS_H
#define PSKH_DETECTOR_TRELLIS_MIDPOINTS_H

#include "kernels/kernels.h"
#include "modulator/model.h"

/* Whether the model has one term, and that is a multiple of the arc's midpoint. */
bool model_sends_midpoints(const signal_model *model);

void midpoint_tables_fill(midpoint_tables *tables, const signal_model *model);

#endif
