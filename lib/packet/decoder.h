/* From the burst that a synchroniser has found to its packet. The header is decoded first, from the burst's
 * start alone. It then counts as pilots for the payload, whose length it has told. */
#ifndef PSKH_PACKET_DECODER_H
#define PSKH_PACKET_DECODER_H

#include "link/settings.h"
#include "packet/header.h"

#include <pskh/packet.h>

typedef struct burst_decoder burst_decoder;

/* For a link of the burst format. */
pskh_status burst_decoder_create(burst_decoder **decoder, const link_settings *link, uint32_t rx);

/* Its own, which the caller feeds. */
pskh_synchronizer *decoder_synchronizer(const burst_decoder *decoder);

/* The symbols of a burst that decode_header() needs, and those of the whole burst with this header. */
size_t symbols_for_header(const burst_decoder *decoder);
size_t symbols_for_payload(const burst_decoder *decoder, const burst_header *header);

/* Both fill in what they learn of the packet, with times in the synchroniser's samples. If that ends the work
 * on the burst, they give it an outcome and let the search go on. */
pskh_status decode_header(burst_decoder *decoder, burst_header *header, header_verdict *verdict,
                          pskh_packet *packet);
pskh_status decode_payload(burst_decoder *decoder, const burst_header *header, pskh_packet *packet);

#endif
