/* What the symbol-rate model leaves out of the waveform, measured on a short burst. */
#ifndef PSKH_SIMULATION_LINK_MODEL_ERROR_H
#define PSKH_SIMULATION_LINK_MODEL_ERROR_H

#include <pskh/modulator.h>

/* Both are shares of the power of the observations. */
typedef struct model_error {
    double interference; /* from a channel that changes within a pulse, and from a pulse that is cut short */
    double loss;         /* of the signal, because the front end averages over that change */
} model_error;

/* `doppler` is the channel's largest shift, in cycles per symbol. */
pskh_status measure_model_error(const pskh_modulator *modulator, double doppler, model_error *error);

#endif
