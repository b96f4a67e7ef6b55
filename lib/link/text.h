/* A link as lines of text. */
#ifndef PSKH_LINK_TEXT_H
#define PSKH_LINK_TEXT_H

#include "core/scanner.h"
#include "link/settings.h"

/* The lines come in groups, since the description of a simulation has others between them. */
typedef enum link_lines {
    WAVEFORM_LINES,
    ESTIMATOR_LINE,
    DETECTOR_LINE,
    FRAME_LINES, /* the last is the code's */
    DEMAPPING_LINES,
    SYNCHRONIZER_LINE,
} link_lines;

/* Each line begins with its break. */
void link_describe(const link_settings *link, link_lines lines, text_writer *out);

/* All of them, as a section that can be read again. */
void link_write(const link_settings *link, text_writer *out);

/* The caller releases the link, even if this fails. */
pskh_status link_read(pskh_link **link, scanner *in, const pskh_code *code);

#endif
