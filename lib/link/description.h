/* A link's lines, for its text and for the description of a simulation, which has others between them. Each
 * begins with its line break. */
#ifndef PSKH_LINK_DESCRIPTION_H
#define PSKH_LINK_DESCRIPTION_H

#include "core/text.h"
#include "link/settings.h"

void link_describe_points(const link_settings *link, text_writer *out);
void link_describe_modulator(const link_settings *link, text_writer *out);
void link_describe_amplifier(const link_settings *link, text_writer *out);
void link_describe_estimator(const link_settings *link, text_writer *out);
void link_describe_detector(const link_settings *link, text_writer *out);
void link_describe_frame_length(const link_settings *link, text_writer *out);
void link_describe_reducer(const link_settings *link, text_writer *out);
void link_describe_code(const link_settings *link, text_writer *out);
void link_describe_demapping(const link_settings *link, text_writer *out);
void link_describe_synchronizer(const link_settings *link, text_writer *out);

#endif
