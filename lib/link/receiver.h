/* The receiver of every link:
 *
 *     front end ──▶ channel state ──▶ equaliser ──▶ demapper ──LLRs──▶ decoder ──▶ bits
 *                         ▲               ▲            ▲                  │
 *                         └───────────────┴────────────┴──────priors──────┘
 *
 * On a flat channel there is nothing to equalise, and without a code a detector takes the place of the last
 * two. They pass on extrinsic LLRs only (Li and Ritcey, IEEE Communications Letters 1, 1997). The loop ends
 * as soon as the decoder has a codeword, and the decoder keeps its messages from one round to the next.
 *
 * A first try takes an estimate of the channel to hold for the whole burst. Only if that fails does a second
 * one follow the channel's motion. */
#ifndef PSKH_LINK_RECEIVER_H
#define PSKH_LINK_RECEIVER_H

#include "link/codec.h"
#include "link/reception.h"

typedef struct link_receiver link_receiver;

/* With a NULL format it has no front end, and the caller finds the bursts with a synchroniser of its own. */
pskh_status receiver_create(link_receiver **receiver, const link_settings *link, receiver_plan plan,
                            const signal_format *format);

/* Takes a frame's next chunk, and gives the decisions that are final by now. With the last, all are, and a
 * codec has the block. The codec is NULL without a code. It allocates nothing, and a failure abandons the
 * receiver. */
pskh_status receiver_process(link_receiver *self, const signal_chunk *chunk, const channel_teller *teller,
                             link_codec *codec, decisions *decided);

/* The same from behind the front end. The burst and the block may be shorter than the plan's. */
pskh_status receiver_decode(link_receiver *self, const found_burst *burst, const channel_teller *teller,
                            link_codec *codec, decisions *decided);

/* A quick try at a coded burst of a synchroniser, where the demapper has one. It decodes a strong signal. */
pskh_status receiver_guess(link_receiver *self, const found_burst *burst, link_codec *codec);

#endif
