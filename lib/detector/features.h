/* The points as kernels/batch.h weighs them, for costs through an H that changes from symbol to symbol. */
#ifndef PSKH_DETECTOR_FEATURES_H
#define PSKH_DETECTOR_FEATURES_H

#include "constellation/constellation.h"
#include "kernels/kernels.h"

/* Leaves the values NULL if the table would be too large to pay. Release them with deallocate(). */
pskh_status features_build(point_features *features, const pskh_constellation *points);

#endif
