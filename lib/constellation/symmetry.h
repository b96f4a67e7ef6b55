/* Symmetric starts. Most record codes are symmetric, and descent keeps a symmetry for as long as it helps. */
#ifndef PSKH_CONSTELLATION_SYMMETRY_H
#define PSKH_CONSTELLATION_SYMMETRY_H

#include "constellation/cloud.h"

/* Fills the cloud with whole orbits of a random group: `at_least` points or more, and no more than its count,
 * which must be half as large again. Sets the count. */
void scatter_orbits(cloud *points, uint32_t at_least, random_stream *random);

#endif
