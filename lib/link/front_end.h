/* A receiver's first step. It finds a burst with a synchroniser, or gathers one that starts on time. Unless
 * an equaliser follows, it also turns samples into observations. */
#ifndef PSKH_LINK_FRONT_END_H
#define PSKH_LINK_FRONT_END_H

#include "link/reception.h"

typedef struct front_end front_end;

/* Turns the format into that of what it hands on. */
pskh_status front_end_create(front_end **created, const link_settings *link, const receiver_plan *plan,
                             signal_format *format);

/* Sets `*is_ready` if there is a burst to hand on, or a part. One that was missed has no signal. */
pskh_status front_end_process(front_end *self, signal_chunk chunk, found_burst *burst, bool *is_ready);

#endif
