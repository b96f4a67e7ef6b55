#include "link/transmitter.h"

#include "amplifier/amplifier.h"
#include "amplifier/switches/load_modulator.h"
#include "modulator/model.h"
#include "modulator/modulator.h"
#include "receiver/estimator.h"
#include "receiver/layout.h"

#include <pskh/symbol_model.h>

#include <string.h>

struct link_transmitter {
    const link_settings *link;
    signal_format format;
    size_t chunk_length;
    bool in_frame;

    /* Those that it lacks are NULL. */
    uint32_t *layout; /* of a synchroniser's burst */
    uint32_t *framed;
    pskh_symbol_model *model;
    pskh_modulator *modulator;
    signal_buffer modulated;
    pskh_peak_reducer *reducer;
    signal_buffer reduced;
    pskh_load_modulator *load_modulator;
    pskh_amplifier *amplifier;
    receive_filter *filter;
};

static pskh_status add_waveform(link_transmitter *self, signal_kind kind)
{
    const link_settings *link = self->link;
    const uint32_t antennas = link->constellation->antennas;
    self->format = waveform_format(link->modulator, self->chunk_length);
    TRY(modulator_clone_idle(PART(self, modulator), link->modulator));
    TRY(buffer_create(self, &self->modulated, &self->format, antennas));
    if (link->peak_reducer) {
        self->format.capacity += pskh_peak_reducer_delay(link->peak_reducer);
        TRY(pskh_peak_reducer_clone(PART(self, reducer), link->peak_reducer));
        TRY(buffer_create(self, &self->reduced, &self->format, antennas));
    }
    TRY(clone_memory(PART(self, load_modulator), link->load_modulator));
    TRY(clone_memory(PART(self, amplifier), link->amplifier));
    if (kind == SIGNAL_FILTERED)
        TRY(receive_filter_create(PART(self, filter), link->modulator, antennas, &self->format));
    return PSKH_OK;
}

pskh_status transmitter_create(link_transmitter **transmitter, const link_settings *link, signal_kind kind,
                               size_t chunk_length)
{
    const pskh_modulator *modulator = link->modulator;
    const uint32_t antennas = link->constellation->antennas;
    TRY(ALLOCATE(*transmitter, 1));
    link_transmitter *self = *transmitter;
    TRY(clone_memory(PART(self, link), link));
    self->chunk_length =
        chunk_length ? chunk_length : chunk_symbols(pskh_modulator_samples_per_symbol(modulator), antennas);
    if (link->synchronizes) {
        TRY(sync_layout_create(PART(self, layout), &link->sync, modulator, link->frame_length));
        TRY(ALLOCATE_PART(self, framed,
                          sync_burst_length(&link->sync, link->frame_length) *
                              link->constellation->layer_count));
    }
    if (kind != SIGNAL_MODEL)
        return add_waveform(self, kind);
    /* A burst's last chunk also brings out the observations that waited for later symbols. */
    self->format = observation_format(modulator, self->chunk_length - modulator_model(modulator)->first);
    TRY(pskh_symbol_model_create(PART(self, model), modulator));
    return buffer_create(self, &self->modulated, &self->format, antennas);
}

signal_format transmitter_format(const link_transmitter *self)
{
    return self->format;
}

static pskh_status run_stages(link_transmitter *self, const uint32_t *symbols, signal_chunk *chunk)
{
    if (self->model) {
        RUN_STAGE(symbol_model, self->model, symbols, chunk, self->modulated);
        return PSKH_OK;
    }
    RUN_STAGE(modulator, self->modulator, symbols, chunk, self->modulated);
    if (self->reducer)
        RUN_STAGE(peak_reducer, self->reducer, chunk->vectors, chunk, self->reduced);
    float *samples = (float *)chunk->vectors;
    if (self->load_modulator && chunk->first)
        TRY(pskh_load_modulator_reset(self->load_modulator));
    if (self->load_modulator)
        load_modulate(self->load_modulator, samples, chunk->count);
    if (self->amplifier && chunk->first)
        TRY(pskh_amplifier_reset(self->amplifier));
    if (self->amplifier)
        TRY(amplify(self->amplifier, samples, samples, chunk->count));
    return self->filter ? receive_filter_process(self->filter, chunk) : PSKH_OK;
}

/* A measured amplifier can refuse a peak, and the next frame must not hear of this one. */
static pskh_status abandon_frame(link_transmitter *self, pskh_status status)
{
    self->in_frame = false;
    if (self->modulator)
        pskh_modulator_reset(self->modulator);
    if (self->reducer)
        pskh_peak_reducer_reset(self->reducer);
    return status;
}

/* `part` says how many symbols there are, and where in which burst they stand. */
static pskh_status send_in_chunks(link_transmitter *self, const uint32_t *symbols, signal_chunk part,
                                  signal_sink sink)
{
    for (size_t done = 0; done < part.count; done += self->chunk_length) {
        const size_t count = size_min(part.count - done, self->chunk_length);
        signal_chunk chunk = {NULL, count, part.pilots, part.first && done == 0,
                              part.last && done + count == part.count};
        const pskh_status status =
            run_stages(self, symbols + done * self->link->constellation->layer_count, &chunk);
        if (status != PSKH_OK)
            return abandon_frame(self, status);
        TRY(sink.take(sink.context, &chunk));
    }
    return PSKH_OK;
}

pskh_status transmitter_send(link_transmitter *self, const uint32_t *symbols, size_t count, bool last,
                             signal_sink sink)
{
    const pskh_estimator *estimator = self->link->estimator;
    signal_chunk data = {.count = count, .first = !self->in_frame, .last = last};
    self->in_frame = !last;
    if (estimator && data.first)
        TRY(send_in_chunks(self, estimator_pilot_symbols(estimator),
                           (signal_chunk){NULL, pskh_estimator_pilots(estimator), true, true, true}, sink));
    if (self->layout) {
        data.count = sync_burst_length(&self->link->sync, count);
        const burst_layout layout = {self->layout, data.count, self->link->constellation->layer_count};
        memcpy(self->framed, self->layout, data.count * symbol_bytes(self->link->constellation));
        layout_scatter(layout, self->framed, symbols, count, symbol_bytes(self->link->constellation));
    }
    return send_in_chunks(self, self->layout ? self->framed : symbols, data, sink);
}

pskh_status record_chunk(void *record, signal_chunk *chunk)
{
    signal_record *self = record;
    memcpy(self->vectors + self->count * self->width, chunk->vectors,
           chunk->count * self->width * sizeof(float));
    self->count += chunk->count;
    return PSKH_OK;
}
