#include "tasks.h"

#include "constellation/constellation.h"
#include "core/error.h"
#include "core/random.h"

#include <math.h>
#include <string.h>

static const double ROLLOFF = 0.25;

enum {
    MOST_SAMPLES_PER_SYMBOL = 8,
    INTERPOLATION = 4,
    NEIGHBORS = 4,
};

static pskh_status create_gaussian(pskh_modulator **modulator, const pskh_constellation *points,
                                   double bandwidth, uint32_t oversampling)
{
    enum {
        SPAN = 6
    };
    TRY(check_integer("samples_per_symbol", oversampling, 1, MOST_SAMPLES_PER_SYMBOL));
    const int side = SPAN * (int)oversampling;
    const double deviation = sqrt(M_LN2) / (2 * M_PI * bandwidth) * oversampling;
    double taps[2 * SPAN * MOST_SAMPLES_PER_SYMBOL + 1];
    for (int n = -side; n <= side; n++)
        taps[side + n] = exp(-0.5 * n * n / (deviation * deviation));
    return pskh_modulator_create_from_pulse(modulator, points, taps, 2 * (size_t)side + 1, oversampling);
}

static pskh_status create_modulator(pskh_modulator **modulator, const pskh_constellation *points,
                                    const char *name)
{
    const uint32_t oversampling = (uint32_t)count_option("samples_per_symbol");
    if (strcmp(name, "rrc") == 0)
        return pskh_modulator_create_rrc(modulator, points, ROLLOFF, oversampling);
    if (strcmp(name, "sinc2") == 0)
        return pskh_modulator_create_sinc2(modulator, points, oversampling);
    if (strcmp(name, "gaussian") == 0)
        return create_gaussian(modulator, points, 0.3, oversampling);
    if (strcmp(name, "t2") == 0)
        return pskh_modulator_create_t2(modulator, points, ROLLOFF, oversampling);
    if (strcmp(name, "si") == 0)
        return pskh_modulator_create_si(modulator, points, ROLLOFF, INTERPOLATION, oversampling);
    return REFUSE(PSKH_ERROR_ARGUMENT, "there is no modulator \"%s\"", name);
}

static pskh_status create_detector(pskh_detector **detector, const pskh_modulator *modulator,
                                   const char *name)
{
    const uint32_t memory = (uint32_t)count_option("memory");
    if (strcmp(name, "default") == 0)
        return pskh_detector_create_default(detector, modulator);
    if (strcmp(name, "ml") == 0)
        return pskh_detector_create_ml(detector, modulator);
    if (strcmp(name, "dfe") == 0)
        return pskh_detector_create_dfe(detector, modulator);
    if (strcmp(name, "va") == 0)
        return pskh_detector_create_va(detector, modulator, memory);
    if (strcmp(name, "ddfse") == 0)
        return pskh_detector_create_ddfse(detector, modulator, memory);
    if (strcmp(name, "rsse") == 0)
        return pskh_detector_create_rsse(detector, modulator, (const uint32_t[]){64, 4}, 2);
    if (strcmp(name, "iterative") == 0)
        return pskh_detector_create_iterative(detector, modulator, memory, NEIGHBORS);
    if (strcmp(name, "list") == 0)
        return pskh_detector_create_list(detector, modulator, memory, 0, 0);
    return REFUSE(PSKH_ERROR_ARGUMENT, "there is no detector \"%s\"", name);
}

bench_link open_link(void)
{
    bench_link link = {0};
    must(pskh_constellation_load(&link.constellation, text_option("constellation"), 0));
    link.antennas = pskh_constellation_antennas(link.constellation);
    must(create_modulator(&link.modulator, link.constellation, text_option("modulator")));
    must(create_detector(&link.detector, link.modulator, text_option("detector")));
    must(pskh_channel_create_rayleigh(&link.channel, link.antennas, link.antennas, 1));
    return link;
}

void close_link(bench_link *link)
{
    pskh_detector_destroy(link->detector);
    pskh_channel_destroy(link->channel);
    pskh_modulator_destroy(link->modulator);
    pskh_constellation_destroy(link->constellation);
}

uint32_t *random_symbols(const bench_link *link, size_t count)
{
    uint32_t *symbols = new_array(count, sizeof *symbols);
    random_stream stream = random_open(1, RANDOM_SYMBOLS, 0);
    for (size_t i = 0; i < count; i++)
        symbols[i] = random_below(&stream, link->constellation->points);
    return symbols;
}

void write_points(const bench_link *link)
{
    write_array("points", link->constellation->rows, link->constellation->points,
                2 * link->antennas * sizeof(float));
}
