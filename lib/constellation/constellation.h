/* What the other modules know of a constellation. It never changes once created, so they share it. */
#ifndef PSKH_CONSTELLATION_INTERNAL_H
#define PSKH_CONSTELLATION_INTERNAL_H

#include <pskh/constellation.h>

#include <stdatomic.h>
#include <stdbool.h>

struct pskh_constellation {
    atomic_size_t references;
    uint32_t antennas;
    uint32_t points;
    uint32_t bits;
    bool on_sphere;
    double *coordinates; /* [point][2·antennas], of unit mean energy */
    float *rows;         /* the same, rounded */
    float *planes;       /* the same as [2·antennas][stride], zero past the last point */
    size_t stride;       /* `points`, rounded up to KERNEL_LANES */
    uint32_t *labels;    /* [point]; a label's most significant bit is sent first */
    uint32_t *symbol_of_label;
};

/* One more reference, to be given back with pskh_constellation_destroy(). */
pskh_constellation *constellation_share(const pskh_constellation *constellation);

#endif
