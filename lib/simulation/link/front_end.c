#include "simulation/link/front_end.h"

#include "core/memory.h"
#include "modulator/filters.h"
#include "modulator/modulator.h"

#include <pskh/demodulator.h>

struct front_end {
    pskh_demodulator *demodulator;
    uint32_t vectors_per_observation;
    size_t capacity; /* in observations */
    size_t width;    /* the floats of an observation */
    float *observations;
};

pskh_status front_end_create(front_end **created, const pskh_modulator *modulator, uint32_t antennas,
                             signal_format *format)
{
    TRY(ALLOCATE(*created, 1));
    front_end *self = *created;
    TRY(pskh_demodulator_create(PART(self, demodulator), modulator, antennas));

    /* One observation for each period of a chunk, and one for a period that was begun. A burst's last chunk
     * also brings out its overhead and what the filters held back, which can be far more than the pulse's
     * span. */
    const size_t held_back = filters_delay(modulator_scheme(modulator)) + pskh_modulator_overhead(modulator);
    const uint32_t vectors = self->vectors_per_observation =
        pskh_modulator_vectors_per_observation(modulator);
    self->capacity = format->capacity / format->period + 1 + held_back;
    self->width = 2 * (size_t)antennas * vectors;
    format->waveform = false;
    format->period = vectors;
    format->origin = (int64_t)pskh_demodulator_delay(self->demodulator) * vectors;
    format->capacity = self->capacity * vectors;
    return ALLOCATE_PART(self, observations, self->capacity * self->width);
}

pskh_status front_end_process(front_end *self, signal_chunk *signal)
{
    size_t count = 0, flushed = 0;
    TRY(pskh_demodulator_process(self->demodulator, signal->vectors, signal->count, self->observations,
                                 self->capacity, &count));
    if (signal->place->last)
        TRY(pskh_demodulator_flush(self->demodulator, self->observations + count * self->width,
                                   self->capacity - count, &flushed));
    *signal = (signal_chunk){self->observations, (count + flushed) * self->vectors_per_observation,
                             .place = signal->place};
    return PSKH_OK;
}
