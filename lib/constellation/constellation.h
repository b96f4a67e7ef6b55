/* What the other modules know of a constellation. It never changes once created, so they share it.
 *
 * Its layers say how a symbol is written: as one number for each. Its factors say how it can be searched. A
 * table of all points exists only up to PSKH_MAX_POINTS, and a place in that is called a point. With one
 * layer, a symbol is its point. */
#ifndef PSKH_CONSTELLATION_INTERNAL_H
#define PSKH_CONSTELLATION_INTERNAL_H

#include "constellation/point_array.h"
#include "core/workspace.h"
#include "kernels/factor.h"

#include <pskh/constellation.h>

#include <stdbool.h>

enum {
    MAX_SYMBOL_BITS = PSKH_MAX_ANTENNAS * MAX_LABEL_BITS
};

typedef struct constellation_layer {
    const pskh_constellation *table; /* of one layer, and of unit energy by itself */
    uint32_t first_antenna;
    uint32_t first_bit;
    double scale;
} constellation_layer;

struct pskh_constellation {
    uint32_t antennas;
    uint32_t bits;
    bool on_sphere;
    uint64_t fingerprint;

    uint32_t layer_count;
    constellation_layer *layers; /* a single one is the constellation itself */
    struct kept_layer *kept;     /* which owns the others */
    uint32_t factor_count;
    point_factor *factors; /* in the order of their dimensions */
    float *factor_values;

    /* The table. */
    uint32_t points;     /* 0 if there is none */
    double *coordinates; /* [point][2·antennas], of unit mean energy */
    float *rows;         /* the same in single precision */
    float *planes;       /* the same as [2·antennas][stride], zero past the last point */
    size_t stride;       /* `points`, rounded up to KERNEL_LANES */
    uint32_t *labels;    /* [point]; a label's most significant bit is sent first */
    uint32_t *symbol_of_label;
};

/* One more reference, to be given back with pskh_constellation_destroy(). */
pskh_constellation *constellation_share(const pskh_constellation *constellation);

/* What every constructor does first: check the place for the handle, and clear it. */
pskh_status constellation_begin(pskh_constellation **constellation);
pskh_status constellation_check_size(uint32_t antennas, uint32_t points);

/* Gives one that has its antennas and its bits the table and the fingerprint. */
pskh_status constellation_set_table(pskh_constellation *self, const double *coordinates,
                                    const uint32_t *labels);

/* Refuses NULL, and one without a table. `what` needs that, and `instead` tells the caller what to do. */
pskh_status require_table(const pskh_constellation *constellation, const char *what, const char *instead);

#define USE_ONE_LAYER "apply it to one layer"

/* The mean of all points, as [2·antennas]. */
void constellation_mean(const pskh_constellation *constellation, double *mean);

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
