#include "simulation/link/model_error.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "core/random.h"
#include "kernels/kernels.h"
#include "modulator/model.h"

#include <pskh/demodulator.h>
#include <pskh/symbol_model.h>

#include <math.h>

enum {
    PROBE_SYMBOLS = 128
};

/* The model itself leaves out terms with up to 2e-5 of the energy, and the default spans cost less. */
static const double model_accuracy = 3e-5;

typedef struct probe {
    pskh_modulator *modulator;
    pskh_demodulator *front_end;
    pskh_symbol_model *model;
    size_t antennas;
    size_t width; /* the complex values of an observation */
    size_t sample_count, observation_count;
    float *samples;
    float *modeled, *still, *turning; /* observations */
} probe;

static pskh_status open_probe(probe *test, const pskh_modulator *modulator)
{
    test->antennas = pskh_modulator_antennas(modulator);
    test->width = test->antennas * pskh_modulator_vectors_per_observation(modulator);
    TRY(pskh_modulator_clone(PART(test, modulator), modulator));
    TRY(pskh_modulator_reset(test->modulator));
    TRY(pskh_demodulator_create(PART(test, front_end), modulator, (uint32_t)test->antennas));
    TRY(pskh_symbol_model_create(PART(test, model), modulator));
    test->sample_count = pskh_modulator_output_size(test->modulator, PROBE_SYMBOLS);
    test->observation_count = PROBE_SYMBOLS + (size_t)pskh_modulator_overhead(modulator);
    TRY(ALLOCATE_PART(test, samples, 2 * test->sample_count * test->antennas));
    TRY(ALLOCATE_PART(test, modeled, 2 * test->observation_count * test->width));
    TRY(ALLOCATE_PART(test, still, 2 * test->observation_count * test->width));
    return ALLOCATE_PART(test, turning, 2 * test->observation_count * test->width);
}

static pskh_status send(const probe *test)
{
    const random_stream random = random_open(0, RANDOM_ANALYSIS, 0);
    uint32_t symbols[PROBE_SYMBOLS];
    size_t head = 0, tail = 0;
    kernels()->random->words(symbols, PROBE_SYMBOLS, modulator_model(test->modulator)->constellation->bits,
                             &random, 0);
    TRY(pskh_modulator_process(test->modulator, symbols, PROBE_SYMBOLS, test->samples, test->sample_count,
                               &head));
    TRY(pskh_modulator_flush(test->modulator, test->samples + 2 * head * test->antennas,
                             test->sample_count - head, &tail));
    TRY(pskh_symbol_model_process(test->model, symbols, PROBE_SYMBOLS, test->modeled, test->observation_count,
                                  &head));
    return pskh_symbol_model_flush(test->model, test->modeled + 2 * head * test->width,
                                   test->observation_count - head, &tail);
}

static pskh_status observe(const probe *test, float *observations)
{
    size_t head = 0, tail = 0;
    TRY(pskh_demodulator_process(test->front_end, test->samples, test->sample_count, observations,
                                 test->observation_count, &head));
    return pskh_demodulator_flush(test->front_end, observations + 2 * head * test->width,
                                  test->observation_count - head, &tail);
}

/* Turns `count` values as a channel does: in steps of `period` values, with the phase 0 from `origin` on. */
static void turn(float *values, size_t count, size_t period, size_t origin, double doppler)
{
    double complex phasor = 1;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || i % period == origin % period)
            phasor = unit_phasor(doppler * floor(((double)i - (double)origin) / (double)period));
        store_pair(values, i, times(load_pair(values, i), phasor));
    }
}

static double relative_error(const float *values, const float *reference, size_t count)
{
    double error = 0, power = 0;
    for (size_t i = 0; i < count; i++) {
        error += power_of(load_pair(values, i) - load_pair(reference, i));
        power += power_of(load_pair(reference, i));
    }
    return power > 0 ? error / power : 0;
}

static double relative_gain(const float *values, const float *reference, size_t count)
{
    double correlation = 0, power = 0;
    for (size_t i = 0; i < count; i++) {
        correlation += creal(times(load_pair(values, i), conj(load_pair(reference, i))));
        power += power_of(load_pair(reference, i));
    }
    return power > 0 ? correlation / power : 1;
}

static pskh_status measure(const probe *test, double doppler, model_error *error)
{
    const size_t values = test->observation_count * test->width;
    TRY(send(test));
    TRY(observe(test, test->still));
    const double cut = relative_error(test->still, test->modeled, values);
    *error = (model_error){.interference = cut > model_accuracy ? cut : 0};
    if (doppler == 0)
        return PSKH_OK;

    /* A symbol's period is centred on the peak of its pulse. */
    const size_t period = pskh_modulator_samples_per_symbol(test->modulator);
    turn(test->samples, test->sample_count * test->antennas, period * test->antennas,
         (pskh_modulator_delay(test->modulator) - period / 2) * test->antennas, doppler);
    TRY(observe(test, test->turning));
    turn(test->still, values, test->width, pskh_demodulator_delay(test->front_end) * test->width, doppler);
    error->interference += relative_error(test->turning, test->still, values);
    /* The power falls twice as fast as the gain, and the mean square of Clarke's shifts is half the largest.
     */
    error->loss = 1 - relative_gain(test->turning, test->still, values);
    return PSKH_OK;
}

pskh_status measure_model_error(const pskh_modulator *modulator, double doppler, model_error *error)
{
    SCOPED probe *test = NULL;
    TRY(ALLOCATE(test, 1));
    TRY(open_probe(test, modulator));
    return measure(test, doppler, error);
}
