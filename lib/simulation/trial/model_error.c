/* What the symbol-rate model leaves out of the waveform, measured on a short burst. */
#include "simulation/trial/setup.h"

#include "core/matrix.h"
#include "core/random.h"

#include <math.h>

enum {
    PROBE_SYMBOLS = 128
};

/* The model itself leaves out terms with up to 2e-5 of the energy, and the default spans cost less. */
static const double model_accuracy = 3e-5;

/* The burst as one kind of transmitter sends it. */
typedef struct probe {
    signal_format format;
    signal_record signal;
} probe;

static pskh_status send_probe(probe **created, const link_settings *link, signal_kind kind)
{
    const random_stream random = random_open(0, RANDOM_ANALYSIS, 0);
    uint32_t symbols[PROBE_SYMBOLS * PSKH_MAX_ANTENNAS];
    symbols_draw(symbols, link->constellation, PROBE_SYMBOLS, &random, 0);
    SCOPED link_transmitter *transmitter = NULL;
    TRY(transmitter_create(&transmitter, link, kind, PROBE_SYMBOLS));
    TRY(ALLOCATE(*created, 1));
    probe *self = *created;
    *self = (probe){transmitter_format(transmitter), {.width = 2 * (size_t)link->constellation->antennas}};
    TRY(ALLOCATE_PART(self, signal.vectors, self->format.capacity * self->signal.width));
    return transmitter_send(transmitter, symbols, PROBE_SYMBOLS, true,
                            (signal_sink){record_chunk, &self->signal});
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

static model_error compare(const float *exact, const probe *modeled, size_t antennas)
{
    double error = 0, correlation = 0, power = 0;
    for (size_t i = 0; i < modeled->signal.count * antennas; i++) {
        const double complex value = load_pair(exact, i);
        const double complex reference = load_pair(modeled->signal.vectors, i);
        error += power_of(value - reference);
        correlation += creal(times(value, conj(reference)));
        power += power_of(reference);
    }
    /* The power falls twice as fast as the gain, and the mean square of Clarke's shifts is half the largest.
     */
    return power > 0 ? (model_error){error / power, 1 - correlation / power} : (model_error){0};
}

pskh_status measure_model_error(const pskh_modulator *modulator, double doppler, model_error *error)
{
    const uint32_t antennas = pskh_modulator_antennas(modulator);
    SCOPED const link_settings *link = NULL;
    SCOPED probe *modeled = NULL;
    SCOPED probe *filtered = NULL;
    TRY(link_make(&link, &(link_settings){.modulator = modulator}));
    TRY(send_probe(&modeled, link, SIGNAL_MODEL));
    TRY(send_probe(&filtered, link, SIGNAL_FILTERED));
    const double cut = compare(filtered->signal.vectors, modeled, antennas).interference;
    *error = (model_error){.interference = cut > model_accuracy ? cut : 0};
    if (doppler == 0)
        return PSKH_OK;

    /* A channel turns the waveform ahead of the filter, and the model takes it to come behind. */
    SCOPED probe *exact = NULL;
    SCOPED receive_filter *filter = NULL;
    TRY(send_probe(&exact, link, SIGNAL_WAVEFORM));
    turn(exact, antennas, doppler);
    signal_chunk chunk = {exact->signal.vectors, exact->signal.count, .last = true};
    TRY(receive_filter_create(&filter, modulator, antennas, &exact->format));
    TRY(receive_filter_process(filter, &chunk));
    turn(filtered, antennas, doppler);
    const model_error turning = compare(chunk.vectors, filtered, antennas);
    *error = (model_error){error->interference + turning.interference, turning.loss};
    return PSKH_OK;
}
