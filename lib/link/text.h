/* A link's section of a text. */
#ifndef PSKH_LINK_TEXT_H
#define PSKH_LINK_TEXT_H

#include "core/scanner.h"
#include "link/settings.h"

void link_write(const link_settings *link, text_writer *out);

/* The caller releases the link, even if this fails. */
pskh_status link_read(pskh_link **link, scanner *in, const pskh_code *code);

#endif
