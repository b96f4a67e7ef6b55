/* A waveform that passes the receive filter ahead of the channel. The filter acts on time and a flat H on the
 * antennas, so while H is constant their order does not matter, and the filter leaves white noise white. */
#include "core/memory.h"
#include "simulation/link/front_end.h"
#include "simulation/link/transmitter.h"

typedef struct filtered_transmitter {
    transmitter base;
    transmitter *waveform;
    front_end *filter;
} filtered_transmitter;

static pskh_status send_chunk(transmitter *base, const symbol_chunk *chunk, signal_chunk *sent)
{
    filtered_transmitter *self = (filtered_transmitter *)base;
    signal_chunk samples;
    TRY(self->waveform->send(self->waveform, chunk, &samples));
    return front_end_process(self->filter, &samples, sent);
}

pskh_status filtered_transmitter_create(transmitter **created, const link_settings *settings,
                                        size_t chunk_length)
{
    filtered_transmitter *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->base = (transmitter){.send = send_chunk};
    *created = &self->base;
    TRY(waveform_transmitter_create(PART(self, waveform), settings, chunk_length));
    TRY(front_end_create(PART(self, filter), settings->modulator,
                         pskh_modulator_antennas(settings->modulator), &self->waveform->format));
    self->base.format = *front_end_format(self->filter);
    return PSKH_OK;
}
