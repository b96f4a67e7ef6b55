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
    interference_kinds kinds; /* that it is removing */
    size_t stride;            /* of the next three */
    float *sums;              /* [rx] sequences: the burst at one frequency, over short segments */
    float *turns;
    float *phasors;
    float *carrier; /* one sequence of a frame */
    float *steady;  /* the gains that all frames have */
    float *losses;  /* a sequence: one less the gains of one frame */
    float *combined;
    float *rows;    /* of a frame */
    float *removed; /* likewise: what earlier frames have yet to take from it */
} excision;

pskh_status excision_create(excision **self, const pskh_modulator *modulator, uint32_t rx, double max_delay,
                            size_t longest);

/* Removes these kinds of interference from the rows. The carrier is in cycles per sample. */
void excise(excision *self, float *rows, size_t count, double carrier, interference_kinds kinds);

#endif
