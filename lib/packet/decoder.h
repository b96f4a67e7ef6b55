/* From the burst that a synchroniser has found to its packet. The header is decoded first, from the burst's
 * start alone. It then counts as pilots for the payload, whose length it has told. */
#ifndef PSKH_PACKET_DECODER_H
#define PSKH_PACKET_DECODER_H

#include "link/receiver.h"
#include "packet/fields.h"

#include <pskh/packet.h>

typedef struct burst_decoder {
    const link_settings *link;
    uint32_t rx;
    pskh_synchronizer *synchronizer; /* the caller feeds it */
    bool has_header;                 /* of the burst that it holds */
    burst_header header;
    header_verdict verdict; /* of the last header */

    link_receiver *receiver;
    link_codec *header_codec, *payload_codec;
    link_tags tags;
    size_t header_end; /* in symbols from the burst's start */
    uint32_t *layout;  /* of the longest burst, with this one's header once that is known */
    uint8_t bytes[MAX_PAYLOAD_BYTES];
} burst_decoder;

/* For a link of the burst format. */
pskh_status burst_decoder_create(burst_decoder **decoder, const link_settings *link, uint32_t rx);

/* The symbols of the burst that the next step needs. */
size_t decoder_wanted_symbols(const burst_decoder *self);

/* Decodes the header or else the payload, and fills in what it learns of the packet, with times in the
 * synchroniser's samples. If that ends the work on the burst, it gives an outcome and lets the search go on.
 */
pskh_status decoder_step(burst_decoder *self, pskh_packet *packet);

#endif
