#include "simulation/link/transmitter.h"

#include "amplifier/amplifier.h"
#include "core/memory.h"
#include "modulator/model.h"
#include "simulation/link/front_end.h"

#include <pskh/symbol_model.h>

#include <math.h>

struct link_transmitter {
    /* Those that it lacks are NULL. */
    pskh_symbol_model *model;
    pskh_modulator *modulator;
    pskh_peak_reducer *reducer;
    const pskh_amplifier *amplifier;
    front_end *filter;

    size_t capacity; /* in the model's observations, or in samples */
    size_t width;    /* the floats of one */
    uint32_t vectors_per_observation;
    float *modulated;
    float *reduced;
    float gains[2 * PSKH_MAX_ANTENNAS];
};

static pskh_status add_model(link_transmitter *self, const pskh_modulator *modulator, size_t chunk_length,
                             signal_format *format)
{
    TRY(pskh_symbol_model_create(PART(self, model), modulator));
    /* A burst's last chunk also brings out the observations that waited for later symbols. */
    const size_t precursors = (size_t)-modulator_model(modulator)->first;
    const uint32_t vectors = self->vectors_per_observation =
        pskh_modulator_vectors_per_observation(modulator);
    self->capacity = chunk_length + precursors + pskh_modulator_overhead(modulator);
    self->width = 2 * (size_t)pskh_modulator_antennas(modulator) * vectors;
    *format = (signal_format){
        .period = vectors,
        .origin = (int64_t)pskh_symbol_model_delay(self->model) * vectors,
        .capacity = self->capacity * vectors,
    };
    return PSKH_OK;
}

static pskh_status add_reducer(link_transmitter *self, const pskh_peak_reducer *reducer,
                               signal_format *format)
{
    const double gain = pskh_peak_reducer_gain(reducer);
    for (size_t i = 0; i < self->width; i++)
        self->gains[i] = (float)gain * (format->gains ? format->gains[i] : (float)(i % 2 == 0));
    format->gains = self->gains;
    format->reducer_distortion = pow(10, pskh_peak_reducer_evm_db(reducer) / 10) * gain * gain *
                                 (self->amplifier ? amplifier_power_gain(self->amplifier) : 1);
    format->capacity += pskh_peak_reducer_delay(reducer);
    TRY(ALLOCATE_PART(self, reduced, format->capacity * self->width));
    return pskh_peak_reducer_clone(PART(self, reducer), reducer);
}

static pskh_status add_waveform(link_transmitter *self, const link_settings *settings, size_t chunk_length,
                                signal_format *format)
{
    TRY(pskh_modulator_clone(PART(self, modulator), settings->modulator));
    const uint32_t period = pskh_modulator_samples_per_symbol(self->modulator);
    self->amplifier = settings->amplifier;
    self->width = 2 * (size_t)pskh_modulator_antennas(self->modulator);
    *format = (signal_format){
        .waveform = true,
        .period = period,
        /* A symbol's period is centred on the peak of its pulse. */
        .origin = (int64_t)pskh_modulator_delay(self->modulator) - period / 2,
        .capacity = pskh_modulator_output_size(self->modulator, chunk_length),
        .gains = self->amplifier ? amplifier_linear_gains(self->amplifier) : NULL,
        .amplifier_distortion = self->amplifier ? amplifier_distortion(self->amplifier) : 0,
    };
    if (settings->peak_reducer)
        TRY(add_reducer(self, settings->peak_reducer, format));
    self->capacity = format->capacity;
    return PSKH_OK;
}

pskh_status transmitter_create(link_transmitter **transmitter, const link_settings *settings,
                               transport_kind kind, size_t chunk_length, signal_format *format)
{
    TRY(ALLOCATE(*transmitter, 1));
    link_transmitter *self = *transmitter;
    TRY(kind == TRANSPORT_MODEL ? add_model(self, settings->modulator, chunk_length, format)
                                : add_waveform(self, settings, chunk_length, format));
    if (kind == TRANSPORT_FILTERED)
        TRY(front_end_create(PART(self, filter), self->modulator, pskh_modulator_antennas(self->modulator),
                             format));
    return ALLOCATE_PART(self, modulated, self->capacity * self->width);
}

static pskh_status run_model(link_transmitter *self, const symbol_chunk *chunk, signal_chunk *signal)
{
    size_t count = 0, flushed = 0;
    TRY(pskh_symbol_model_process(self->model, chunk->symbols, chunk->count, signal->vectors, self->capacity,
                                  &count));
    if (chunk->place->last)
        TRY(pskh_symbol_model_flush(self->model, signal->vectors + count * self->width,
                                    self->capacity - count, &flushed));
    signal->count = (count + flushed) * self->vectors_per_observation;
    return PSKH_OK;
}

static pskh_status modulate(link_transmitter *self, const symbol_chunk *chunk, signal_chunk *signal)
{
    size_t count = 0, flushed = 0;
    TRY(pskh_modulator_process(self->modulator, chunk->symbols, chunk->count, signal->vectors, self->capacity,
                               &count));
    if (chunk->place->last)
        TRY(pskh_modulator_flush(self->modulator, signal->vectors + count * self->width,
                                 self->capacity - count, &flushed));
    signal->count = count + flushed;
    return PSKH_OK;
}

static pskh_status reduce(link_transmitter *self, signal_chunk *signal)
{
    size_t count = 0, flushed = 0;
    TRY(pskh_peak_reducer_process(self->reducer, signal->vectors, signal->count, self->reduced,
                                  self->capacity, &count));
    if (signal->place->last)
        TRY(pskh_peak_reducer_flush(self->reducer, self->reduced + count * self->width,
                                    self->capacity - count, &flushed));
    *signal = (signal_chunk){self->reduced, count + flushed, .place = signal->place};
    return PSKH_OK;
}

pskh_status transmitter_send(link_transmitter *self, const symbol_chunk *chunk, signal_chunk *sent)
{
    *sent = (signal_chunk){self->modulated, .place = chunk->place};
    if (self->model)
        return run_model(self, chunk, sent);
    TRY(modulate(self, chunk, sent));
    if (self->reducer)
        TRY(reduce(self, sent));
    if (self->amplifier)
        amplify(self->amplifier, sent->vectors, sent->count);
    return self->filter ? front_end_process(self->filter, sent) : PSKH_OK;
}
