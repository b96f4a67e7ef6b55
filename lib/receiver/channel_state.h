/* All that a receiver knows of the channel for a stretch of symbols. It is told, estimated from pilots or
 * found by a synchroniser, and no later step knows which.
 *
 * The signal is Σ H_l·(x + e)(t − τ_l) + w. The transmitter's distortion e passes the paths as x does, so on
 * a flat channel the noise has the covariance (n0 + error)·I + distortion·H·Hᴴ. */
#ifndef PSKH_RECEIVER_CHANNEL_STATE_H
#define PSKH_RECEIVER_CHANNEL_STATE_H

#include "receiver/paths.h"

typedef struct channel_state {
    path_set paths;    /* with the transmitter's linear gains; a flat channel has one */
    bool varies;       /* whether that one has a matrix for each observation of the stretch, in turn */
    double n0;         /* the variance of w */
    double error;      /* what the error of an estimate adds to it, on average */
    double distortion; /* the variance of e, for each symbol and antenna; 0 if n0 has it */
    bool moves;        /* whether known symbols have shown motion, some of which n0 then has */
    bool is_new;       /* whether it differs from that of the stretch before */
} channel_state;

#endif
