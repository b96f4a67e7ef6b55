/* A link's waveform through the instruments. */
#include "analysis/pcg.h"
#include "link/handle.h"

#include <pskh/measure.h>

enum {
    PIECE = 512,            /* symbols */
    POINTS_PER_SYMBOL = 32, /* between them, the peaks are less than 0.01 dB higher */
    TELLING_SAMPLES = 8,    /* for each symbol; with 3, the peaks between them are 0.3 dB higher */
};

/* The share of the sample rate that a meter can interpolate. */
static const double interpolated_band = 0.84;

typedef struct instruments {
    pskh_meter *meter;
    pskh_spectrum *spectrum;
    size_t width;
    uint64_t ramp; /* the samples still to skip */
    uint64_t left; /* and to take */
} instruments;

static pskh_status take_chunk(void *context, signal_chunk *chunk)
{
    instruments *self = context;
    const size_t skipped = size_min(self->ramp, chunk->count);
    const size_t count = size_min(self->left, chunk->count - skipped);
    const float *samples = chunk->vectors + skipped * self->width;
    self->ramp -= skipped;
    self->left -= count;
    if (self->meter)
        TRY(pskh_meter_process(self->meter, samples, count));
    return self->spectrum ? pskh_spectrum_process(self->spectrum, samples, count) : PSKH_OK;
}

/* An amplifier's output has no band limit, so only a modulator alone can be told from few samples. */
static pskh_status set_search(pskh_meter *meter, const link_settings *link, pskh_peak_search search)
{
    const uint32_t period = pskh_modulator_samples_per_symbol(link->modulator);
    bool between = search == PSKH_PEAK_SEARCH_BETWEEN_SAMPLES;
    if (search == PSKH_PEAK_SEARCH_DEFAULT && !link->load_modulator) {
        double width = 0;
        TRY(pskh_modulator_nominal_bandwidth(link->modulator, &width));
        between = link->peak_reducer ||
                  (!link->amplifier && period < TELLING_SAMPLES && width <= interpolated_band * period);
    }
    return pskh_meter_set_oversampling(meter, between ? (POINTS_PER_SYMBOL + period - 1) / period : 1);
}

pskh_status pskh_link_measure(const pskh_link *link, uint64_t symbols, uint64_t seed, pskh_peak_search search,
                              pskh_meter *meter, pskh_spectrum *spectrum, pskh_progress progress,
                              void *context)
{
    REQUIRE_POINTER(link);
    TRY(check_integer("symbols", symbols, 0, (uint64_t)1e15));
    TRY(check_integer("search", (uint32_t)search, PSKH_PEAK_SEARCH_DEFAULT,
                      PSKH_PEAK_SEARCH_BETWEEN_SAMPLES));
    link_settings wanted = *link->settings;
    const uint32_t antennas = wanted.constellation->antennas;
    if ((meter && pskh_meter_antennas(meter) != antennas) ||
        (spectrum && pskh_spectrum_antennas(spectrum) != antennas))
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "the meter and the spectrum must be for the link's %u antennas",
                      antennas);
    if (meter)
        TRY(set_search(meter, &wanted, search));
    wanted.estimator = NULL;
    wanted.synchronizes = false;
    SCOPED const link_settings *unframed = NULL;
    SCOPED link_transmitter *transmitter = NULL;
    TRY(link_make(&unframed, &wanted));
    TRY(transmitter_create(&transmitter, unframed, SIGNAL_WAVEFORM, 0));

    const uint64_t period = pskh_modulator_samples_per_symbol(wanted.modulator);
    const uint64_t total = (symbols ? symbols : PSKH_DEFAULT_SYMBOLS) * period;
    const uint64_t ramp = (2 * (uint64_t)pskh_modulator_span(wanted.modulator) + 2) * period;
    instruments taker = {meter, spectrum, 2 * (size_t)antennas, ramp, total};
    const size_t words = (size_t)PIECE * wanted.constellation->layer_count;
    SCOPED uint32_t *drawn = NULL;
    TRY(ALLOCATE(drawn, words));
    pcg random = pcg_open(seed);
    for (uint64_t first = 0; taker.left > 0; first += PIECE) {
        if (first / PIECE % 16 == 0)
            TRY(report_progress(progress, context, 1 - (double)taker.left / (double)total));
        pcg_words(&random, drawn, words, widest_layer_bits(wanted.constellation));
        symbols_from_words(drawn, wanted.constellation, PIECE);
        TRY(transmitter_send(transmitter, drawn, PIECE, false, (signal_sink){take_chunk, &taker}));
    }
    return PSKH_OK;
}

pskh_status pskh_link_supply_db(const pskh_link *link, const pskh_meter *meter, double *supply_db)
{
    REQUIRE_POINTER(link);
    if (!link->settings->supply)
        return REFUSE(PSKH_ERROR_STATE, "the link has no supply; give it one");
    return pskh_meter_supply_db(meter, link->settings->supply, link->settings->amplifier, supply_db);
}
