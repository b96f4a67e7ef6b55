/* Where a waveform may be changed: within its band, and best where its front end does not see it. */
#ifndef PSKH_AMPLIFIER_PEAKS_BAND_H
#define PSKH_AMPLIFIER_PEAKS_BAND_H

#include "kernels/kernels.h"
#include "modulator/scheme.h"

enum {
    WIDEST_BAND = 16
};

typedef struct waveform_band {
    uint32_t antennas;
    uint32_t samples_per_symbol;
    double width; /* two-sided, in units of the symbol rate */

    /* The scheme whose front end receives the waveform. If NULL, a receiver sees all of the band. */
    const modulation_scheme *scheme;

    /* The share that counts as EVM of a change that this front end does not see. It is 1 without a scheme. */
    double exposure;

    /* By which the level stays above the one that the EVM allows. */
    double headroom_db;
} waveform_band;

/* The width beyond which a pulse has no power. For one from taps, it is what holds 99.9 % of the power. */
pskh_status pulse_bandwidth(const pulse_shape *pulse, double *width);

/* Refuses a band that is too wide for its samples, or for the reducer. */
pskh_status band_check(const waveform_band *band);

/* The samples per symbol at which the reducer works. */
size_t band_grid(const waveform_band *band);

/* Fills in the filter that passes what the front end does not see, `visible_gain` times what it sees, and
 * nothing outside the band. It includes the scale of the inverse Fourier transform. */
pskh_status band_filter_design(const alias_filter *filter, const waveform_band *band, double visible_gain);

#endif
