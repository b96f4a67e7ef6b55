/* What decides a synchroniser's bursts and its search, apart from the link that it serves. */
#ifndef PSKH_RECEIVER_SYNC_SETTINGS_H
#define PSKH_RECEIVER_SYNC_SETTINGS_H

#include "core/text.h"
#include "receiver/fit/path_fit.h"

#include <pskh/synchronizer.h>

enum {
    MAX_BURST_PAYLOAD = 100000,
    MAX_SYNC_DELAY =
        120, /* two paths that it finds can lie twice as far apart, which the equaliser must take */
    MAX_CLOCK_PPM = 1000,
};

#define MAX_CARRIER 0.2

typedef struct sync_settings {
    uint32_t preamble;
    uint32_t pilot_spacing;
    double max_delay;
    double max_carrier;
    double max_clock_ppm;
    double false_alarm_rate;

    /* Such bursts are scrambled, so a tone in one is interference. They are coded, so they need not wait for
     * the last of their tails. And they have a checksum, so it pays to look for their mirror image too. */
    bool for_packets;
} sync_settings;

/* The symbols of a burst that a receiver knows, with PSKH_PAYLOAD in each layer of the other ones. */
typedef struct burst_layout {
    const uint32_t *symbols;
    size_t length;
    size_t layers;
} burst_layout;

/* Symbol k, or NULL if it is not known. */
static inline const uint32_t *known_symbol(burst_layout layout, size_t k)
{
    return layout.symbols && layout.symbols[k * layout.layers] != PSKH_PAYLOAD
               ? layout.symbols + k * layout.layers
               : NULL;
}

/* A length of 0 stands for the default. It checks the modulator too. */
pskh_status sync_settings_init(sync_settings *settings, const pskh_modulator *modulator, uint32_t preamble,
                               uint32_t pilot_spacing, double max_delay);

void sync_describe(const sync_settings *settings, text_writer *out);

/* The search puts the strongest path within a symbol of its place, and the others lie on either side. */
static inline double sync_reach(const sync_settings *settings)
{
    return settings->max_delay + 1;
}

/* No two paths that are found lie further apart. */
static inline double sync_longest_delay(const sync_settings *settings)
{
    return 2 * (sync_reach(settings) + 1);
}

/* For the first `count` symbols of a burst, but without them and without a DC offset. */
fit_settings sync_fit_settings(const sync_settings *settings, const pskh_modulator *modulator, uint32_t rx,
                               uint32_t count);

/* The symbols of a burst with so many in its payload. */
size_t sync_burst_length(const sync_settings *settings, size_t payload);

/* Allocates and fills in what pskh_synchronizer_layout() gives. */
pskh_status sync_layout_create(uint32_t **layout, const sync_settings *settings,
                               const pskh_modulator *modulator, size_t payload);

/* [length][bit] LLRs: certain for the preamble and the pilots, and 0 for the payload. */
void layout_priors(float *priors, const uint32_t *layout, size_t length,
                   const pskh_constellation *constellation);

#endif
