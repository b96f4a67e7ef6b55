/* What stands out from the spectrum of a burst: tones, neighbouring channels and narrow bands of noise.
 *
 * A burst's own spectrum is nearly flat within its band, and smooth, whatever its channel does over time. So
 * interference can be told from it without any stretch of noise alone. The samples are cut into frames under
 * a Hann window (Welch, IEEE Trans. Audio and Electroacoustics 15, 1967). A frame's powers count in units of
 * their median within the band, at each antenna, so neither gains nor fading matter. */
#ifndef PSKH_RECEIVER_NOISE_SPECTRUM_H
#define PSKH_RECEIVER_NOISE_SPECTRUM_H

#include "kernels/fourier.h"
#include "modulator/rows.h"

#include <pskh/modulator.h>

typedef struct burst_spectrum {
    size_t rx, period;
    size_t size; /* of a frame */
    size_t stride;
    size_t
        surroundings;  /* the bins on each side of one whose median ignores a tone, and follows the echoes */
    double bandwidth;  /* of the signal, in cycles per sample */
    double mean_share; /* of its power, in the mean of its points, which goes on the air as a tone */
    size_t centre;     /* the bin of its carrier */

    fourier_plan fourier;
    float *window;
    float *frame;   /* [rx] sequences */
    float *powers;  /* of one antenna in that frame */
    float *mean;    /* of those over the frames */
    float *largest; /* likewise */
    size_t frames;
} burst_spectrum;

typedef struct interference_kinds {
    bool outside; /* something beyond the band is stronger than the signal */
    bool sharp;   /* something within it is too narrow or too brief for any channel to have made it */
    bool broad;   /* it has wider peaks, which echoes make too */
} interference_kinds;

pskh_status spectrum_plan(burst_spectrum *self, const pskh_modulator *modulator, uint32_t rx,
                          double max_delay);
void spectrum_lay_out(burst_spectrum *self, arena *memory);
void spectrum_prepare(const burst_spectrum *self);

/* Takes the frame from the sample `first` on. */
void spectrum_load(const burst_spectrum *self, const sample_view *samples, int64_t first);

/* Transforms an antenna's frame in place, and fills in `powers`. Gives false if it is silent. */
bool spectrum_transform(const burst_spectrum *self, size_t antenna);

/* Fills in `mean` and `largest`. Unless it is `thorough`, the antennas take turns at frames that lie side by
 * side. The carrier is in cycles per sample. */
interference_kinds spectrum_survey(burst_spectrum *self, const sample_view *samples, double carrier,
                                   bool thorough);

bool spectrum_is_in_band(const burst_spectrum *self, size_t bin);

/* Whether a power, which is the mean of so many, is too far above the surroundings of its bin for chance. */
bool spectrum_stands_out(const burst_spectrum *self, size_t bin, double power, double count);

/* The same for the powers of one frame. */
bool spectrum_stands_out_in_frame(const burst_spectrum *self, const float *powers, size_t bin);

/* The mean around a bin if that is clearly above the band's median, and otherwise 1. */
double spectrum_broad_level(const burst_spectrum *self, size_t bin);

#endif
