/* A channel's struct, which only this folder sees. Every kind but the AWGN and the unitary one is
 *
 *     H = given + scatter·Rrx^½·W·Rtx^½,
 *
 * where W has independent CN(0, 1) entries, and either part may be missing. `given` is the caller's matrix,
 * or the line of sight. The second part is the Kronecker model of correlated fading.
 *
 * Multipath has such an H for each path, whose second part is scaled by the path's gain. Only the first path
 * can have a line of sight. With a Doppler shift its matrices are drawn at nodes, a hundredth of a cycle
 * apart, and glide along straight lines between them. That is within −70 dB of Clarke's process. */
#ifndef PSKH_CHANNEL_STATE_H
#define PSKH_CHANNEL_STATE_H

#include "channel/channel.h"
#include "channel/delay_line.h"
#include "channel/doppler.h"
#include "channel/offsets.h"
#include "core/matrix.h"
#include "kernels/kernels.h"

_Static_assert(2 * (int)MAX_SIDE == (int)MAX_DIMENSIONS, "the kernels must take every matrix");

typedef enum channel_kind {
    CHANNEL_AWGN,
    CHANNEL_UNITARY,
    CHANNEL_RAYLEIGH,
    CHANNEL_RICIAN,
    CHANNEL_FIXED,
    CHANNEL_SEQUENCE,
    CHANNEL_MULTIPATH, /* drawn from a power profile */
    CHANNEL_PATHS,     /* the caller's */
} channel_kind;

/* A measured sequence can be large, so clones share it. */
typedef struct matrix_list {
    size_t count;
    size_t steps;         /* of the caller's paths in time; otherwise 1 */
    float *values;        /* [count][rx][tx], or for the caller's paths [count][steps][path][rx][tx] */
    double *delays;       /* [count][path], or NULL */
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

    uint32_t paths;        /* 1 if the channel is flat */
    double *delays;        /* the frame's, [path]; NULL if the channel is flat */
    float *gains;          /* of a power profile, [path]; their squares sum to 1 */
    double longest_delay;  /* in any frame */
    delay_line *line;      /* NULL if the channel is flat */
    offset_stage *offsets; /* or NULL */

    /* The caller's values, or NULL. Those that are derived from them would not give them back exactly. */
    float *line_of_sight;
    float *tx_correlation;
    float *rx_correlation;
    double *powers_db;
    double line_of_sight_db; /* with `powers_db` */

    uint64_t frame;
    random_stream fading;
    random_stream noise;
    uint32_t samples_per_symbol;
    int64_t origin;    /* the sample at which symbol 0 begins */
    uint64_t position; /* the next sample */
    int64_t symbol;    /* the one that `matrix` is for */
    float *matrix;     /* H, as [path][rx][tx] pairs */
    float *nodes;      /* the same at the nodes before and behind the symbol, or NULL */
    int64_t node;      /* the number of the first */

    /* Of a channel that moves samples in time. */
    size_t taken;     /* the samples of the burst */
    size_t passed;    /* its outputs */
    uint64_t emitted; /* the outputs of the frame, which are its place in the noise */
};

static inline size_t channel_entries(const pskh_channel *channel)
{
    return (size_t)channel->rx * channel->tx;
}

static inline bool channel_glides(const pskh_channel *channel)
{
    return channel->doppler.spacing > 1;
}

static inline int64_t floor_quotient(int64_t a, int64_t b)
{
    return a / b - (a % b < 0);
}

/* The floats of `matrix`. */
static inline size_t channel_values(const pskh_channel *channel)
{
    return 2 * channel_entries(channel) * channel->paths;
}

/* What every constructor begins and ends with. channel_finish() destroys the channel after a failure. */
pskh_status channel_create(pskh_channel **channel, channel_kind kind, uint32_t tx, uint32_t rx,
                           uint32_t paths, uint64_t seed);
pskh_status channel_finish(pskh_channel **channel, pskh_status status);

/* pskh_channel_create_multipath(), with a line of sight of this power on the first path. */
pskh_status channel_create_profile(pskh_channel **channel, uint32_t tx, uint32_t rx, const double *delays,
                                   const double *powers_db, uint32_t paths, double line_of_sight_db,
                                   uint64_t seed);

/* Gives the channel a list of `count` sets, each of so many values. */
pskh_status channel_allocate_given(pskh_channel *channel, size_t count, size_t values);
pskh_status check_matrices(const char *name, const float *values, size_t count);

/* Builds the delay line and the offsets anew, for this oversampling. A failure changes nothing. */
pskh_status channel_retime(pskh_channel *channel, uint32_t samples_per_symbol, const pskh_offsets *offsets);

/* Empties both. */
void channel_clear_burst(pskh_channel *channel);

const char *channel_name(channel_kind kind);

/* Makes `matrix` that of a symbol of the frame. Negative symbols come ahead of the frame. */
void channel_draw(pskh_channel *channel, int64_t symbol);

#endif
