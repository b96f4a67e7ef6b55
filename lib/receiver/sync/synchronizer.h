/* What a simulation knows of a synchroniser. */
#ifndef PSKH_RECEIVER_SYNC_SYNCHRONIZER_H
#define PSKH_RECEIVER_SYNC_SYNCHRONIZER_H

#include "receiver/fit/path_fit.h"
#include "receiver/sync/settings.h"

pskh_status synchronizer_create(pskh_synchronizer **synchronizer, const pskh_modulator *modulator,
                                uint32_t rx, size_t payload, const sync_settings *settings);

const sync_settings *synchronizer_settings(const pskh_synchronizer *synchronizer);
const pskh_modulator *synchronizer_modulator(const pskh_synchronizer *synchronizer);
const uint32_t *synchronizer_layout(const pskh_synchronizer *synchronizer);

/* That of the last burst. */
const fitted_channel *synchronizer_channel(const pskh_synchronizer *synchronizer);

#endif
