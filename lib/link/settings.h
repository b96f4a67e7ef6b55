/* A link as a value: every setting of both ends, and what follows from them.
 *
 * It never changes, so its clones are itself. To change a setting, copy the struct, put other values or
 * borrowed handles into the copy, and let link_make() make a new link of that. */
#ifndef PSKH_LINK_SETTINGS_H
#define PSKH_LINK_SETTINGS_H

#include "constellation/symbols.h"
#include "receiver/sync/settings.h"

#include <pskh/defaults.h>
#include <pskh/link.h>

#include <stdbool.h>

enum {
    MAX_DEMAP_ITERATIONS = 100
};

/* What the stages behind the modulator do to its signal, which is all that a receiver knows of them. */
typedef struct transmit_effect {
    bool has_gains;                     /* whether there is any such stage */
    float gains[2 * PSKH_MAX_ANTENNAS]; /* linear, a pair for each antenna */
    double power_gain;
    double in_band_distortion; /* the energy for each symbol that is known to pass the front end */
    /* All distortion, for each symbol and antenna. A receiver's H includes the gains, so it counts from ahead
     * of them. */
    double distortion;
    double echoed_distortion; /* the same behind echoes between the symbols, which uncover what a reducer
                                 hides */
} transmit_effect;

typedef struct link_settings {
    const pskh_modulator *modulator;
    const pskh_peak_reducer *peak_reducer;     /* or NULL */
    const pskh_load_modulator *load_modulator; /* or NULL */
    const pskh_supply *supply;                 /* or NULL */
    const pskh_amplifier *amplifier;           /* or NULL */
    const pskh_estimator *estimator;           /* or NULL */
    const pskh_detector *detector;             /* or NULL for the default, which can take long to make */
    const pskh_code *code;                     /* or NULL */
    uint32_t words; /* of a frame; 0 stands for 1. A link's own code has them all. */
    pskh_interleaver interleaver;
    uint32_t demap_iterations; /* 0 for the default, which depends on the channel */
    bool max_log;
    bool synchronizes;
    sync_settings sync;
    bool meets_echoes;       /* whether its channel is known to have echoes between the symbols */
    uint32_t uncoded_length; /* the caller's frame length, which a code overrides; or 0 */
    double outer_rate;       /* of a code that the caller applies itself, as packets do; or 0 */

    /* link_make() fills in the rest. */
    const pskh_constellation *constellation; /* the modulator's */
    uint32_t frame_length;                   /* 0 if it is open */
    transmit_effect effect;
} link_settings;

/* Checks the settings, and copies their handles. The reducer's default EVM then follows the code, and each
 * later stage those ahead of it. With a synchroniser any channel may come, so the reducer reckons with
 * echoes. */
pskh_status link_make(const link_settings **link, const link_settings *wanted);

/* For the settings that are more than one field. */
pskh_status link_want_frame_length(link_settings *wanted, uint32_t symbols);
pskh_status link_want_synchronizer(link_settings *wanted, const pskh_synchronizer *synchronizer);

/* A copy of its detector at the start of a burst, or the default one. */
pskh_status link_detector(pskh_detector **detector, const link_settings *link);

/* How often a block is demapped at most. */
static inline uint32_t link_demappings(const link_settings *link, bool has_echoes)
{
    const uint32_t usual = has_echoes ? PSKH_DEFAULT_MULTIPATH_DEMAPPINGS : PSKH_DEFAULT_FLAT_DEMAPPINGS;
    return link->demap_iterations ? link->demap_iterations : usual;
}

/* Whether its receiver finds paths by itself, and so has an equaliser whatever the channel. */
bool link_finds_paths(const link_settings *link);

/* Refuses a frame of so many symbols if an equaliser cannot take it. */
pskh_status link_check_equalized(const link_settings *link, size_t symbols);

/* Those of a frame that count: with a code, its information bits. */
uint64_t link_frame_bits(const link_settings *link);

/* Of those, for each symbol. */
double link_symbol_bits(const link_settings *link);

#endif
