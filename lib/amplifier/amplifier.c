/* Amplifiers at work. Those of a formula multiply their input by a gain that depends on r, the input's
 * amplitude over the saturation amplitude:
 *
 *     limiter    min(1, 1/r)
 *     Rapp       (1 + r^(2p))^(−1/(2p))                    ESA Special Publication 332, 1991
 *     Saleh      exp(j·α·r²/(1 + β·r²)) / (1 + r²)         IEEE Trans. Communications 29, 1981 */
#include "amplifier/amplifier.h"

#include "core/memory.h"
#include "core/samples.h"
#include "kernels/finite.h"

#include <pskh/measured_amplifier.h>

#include <math.h>
#include <string.h>

static const double highest_load = 1.0001; /* so that a measurement's own peak passes, however it rounds */

pskh_status check_load(const pskh_amplifier *amplifier, double load)
{
    if (load <= highest_load)
        return PSKH_OK;
    return REFUSE(
        PSKH_ERROR_LIMIT,
        "the signal peaks %.2g dB beyond the amplifier's measured range; raise the input backoff above "
        "%.2f dB, make the amplifier behind a peak reducer, or use predistortion",
        10 * log10(load), amplifier->settings.input_backoff_db + 10 * log10(load) + 0.005);
}

void amplify_unchecked(const pskh_amplifier *amplifier, float *out, const float *samples, size_t count)
{
    if (amplifier->stream) {
        measured_amplify(amplifier->stream, out, samples, count);
        return;
    }
    const amplifier_settings *settings = &amplifier->settings;
    const gain_curve curve = {settings->curve == PSKH_CURVE_SALEH  ? GAIN_OF_SALEH
                              : settings->curve == PSKH_CURVE_RAPP ? GAIN_OF_RAPP
                                                                   : GAIN_OF_LIMITER,
                              (float)sqrt(amplifier->input_scale), (float)settings->smoothness,
                              (float)settings->phase_alpha, (float)settings->phase_beta};
    const bool is_shared = settings->arrangement == PSKH_ARRANGEMENT_SUM_POWER;
    const size_t antennas = amplifier->antennas;
    kernels()->peaks->amplify(out, samples, is_shared ? count : count * antennas,
                              is_shared ? 2 * antennas : 2, &curve);
}

pskh_status amplify(const pskh_amplifier *amplifier, float *out, const float *samples, size_t count)
{
    if (amplifier->stream)
        TRY(check_load(amplifier, measured_load(amplifier->stream, samples, count)));
    amplify_unchecked(amplifier, out, samples, count);
    return PSKH_OK;
}

pskh_status pskh_amplifier_clone(pskh_amplifier **copy, const pskh_amplifier *original)
{
    return clone_handle(copy, original);
}

pskh_status pskh_amplifier_reset(pskh_amplifier *amplifier)
{
    REQUIRE_POINTER(amplifier);
    if (amplifier->stream)
        measured_reset(amplifier->stream);
    return PSKH_OK;
}

void pskh_amplifier_destroy(pskh_amplifier *amplifier)
{
    deallocate(amplifier);
}

uint32_t pskh_amplifier_antennas(const pskh_amplifier *amplifier)
{
    return amplifier ? amplifier->antennas : 0;
}

uint32_t pskh_amplifier_memory(const pskh_amplifier *amplifier)
{
    return amplifier && amplifier->settings.measured ? amplifier->settings.measured->taps - 1 : 0;
}

/* Over the power of the input that saturates it. */
static double largest_output(const pskh_amplifier *amplifier)
{
    return amplifier->settings.curve == PSKH_CURVE_SALEH ? 0.25 : 1;
}

double saturation_power(const pskh_amplifier *amplifier)
{
    return largest_output(amplifier) / amplifier->input_scale;
}

double pskh_amplifier_input_backoff_db(const pskh_amplifier *amplifier)
{
    return amplifier ? amplifier->settings.input_backoff_db : 0;
}

double pskh_amplifier_output_backoff_db(const pskh_amplifier *amplifier)
{
    if (!amplifier)
        return 0;
    return amplifier->settings.input_backoff_db +
           10 * log10(largest_output(amplifier) / amplifier->effect.power_gain);
}

pskh_status pskh_amplifier_gains(const pskh_amplifier *amplifier, float *gains, size_t capacity)
{
    REQUIRE_POINTER(amplifier);
    return copy_gains(gains, capacity, &amplifier->effect, amplifier->antennas);
}

static pskh_status check_fitted(const pskh_amplifier *amplifier)
{
    REQUIRE_POINTER(amplifier);
    if (amplifier->settings.fit.is_fitted)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_STATE, "the amplifier was not fitted to a recording");
}

pskh_status pskh_amplifier_fit_error_db(const pskh_amplifier *amplifier, double *error_db)
{
    REQUIRE_POINTER(error_db);
    TRY(check_fitted(amplifier));
    *error_db = amplifier->settings.fit.error_db;
    return PSKH_OK;
}

pskh_status pskh_amplifier_fit_delay(const pskh_amplifier *amplifier, double *delay)
{
    REQUIRE_POINTER(delay);
    TRY(check_fitted(amplifier));
    *delay = amplifier->settings.fit.delay;
    return PSKH_OK;
}

pskh_status pskh_amplifier_process(const pskh_amplifier *amplifier, const float *samples, size_t count,
                                   float *amplified, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(written);
    *written = 0;
    REQUIRE_POINTER(amplifier);
    REQUIRE_BUFFER(amplified, count);
    TRY(check_samples(samples, count, capacity));
    const size_t values = 2 * count * amplifier->antennas;
    const pskh_status status = report_not_finite(samples, count, 2 * (size_t)amplifier->antennas);
    const uintptr_t distance = (uintptr_t)amplified - (uintptr_t)samples;
    const bool overlaps = distance < values * sizeof *samples || -distance < values * sizeof *samples;
    if (status != PSKH_OK || (distance != 0 && overlaps)) {
        samples = memmove(amplified, samples, values * sizeof *samples);
        zero_beyond(amplified, values, FLT_MAX);
    }
    TRY(amplify(amplifier, amplified, samples, count));
    *written = count;
    return status;
}
