/* The distance spectrum of a constellation: how many other points a point has, on average, at each distance.
 * With these multiplicities N(d), the pairwise error probability P(d), and the mean Hamming distance h(d) of
 * the labels of such pairs,
 *
 *     SER ≤ Σ N(d)·P(d), the union bound, and
 *     bit errors per symbol error ≈ Σ N(d)·P(d)·h(d) / Σ N(d)·P(d).
 *
 * So one pass over the pairs serves any channel and any Eb/N0. */
#ifndef PSKH_CONSTELLATION_GEOMETRY_DISTANCE_SPECTRUM_H
#define PSKH_CONSTELLATION_GEOMETRY_DISTANCE_SPECTRUM_H

#include "constellation/design_run.h"
#include "constellation/geometry/pairwise_error.h"

/* Pairs whose squared distances differ by less than 0.05 %. */
typedef struct distance_class {
    double squared_distance; /* the mean */
    double multiplicity;     /* N(d) */
    double bit_errors;       /* h(d) */
} distance_class;

typedef struct distance_spectrum {
    distance_class *classes; /* the nearest first, none empty; a spectrum can be SCOPED */
    size_t count;
} distance_spectrum;

/* The run may be NULL. */
pskh_status find_distance_spectrum(distance_spectrum *spectrum, const pskh_constellation *constellation,
                                   design_run *run);

/* The nominal time of that. */
double distance_spectrum_seconds(const pskh_constellation *constellation);

typedef struct error_bound {
    double log_ser;
    double bit_errors; /* per symbol error */
} error_bound;

error_bound union_bound_of(const distance_spectrum *spectrum, pair_channel channel);

#endif
