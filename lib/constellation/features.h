/* The features of kernels/batch.h, for costs through an H that changes from symbol to symbol. */
#ifndef PSKH_CONSTELLATION_FEATURES_H
#define PSKH_CONSTELLATION_FEATURES_H

#include "constellation/constellation.h"
#include "kernels/batch.h"

/* The values are the caller's to release. They are NULL if there would be too many. */
pskh_status point_features_fill(point_features *features, const pskh_constellation *points);

#endif
