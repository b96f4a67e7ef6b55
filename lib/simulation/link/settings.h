/* What a link is made of. A simulation owns these handles, and each thread copies those with state. */
#ifndef PSKH_SIMULATION_LINK_SETTINGS_H
#define PSKH_SIMULATION_LINK_SETTINGS_H

#include "constellation/constellation.h"
#include "receiver/sync/settings.h"

#include <pskh/amplifier.h>
#include <pskh/channel.h>
#include <pskh/code.h>
#include <pskh/detector.h>
#include <pskh/estimator.h>
#include <pskh/peak_reducer.h>

#include <stdbool.h>

/* What the symbol-rate model leaves out of the waveform, as shares of the power of the observations. */
typedef struct model_error {
    double interference; /* from a channel that changes within a pulse, and from a pulse that is cut short */
    double loss;         /* of the signal, because the front end averages over that change */
} model_error;

typedef struct link_settings {
    pskh_modulator *modulator;
    pskh_peak_reducer *peak_reducer; /* or NULL */
    pskh_amplifier *amplifier;       /* or NULL; its gains are those behind the reducer */
    pskh_channel *channel;           /* it holds the seed */
    pskh_estimator *estimator;       /* or NULL, for a receiver that is told H */
    pskh_detector *detector;
    pskh_code *code;                         /* or NULL */
    const pskh_constellation *constellation; /* the modulator's */
    double symbol_energy;                    /* received, without an amplifier */
    model_error model_error;

    bool synchronizes; /* whether the receiver must find each frame; offsets imply that */
    sync_settings sync;

    uint32_t frame_length; /* with a code, the symbols of one word */
    pskh_interleaver interleaver;
    uint32_t demap_iterations;
    bool waveform;        /* whether the caller asked for it */
    bool random_matrices; /* for a quick look at a sequence: frames start anywhere in it, not in turn */
} link_settings;

/* What the channel acts on. */
typedef enum transport_kind {
    TRANSPORT_MODEL,    /* observations from the symbol-rate model */
    TRANSPORT_WAVEFORM, /* the waveform */
    TRANSPORT_FILTERED, /* observations, from a waveform that has passed the receive filter already */
} transport_kind;

transport_kind link_transport_kind(const link_settings *settings);

/* The Eb/N0 beyond which a link on the model needs the waveform instead; otherwise infinite. */
double link_waveform_above_db(const link_settings *settings);

/* Whether the receiver holds a whole burst, and an equaliser stands in place of the demodulator. */
bool link_equalizes(const link_settings *settings);

/* The symbols of a frame, with a synchroniser's preamble and pilots. */
size_t link_burst_length(const link_settings *settings);

/* Refuses parts that do not combine. */
pskh_status link_check(const link_settings *settings);

/* Those of a frame that count: with a code, its information bits. */
uint64_t link_frame_bits(const link_settings *settings);

/* Eb counts the energy behind the amplifier and the channel, for each of those bits. */
double link_n0(const link_settings *settings, double ebn0_db);

/* Into how many parts a frame falls that fail independently of each other. */
uint32_t link_independent_parts(const link_settings *settings);

#endif
