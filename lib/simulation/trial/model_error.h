/* What the symbol-rate model leaves out of the waveform, measured on a short burst. */
#ifndef PSKH_SIMULATION_TRIAL_MODEL_ERROR_H
#define PSKH_SIMULATION_TRIAL_MODEL_ERROR_H

#include "simulation/trial/setup.h"

pskh_status measure_model_error(const pskh_modulator *modulator, double doppler, model_error *error);

#endif
