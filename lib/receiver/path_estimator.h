/* The paths from the burst of an estimator for multipath. */
#ifndef PSKH_RECEIVER_PATH_ESTIMATOR_H
#define PSKH_RECEIVER_PATH_ESTIMATOR_H

#include "receiver/fit/path_fit.h"

#include <pskh/estimator.h>

/* On failure too, a fit that is not NULL is to be freed. */
pskh_status estimator_create_fit(path_fit **fit, const pskh_estimator *estimator, uint32_t rx);

#endif
