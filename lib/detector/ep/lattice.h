/* A guess at the point for QAM on a channel that hides too many bits for a tree, by lattice reduction.
 *
 * With x = o + S·z for Gaussian integers z, the ridge λ stands in for the edge of the constellation:
 *
 *   ‖y − H·x‖² + λ·‖x‖² = ‖Lᴴ·z − L⁻¹·c‖² + constant,   L·Lᴴ = S·(Hᴴ·H + λ·I)·S,   c = S·(Hᴴ·(y − H·o) −
 * λ·o).
 *
 * The rows of L are reduced as by Lenstra, Lenstra and Lovász, and z is then rounded entry by entry. That has
 * no error floor for any number of receive antennas (J. Jaldén and P. Elia, IEEE Trans. Information Theory
 * 56, 2010). */
#ifndef PSKH_DETECTOR_EP_LATTICE_H
#define PSKH_DETECTOR_EP_LATTICE_H

#include "detector/window.h"

#include <complex.h>

typedef struct lattice {
    const pskh_constellation *points; /* NULL unless they lie on a grid */
    double *steps;                    /* S */
    double complex *origin;           /* o */
    double complex *basis;            /* L, reduced */
    double complex *changes;          /* U, which has done that to its rows */
    uint64_t channel;                 /* for which those two hold */
    double ridge;
} lattice;

void lattice_place(lattice *self, arena *storage, const pskh_constellation *points);

/* Gives each factor's point, and their ‖y − H·x‖². */
double lattice_guess(uint32_t *points, lattice *self, const sliding_window *window, uint64_t channel,
                     const float *observation, double ridge);

#endif
