#include "simulation/link/front_end.h"

#include "core/memory.h"
#include "modulator/filters.h"
#include "modulator/modulator.h"

#include <pskh/demodulator.h>

struct front_end {
    pskh_demodulator *demodulator;
    signal_format format;
    size_t capacity; /* in observations */
    size_t width;    /* the floats of an observation */
    float *observations;
};

pskh_status front_end_create(front_end **created, const pskh_modulator *modulator, uint32_t antennas,
                             const signal_format *waveform)
{
    TRY(ALLOCATE(*created, 1));
    front_end *self = *created;
    TRY(pskh_demodulator_create(PART(self, demodulator), modulator, antennas));

    /* One observation for each period of a chunk, and one for a period that was begun. A burst's last chunk
     * also brings out its overhead and what the filters held back, which can be far more than the pulse's
     * span. */
    const size_t held_back = filters_delay(modulator_scheme(modulator)) + pskh_modulator_overhead(modulator);
    const uint32_t vectors = pskh_modulator_vectors_per_observation(modulator);
    self->capacity = waveform->capacity / waveform->period + 1 + held_back;
    self->width = 2 * (size_t)antennas * vectors;
    self->format = *waveform;
    self->format.waveform = false;
    self->format.period = vectors;
    self->format.origin = (int64_t)pskh_demodulator_delay(self->demodulator) * vectors;
    self->format.capacity = self->capacity * vectors;
    return ALLOCATE_PART(self, observations, self->capacity * self->width);
}

const signal_format *front_end_format(const front_end *self)
{
    return &self->format;
}

pskh_status front_end_process(front_end *self, const signal_chunk *samples, signal_chunk *observed)
{
    size_t count = 0;
    size_t flushed = 0;
    TRY(pskh_demodulator_process(self->demodulator, samples->vectors, samples->count, self->observations,
                                 self->capacity, &count));
    if (samples->place->last)
        TRY(pskh_demodulator_flush(self->demodulator, self->observations + count * self->width,
                                   self->capacity - count, &flushed));
    *observed =
        (signal_chunk){self->observations, (count + flushed) * self->format.period, .place = samples->place};
    return PSKH_OK;
}
