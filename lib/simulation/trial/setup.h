/* What a frame of a simulation depends on, apart from its number and the noise's variance. */
#ifndef PSKH_SIMULATION_TRIAL_SETUP_H
#define PSKH_SIMULATION_TRIAL_SETUP_H

#include "link/transmitter.h"

#include <pskh/channel.h>

/* What the symbol-rate model leaves out of the waveform, as shares of the power of the observations. */
typedef struct model_error {
    double interference; /* from a channel that changes within a pulse, and from a pulse that is cut short */
    double loss;         /* of the signal, because the front end averages over that change */
} model_error;

pskh_status measure_model_error(const pskh_modulator *modulator, double doppler, model_error *error);

typedef struct trial_setup {
    const link_settings *link; /* with all its defaults settled for the channel */
    pskh_channel *channel;     /* it holds the seed */
    double symbol_energy;      /* received, without an amplifier */
    model_error model_error;
    bool waveform;        /* whether the caller asked for it */
    bool random_matrices; /* for a quick look at a sequence: frames start anywhere in it, not in turn */
} trial_setup;

/* Settles what the link leaves open, as suits the setup's channel, and makes that its link. */
pskh_status setup_take_link(trial_setup *setup, link_settings wanted);

/* What the channel acts on. */
signal_kind setup_signal(const trial_setup *setup);

/* The Eb/N0 beyond which a link on the model needs the waveform instead; otherwise infinite. */
double setup_waveform_above_db(const trial_setup *setup);

/* Whether the receiver holds a whole burst, and an equaliser stands in place of the demodulator. */
bool setup_equalizes(const trial_setup *setup);

/* Eb counts the energy behind the amplifier and the channel, for each of a frame's bits that count. */
double setup_n0(const trial_setup *setup, double ebn0_db);

/* Into how many parts a frame falls that fail independently of each other. */
uint32_t setup_independent_parts(const trial_setup *setup);

#endif
