/* What became of a receiver's bursts, and what that says of a link that gives no data. */
#ifndef PSKH_PACKET_TALLY_H
#define PSKH_PACKET_TALLY_H

#include "packet/header.h"

#include <pskh/packet.h>

typedef struct burst_tally {
    uint64_t counts[PSKH_OUTCOME_FOREIGN + 1];
    double best_snr_db;
    char hint[320];
} burst_tally;

void tally_reset(burst_tally *self);
void tally_add(burst_tally *self, const pskh_packet *packet, header_verdict verdict,
               const pskh_modulator *modulator);

#endif
