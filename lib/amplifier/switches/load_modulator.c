/* The load modulator's handle. quantizer.c has the method. */
#include "amplifier/switches/load_modulator.h"

#include "amplifier/peaks/reducer.h"
#include "amplifier/switches/tuning.h"
#include "core/samples.h"
#include "kernels/finite.h"
#include "modulator/identity.h"
#include "modulator/scheme.h"

#include <inttypes.h>
#include <math.h>

enum {
    MAX_BITS = 16
};

/* A reducer of the sum power raises the peaks of single axes by up to this. A stage that has not been told of
 * one may still get its samples, and clipping them would cost far more than the room does. */
static const float headroom_for_a_reducer = 1.25F;

struct pskh_load_modulator {
    uint32_t bits;
    double given_scale; /* or 0 */
    bool noise_shaping;

    uint64_t modulator; /* its modulator_identity(), or 0 if it was made from samples */
    uint64_t reducer;   /* the peak_reducer_identity() of what it was tuned behind */
    bool is_tuned;
    stage_effect effect;
    quantizer loop;
};

static pskh_status start(pskh_load_modulator **stage, uint32_t antennas, uint32_t bits, const float *values,
                         size_t size, double scale, bool noise_shaping)
{
    if ((bits == 0) == (size == 0))
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "bits is %u and there are %zu values; give either 1 to %d bits, or values", bits, size,
                      MAX_BITS);
    if (size == 0)
        TRY(check_integer("bits", bits, 1, MAX_BITS));
    if (scale != 0)
        TRY(check_real("scale", scale, 1e-12, 1e12));
    TRY(ALLOCATE(*stage, 1));
    pskh_load_modulator *self = *stage;
    *self = (pskh_load_modulator){bits, scale + 0.0, noise_shaping, .loop.dimensions = 2 * (size_t)antennas};
    if (size > 0)
        TRY(value_set_create(PART(self, loop.set), values, size));
    self->loop.extent = size > 0 ? self->loop.set->extent : (float)((1U << bits) - 1) / 2;
    self->loop.least_norm =
        (float)(1.001 * sqrt(antennas) * (size > 0 ? self->loop.set->innermost : M_SQRT1_2));
    return PSKH_OK;
}

/* The scale, over the quantiser's unit. */
static double units_in_scale(const pskh_load_modulator *self)
{
    return self->bits ? self->loop.extent : 1;
}

static pskh_status tune_on(pskh_load_modulator *self, tuning_signal signal)
{
    self->loop.unit = (float)(self->given_scale / units_in_scale(self));
    self->loop.shapes = self->noise_shaping;
    self->is_tuned = true;
    return tune(&self->loop, &self->effect, signal);
}

typedef struct stretch {
    float *samples;
    size_t count, capacity, dimensions;
} stretch;

static void collect(void *context, float *samples, size_t count)
{
    stretch *self = context;
    count = size_min(count, self->capacity - self->count);
    memcpy(self->samples + self->count * self->dimensions, samples,
           count * self->dimensions * sizeof *samples);
    self->count += count;
}

static pskh_status tune_behind(pskh_load_modulator *self, const pskh_modulator *modulator,
                               const pskh_peak_reducer *reducer)
{
    const uint32_t period = pskh_modulator_samples_per_symbol(modulator);
    const size_t count = tuning_samples(pskh_modulator_antennas(modulator), period);
    SCOPED float *samples = NULL;
    TRY(ALLOCATE(samples, count * self->loop.dimensions));
    stretch probe = {samples, 0, count, self->loop.dimensions};
    TRY(drive(modulator, reducer, (count + pskh_peak_reducer_delay(reducer)) / period, collect, &probe));
    tuning_signal signal = {samples, probe.count, period, .headroom = reducer ? 1 : headroom_for_a_reducer};
    TRY(pskh_modulator_nominal_bandwidth(modulator, &signal.width));
    self->modulator = modulator_identity(modulator);
    self->reducer = peak_reducer_identity(reducer);
    return tune_on(self, signal);
}

pskh_status pskh_load_modulator_create(pskh_load_modulator **stage, const pskh_modulator *modulator,
                                       const pskh_peak_reducer *reducer, uint32_t bits, const float *values,
                                       size_t size, double scale, int noise_shaping)
{
    REQUIRE_POINTER(stage);
    *stage = NULL;
    REQUIRE_POINTER(modulator);
    if (reducer)
        TRY(peak_reducer_check(reducer, modulator));
    SCOPED pskh_load_modulator *self = NULL;
    TRY(start(&self, pskh_modulator_antennas(modulator), bits, values, size, scale, noise_shaping));
    TRY(tune_behind(self, modulator, reducer));
    HAND_OVER(*stage, self);
    return PSKH_OK;
}

pskh_status pskh_load_modulator_create_from_samples(pskh_load_modulator **stage, const float *samples,
                                                    size_t count, uint32_t antennas,
                                                    uint32_t samples_per_symbol, double bandwidth,
                                                    uint32_t bits, const float *values, size_t size,
                                                    double scale, int noise_shaping)
{
    REQUIRE_POINTER(stage);
    *stage = NULL;
    TRY(check_integer("antennas", antennas, 1, PSKH_MAX_ANTENNAS));
    TRY(check_integer("samples_per_symbol", samples_per_symbol, 1, MAX_SAMPLES_PER_SYMBOL));
    TRY(check_real("bandwidth", bandwidth, 0.5, samples_per_symbol));
    TRY(check_integer("the number of samples", count, (size_t)FEWEST_TUNING_SYMBOLS * samples_per_symbol,
                      SIZE_MAX / (2 * sizeof(float) * MAX_SIDE)));
    count = size_min(count, tuning_samples(antennas, samples_per_symbol));
    double power = 0;
    TRY(check_stretch(samples, count, antennas, &power));
    SCOPED pskh_load_modulator *self = NULL;
    TRY(start(&self, antennas, bits, values, size, scale, noise_shaping));
    TRY(tune_on(self, (tuning_signal){samples, count, samples_per_symbol, bandwidth, 1}));
    HAND_OVER(*stage, self);
    return PSKH_OK;
}

pskh_status load_modulator_behind(pskh_load_modulator **copy, const pskh_load_modulator *original,
                                  const pskh_modulator *modulator, const pskh_peak_reducer *reducer)
{
    *copy = NULL;
    TRY(check_made_for("the load modulator", original->modulator, modulator));
    TRY(pskh_load_modulator_clone(copy, original));
    if (!original->is_tuned || original->reducer != peak_reducer_identity(reducer))
        return tune_behind(*copy, modulator, reducer);
    return pskh_load_modulator_reset(*copy);
}

pskh_status pskh_load_modulator_clone(pskh_load_modulator **copy, const pskh_load_modulator *original)
{
    return clone_handle(copy, original);
}

pskh_status pskh_load_modulator_reset(pskh_load_modulator *stage)
{
    REQUIRE_POINTER(stage);
    quantizer_reset(&stage->loop);
    return PSKH_OK;
}

void pskh_load_modulator_destroy(pskh_load_modulator *stage)
{
    deallocate(stage);
}

uint32_t pskh_load_modulator_antennas(const pskh_load_modulator *stage)
{
    return stage ? (uint32_t)stage->loop.dimensions / 2 : 0;
}

double pskh_load_modulator_scale(const pskh_load_modulator *stage)
{
    return stage ? stage->loop.unit * units_in_scale(stage) : 0;
}

double pskh_load_modulator_evm_db(const pskh_load_modulator *stage)
{
    if (!stage)
        return 0;
    const uint32_t antennas = pskh_load_modulator_antennas(stage);
    return 10 * log10(stage->effect.distortion * antennas / energy_of_pairs(stage->effect.gains, antennas));
}

pskh_status pskh_load_modulator_gains(const pskh_load_modulator *stage, float *gains, size_t capacity)
{
    REQUIRE_POINTER(stage);
    return copy_gains(gains, capacity, &stage->effect, pskh_load_modulator_antennas(stage));
}

void load_modulate(pskh_load_modulator *stage, float *samples, size_t count)
{
    quantize(&stage->loop, samples, samples, count);
}

pskh_status pskh_load_modulator_process(pskh_load_modulator *stage, const float *samples, size_t count,
                                        float *switched, size_t capacity, size_t *written)
{
    REQUIRE_POINTER(written);
    *written = 0;
    REQUIRE_POINTER(stage);
    REQUIRE_BUFFER(switched, count);
    TRY(check_samples(samples, count, capacity));
    const pskh_status status = report_not_finite(samples, count, stage->loop.dimensions);
    quantize(&stage->loop, switched, samples, count);
    *written = count;
    return status;
}

stage_effect load_modulator_effect(const pskh_load_modulator *stage)
{
    return stage ? stage->effect : effect_of_wire();
}

static uint64_t fingerprint_of(const value_set *set)
{
    return hash_bytes(HASH_START, set->values, 2 * set->size * sizeof *set->values);
}

void load_modulator_describe(const pskh_load_modulator *stage, text_writer *out)
{
    const value_set *set = stage->loop.set;
    if (set)
        put(out, "values=%zu fingerprint=%016" PRIx64, set->size, fingerprint_of(set));
    else
        put(out, "bits=%u", stage->bits);
    put(out, " noise_shaping=%d", stage->noise_shaping);
    if (stage->given_scale != 0)
        put_real(out, " scale=", stage->given_scale);
    if (set)
        put_floats(out, "\nvalues", set->values, 2 * set->size, 2);
}

uint64_t load_modulator_identity(const pskh_load_modulator *stage)
{
    if (!stage)
        return 0;
    char settings[128];
    load_modulator_describe(stage, &(text_writer){.out = settings, .capacity = sizeof settings});
    return hash_bytes(HASH_START, settings, strlen(settings));
}

pskh_status load_modulator_read(pskh_load_modulator **stage, scanner *in, const pskh_modulator *modulator)
{
    uint32_t bits = 0, size = 0, noise_shaping = 0;
    uint64_t fingerprint = 0;
    double scale = 0;
    float *values = NULL;
    if (!scan(in, " bits=%u", &bits))
        EXPECT(in, " values=%u fingerprint=%lx", &size, &fingerprint);
    EXPECT(in, " noise_shaping=%u", &noise_shaping);
    scan(in, " scale=%lf", &scale);
    if (size > 0)
        TRY(scan_floats(in, "\nvalues", 2 * (size_t)size, &values));
    TRY(start(stage, pskh_modulator_antennas(modulator), bits, values, size, scale, noise_shaping));
    (*stage)->modulator = modulator_identity(modulator);
    if (size > 0 && fingerprint_of((*stage)->loop.set) != fingerprint)
        return REFUSE(PSKH_ERROR_FORMAT, "the values have another fingerprint, so the text is damaged");
    return PSKH_OK;
}
