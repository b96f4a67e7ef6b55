/* A channel's struct, which only this folder sees. Every kind but the AWGN and the unitary one is
 *
 *     H = given + scatter·Rrx^½·W·Rtx^½,
 *
 * where W has independent CN(0, 1) entries, and either part may be missing. `given` is the caller's matrix,
 * or the line of sight. The second part is the Kronecker model of correlated fading. */
#ifndef PSKH_CHANNEL_STATE_H
#define PSKH_CHANNEL_STATE_H

#include "channel/channel.h"
#include "channel/doppler.h"
#include "core/matrix.h"
#include "kernels/kernels.h"

#include <stdatomic.h>

_Static_assert(2 * (int)MAX_SIDE == (int)MAX_DIMENSIONS, "the kernels must take every matrix");

typedef enum channel_kind {
    CHANNEL_AWGN,
    CHANNEL_UNITARY,
    CHANNEL_RAYLEIGH,
    CHANNEL_RICIAN,
    CHANNEL_FIXED,
    CHANNEL_SEQUENCE,
} channel_kind;

/* A measured sequence can be large, so clones share it. */
typedef struct matrix_list {
    atomic_size_t references;
    size_t count;
    float *values;        /* [count][rx][tx] */
    double complex *gram; /* the conjugate of the mean of HᴴH, [tx][tx] */
    uint64_t hash;        /* of the values */
} matrix_list;

struct pskh_channel {
    channel_kind kind;
    uint32_t tx;
    uint32_t rx;
    uint64_t seed;
    float sigma; /* of the noise in each real value */

    matrix_list *given; /* or NULL */
    uint32_t hold;      /* the symbols for which a matrix lasts; 0 for a whole frame */
    double k_factor;
    double scatter;
    double complex *tx_root; /* Rtx^½; NULL for the identity */
    double complex *rx_root; /* likewise Rrx^½ */
    uint64_t correlation_hash;
    doppler_process doppler;

    uint64_t frame;
    random_stream fading;
    random_stream noise;
    uint32_t samples_per_symbol;
    int64_t origin;    /* the sample at which symbol 0 begins */
    uint64_t position; /* the next sample */
    int64_t symbol;    /* the one that `matrix` is for */
    float *matrix;     /* H, as [rx][tx] pairs */
};

static inline size_t channel_entries(const pskh_channel *channel)
{
    return (size_t)channel->rx * channel->tx;
}

const char *channel_name(const pskh_channel *channel);

/* Makes `matrix` that of a symbol of the frame. Negative symbols come ahead of the frame. */
void channel_draw(pskh_channel *channel, int64_t symbol);

/* Puts another H in place of the one that was drawn for this frame of block fading. */
void channel_replace_matrix(pskh_channel *channel, const float *matrix);

#endif
