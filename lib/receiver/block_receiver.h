/* From the observations of one burst to the information bits of the code block that it carries:
 *
 *     observations ──▶ demapper ──LLRs──▶ deinterleaver ──▶ decoder ──▶ bits
 *                         ▲                                    │
 *                         └────priors──── interleaver ◀────────┘
 *
 * Both pass on extrinsic LLRs only (Li and Ritcey, IEEE Communications Letters 1, 1997). The loop ends as
 * soon as the decoder has a codeword, and the decoder keeps its messages from one round to the next. An
 * equaliser ahead of the demapper gets the same priors, and makes the observations anew in each round. */
#ifndef PSKH_RECEIVER_BLOCK_RECEIVER_H
#define PSKH_RECEIVER_BLOCK_RECEIVER_H

#include <pskh/code.h>
#include <pskh/detector.h>

#include <stdbool.h>

typedef struct block_receiver block_receiver;

typedef struct block_settings {
    const pskh_modulator *modulator; /* its labels count, not the detector's */
    const pskh_detector *detector;
    const pskh_code *code;
    pskh_interleaver interleaver;
    uint32_t demappings; /* at most */
    uint32_t rx;
    double n0;
    double distortion; /* the variance on each transmit antenna; see distortion.h */

    /* The burst as a synchroniser lays it out, which must outlive the receiver; or NULL if all is payload.
     * The block fills the first places of the payload. */
    const uint32_t *layout;
    size_t burst_length;
} block_settings;

/* Makes a whole burst's observations for these priors, which are NULL or [symbol][bit], and hands them to
 * block_receiver_take(). */
typedef struct block_observer {
    pskh_status (*observe)(void *context, const float *priors);
    void *context;
    bool learns; /* whether other priors can give other observations */
} block_observer;

/* It points into the receiver, and is valid until the next block is decoded. */
typedef struct received_block {
    const uint8_t *bits;     /* [K] */
    const uint32_t *symbols; /* what the signs of the first LLRs say of the payload */
    bool valid;
} received_block;

/* It copies the handles. Release it with deallocate(), also after a failure. It cannot be cloned. */
pskh_status block_receiver_create(block_receiver **receiver, const block_settings *settings);

/* For a receiver with a layout and a resizable code: the next blocks have this size, and lie in a burst of so
 * many symbols. Neither the word nor the burst may be longer than at first. N must fill whole symbols. */
void block_receiver_resize(block_receiver *receiver, uint32_t k, uint32_t n, size_t burst_length);

/* Takes the burst's next observations, which have all met this H. */
pskh_status block_receiver_take(block_receiver *receiver, const float *observations, size_t count,
                                const float *matrix);

/* To be called after the burst's last observation, or else with an observer. The next burst can follow. */
pskh_status block_receiver_decode(block_receiver *receiver, const block_observer *observer,
                                  received_block *block);

#endif
