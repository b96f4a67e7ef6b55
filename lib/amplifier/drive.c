#include "amplifier/drive.h"

#include "core/memory.h"
#include "core/samples.h"
#include "kernels/kernels.h"
#include "modulator/modulator.h"

#include <math.h>
#include <string.h>

enum {
    BLOCK = 32 /* symbols */
};

stage_effect effect_of_wire(void)
{
    stage_effect wire = {.power_gain = 1};
    for (size_t a = 0; a < PSKH_MAX_ANTENNAS; a++)
        store_pair(wire.gains, a, 1);
    return wire;
}

pskh_status copy_gains(float *gains, size_t capacity, const stage_effect *effect, uint32_t antennas)
{
    REQUIRE_POINTER(gains);
    TRY(check_capacity(capacity, antennas, "complex gains"));
    memcpy(gains, effect->gains, 2 * sizeof *gains * antennas);
    return PSKH_OK;
}

void add_to_gain_sums(gain_sums *sums, const float *inputs, const float *outputs, size_t count,
                      size_t antennas)
{
    double total = sums->output;
    for (size_t first = 0; first < count * antennas; first += antennas)
        for (size_t a = 0; a < antennas; a++) {
            const double complex input = load_pair(inputs, first + a), output = load_pair(outputs, first + a);
            sums->input[a] += power_of(input);
            sums->correlation[a] += times(output, conj(input));
            total += power_of(output);
        }
    sums->output = total;
}

stage_effect effect_of_sums(const gain_sums *sums, size_t antennas)
{
    stage_effect effect = {0};
    double input = 0;
    double linear = 0;
    for (size_t a = 0; a < antennas; a++) {
        store_pair(effect.gains, a, sums->input[a] > 0 ? sums->correlation[a] / sums->input[a] : 1);
        input += sums->input[a];
        linear += sums->input[a] > 0 ? power_of(sums->correlation[a]) / sums->input[a] : 0;
    }
    effect.power_gain = sums->output / input;
    effect.distortion = fmax(sums->output - linear, 0) / input;
    return effect;
}

pskh_status drive(const pskh_modulator *modulator, const pskh_peak_reducer *reducer, size_t symbols,
                  drive_sink *take, void *context)
{
    const size_t antennas = pskh_modulator_antennas(modulator);
    const size_t samples = (size_t)BLOCK * pskh_modulator_samples_per_symbol(modulator);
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

    const size_t transient_blocks = 2 * (size_t)pskh_modulator_span(modulator) / BLOCK + capacity / samples;
    for (size_t block = 0; block < transient_blocks + symbols / BLOCK; block++) {
        size_t count = samples;
        modulate_random(source, modulated, block * BLOCK, BLOCK);
        if (stage)
            TRY(pskh_peak_reducer_process(stage, modulated, samples, reduced, capacity, &count));
        if (block >= transient_blocks)
            take(context, stage ? reduced : modulated, count);
    }
    return PSKH_OK;
}

pskh_status check_stretch(const float *samples, size_t count, uint32_t antennas, double *power)
{
    TRY(kernels_check());
    TRY(check_integer("antennas", antennas, 1, PSKH_MAX_ANTENNAS));
    TRY(check_samples(samples, count, count));
    TRY(check_finite("samples", samples, 2 * count * antennas));
    *power = energy_of_pairs(samples, count * antennas) / (double)size_max(count, 1);
    return check_real("the samples' mean power", *power, 1e-30, 1e30);
}
