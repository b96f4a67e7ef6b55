#include "air.h"

void *new_zeros(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    assert_that(memory, "no memory for %zu elements", count);
    return memory;
}

pskh_modulator *qpsk_modulator(int scheme)
{
    pskh_constellation *points = NULL;
    pskh_modulator *modulator = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, TX, 1 << BITS));
    assert_ok(scheme == RRC     ? pskh_modulator_create_rrc(&modulator, points, 0.25, PERIOD)
              : scheme == SINC2 ? pskh_modulator_create_sinc2(&modulator, points, PERIOD)
              : scheme == T2    ? pskh_modulator_create_t2(&modulator, points, 0.25, PERIOD)
                                : pskh_modulator_create_si(&modulator, points, 0.25, 4, PERIOD));
    pskh_constellation_destroy(points);
    return modulator;
}

uint32_t *random_symbols(size_t count, const uint32_t *layout, uint64_t seed)
{
    uint32_t *symbols = new_zeros(count, sizeof *symbols);
    random_stream stream = random_open(seed, RANDOM_SYMBOLS, 0);
    for (size_t k = 0; k < count; k++)
        symbols[k] = layout && layout[k] != PSKH_PAYLOAD ? layout[k] : random_below(&stream, 1 << BITS);
    return symbols;
}

signal_buffer modulate(pskh_modulator *modulator, const uint32_t *symbols, size_t count)
{
    const size_t size = pskh_modulator_output_size(modulator, count), width = 2 * (size_t)TX;
    float *samples = new_zeros(size, width * sizeof *samples);
    size_t head = 0, tail = 0;
    assert_ok(pskh_modulator_process(modulator, symbols, count, samples, size, &head));
    assert_ok(pskh_modulator_flush(modulator, samples + head * width, size - head, &tail));
    return (signal_buffer){samples, size};
}

signal_buffer transmit(pskh_channel *channel, signal_buffer sent)
{
    const size_t size = pskh_channel_output_size(channel, sent.count);
    float *samples = new_zeros(size, 2 * sizeof *samples * pskh_channel_rx(channel));
    return (signal_buffer){samples, pass_burst(channel, sent.values, sent.count, samples, size)};
}

pskh_channel *equal_paths(uint32_t rx, const double *delays, uint32_t paths, double n0)
{
    static const double powers_db[8];
    pskh_channel *channel = NULL;
    assert_true(paths <= COUNT_OF(powers_db));
    assert_ok(pskh_channel_create_multipath(&channel, TX, rx, delays, powers_db, paths, 1));
    assert_ok(pskh_channel_set_samples_per_symbol(channel, PERIOD));
    assert_ok(pskh_channel_set_n0(channel, n0));
    return channel;
}

flat_signal equalize(pskh_equalizer *equalizer, const pskh_modulator *modulator, const float *samples,
                     size_t count)
{
    const size_t size = pskh_equalizer_output_size(equalizer, count), entries = 2 * (size_t)TX * TX;
    const size_t width = 2 * (size_t)TX * pskh_modulator_vectors_per_observation(modulator);
    const flat_signal flat = {new_zeros(size, width * sizeof(float)),
                              new_zeros(size, entries * sizeof(float)), size};
    size_t head = 0, tail = 0;
    assert_ok(
        pskh_equalizer_process(equalizer, samples, count, flat.observations, flat.matrices, size, &head));
    assert_ok(pskh_equalizer_flush(equalizer, flat.observations + head * width,
                                   flat.matrices + head * entries, size - head, &tail));
    assert_int_equal(head + tail, size);
    return flat;
}

void release_flat(flat_signal flat)
{
    free(flat.observations);
    free(flat.matrices);
}

size_t count_errors(const pskh_modulator *modulator, flat_signal flat, const uint32_t *symbols, size_t count)
{
    pskh_detector *detector = NULL;
    uint32_t *decided = new_zeros(count, sizeof *decided);
    size_t head = 0, tail = 0, errors = 0;
    assert_ok(pskh_detector_create_default(&detector, modulator));
    assert_ok(pskh_detector_process_varying(detector, flat.observations, flat.count, flat.matrices, TX,
                                            decided, count, &head));
    assert_ok(pskh_detector_flush(detector, decided + head, count - head, &tail));
    assert_int_equal(head + tail, count);
    for (size_t k = 0; k < count; k++)
        errors += decided[k] != symbols[k];
    pskh_detector_destroy(detector);
    free(decided);
    return errors;
}
