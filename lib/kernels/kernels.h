/* The hot loops, in one small table for each family. Each loop is written once, in loops/, over the thin
 * vector layer in simd/, and compiled for every instruction set. No kernel needs aligned memory, and no
 * result depends on where in a call an element stands.
 *
 * "Planes" are vectors stored by dimension, [dimension][stride], with a stride that is a multiple of
 * KERNEL_LANES. "Rows" are stored one after the other. Dimensions are real: two for each antenna. */
#ifndef PSKH_KERNELS_H
#define PSKH_KERNELS_H

#include "kernels/arcs.h"
#include "kernels/batch.h"
#include "kernels/bit_loss.h"
#include "kernels/ep.h"
#include "kernels/full_trellis.h"
#include "kernels/lane_trellis.h"
#include "kernels/ldpc.h"
#include "kernels/list_trellis.h"
#include "kernels/pairs.h"
#include "kernels/peaks.h"
#include "kernels/points.h"
#include "kernels/random.h"
#include "kernels/signal.h"
#include "kernels/soft.h"
#include "kernels/spectra.h"
#include "kernels/tree.h"
#include "kernels/varying.h"

#include <pskh/status.h>

enum {
    KERNEL_LANES = 16, /* the widest vector of any set */
    MAX_DIMENSIONS = 128,
};

/* The tables of one instruction set. */
typedef struct kernel_set {
    const char *name;
    const random_kernels *random;
    const signal_kernels *signal;
    const peak_kernels *peaks;
    const point_kernels *points;
    const pair_kernels *pairs;
    const arc_kernels *arcs;
    const full_trellis_kernels *full_trellis;
    const list_trellis_kernels *list_trellis;
    const soft_kernels *soft;
    const varying_kernels *varying;
    const batch_kernels *batch;
    const lane_trellis_kernels *lane_trellis;
    const tree_kernels *tree;
    const ep_kernels *ep;
    const ldpc_kernels *ldpc;
    const bit_loss_kernels *bit_loss;
    const spectra_kernels *spectra;
} kernel_set;

/* The set in use. If PSKH_KERNELS is invalid it is the portable one, and kernels_check() fails. */
const kernel_set *kernels(void);
pskh_status kernels_check(void);

/* The sets that run on this CPU, the portable one first; NULL past the last. */
const kernel_set *kernels_available(size_t index);

/* out = factor·in, or out += factor·in. */
static inline void scale_values(float *out, const float *in, size_t count, float factor, bool accumulate)
{
    kernels()->signal->filter(out, in, count, &factor, 1, 0, accumulate);
}

#endif
