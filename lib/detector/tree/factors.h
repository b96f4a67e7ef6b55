/* The factors of a product constellation, found from its points. So a file of PA-PSK is one too, in any
 * order. */
#ifndef PSKH_DETECTOR_TREE_FACTORS_H
#define PSKH_DETECTOR_TREE_FACTORS_H

#include "constellation/constellation.h"
#include "kernels/kernels.h"

/* Neighbouring real dimensions whose values go with all values of the others. */
typedef struct point_factor {
    uint32_t first_dimension;
    uint32_t dimensions;
    uint32_t points;
    uint32_t place_value; /* a path is the sum of each factor's point times this */
    uint32_t label_mask;  /* the bits that change with it */
    float peak_energy;
    float spacing; /* roughly the squared distance of its points, over its dimensions */
} point_factor;

/* Dimensions that are the same in all points belong to no factor. */
typedef struct factorization {
    size_t count; /* 0 if the points are too few, or no product of small factors */
    point_factor factors[MAX_LABEL_BITS];
    uint32_t *symbol_of_path;
    bool splits_labels; /* whether each bit follows from one factor */
} factorization;

/* The caller releases `symbol_of_path`. */
pskh_status factorization_find(factorization *product, const pskh_constellation *points);

/* The symbol that has this point of the factor, and point 0 of all others. */
static inline uint32_t factor_symbol(const factorization *product, const point_factor *factor, uint32_t point)
{
    return product->symbol_of_path[point * factor->place_value];
}

#endif
