/* A channel's lines in the description and the text of a simulation. */
#ifndef PSKH_CHANNEL_TEXT_H
#define PSKH_CHANNEL_TEXT_H

#include "core/scanner.h"

#include <pskh/channel.h>

/* All that decides the matrices but the seed. */
void channel_describe(const pskh_channel *channel, text_writer *out);
void channel_describe_offsets(const pskh_channel *channel, text_writer *out);

/* Reads both. `own` has the caller's matrices or paths, or is NULL. The caller releases the channel, even if
 * this fails. */
pskh_status channel_read(pskh_channel **channel, scanner *in, const pskh_channel *own);

#endif
