/* The second moments of what random symbols send. They give the energy of any waveform or model term without
 * a table of all pairs of points. */
#ifndef PSKH_MODULATOR_MOMENTS_H
#define PSKH_MODULATOR_MOMENTS_H

#include "constellation/constellation.h"
#include "modulator/arc.h"

/* Inner products between the vectors that an arc_sum weighs. */
typedef struct moment_matrix {
    double at[ARC_BASIS][ARC_BASIS];
} moment_matrix;

typedef struct moments {
    moment_matrix mean; /* of their means */
    moment_matrix same; /* their covariance within one arc */
    moment_matrix next; /* their covariance from one arc to the next; arcs further apart are independent */
} moments;

double energy_of_mean(const pskh_constellation *constellation);

/* For a linear modulator, whose arc_sum has only one weight: that of the symbol. */
void moments_of_symbols(moments *result, const pskh_constellation *constellation);

/* Exact up to 256 points. Beyond, a fixed sample of the arcs gives energies to about 0.1 %. */
pskh_status moments_of_arcs(moments *result, const pskh_constellation *constellation);

double moment(const moment_matrix *matrix, const arc_sum *earlier, const arc_sum *later);

#endif
