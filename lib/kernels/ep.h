/* Expectation propagation on the factors of a constellation (J. Céspedes, P. M. Olmos, M. Sánchez-Fernández
 * and F. Pérez-Cruz, IEEE Trans. Communications 62, 2014), with one symbol in each lane.
 *
 * In real dimensions, scaled to noise of variance 1, y = H·(x + e) + w, where the distortion e has the
 * variance d. Each dimension has a Gaussian stand-in for its points, with the mean μ and the precision λ. A
 * round
 *
 *   1. finds the mean m and the covariance C of x under the stand-ins;
 *   2. divides a factor's own stand-ins out, which leaves its cavity: the point m + ε has the cost
 *      ½·εᵀ·Λ·ε − hᵀ·ε, with Λ = C_ff⁻¹ − diag λ and h = λ·(m − μ);
 *   3. weighs the factor's points by that and by their priors;
 *   4. sets the stand-ins so that m and C move most of the way to the moments of those weights.
 *
 * A round also gives the evidence Z, the log-likelihood of y by its own approximation. The last round can be
 * sure of a wrong point, and then has no more evidence than the first, which is the linear MMSE filter. So
 * the LLRs come from a mixture of the two. */
#ifndef PSKH_KERNELS_EP_H
#define PSKH_KERNELS_EP_H

#include "core/memory.h"
#include "kernels/factor.h"

/* All planes have the stride SYMBOL_BATCH. */
typedef struct ep_batch {
    const point_factor *factors;
    size_t factor_count;
    size_t symbols;
    matrix_planes channels;
    const float *observations;
    const float *inverse_n0;
    const float *distortion; /* the variance on one antenna */
    const float *priors;     /* [bit], or NULL */
    const float *seeds;      /* [dimension], or NULL: points that the second round is sure of */
    uint32_t rounds;         /* 2 or more */
    bool max_log;
    float *scratch; /* of ep_scratch_size() floats, aligned as from allocate() */
} ep_batch;

typedef struct ep_outcome {
    float *llrs;      /* [bit], extrinsic; or NULL */
    float *means;     /* [dimension] */
    float *variance;  /* summed over the dimensions */
    float *surprise;  /* −Z over the receive antennas; the point that was sent gives 1 ± 1/√rx */
    uint32_t *points; /* [factor], the likeliest */
} ep_outcome;

/* The vectors of the largest table of points, and those of a factor's Λ in all. */
typedef struct ep_sizes {
    size_t points;
    size_t blocks;
} ep_sizes;

static inline ep_sizes ep_sizes_of(const point_factor *factors, size_t count)
{
    ep_sizes sizes = {0, 0};
    for (const point_factor *factor = factors; factor < factors + count; factor++) {
        sizes.points = size_max(sizes.points, factor_points(factor));
        sizes.blocks += (size_t)factor->dimensions * factor->dimensions;
    }
    return sizes;
}

static inline size_t ep_scratch_size(ep_sizes sizes, size_t tx, size_t rx)
{
    const size_t columns = 2 * tx + 1;
    return SYMBOL_BATCH *
           (columns * (3 * columns + 2 * size_max(tx, rx) + 12) + 2 * sizes.blocks + 3 * sizes.points);
}

typedef struct ep_kernels {
    void (*propagate)(const ep_outcome *outcome, const ep_batch *batch);
} ep_kernels;

#endif
