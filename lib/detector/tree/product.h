/* Whether a constellation's factors make a tree. */
#ifndef PSKH_DETECTOR_TREE_PRODUCT_H
#define PSKH_DETECTOR_TREE_PRODUCT_H

#include "constellation/constellation.h"

/* Whether there are several, and none is too large. */
bool has_small_factors(const pskh_constellation *points);

/* Gives a constellation with the same table whose factors repay a tree, or NULL. Labels that mix the factors
 * hide them, so it may have other labels. */
pskh_status product_for_tree(const pskh_constellation **product, const pskh_constellation *points);

#endif
