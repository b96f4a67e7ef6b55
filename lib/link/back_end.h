/* The step that takes observations of a flat channel. It has a detector, or with a code a demapper. */
#ifndef PSKH_LINK_BACK_END_H
#define PSKH_LINK_BACK_END_H

#include "link/reception.h"

typedef struct back_end back_end;

/* A detector takes up to `capacity` observations before it gives. A demapper takes a whole burst. */
pskh_status back_end_create(back_end **created, const link_settings *link, const receiver_plan *plan,
                            size_t capacity);

pskh_status back_end_take(back_end *self, const float *observations, size_t count,
                          const channel_state *state);

/* Gives the payload's symbols that have become final. With a burst's last part, all have. */
pskh_status back_end_detect(back_end *self, const found_burst *burst, decisions *decided);

/* Gives the payload's extrinsic LLRs, for priors of the whole burst or NULL. It can be repeated with others.
 * Observations that it takes after that replace the earlier ones. */
const float *back_end_demap(back_end *self, const found_burst *burst, const float *priors);

/* Gives rough LLRs of the payload quickly, if it can. It must then take the observations again. */
bool back_end_can_guess(const back_end *self);
const float *back_end_guess(back_end *self, const found_burst *burst);

#endif
