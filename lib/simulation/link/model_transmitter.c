/* The symbol-rate model, in place of a modulator and its demodulator. */
#include "core/memory.h"
#include "modulator/model.h"
#include "simulation/link/transmitter.h"

#include <pskh/symbol_model.h>

typedef struct model_transmitter {
    transmitter base;
    pskh_symbol_model *model;
    size_t capacity; /* in observations */
    size_t width;    /* the floats of an observation */
    float *observations;
} model_transmitter;

static pskh_status send_chunk(transmitter *base, const symbol_chunk *chunk, signal_chunk *sent)
{
    model_transmitter *self = (model_transmitter *)base;
    size_t count = 0;
    size_t flushed = 0;
    TRY(pskh_symbol_model_process(self->model, chunk->symbols, chunk->count, self->observations,
                                  self->capacity, &count));
    if (chunk->place->last)
        TRY(pskh_symbol_model_flush(self->model, self->observations + count * self->width,
                                    self->capacity - count, &flushed));
    *sent =
        (signal_chunk){self->observations, (count + flushed) * base->format.period, .place = chunk->place};
    return PSKH_OK;
}

pskh_status model_transmitter_create(transmitter **created, const link_settings *settings,
                                     size_t chunk_length)
{
    const pskh_modulator *modulator = settings->modulator;
    model_transmitter *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->base = (transmitter){.send = send_chunk};
    *created = &self->base;
    TRY(pskh_symbol_model_create(PART(self, model), modulator));

    /* A burst's last chunk also brings out the observations that waited for later symbols. */
    const size_t precursors = (size_t)-modulator_model(modulator)->first;
    const uint32_t vectors = pskh_modulator_vectors_per_observation(modulator);
    self->capacity = chunk_length + precursors + pskh_modulator_overhead(modulator);
    self->width = 2 * (size_t)pskh_modulator_antennas(modulator) * vectors;
    self->base.format = (signal_format){
        .period = vectors,
        .origin = (int64_t)pskh_symbol_model_delay(self->model) * vectors,
        .capacity = self->capacity * vectors,
    };
    return ALLOCATE_PART(self, observations, self->capacity * self->width);
}
