/* What the other modules know of a constellation. It never changes once created, so they share it. */
#ifndef PSKH_CONSTELLATION_INTERNAL_H
#define PSKH_CONSTELLATION_INTERNAL_H

#include "constellation/point_array.h"
#include "core/workspace.h"

#include <pskh/constellation.h>

#include <stdbool.h>

struct pskh_constellation {
    uint32_t antennas;
    uint32_t points;
    uint32_t bits;
    bool on_sphere;
    double *coordinates; /* [point][2·antennas], of unit mean energy */
    float *rows;         /* the same in single precision */
    float *planes;       /* the same as [2·antennas][stride], zero past the last point */
    size_t stride;       /* `points`, rounded up to KERNEL_LANES */
    uint32_t *labels;    /* [point]; a label's most significant bit is sent first */
    uint32_t *symbol_of_label;
    uint64_t fingerprint;
};

/* One more reference, to be given back with pskh_constellation_destroy(). */
pskh_constellation *constellation_share(const pskh_constellation *constellation);

/* What every constructor does first: check the place for the handle, and clear it. */
pskh_status constellation_begin(pskh_constellation **constellation);
pskh_status constellation_check_size(uint32_t antennas, uint32_t points);

/* Refuses a symbol that is no index of a point. */
pskh_status constellation_check_symbols(const pskh_constellation *constellation, const uint32_t *symbols,
                                        size_t count);

/* The constellation's own coordinates, not a copy: only read them. */
static inline point_array constellation_points(const pskh_constellation *constellation)
{
    return (point_array){constellation->coordinates, constellation->points, 2 * constellation->antennas};
}

/* log2 of a power of two. */
static inline uint32_t bits_of(uint32_t points)
{
    return (uint32_t)__builtin_ctz(points);
}

static inline uint32_t gray_code(uint32_t index)
{
    return index ^ (index >> 1);
}

#endif
