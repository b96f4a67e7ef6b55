#include "rig.h"

pskh_modulator *make_modulator(scheme kind, const pskh_constellation *points, uint32_t samples_per_symbol)
{
    pskh_modulator *modulator = NULL;
    if (kind == SI)
        assert_ok(pskh_modulator_create_si(&modulator, points, 0.25, 4, samples_per_symbol));
    else if (kind == SINC2)
        assert_ok(pskh_modulator_create_sinc2(&modulator, points, samples_per_symbol));
    else
        assert_ok((kind == T2 ? pskh_modulator_create_t2
                              : pskh_modulator_create_rrc)(&modulator, points, 0.25, samples_per_symbol));
    return modulator;
}

pskh_modulator *make_qpsk(scheme kind, uint32_t antennas, uint32_t samples_per_symbol)
{
    pskh_constellation *points = NULL;
    assert_ok(pskh_constellation_create_papsk(&points, antennas, 1U << 2 * antennas));
    pskh_modulator *modulator = make_modulator(kind, points, samples_per_symbol);
    pskh_constellation_destroy(points);
    return modulator;
}

pskh_channel *make_awgn(uint32_t antennas)
{
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_awgn(&channel, antennas, 1));
    return channel;
}

pskh_channel *make_rayleigh(uint32_t tx, uint32_t rx)
{
    pskh_channel *channel = NULL;
    assert_ok(pskh_channel_create_rayleigh(&channel, tx, rx, 1));
    return channel;
}

pskh_simulation *assemble(pskh_modulator *modulator, pskh_channel *channel, pskh_detector *detector)
{
    pskh_simulation *simulation = NULL;
    if (!detector)
        assert_ok(pskh_detector_create_default(&detector, modulator));
    assert_ok(pskh_simulation_create(&simulation, modulator, channel, detector));
    assert_ok(pskh_simulation_set_threads(simulation, 1));
    pskh_modulator_destroy(modulator);
    pskh_channel_destroy(channel);
    pskh_detector_destroy(detector);
    return simulation;
}

pskh_simulation *qpsk_on(pskh_channel *channel)
{
    return assemble(make_qpsk(RRC, pskh_channel_tx(channel), 4), channel, NULL);
}

pskh_error_rates run(pskh_simulation *simulation, double ebn0_db)
{
    pskh_error_rates rates = {.size = sizeof rates};
    assert_ok(pskh_simulation_run(simulation, ebn0_db, &rates));
    return rates;
}

pskh_error_rates run_frames(pskh_simulation *simulation, double ebn0_db, uint64_t first, uint64_t count)
{
    pskh_error_rates rates = {.size = sizeof rates};
    assert_ok(pskh_simulation_run_frames(simulation, ebn0_db, first, count, &rates));
    assert_int_equal(rates.frames, count);
    return rates;
}

double deviation(pskh_error_rates rates)
{
    return (rates.ser_high - rates.ser_low) / 3.92;
}

void assert_same_rates(pskh_error_rates a, pskh_error_rates b)
{
    a.seconds = b.seconds;
    assert_int_equal(a.frames, b.frames);
    assert_memory_equal(&a, &b, sizeof a);
}

double qpsk_awgn_ber(double ebn0_db)
{
    return erfc(pow(10, ebn0_db / 20)) / 2;
}

double qpsk_awgn_ser(double ebn0_db)
{
    return 1 - pow(1 - qpsk_awgn_ber(ebn0_db), 2);
}

/* Craig's form: (1/π)·∫ (1 + γ/sin²θ)^−rx dθ from 0 to `end`, for the Eb/N0 γ of one branch. */
static double craig_integral(double ebn0_db, uint32_t rx, double end)
{
    const int steps = 2000;
    double sum = 0;
    for (int i = 0; i < steps; i++)
        sum += pow(1 + pow(10, ebn0_db / 10) / rx / pow(sin(end * (i + 0.5) / steps), 2), -(double)rx);
    return sum * end / steps / M_PI;
}

double qpsk_rayleigh_ber(double ebn0_db, uint32_t rx)
{
    return craig_integral(ebn0_db, rx, M_PI / 2);
}

double qpsk_rayleigh_ser(double ebn0_db, uint32_t rx)
{
    return craig_integral(ebn0_db, rx, 3 * M_PI / 4);
}
