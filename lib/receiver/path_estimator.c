#include "receiver/path_estimator.h"

#include "core/memory.h"
#include "core/samples.h"
#include "modulator/modulator.h"
#include "receiver/estimator.h"
#include "receiver/sample_queue.h"

#include <math.h>
#include <string.h>

enum {
    PULSE_TAIL = 3 /* symbol periods at each end that are fitted too, where the burst has them */
};

pskh_status estimator_create_fit(path_fit **fit, const pskh_estimator *estimator, uint32_t rx)
{
    const pskh_modulator *modulator = estimator_transmitter(estimator);
    const double tail = fmin(PULSE_TAIL, scheme_delay(modulator_scheme(modulator)));
    const uint32_t pilots = pskh_estimator_pilots(estimator);
    const double max_delay = estimator_max_delay(estimator);
    const fit_settings settings = {
        .symbols = estimator_pilot_symbols(estimator),
        .count = pilots,
        .rx = rx,
        .from = -tail,
        .to = pilots + tail + max_delay,
        .latest = max_delay,
    };
    return path_fit_create(fit, modulator, &settings);
}

pskh_status pskh_estimator_estimate_paths(const pskh_estimator *estimator, const float *samples, size_t count,
                                          uint32_t rx, float *matrices, double *delays, size_t capacity,
                                          uint32_t *paths, double *n0)
{
    _Static_assert(MAX_FITTED_PATHS == PSKH_MAX_ESTIMATED_PATHS, "the header must tell the limit");
    REQUIRE_POINTER(estimator);
    REQUIRE_POINTER(matrices);
    REQUIRE_POINTER(delays);
    REQUIRE_POINTER(paths);
    const pskh_modulator *modulator = estimator_transmitter(estimator);
    if (!modulator)
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "estimator was made for a flat channel; make one for multipath");
    const modulation_scheme *scheme = modulator_scheme(modulator);
    const uint32_t tx = pskh_modulator_antennas(modulator);
    const size_t sent =
        (pskh_estimator_pilots(estimator) + 2 * (size_t)scheme_delay(scheme)) * scheme->samples_per_symbol;
    TRY(check_sides(tx, rx));
    TRY(check_samples(samples, count, count));
    if (count < sent)
        return REFUSE(PSKH_ERROR_ARGUMENT, "count is %zu; the burst of pilots has at least %zu samples",
                      count, sent);
    if (report_unusable(samples, count, 2 * (size_t)rx) != PSKH_OK)
        return REFUSE(PSKH_ERROR_ARGUMENT, "samples has values that are NaN or above 1e15; it must not");

    SCOPED path_fit *fit = NULL;
    fitted_channel channel = {0};
    TRY(estimator_create_fit(&fit, estimator, rx));
    fit_paths(fit, &(sample_view){samples, 0, count, 2 * (size_t)rx}, 0, 0, false, &channel);
    TRY(check_capacity(capacity, channel.paths.count, "paths"));
    memcpy(matrices, channel.paths.matrices, 2 * (size_t)rx * tx * channel.paths.count * sizeof *matrices);
    memcpy(delays, channel.paths.delays, channel.paths.count * sizeof *delays);
    *paths = channel.paths.count;
    if (n0)
        *n0 = channel.n0;
    return PSKH_OK;
}
