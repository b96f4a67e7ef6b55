/* Amplifiers without memory. Each multiplies its input by a gain that depends on r, the input's amplitude
 * over the saturation amplitude:
 *
 *     limiter    min(1, 1/r)
 *     Rapp       (1 + r^2p)^(−1/2p)                        ESA Special Publication 332, 1991
 *     Saleh      exp(j·α·r²/(1 + β·r²)) / (1 + r²)         IEEE Trans. Communications 29, 1981
 *
 * To a receiver, the output y for the input x is g·x plus distortion that is uncorrelated with x. That is the
 * Bussgang decomposition, with the linear gain g = E[y·x*]/E|x|². It depends on the waveform, so it is
 * measured for each antenna when the amplifier is created. */
#include "amplifier/amplifier.h"

#include "amplifier/arrangement.h"
#include "amplifier/peaks/reducer.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "core/samples.h"
#include "core/text.h"
#include "kernels/finite.h"
#include "modulator/identity.h"
#include "modulator/modulator.h"

#include <math.h>

enum {
    CACHED_PAIRS = 1024,
    PROBE_BLOCK = 32,        /* symbols */
    PROBE_VALUES = 1 << 20,  /* complex values that calibrate an amplifier… */
    FEWEST_PROBE_BLOCKS = 64 /* …or more, if a symbol has very many */
};

struct pskh_amplifier {
    pskh_curve curve;
    pskh_arrangement arrangement;
    double input_backoff_db;
    double smoothness;
    double phase_alpha;
    double phase_beta;

    uint64_t modulator; /* its modulator_identity(), or 0 if it was made from samples */
    uint64_t reducer;   /* the peak_reducer_identity() of what its gains were measured behind */
    uint32_t antennas;
    double input_scale; /* turns the power that one amplifier carries into r² */
    amplifier_effect effect;
};

void amplify(const pskh_amplifier *amplifier, float *out, const float *samples, size_t count)
{
    const gain_curve curve = {amplifier->curve == PSKH_CURVE_SALEH  ? GAIN_OF_SALEH
                              : amplifier->curve == PSKH_CURVE_RAPP ? GAIN_OF_RAPP
                                                                    : GAIN_OF_LIMITER,
                              (float)sqrt(amplifier->input_scale), (float)amplifier->smoothness,
                              (float)amplifier->phase_alpha, (float)amplifier->phase_beta};
    const bool is_shared = amplifier->arrangement == PSKH_ARRANGEMENT_SUM_POWER;
    const size_t antennas = amplifier->antennas;
    kernels()->peaks->amplify(out, samples, is_shared ? count : count * antennas,
                              is_shared ? 2 * antennas : 2, &curve);
}

typedef struct probe_sums {
    double input[MAX_SIDE];               /* Σ |x|² */
    double complex correlation[MAX_SIDE]; /* Σ y·x* */
    double output;                        /* Σ |y|², over all antennas */
} probe_sums;

static void add_to_sums(const pskh_amplifier *amplifier, const float *samples, size_t count, probe_sums *sums)
{
    const size_t antennas = amplifier->antennas, longest = CACHED_PAIRS / antennas;
    for (size_t done = 0, part = 0; done < count; done += part, samples += 2 * part * antennas) {
        float amplified[2 * CACHED_PAIRS];
        part = size_min(count - done, longest);
        amplify(amplifier, amplified, samples, part);
        for (size_t first = 0; first < part * antennas; first += antennas)
            for (size_t a = 0; a < antennas; a++) {
                const double complex input = load_pair(samples, first + a),
                                     output = load_pair(amplified, first + a);
                sums->input[a] += power_of(input);
                sums->correlation[a] += times(output, conj(input));
                sums->output += power_of(output);
            }
    }
}

static void derive_gains(pskh_amplifier *amplifier, const probe_sums *sums)
{
    double input = 0;
    double linear = 0;
    for (size_t a = 0; a < amplifier->antennas; a++) {
        store_pair(amplifier->effect.gains, a,
                   sums->input[a] > 0 ? sums->correlation[a] / sums->input[a] : 1);
        input += sums->input[a];
        linear += sums->input[a] > 0 ? power_of(sums->correlation[a]) / sums->input[a] : 0;
    }
    amplifier->effect.power_gain = sums->output / input;
    amplifier->effect.distortion = fmax(sums->output - linear, 0) / input;
}

/* Measures the gains on random symbols, once the pulse filter has filled and its ramp has left the reducer.
 */
static pskh_status calibrate(pskh_amplifier *amplifier, const pskh_modulator *modulator,
                             const pskh_peak_reducer *reducer)
{
    const size_t antennas = amplifier->antennas;
    const size_t samples = (size_t)PROBE_BLOCK * pskh_modulator_samples_per_symbol(modulator);
    const size_t capacity = samples + pskh_peak_reducer_delay(reducer);
    SCOPED pskh_modulator *source = NULL;
    SCOPED pskh_peak_reducer *stage = NULL;
    SCOPED float *modulated = NULL;
    SCOPED float *reduced = NULL;
    TRY(modulator_clone_idle(&source, modulator));
    TRY(ALLOCATE(modulated, 2 * samples * antennas));
    if (reducer) {
        TRY(pskh_peak_reducer_clone(&stage, reducer));
        TRY(pskh_peak_reducer_reset(stage));
        TRY(ALLOCATE(reduced, 2 * capacity * antennas));
    }

    const size_t transient_blocks =
        2 * (size_t)pskh_modulator_span(modulator) / PROBE_BLOCK + capacity / samples;
    const size_t blocks =
        transient_blocks + size_max(PROBE_VALUES / (samples * antennas), FEWEST_PROBE_BLOCKS);
    probe_sums sums = {0};
    for (size_t block = 0; block < blocks; block++) {
        size_t count = samples;
        modulate_random(source, modulated, block * PROBE_BLOCK, PROBE_BLOCK);
        if (stage)
            TRY(pskh_peak_reducer_process(stage, modulated, samples, reduced, capacity, &count));
        if (block >= transient_blocks)
            add_to_sums(amplifier, stage ? reduced : modulated, count, &sums);
    }
    amplifier->reducer = peak_reducer_identity(reducer);
    derive_gains(amplifier, &sums);
    return PSKH_OK;
}

/* `power` is the mean sum power of the samples that drive it. */
static pskh_status set_drive(pskh_amplifier *settings, uint32_t antennas, double power)
{
    TRY(check_arrangement(settings->arrangement));
    TRY(check_real("input_backoff_db", settings->input_backoff_db, -30, 60));
    if (settings->curve == PSKH_CURVE_RAPP)
        TRY(check_real("smoothness", settings->smoothness, 0.5, 100));
    TRY(check_real("phase_alpha", settings->phase_alpha, -100, 100));
    TRY(check_real("phase_beta", settings->phase_beta, 0, 100));
    settings->antennas = antennas;
    settings->input_scale = 1 / power * pow(10, -settings->input_backoff_db / 10);
    if (settings->arrangement == PSKH_ARRANGEMENT_PER_ANTENNA)
        settings->input_scale *= antennas;
    return PSKH_OK;
}

static pskh_status create(pskh_amplifier **amplifier, const pskh_modulator *modulator,
                          pskh_amplifier *settings)
{
    REQUIRE_POINTER(amplifier);
    *amplifier = NULL;
    REQUIRE_POINTER(modulator);
    TRY(set_drive(settings, pskh_modulator_antennas(modulator),
                  1.0 / pskh_modulator_samples_per_symbol(modulator)));
    settings->modulator = modulator_identity(modulator);
    TRY(calibrate(settings, modulator, NULL));
    return pskh_amplifier_clone(amplifier, settings);
}

pskh_status pskh_amplifier_create_from_samples(pskh_amplifier **amplifier, const float *samples, size_t count,
                                               uint32_t antennas, pskh_arrangement arrangement,
                                               double input_backoff_db, pskh_curve curve, const double *shape)
{
    REQUIRE_POINTER(amplifier);
    *amplifier = NULL;
    TRY(kernels_check());
    TRY(check_integer("antennas", antennas, 1, PSKH_MAX_ANTENNAS));
    TRY(check_samples(samples, count, count));
    TRY(check_finite("samples", samples, 2 * count * antennas));
    TRY(check_integer("curve", (uint32_t)curve, PSKH_CURVE_LIMITER, PSKH_CURVE_SALEH));
    const size_t numbers = curve == PSKH_CURVE_SALEH ? 2 : curve == PSKH_CURVE_RAPP;
    REQUIRE_BUFFER(shape, numbers);
    for (size_t i = 0; i < numbers; i++)
        if (isnan(shape[i]))
            return REFUSE(PSKH_ERROR_ARGUMENT, "shape[%zu] is NaN; it must be a number", i);
    const double power = energy_of_pairs(samples, count * antennas) / (double)size_max(count, 1);
    TRY(check_real("the samples' mean power", power, 1e-30, 1e30));

    pskh_amplifier settings = {curve,
                               arrangement,
                               input_backoff_db,
                               .smoothness = curve == PSKH_CURVE_RAPP ? shape[0] : 0,
                               .phase_alpha = curve == PSKH_CURVE_SALEH ? shape[0] : 0,
                               .phase_beta = curve == PSKH_CURVE_SALEH ? shape[1] : 0};
    probe_sums sums = {0};
    TRY(set_drive(&settings, antennas, power));
    add_to_sums(&settings, samples, count, &sums);
    derive_gains(&settings, &sums);
    return pskh_amplifier_clone(amplifier, &settings);
}

pskh_status pskh_amplifier_create_limiter(pskh_amplifier **amplifier, const pskh_modulator *modulator,
                                          pskh_arrangement arrangement, double input_backoff_db)
{
    return create(amplifier, modulator,
                  &(pskh_amplifier){PSKH_CURVE_LIMITER, arrangement, .input_backoff_db = input_backoff_db});
}

pskh_status pskh_amplifier_create_rapp(pskh_amplifier **amplifier, const pskh_modulator *modulator,
                                       pskh_arrangement arrangement, double input_backoff_db,
                                       double smoothness)
{
    return create(
        amplifier, modulator,
        &(pskh_amplifier){PSKH_CURVE_RAPP, arrangement, input_backoff_db, .smoothness = smoothness});
}

pskh_status pskh_amplifier_create_saleh(pskh_amplifier **amplifier, const pskh_modulator *modulator,
                                        pskh_arrangement arrangement, double input_backoff_db,
                                        double phase_alpha, double phase_beta)
{
    return create(amplifier, modulator,
                  &(pskh_amplifier){PSKH_CURVE_SALEH, arrangement, input_backoff_db,
                                    .phase_alpha = phase_alpha, .phase_beta = phase_beta});
}

pskh_status amplifier_behind(pskh_amplifier **amplifier, const pskh_amplifier *original,
                             const pskh_modulator *modulator, const pskh_peak_reducer *reducer)
{
    TRY(check_made_for("amplifier", original->modulator, modulator));
    pskh_amplifier settings = *original;
    if (settings.reducer != peak_reducer_identity(reducer))
        TRY(calibrate(&settings, modulator, reducer));
    return pskh_amplifier_clone(amplifier, &settings);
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
    return amplifier_behind(amplifier, original, modulator, reducer);
}

pskh_status pskh_amplifier_clone(pskh_amplifier **copy, const pskh_amplifier *original)
{
    REQUIRE_POINTER(copy);
    *copy = NULL;
    REQUIRE_POINTER(original);
    *copy = duplicate(original, 1, sizeof *original);
    return *copy ? PSKH_OK : PSKH_ERROR_MEMORY;
}

void pskh_amplifier_destroy(pskh_amplifier *amplifier)
{
    deallocate(amplifier);
}

uint32_t pskh_amplifier_antennas(const pskh_amplifier *amplifier)
{
    return amplifier ? amplifier->antennas : 0;
}

amplifier_effect amplifier_effect_of(const pskh_amplifier *amplifier)
{
    amplifier_effect wire = {.power_gain = 1};
    for (size_t a = 0; a < PSKH_MAX_ANTENNAS; a++)
        store_pair(wire.gains, a, 1);
    return amplifier ? amplifier->effect : wire;
}

double pskh_amplifier_output_backoff_db(const pskh_amplifier *amplifier)
{
    if (!amplifier)
        return 0;
    const double largest_power = amplifier->curve == PSKH_CURVE_SALEH ? 0.25 : 1;
    return amplifier->input_backoff_db + 10 * log10(largest_power / amplifier->effect.power_gain);
}

pskh_status pskh_amplifier_gains(const pskh_amplifier *amplifier, float *gains, size_t capacity)
{
    REQUIRE_POINTER(amplifier);
    REQUIRE_POINTER(gains);
    TRY(check_capacity(capacity, amplifier->antennas, "complex gains"));
    memcpy(gains, amplifier->effect.gains, 2 * sizeof *gains * amplifier->antennas);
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
    if (status != PSKH_OK || (distance > 0 && distance < values * sizeof *samples)) {
        samples = memmove(amplified, samples, values * sizeof *samples);
        zero_beyond(amplified, values, FLT_MAX);
    }
    amplify(amplifier, amplified, samples, count);
    *written = count;
    return status;
}

void amplifier_describe(const pskh_amplifier *amplifier, text_writer *out)
{
    static const char *const curves[] = {"limiter", "rapp", "saleh"};
    put(out, "%s arrangement=%s", curves[amplifier->curve], arrangement_name(amplifier->arrangement));
    put_real(out, " input_backoff_db=", amplifier->input_backoff_db);
    if (amplifier->curve == PSKH_CURVE_RAPP)
        put_real(out, " smoothness=", amplifier->smoothness);
    if (amplifier->curve == PSKH_CURVE_SALEH) {
        put_real(out, " phase_alpha=", amplifier->phase_alpha);
        put_real(out, " phase_beta=", amplifier->phase_beta);
    }
}
