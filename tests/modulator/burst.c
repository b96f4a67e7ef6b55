#include "burst.h"

#include "core/memory.h"
#include "core/random.h"

pskh_constellation *make_papsk(uint32_t antennas, uint32_t points)
{
    pskh_constellation *constellation = NULL;
    assert_ok(pskh_constellation_create_papsk(&constellation, antennas, points));
    return constellation;
}

pskh_constellation *make_scattered(uint32_t antennas, uint32_t points, double offset)
{
    const size_t dimensions = 2 * (size_t)antennas;
    double *coordinates = calloc(points * dimensions, sizeof *coordinates);
    random_stream random = random_open(1, RANDOM_DESIGN, 0);
    for (double *point = coordinates; point < coordinates + points * dimensions; point += dimensions) {
        double square = 0;
        for (size_t d = 0; d < dimensions; d++) {
            point[d] = random_normal(&random) + offset;
            square += point[d] * point[d];
        }
        for (size_t d = 0; d < dimensions; d++)
            point[d] /= sqrt(square);
    }
    pskh_constellation *constellation = NULL;
    assert_ok(pskh_constellation_create(&constellation, antennas, points, coordinates, NULL));
    free(coordinates);
    return constellation;
}

pskh_modulator *make_gaussian(const pskh_constellation *points, double bandwidth, uint32_t samples_per_symbol)
{
    const double deviation = sqrt(M_LN2) / (2 * M_PI * bandwidth) * samples_per_symbol;
    const size_t side = (size_t)(7 * deviation);
    double *taps = calloc(2 * side + 1, sizeof *taps);
    for (size_t n = 0; n <= 2 * side; n++)
        taps[n] = exp(-0.5 * pow(((double)n - (double)side) / deviation, 2));
    pskh_modulator *modulator = NULL;
    assert_ok(pskh_modulator_create_from_pulse(&modulator, points, taps, 2 * side + 1, samples_per_symbol));
    free(taps);
    return modulator;
}

pskh_modulator *make_modulator(scheme_kind kind, const pskh_constellation *points, double rolloff,
                               uint32_t samples_per_symbol)
{
    pskh_modulator *modulator = NULL;
    if (kind == SCHEME_RRC)
        assert_ok(pskh_modulator_create_rrc(&modulator, points, rolloff, samples_per_symbol));
    else if (kind == SCHEME_SINC2)
        assert_ok(pskh_modulator_create_sinc2(&modulator, points, samples_per_symbol));
    else if (kind == SCHEME_GAUSSIAN)
        modulator = make_gaussian(points, 0.3, samples_per_symbol);
    else if (kind == SCHEME_T2)
        assert_ok(pskh_modulator_create_t2(&modulator, points, rolloff, samples_per_symbol));
    else
        assert_ok(pskh_modulator_create_si(&modulator, points, rolloff, 4, samples_per_symbol));
    return modulator;
}

uint32_t *make_symbols(size_t count, uint32_t points)
{
    uint32_t *symbols = calloc(count, sizeof *symbols);
    random_stream random = random_open(1, RANDOM_SYMBOLS, 0);
    for (size_t k = 0; k < count; k++)
        symbols[k] = random_below(&random, points);
    return symbols;
}

/* Runs the stream `handle` of type pskh_`kind` over `total` inputs of `stride` elements each. The buffer has
 * no slack, so the sanitizer sees any write past it. */
#define RUN_BURST(kind, handle, input, total, stride, chunk, result)                                         \
    do {                                                                                                     \
        const size_t room = pskh_##kind##_output_size(handle, total);                                        \
        size_t written = 0;                                                                                  \
        (result).values = malloc(room * (result).width * sizeof(float));                                     \
        for (size_t done = 0; done < (total); done += size_min(chunk, (total)-done)) {                       \
            assert_ok(pskh_##kind##_process(                                                                 \
                handle, (input) + done * (stride), size_min(chunk, (total)-done),                            \
                (result).values + (result).count * (result).width, room - (result).count, &written));        \
            (result).count += written;                                                                       \
        }                                                                                                    \
        assert_ok(pskh_##kind##_flush(handle, (result).values + (result).count * (result).width,             \
                                      room - (result).count, &written));                                     \
        (result).count += written;                                                                           \
        assert_int_equal((result).count, room);                                                              \
    } while (0)

recording modulate(pskh_modulator *modulator, const uint32_t *symbols, size_t count, size_t chunk)
{
    recording waveform = {.width = 2 * pskh_modulator_antennas(modulator)};
    RUN_BURST(modulator, modulator, symbols, count, 1, chunk, waveform);
    return waveform;
}

static recording no_observations(const pskh_modulator *modulator)
{
    return (recording){.width = 2 * pskh_modulator_antennas(modulator) *
                                pskh_modulator_vectors_per_observation(modulator)};
}

recording demodulate(const pskh_modulator *modulator, recording waveform, size_t chunk)
{
    pskh_demodulator *demodulator = NULL;
    assert_ok(pskh_demodulator_create(&demodulator, modulator, pskh_modulator_antennas(modulator)));
    recording observations = no_observations(modulator);
    RUN_BURST(demodulator, demodulator, waveform.values, waveform.count, waveform.width, chunk, observations);
    pskh_demodulator_destroy(demodulator);
    return observations;
}

recording observe(const pskh_modulator *modulator, const uint32_t *symbols, size_t count, size_t chunk)
{
    pskh_symbol_model *model = NULL;
    assert_ok(pskh_symbol_model_create(&model, modulator));
    recording observations = no_observations(modulator);
    RUN_BURST(symbol_model, model, symbols, count, 1, chunk, observations);
    pskh_symbol_model_destroy(model);
    return observations;
}

double energy(recording data)
{
    double sum = 0;
    for (size_t i = 0; i < data.count * data.width; i++)
        sum += (double)data.values[i] * data.values[i];
    return sum;
}
