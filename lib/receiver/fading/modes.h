/* The modes of a channel whose paths fade: filters that span those of its delays, and whose
 * signals are orthonormal.
 *
 * Close paths cannot be followed one by one, as each explains the other's signal. Modes can. With the Gram
 * matrix L·Lᵀ of the paths' filters, the modes' filters are L⁻¹ times those, and their gains Lᵀ times the
 * paths'. A fit at the start of a burst misses paths that are in a fade, and a clock error moves all of them.
 * So a grid of further delays follows the fitted ones. */
#ifndef PSKH_RECEIVER_FADING_MODES_H
#define PSKH_RECEIVER_FADING_MODES_H

#include "receiver/fading/residual.h"
#include "receiver/paths.h"

#include <complex.h>

enum {
    MAX_MODES = 40,
    GRID_MARGIN = 1, /* symbol periods by which the grid goes beyond the fitted delays */
};

typedef struct mode_basis {
    size_t count;
    size_t fitted;                                /* of them; the others are the grid's */
    double delays[MAX_MODES];                     /* of the path that brought each mode */
    double complex factor[MAX_MODES * MAX_MODES]; /* L */
} mode_basis;

/* The most modes that paths have which lie at most so far apart. */
size_t modes_within(double spread, size_t vectors);

/* Gives the residual the modes' filters, the strongest path's first. `gains` gets the paths as
 * [mode][entry] pairs. */
void modes_find(mode_basis *basis, heard_burst burst, const path_set *paths, size_t entries, float *gains);

/* Turns the gains of the first `count` modes into the matrices of as many paths, in place. */
void modes_to_paths(const mode_basis *basis, float *gains, size_t count, size_t entries);

/* The share of its own path that a mode holds. */
static inline double mode_share(const mode_basis *basis, size_t mode)
{
    return creal(basis->factor[mode * (MAX_MODES + 1)] * basis->factor[mode * (MAX_MODES + 1)]);
}

#endif
