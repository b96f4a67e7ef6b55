/* From the burst that a synchroniser has found to its packet. The header is decoded first, from the burst's
 * start alone. It then counts as pilots for the payload, whose length it has told. */
#ifndef PSKH_PACKET_DECODER_H
#define PSKH_PACKET_DECODER_H

#include "packet/header.h"

#include <pskh/packet.h>
#include <pskh/synchronizer.h>

typedef struct burst_decoder burst_decoder;

/* The synchroniser must outlive it. It keeps nothing from one call to the next, and cannot be cloned. */
pskh_status burst_decoder_create(burst_decoder **decoder, pskh_synchronizer *synchronizer, uint32_t rx);

/* The symbols of a burst that decode_header() needs, and those of the whole burst with this header. */
size_t symbols_for_header(const burst_decoder *decoder);
size_t symbols_for_payload(const burst_decoder *decoder, const burst_header *header);

/* Both fill in what they learn of the packet, with times in the synchroniser's samples. If that ends the work
 * on the burst, they give it an outcome and let the search go on. */
pskh_status decode_header(burst_decoder *decoder, burst_header *header, header_verdict *verdict,
                          pskh_packet *packet);
pskh_status decode_payload(burst_decoder *decoder, const burst_header *header, pskh_packet *packet);

#endif
