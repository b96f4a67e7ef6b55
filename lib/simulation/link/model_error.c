#include "simulation/link/model_error.h"

#include "channel/channel.h"
#include "core/memory.h"
#include "kernels/kernels.h"
#include "simulation/link/front_end.h"
#include "simulation/link/transmitter.h"

#include <math.h>

enum {
    PROBE_SYMBOLS = 128
};

/* The model itself leaves out terms with up to 2e-5 of the energy, and the default spans cost less. */
static const double model_accuracy = 3e-5;

/* The burst as one kind of transmitter sends it. */
typedef struct probe {
    link_transmitter *transmitter;
    signal_format format;
    signal_chunk signal;
} probe;

static pskh_status send_probe(probe **created, const link_settings *settings, transport_kind kind)
{
    static const chunk_place whole = {.first = true, .last = true};
    const random_stream random = random_open(0, RANDOM_ANALYSIS, 0);
    uint32_t symbols[PROBE_SYMBOLS];
    kernels()->random->words(symbols, PROBE_SYMBOLS, settings->constellation->bits, &random, 0);
    TRY(ALLOCATE(*created, 1));
    probe *self = *created;
    TRY(transmitter_create(PART(self, transmitter), settings, kind, PROBE_SYMBOLS, &self->format));
    return transmitter_send(self->transmitter, &(symbol_chunk){symbols, PROBE_SYMBOLS, &whole},
                            &self->signal);
}

/* Turns the signal as a channel does: in steps of a symbol's period, with the phase 0 from its origin on. */
static void turn(const probe *self, size_t antennas, double doppler)
{
    const size_t period = self->format.period * antennas, origin = (size_t)self->format.origin * antennas;
    float *values = self->signal.vectors;
    double complex phasor = 1;
    for (size_t i = 0; i < self->signal.count * antennas; i++) {
        if (i == 0 || i % period == origin % period)
            phasor = unit_phasor(doppler * floor(((double)i - (double)origin) / (double)period));
        store_pair(values, i, times(load_pair(values, i), phasor));
    }
}

static model_error compare(const probe *exact, const probe *modeled, size_t antennas)
{
    double error = 0, correlation = 0, power = 0;
    for (size_t i = 0; i < modeled->signal.count * antennas; i++) {
        const double complex value = load_pair(exact->signal.vectors, i);
        const double complex reference = load_pair(modeled->signal.vectors, i);
        error += power_of(value - reference);
        correlation += creal(times(value, conj(reference)));
        power += power_of(reference);
    }
    /* The power falls twice as fast as the gain, and the mean square of Clarke's shifts is half the largest.
     */
    return power > 0 ? (model_error){error / power, 1 - correlation / power} : (model_error){0};
}

pskh_status measure_model_error(const link_settings *settings, model_error *error)
{
    const uint32_t antennas = settings->constellation->antennas;
    const double doppler = channel_doppler(settings->channel);
    SCOPED probe *modeled = NULL;
    SCOPED probe *filtered = NULL;
    TRY(send_probe(&modeled, settings, TRANSPORT_MODEL));
    TRY(send_probe(&filtered, settings, TRANSPORT_FILTERED));
    const double cut = compare(filtered, modeled, antennas).interference;
    *error = (model_error){.interference = cut > model_accuracy ? cut : 0};
    if (doppler == 0)
        return PSKH_OK;

    /* A channel turns the waveform ahead of the filter, and the model takes it to come behind. */
    SCOPED probe *exact = NULL;
    SCOPED front_end *filter = NULL;
    TRY(send_probe(&exact, settings, TRANSPORT_WAVEFORM));
    turn(exact, antennas, doppler);
    TRY(front_end_create(&filter, settings->modulator, antennas, &exact->format));
    TRY(front_end_process(filter, &exact->signal));
    turn(filtered, antennas, doppler);
    const model_error turning = compare(exact, filtered, antennas);
    *error = (model_error){error->interference + turning.interference, turning.loss};
    return PSKH_OK;
}
