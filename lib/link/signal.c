#include "link/signal.h"

#include "modulator/filters.h"
#include "modulator/model.h"
#include "modulator/modulator.h"

enum {
    CHUNK_VALUES = 1 << 14, /* 128 KiB for each stage */
    LONGEST_CHUNK = 512,
    SHORTEST_CHUNK = 16,
};

size_t chunk_symbols(size_t period, size_t antennas)
{
    return size_max(size_min(CHUNK_VALUES / (period * antennas), LONGEST_CHUNK), SHORTEST_CHUNK);
}

pskh_status buffer_create(void *owner, signal_buffer *buffer, const signal_format *format, uint32_t antennas)
{
    const uint32_t vectors = format->waveform ? 1 : format->period;
    *buffer = (signal_buffer){NULL, format->capacity / vectors, vectors, 2 * (size_t)antennas * vectors};
    own_part(owner, &buffer->values);
    return ALLOCATE(buffer->values, buffer->capacity * buffer->width);
}

/* A symbol's period is centred on the peak of its pulse. */
signal_format waveform_format(const pskh_modulator *modulator, size_t symbols)
{
    const modulation_scheme *scheme = modulator_scheme(modulator);
    const uint32_t period = scheme->samples_per_symbol;
    return (signal_format){true, period, (int64_t)pskh_modulator_delay(modulator) - period / 2,
                           (symbols + 2 * (size_t)scheme_delay(scheme)) * period};
}

signal_format observation_format(const pskh_modulator *modulator, size_t symbols)
{
    const uint32_t vectors = pskh_modulator_vectors_per_observation(modulator);
    return (signal_format){false, vectors, (int64_t)modulator_model(modulator)->lead * vectors,
                           (symbols + pskh_modulator_overhead(modulator)) * vectors};
}

pskh_status receive_filter_create(receive_filter **filter, const pskh_modulator *modulator, uint32_t antennas,
                                  signal_format *format)
{
    TRY(ALLOCATE(*filter, 1));
    TRY(pskh_demodulator_create(PART(*filter, demodulator), modulator, antennas));
    /* One observation for each period of a chunk, and one for a period that was begun. A burst's last chunk
     * also brings out what the filters held back, which can be far more than the pulse's span. */
    *format = observation_format(modulator, format->capacity / format->period + 1 +
                                                filters_delay(modulator_scheme(modulator)));
    return buffer_create(*filter, &(*filter)->observations, format, antennas);
}

pskh_status receive_filter_process(receive_filter *filter, signal_chunk *chunk)
{
    RUN_STAGE(demodulator, filter->demodulator, chunk->vectors, chunk, filter->observations);
    return PSKH_OK;
}
