/* A scheme's transmit and receive filters, as polyphase banks. */
#ifndef PSKH_MODULATOR_FILTERS_H
#define PSKH_MODULATOR_FILTERS_H

#include "modulator/bank.h"
#include "modulator/moments.h"
#include "modulator/scheme.h"

/* From the impulses of a period to its samples, for unit mean energy per symbol. */
pskh_status transmit_filters(filter_bank **filters, const modulation_scheme *scheme,
                             const moments *statistics, uint32_t tx);

/* From the samples of a period to the vectors of an observation. Each filter has unit energy. */
pskh_status receive_filters(filter_bank **filters, const modulation_scheme *scheme, uint32_t rx);

/* The periods from sending symbol k to receiving observation k. */
uint32_t filters_delay(const modulation_scheme *scheme);

#endif
