/* What the tests of soft output share. */
#ifndef PSKH_TESTS_DETECTOR_SOFT_H
#define PSKH_TESTS_DETECTOR_SOFT_H

#include "link.h"

enum {
    MOST_BITS = 12 /* in a burst that is enumerated */
};

/* From DDFSE of that memory, or for 0 from the default detector. */
pskh_demapper *make_demapper(const test_link *link, uint32_t memory);

/* Demaps the link's burst in calls of at most `chunk` observations. `priors` may be NULL. */
void demap(float *llrs, pskh_demapper *demapper, const test_link *link, double n0, const float *priors,
           size_t chunk);

/* Bit `index` of the burst `symbols`. */
uint32_t bit_of(const test_link *link, const uint32_t *symbols, size_t index);

/* Extrinsic LLRs by their definition: sums over all bursts, in double precision. */
void enumerate_extrinsics(double *llrs, const test_link *link, double n0, const float *priors, bool max_log);

#endif
