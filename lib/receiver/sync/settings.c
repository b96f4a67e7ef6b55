#include "receiver/sync/settings.h"

#include "core/text.h"
#include "modulator/model.h"
#include "modulator/modulator.h"
#include "receiver/equalizer/shape.h"
#include "receiver/pilots.h"

#include <math.h>

enum {
    MAX_PREAMBLE = 1024,
    SHORTEST_PREAMBLE = 32,
    USUAL_PREAMBLE = 96,

    /* The fewest symbols of a preamble for each transmit antenna, and for each period of delay. The search
     * and the fit have unknowns for each, and must leave most symbols to measure the noise. The default is
     * twice that. */
    SYMBOLS_PER_ANTENNA = 12,
    SYMBOLS_PER_DELAY = 4,
};

pskh_status sync_settings_init(sync_settings *settings, const pskh_modulator *modulator, uint32_t preamble,
                               uint32_t pilot_spacing, double max_delay)
{
    TRY(window_check(modulator, 1, 0));
    if (pskh_modulator_samples_per_symbol(modulator) < 2)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "modulator has one sample for each symbol; timing can be found only with two or more");
    TRY(check_real("max_delay", max_delay, 0, MAX_SYNC_DELAY));
    const size_t tx = pskh_modulator_antennas(modulator);
    const size_t ample =
        size_max(2 * SYMBOLS_PER_ANTENNA * tx, (size_t)ceil(2 * SYMBOLS_PER_DELAY * max_delay));
    *settings = (sync_settings){
        .preamble = preamble ? preamble : (uint32_t)size_max(USUAL_PREAMBLE, ample),
        .pilot_spacing = pilot_spacing ? pilot_spacing : PSKH_DEFAULT_PILOT_SPACING,
        .max_delay = max_delay + 0.0,
        .max_carrier = PSKH_DEFAULT_MAX_CARRIER,
        .max_clock_ppm = PSKH_DEFAULT_MAX_CLOCK_PPM,
        .false_alarm_rate = PSKH_DEFAULT_FALSE_ALARM_RATE,
    };
    TRY(check_integer("preamble", settings->preamble, size_max(SHORTEST_PREAMBLE, SYMBOLS_PER_ANTENNA * tx),
                      MAX_PREAMBLE));
    TRY(check_integer("pilot_spacing", settings->pilot_spacing, 2, 256));
    if (SYMBOLS_PER_DELAY * max_delay > settings->preamble)
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "max_delay is %g; it must be at most a quarter of the preamble, %g", max_delay,
                      settings->preamble / (double)SYMBOLS_PER_DELAY);
    return PSKH_OK;
}

void sync_describe(const sync_settings *settings, text_writer *out)
{
    put(out, "preamble=%u pilot_spacing=%u", settings->preamble, settings->pilot_spacing);
    put_real(out, " max_delay=", settings->max_delay);
    put_real(out, " max_carrier=", settings->max_carrier);
    put_real(out, " max_clock_ppm=", settings->max_clock_ppm);
    put_real(out, " false_alarm_rate=", settings->false_alarm_rate);
}

/* The fit ends before the earliest path can bring a later symbol. */
fit_settings sync_fit_settings(const sync_settings *settings, const pskh_modulator *modulator, uint32_t rx,
                               uint32_t count)
{
    const double reach = sync_reach(settings);
    return (fit_settings){
        .count = count,
        .rx = rx,
        .from = -fmin(reach + 1, scheme_delay(modulator_scheme(modulator))),
        .to = count - reach - 1,
        .earliest = -reach,
        .latest = reach,
    };
}

size_t sync_burst_length(const sync_settings *settings, size_t payload)
{
    return settings->preamble + payload + payload / (settings->pilot_spacing - 1);
}

/* The pilots go on with the preamble's sequence, so a longer burst begins as a shorter one does. */
pskh_status sync_layout_create(uint32_t **layout, const sync_settings *settings,
                               const pskh_modulator *modulator, size_t payload)
{
    const size_t length = sync_burst_length(settings, payload);
    size_t known = length - payload;
    const size_t layers = pskh_modulator_layers(modulator);
    TRY(ALLOCATE(*layout, length * layers));
    choose_scattered_pilots(*layout, known, modulator_model(modulator)->constellation);
    for (size_t k = length; k > settings->preamble; k--) {
        const bool is_pilot = (k - settings->preamble) % settings->pilot_spacing == 0;
        known -= is_pilot;
        for (size_t l = 0; l < layers; l++)
            (*layout)[(k - 1) * layers + l] = is_pilot ? (*layout)[known * layers + l] : PSKH_PAYLOAD;
    }
    return PSKH_OK;
}

void layout_priors(float *priors, const uint32_t *layout, size_t length,
                   const pskh_constellation *constellation)
{
    const float certain = 60;
    for (size_t k = 0; k < length; k++)
        for (uint32_t l = 0; l < constellation->layer_count; l++, layout++) {
            const pskh_constellation *table = constellation->layers[l].table;
            for (uint32_t bit = table->bits; bit-- > 0;)
                *priors++ = *layout == PSKH_PAYLOAD             ? 0
                            : table->labels[*layout] >> bit & 1 ? -certain
                                                                : certain;
        }
}
