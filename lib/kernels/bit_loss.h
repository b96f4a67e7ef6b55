/* What the bits of one label lose on the way through y = H·x + w, and its gradient in the points.
 *
 * Of the label's bits, the receiver lacks those of a set U and knows the others. Each point j that agrees
 * with those has the likelihood p_j ∝ exp(−‖y − H·x_j‖²). With Z for their sum, and S_i for the sum over
 * those that also have bit i right, the loss in nats is
 *
 *     Σ ln(Z/S_i) over the bits i in U.
 *
 * One call takes KERNEL_LANES samples of H and w. All is real, and scaled so that N0 is 1. */
#ifndef PSKH_KERNELS_BIT_LOSS_H
#define PSKH_KERNELS_BIT_LOSS_H

#include <stddef.h>
#include <stdint.h>

typedef struct bit_loss_batch {
    const float *points; /* rows, by label */
    uint32_t tx_dimensions;
    uint32_t rx_dimensions;
    const float *channel;  /* [rx dimension][tx dimension][KERNEL_LANES] */
    const float *noise;    /* [rx dimension][KERNEL_LANES] */
    uint32_t unknown_bits; /* the size of U, 1 or more */
    const uint32_t
        *labels;    /* [2^unknown_bits]: the one that is sent, with the bits of U flipped as the index says */
    float *scratch; /* bit_loss_scratch_rows() rows of KERNEL_LANES */
} bit_loss_batch;

static inline size_t bit_loss_scratch_rows(size_t points, size_t tx_dimensions)
{
    return (tx_dimensions + 1) * tx_dimensions + points * (tx_dimensions + 2);
}

typedef struct bit_loss_kernels {
    /* Gives the sum of the entropies of the posteriors S_i/Z, which has the mean of the loss and less
     * variance. Unless it is NULL, gradient[label][dimension][KERNEL_LANES] gains `weight` times the
     * gradients of the samples' losses, which are to be summed over the lanes. */
    float (*loss)(const bit_loss_batch *batch, float *gradient, float weight);
} bit_loss_kernels;

#endif
