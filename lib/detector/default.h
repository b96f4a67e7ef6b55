/* Which detector suits a model. The choice looks at its terms, and knows no modulator. */
#ifndef PSKH_DETECTOR_DEFAULT_H
#define PSKH_DETECTOR_DEFAULT_H

#include "detector/plan.h"

pskh_status default_settings(detector_settings *settings, const signal_model *model);

#endif
