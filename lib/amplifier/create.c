/* Each constructor chooses settings and a signal. The amplifier's gains are then measured on that signal. */
#include "amplifier/amplifier.h"
#include "amplifier/arrangement.h"
#include "amplifier/peaks/reducer.h"
#include "amplifier/switches/load_modulator.h"
#include "core/memory.h"
#include "modulator/identity.h"

#include <pskh/measured_amplifier.h>

#include <math.h>

enum {
    CACHED_PAIRS = 1024,
    PROBE_VALUES = 1 << 20,     /* complex values that calibrate an amplifier… */
    FEWEST_PROBE_SYMBOLS = 2048 /* …or more, if a symbol has very many */
};

/* `power` is the mean sum power of the samples that drive it. The caller releases it, even if this fails. */
static pskh_status start(pskh_amplifier **amplifier, const amplifier_settings *settings, uint32_t antennas,
                         double power)
{
    TRY(check_arrangement(settings->arrangement));
    TRY(check_real("input_backoff_db", settings->input_backoff_db, -30, 60));
    if (settings->curve == PSKH_CURVE_RAPP)
        TRY(check_real("smoothness", settings->smoothness, 0.5, 100));
    TRY(check_real("phase_alpha", settings->phase_alpha, -100, 100));
    TRY(check_real("phase_beta", settings->phase_beta, 0, 100));
    TRY(ALLOCATE(*amplifier, 1));
    pskh_amplifier *self = *amplifier;
    const bool is_shared = settings->arrangement == PSKH_ARRANGEMENT_SUM_POWER;
    *self = (pskh_amplifier){*settings, .antennas = antennas};
    self->input_scale = 1 / power * pow(10, -settings->input_backoff_db / 10) * (is_shared ? 1 : antennas);
    TRY(clone_memory(PART(self, settings.measured), settings->measured));
    if (!settings->measured)
        return PSKH_OK;
    return measured_create(PART(self, stream), settings->measured, antennas, is_shared ? antennas : 1,
                           self->input_scale);
}

typedef struct calibration {
    pskh_amplifier *amplifier;
    pskh_load_modulator *load_modulator; /* or NULL */
    gain_sums sums;
    double load;
} calibration;

static void add_samples(calibration *self, const float *samples, size_t count)
{
    const size_t antennas = self->amplifier->antennas, longest = CACHED_PAIRS / antennas;
    if (self->amplifier->stream)
        self->load = fmax(self->load, measured_load(self->amplifier->stream, samples, count));
    for (size_t done = 0, part = 0; done < count; done += part, samples += 2 * part * antennas) {
        float amplified[2 * CACHED_PAIRS];
        part = size_min(count - done, longest);
        amplify_unchecked(self->amplifier, amplified, samples, part);
        add_to_gain_sums(&self->sums, samples, amplified, part, antennas);
    }
}

static void add_waveform(void *context, float *samples, size_t count)
{
    calibration *self = context;
    if (self->load_modulator)
        load_modulate(self->load_modulator, samples, count);
    add_samples(self, samples, count);
}

static pskh_status finish(const calibration *self)
{
    self->amplifier->effect = effect_of_sums(&self->sums, self->amplifier->antennas);
    TRY(check_load(self->amplifier, self->load));
    return pskh_amplifier_reset(self->amplifier);
}

static uint64_t identity_of_stages(const pskh_peak_reducer *reducer,
                                   const pskh_load_modulator *load_modulator)
{
    return hash_number(hash_number(HASH_START, peak_reducer_identity(reducer), 8),
                       load_modulator_identity(load_modulator), 8);
}

static pskh_status create(pskh_amplifier **amplifier, const amplifier_settings *settings,
                          const pskh_modulator *modulator, const pskh_peak_reducer *reducer,
                          const pskh_load_modulator *load_modulator)
{
    REQUIRE_POINTER(amplifier);
    *amplifier = NULL;
    REQUIRE_POINTER(modulator);
    if (reducer)
        TRY(peak_reducer_check(reducer, modulator));
    const uint32_t antennas = pskh_modulator_antennas(modulator);
    const uint32_t period = pskh_modulator_samples_per_symbol(modulator);
    SCOPED pskh_amplifier *self = NULL;
    SCOPED pskh_load_modulator *switches = NULL;
    TRY(start(&self, settings, antennas, load_modulator_effect(load_modulator).power_gain / period));
    TRY(clone_memory(&switches, load_modulator));
    self->modulator = modulator_identity(modulator);
    self->stages = identity_of_stages(reducer, load_modulator);
    calibration probe = {self, .load_modulator = switches};
    TRY(drive(modulator, reducer, size_max(PROBE_VALUES / (period * antennas), FEWEST_PROBE_SYMBOLS),
              add_waveform, &probe));
    TRY(finish(&probe));
    HAND_OVER(*amplifier, self);
    return PSKH_OK;
}

static pskh_status create_on_samples(pskh_amplifier **amplifier, const amplifier_settings *settings,
                                     const float *samples, size_t count, uint32_t antennas)
{
    double power = 0;
    SCOPED pskh_amplifier *self = NULL;
    TRY(check_stretch(samples, count, antennas, &power));
    TRY(start(&self, settings, antennas, power));
    calibration probe = {.amplifier = self};
    add_samples(&probe, samples, count);
    TRY(finish(&probe));
    HAND_OVER(*amplifier, self);
    return PSKH_OK;
}

pskh_status amplifier_plan(pskh_amplifier **amplifier, const amplifier_settings *settings,
                           const pskh_modulator *modulator)
{
    TRY(start(amplifier, settings, pskh_modulator_antennas(modulator), 1));
    (*amplifier)->modulator = modulator_identity(modulator);
    return PSKH_OK;
}

pskh_status amplifier_behind(pskh_amplifier **amplifier, const pskh_amplifier *original,
                             const pskh_modulator *modulator, const pskh_peak_reducer *reducer,
                             const pskh_load_modulator *load_modulator)
{
    *amplifier = NULL;
    TRY(check_made_for("amplifier", original->modulator, modulator));
    if (original->stages != identity_of_stages(reducer, load_modulator))
        return create(amplifier, &original->settings, modulator, reducer, load_modulator);
    TRY(pskh_amplifier_clone(amplifier, original));
    return pskh_amplifier_reset(*amplifier);
}

pskh_status pskh_amplifier_create_behind(pskh_amplifier **amplifier, const pskh_amplifier *original,
                                         const pskh_modulator *modulator, const pskh_peak_reducer *reducer)
{
    REQUIRE_POINTER(amplifier);
    *amplifier = NULL;
    REQUIRE_POINTER(original);
    REQUIRE_POINTER(modulator);
    REQUIRE_POINTER(reducer);
    TRY(peak_reducer_check(reducer, modulator));
    return amplifier_behind(amplifier, original, modulator, reducer, NULL);
}

pskh_status pskh_amplifier_create_limiter(pskh_amplifier **amplifier, const pskh_modulator *modulator,
                                          pskh_arrangement arrangement, double input_backoff_db)
{
    const amplifier_settings settings = {PSKH_CURVE_LIMITER, arrangement,
                                         .input_backoff_db = input_backoff_db};
    return create(amplifier, &settings, modulator, NULL, NULL);
}

pskh_status pskh_amplifier_create_rapp(pskh_amplifier **amplifier, const pskh_modulator *modulator,
                                       pskh_arrangement arrangement, double input_backoff_db,
                                       double smoothness)
{
    const amplifier_settings settings = {PSKH_CURVE_RAPP, arrangement, input_backoff_db,
                                         .smoothness = smoothness};
    return create(amplifier, &settings, modulator, NULL, NULL);
}

pskh_status pskh_amplifier_create_saleh(pskh_amplifier **amplifier, const pskh_modulator *modulator,
                                        pskh_arrangement arrangement, double input_backoff_db,
                                        double phase_alpha, double phase_beta)
{
    const amplifier_settings settings = {PSKH_CURVE_SALEH, arrangement, input_backoff_db,
                                         .phase_alpha = phase_alpha, .phase_beta = phase_beta};
    return create(amplifier, &settings, modulator, NULL, NULL);
}

pskh_status pskh_amplifier_create_from_samples(pskh_amplifier **amplifier, const float *samples, size_t count,
                                               uint32_t antennas, pskh_arrangement arrangement,
                                               double input_backoff_db, pskh_curve curve, const double *shape)
{
    REQUIRE_POINTER(amplifier);
    *amplifier = NULL;
    TRY(check_integer("curve", (uint32_t)curve, PSKH_CURVE_LIMITER, PSKH_CURVE_SALEH));
    const size_t numbers = curve == PSKH_CURVE_SALEH ? 2 : curve == PSKH_CURVE_RAPP;
    REQUIRE_BUFFER(shape, numbers);
    for (size_t i = 0; i < numbers; i++)
        if (isnan(shape[i]))
            return REFUSE(PSKH_ERROR_ARGUMENT, "shape[%zu] is NaN; it must be a number", i);
    const amplifier_settings settings = {curve,
                                         arrangement,
                                         input_backoff_db,
                                         .smoothness = curve == PSKH_CURVE_RAPP ? shape[0] : 0,
                                         .phase_alpha = curve == PSKH_CURVE_SALEH ? shape[0] : 0,
                                         .phase_beta = curve == PSKH_CURVE_SALEH ? shape[1] : 0};
    return create_on_samples(amplifier, &settings, samples, count, antennas);
}

pskh_status pskh_amplifier_create_from_table(pskh_amplifier **amplifier, const double *rows, size_t count)
{
    REQUIRE_POINTER(amplifier);
    *amplifier = NULL;
    SCOPED const measured_curve *curve = NULL;
    TRY(curve_from_table(&curve, rows, count));
    const amplifier_settings settings = {.input_backoff_db = fmax(-20 * log10(curve->top), 0),
                                         .measured = curve};
    return create_on_samples(amplifier, &settings, (const float[]){1, 0}, 1, 1);
}

pskh_status pskh_amplifier_create_from_measurement(pskh_amplifier **amplifier, const float *inputs,
                                                   size_t input_count, const float *outputs,
                                                   size_t output_count, uint32_t order, uint32_t memory)
{
    REQUIRE_POINTER(amplifier);
    *amplifier = NULL;
    REQUIRE_POINTER(inputs);
    REQUIRE_POINTER(outputs);
    SCOPED const measured_curve *curve = NULL;
    amplifier_settings settings = {0};
    recording input = {inputs, .count = input_count}, output = {outputs, .count = output_count};
    TRY(fit_curve(&curve, &settings.fit, &input, output, order, memory));
    const double power = energy_of_pairs(input.pairs, input.count) / (double)input.count;
    settings.measured = curve;
    settings.input_backoff_db = 20 * log10(input.peak / curve->top) - 10 * log10(power);
    return create_on_samples(amplifier, &settings, input.pairs, input.count, 1);
}

static amplifier_settings settings_like(const pskh_amplifier *original, pskh_arrangement arrangement,
                                        double input_backoff_db, bool predistortion)
{
    amplifier_settings settings = original->settings;
    if (predistortion)
        settings = (amplifier_settings){PSKH_CURVE_LIMITER, .fit = settings.fit};
    settings.arrangement = arrangement;
    settings.input_backoff_db = input_backoff_db;
    return settings;
}

pskh_status pskh_amplifier_create_like(pskh_amplifier **amplifier, const pskh_amplifier *original,
                                       const pskh_modulator *modulator, const pskh_peak_reducer *reducer,
                                       pskh_arrangement arrangement, double input_backoff_db,
                                       int predistortion)
{
    REQUIRE_POINTER(amplifier);
    *amplifier = NULL;
    REQUIRE_POINTER(original);
    const amplifier_settings settings = settings_like(original, arrangement, input_backoff_db, predistortion);
    return create(amplifier, &settings, modulator, reducer, NULL);
}

pskh_status pskh_amplifier_create_like_from_samples(pskh_amplifier **amplifier,
                                                    const pskh_amplifier *original, const float *samples,
                                                    size_t count, uint32_t antennas,
                                                    pskh_arrangement arrangement, double input_backoff_db,
                                                    int predistortion)
{
    REQUIRE_POINTER(amplifier);
    *amplifier = NULL;
    REQUIRE_POINTER(original);
    const amplifier_settings settings = settings_like(original, arrangement, input_backoff_db, predistortion);
    return create_on_samples(amplifier, &settings, samples, count, antennas);
}
