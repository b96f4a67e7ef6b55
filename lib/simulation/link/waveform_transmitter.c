/* The modulator, and the stages that act on its waveform before it leaves the antennas. */
#include "amplifier/amplifier.h"
#include "core/memory.h"
#include "simulation/link/transmitter.h"

#include <math.h>

typedef struct waveform_transmitter {
    transmitter base;
    pskh_modulator *modulator;
    pskh_peak_reducer *reducer;      /* or NULL */
    const pskh_amplifier *amplifier; /* or NULL */
    size_t width;                    /* the floats of a sample */
    float *modulated;
    float *reduced;
    float gains[2 * PSKH_MAX_ANTENNAS];
} waveform_transmitter;

static pskh_status modulate(waveform_transmitter *self, const symbol_chunk *chunk, size_t *count)
{
    const size_t capacity = self->base.format.capacity;
    size_t flushed = 0;
    TRY(pskh_modulator_process(self->modulator, chunk->symbols, chunk->count, self->modulated, capacity,
                               count));
    if (chunk->place->last)
        TRY(pskh_modulator_flush(self->modulator, self->modulated + *count * self->width, capacity - *count,
                                 &flushed));
    *count += flushed;
    return PSKH_OK;
}

static pskh_status reduce(waveform_transmitter *self, bool last, size_t *count)
{
    const size_t capacity = self->base.format.capacity;
    size_t flushed = 0;
    TRY(pskh_peak_reducer_process(self->reducer, self->modulated, *count, self->reduced, capacity, count));
    if (last)
        TRY(pskh_peak_reducer_flush(self->reducer, self->reduced + *count * self->width, capacity - *count,
                                    &flushed));
    *count += flushed;
    return PSKH_OK;
}

static pskh_status send_chunk(transmitter *base, const symbol_chunk *chunk, signal_chunk *sent)
{
    waveform_transmitter *self = (waveform_transmitter *)base;
    float *samples = self->reducer ? self->reduced : self->modulated;
    size_t count = 0;
    TRY(modulate(self, chunk, &count));
    if (self->reducer)
        TRY(reduce(self, chunk->place->last, &count));
    if (self->amplifier)
        amplify(self->amplifier, samples, count);
    *sent = (signal_chunk){samples, count, .place = chunk->place};
    return PSKH_OK;
}

/* Adds the reducer, and what it does to the signal's format. */
static pskh_status add_reducer(waveform_transmitter *self, const pskh_peak_reducer *reducer)
{
    signal_format *format = &self->base.format;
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

pskh_status waveform_transmitter_create(transmitter **created, const link_settings *settings,
                                        size_t chunk_length)
{
    waveform_transmitter *self = NULL;
    TRY(ALLOCATE(self, 1));
    self->base = (transmitter){.send = send_chunk};
    *created = &self->base;
    TRY(pskh_modulator_clone(PART(self, modulator), settings->modulator));

    const uint32_t period = pskh_modulator_samples_per_symbol(self->modulator);
    self->amplifier = settings->amplifier;
    self->width = 2 * (size_t)pskh_modulator_antennas(self->modulator);
    self->base.format = (signal_format){
        .waveform = true,
        .period = period,
        /* A symbol's period is centred on the peak of its pulse. */
        .origin = (int64_t)pskh_modulator_delay(self->modulator) - period / 2,
        .capacity = pskh_modulator_output_size(self->modulator, chunk_length),
        .gains = self->amplifier ? amplifier_linear_gains(self->amplifier) : NULL,
        .amplifier_distortion = self->amplifier ? amplifier_distortion(self->amplifier) : 0,
    };
    if (settings->peak_reducer)
        TRY(add_reducer(self, settings->peak_reducer));
    return ALLOCATE_PART(self, modulated, self->base.format.capacity * self->width);
}
