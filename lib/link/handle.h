/* The public handle of a link: its settings, and the ends that it has made for the frames so far. */
#ifndef PSKH_LINK_HANDLE_H
#define PSKH_LINK_HANDLE_H

#include "link/receiver.h"
#include "link/transmitter.h"

/* A receiver, and the frames that it is for. */
typedef struct planned_receiver {
    link_receiver *receiver;
    receiver_plan plan;
    signal_format format;
} planned_receiver;

struct pskh_link {
    const link_settings *settings;
    link_codec *codec; /* or NULL */

    /* Each is NULL until it is needed. */
    uint32_t *symbols; /* without a code: a piece of the frame */
    link_transmitter *transmitter;
    planned_receiver of_samples;
    planned_receiver of_vectors;
};

/* A new handle with the settings that link_make() makes of these. */
pskh_status link_handle_create(pskh_link **link, const link_settings *wanted);

/* The samples ahead of the data's burst: those of the pilots, and a silence for their echoes. */
size_t link_pilot_samples(const link_settings *settings);

#endif
