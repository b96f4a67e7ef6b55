/* What the symbol-rate model leaves out of the waveform, measured on a short burst. */
#ifndef PSKH_SIMULATION_LINK_MODEL_ERROR_H
#define PSKH_SIMULATION_LINK_MODEL_ERROR_H

#include "simulation/link/settings.h"

/* For a link that has no peak reducer and no amplifier yet. */
pskh_status measure_model_error(const link_settings *settings, model_error *error);

#endif
