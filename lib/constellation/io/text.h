/* A constellation's lines in the text of a link. */
#ifndef PSKH_CONSTELLATION_IO_TEXT_H
#define PSKH_CONSTELLATION_IO_TEXT_H

#include "core/scanner.h"

#include <pskh/constellation.h>

void constellation_describe(const pskh_constellation *constellation, text_writer *out);

/* The caller releases the constellation, even if this fails. */
pskh_status constellation_read(pskh_constellation **constellation, scanner *in);

#endif
