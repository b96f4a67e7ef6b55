/* Removes from a burst what stands out from its spectrum.
 *
 * A steady tone is fitted by least squares over the whole burst and subtracted (Rife and Boorstyn, IEEE
 * Trans. Information Theory 20, 1974). That takes only one of the signal's dimensions, and has no edges. All
 * else is weighed down in overlapping frames: a bin with P times the power that belongs there gets the gain
 * 1/P, as from a Wiener filter. The gains are real, so they delay nothing. */
#ifndef PSKH_RECEIVER_NOISE_EXCISION_H
#define PSKH_RECEIVER_NOISE_EXCISION_H

#include "receiver/noise/spectrum.h"

typedef struct excision {
    burst_spectrum spectrum;
    size_t longest; /* of the bursts, in samples */
    size_t stride;  /* of the next three */
    float *sums;    /* [rx] sequences: the burst at one frequency, over short segments */
    float *turns;
    float *phasors;
    float *carrier; /* one sequence of a frame */
    float *steady;  /* the gains that all frames have */
    float *losses;  /* a sequence: one less the gains of one frame */
    float *combined;
    float *rows; /* of a frame */
} excision;

pskh_status excision_create(excision **self, const pskh_modulator *modulator, uint32_t rx, size_t longest);

/* Both write `count` rows to `out`, which must be apart from `rows`. The carrier is in cycles per sample.
 * The first removes what is sharp or outside the band, and changes `rows` too. */
void excise_sharp(excision *self, float *out, float *rows, size_t count, double carrier);
void excise_broad(excision *self, float *out, const float *rows, size_t count, double carrier);

#endif
