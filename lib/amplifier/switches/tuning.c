/* A small scale clips, and a large one has coarse steps. Strong shaping clears the three channels, but needs
 * room within the set, and raises the peak. So a pattern search weighs them, and lowers
 *
 *     the error within the three channels, in dB  +  peak_weight · the peak of the sum power, in dB. */
#include "amplifier/switches/tuning.h"

#include "core/arena.h"
#include "kernels/kernels.h"

#include <math.h>

enum {
    TUNING_VALUES = 1 << 17, /* complex ones */
    BINS_PER_SYMBOL_RATE = 32,
    MOST_STEPS = 12,
    ROUNDS = 3
};

/* So 0.2 dB of the peak is worth 1 dB of the error. At this weight, and with this margin in units of the
 * shaped error's root mean square on one axis, 64-QAM on 8 antennas peaks no higher than without shaping. */
static const double peak_weight = 5;
static const double margin_in_errors = 1;

/* The bounds on what is fed back. A pull may come back as so many margins, were all taps to add up; at twice
 * that, the loop began to run away. The error is in units of the plain quantiser's root mean square. */
static const double largest_echo_of_pull = 8;
static const double largest_feedback = 5;

/* λ. Its least value bounds the taps, which a signal without peaks at its ceiling would let grow. */
static const double first_outer_weight = 0.05, least_outer_weight = 0.002;

/* Where the scale makes no difference to the error, as with one bit, this keeps the mean power. */
static const double level_weight = 0.1;

static const double first_loading = 3; /* the set's extent over an axis's root mean square */
static const double least_error = 1e-15;
static const double least_linear_share = 0.01; /* of the output's power */

typedef struct tuning {
    quantizer *loop;
    tuning_signal signal;
    fourier_plan plan;
    float *loud; /* the signal, with its headroom in the last quarter */
    float *switched, *window, *real, *imaginary;

    double unit, outer_weight; /* what the search varies */
    double score;
    stage_effect effect;
    double plain_error; /* the root mean square on one axis, without shaping and in the set's units */
} tuning;

size_t tuning_samples(uint32_t antennas, uint32_t samples_per_symbol)
{
    return size_max(TUNING_VALUES / antennas, (size_t)FEWEST_TUNING_SYMBOLS * samples_per_symbol);
}

static void lay_out(void *handle, arena *memory)
{
    tuning *self = handle;
    fourier_lay_out(&self->plan, self->plan.size, memory);
    PLACE(memory, self->loud, self->signal.count * self->loop->dimensions);
    PLACE(memory, self->switched, self->signal.count * self->loop->dimensions);
    PLACE(memory, self->window, self->plan.size);
    PLACE(memory, self->real, self->plan.size);
    PLACE(memory, self->imaginary, self->plan.size);
}

/* Σ |bin|² within so many channels around frequency 0, over the number of those bins. */
static double mean_in_channels(const tuning *self, double channels)
{
    const size_t size = self->plan.size;
    const double edge = channels / 2 * self->signal.width / self->signal.samples_per_symbol * (double)size;
    const size_t reach = size_min((size_t)edge, size / 2 - 1);
    float sum = 0;
    for (size_t i = size - reach; i <= size + reach; i++)
        sum += self->real[i & (size - 1)] * self->real[i & (size - 1)] +
               self->imaginary[i & (size - 1)] * self->imaginary[i & (size - 1)];
    return sum / (double)(2 * reach + 1);
}

/* The density of y − g·x in the band and in the three channels, as the sum power of white noise that has it.
 * It is in the set's units. */
static void find_error_densities(tuning *self, double densities[2])
{
    const size_t antennas = self->loop->dimensions / 2, size = self->plan.size;
    const size_t segments = self->signal.count / size;
    const double inverse = 1 / self->unit;
    for (size_t segment = 0; segment < segments; segment++)
        for (size_t a = 0; a < antennas; a++) {
            const double complex gain = load_pair(self->effect.gains, a);
            for (size_t i = 0, at = segment * size * antennas + a; i < size; i++, at += antennas) {
                const double complex error =
                    load_pair(self->switched, at) - times(gain, load_pair(self->signal.samples, at));
                self->real[i] = (float)(creal(error) * inverse) * self->window[i];
                self->imaginary[i] = (float)(cimag(error) * inverse) * self->window[i];
            }
            kernels()->signal->fourier(self->real, self->imaginary, &self->plan);
            densities[0] += mean_in_channels(self, 1) / (double)segments;
            densities[1] += mean_in_channels(self, 3) / (double)segments;
        }
}

/* Sets the loop as the search has it, and measures the effect. */
static double score_of(tuning *self)
{
    quantizer *loop = self->loop;
    const tuning_signal *signal = &self->signal;
    const size_t antennas = loop->dimensions / 2;
    loop->unit = (float)self->unit;
    design_shaping(loop->taps, 3 * signal->width / signal->samples_per_symbol,
                   least_outer_weight + self->outer_weight);
    double noise_gain = 1, worst_gain = 1;
    for (size_t t = 0; t < SHAPING_TAPS; t++) {
        noise_gain += loop->taps[t] * loop->taps[t];
        worst_gain += fabsf(loop->taps[t]);
    }
    loop->margin = (float)(margin_in_errors * sqrt(noise_gain) * self->plain_error);
    loop->largest_pull = (float)(largest_echo_of_pull * loop->margin / worst_gain);
    loop->largest_error = (float)(largest_feedback * self->plain_error);
    quantizer_reset(loop);
    quantize(loop, self->switched, signal->samples, signal->count);

    gain_sums sums = {0};
    add_to_gain_sums(&sums, signal->samples, self->switched, signal->count, antennas);
    self->effect = effect_of_sums(&sums, antennas);
    const double output = sums.output / (double)signal->count, input = output / self->effect.power_gain;
    const double linear = input * (self->effect.power_gain - self->effect.distortion);
    double densities[2] = {0};
    if (!(linear > least_linear_share * output))
        return INFINITY;
    find_error_densities(self, densities);
    if (!loop->shapes)
        self->plain_error = sqrt(densities[1] / (double)loop->dimensions);
    const double scale = self->unit * self->unit;
    self->effect.distortion = fmax(scale * densities[0] / input / signal->samples_per_symbol, least_error);
    const double peak = loop->shapes ? pow(sqrt(linear) + loop->margin * self->unit, 2) / linear : 1;
    return 10 * (log10(scale * densities[1] / linear + least_error) +
                 level_weight * fabs(log10(self->effect.power_gain)) + peak_weight * log10(peak));
}

/* Multiplies or divides one of the search's numbers by the factor, for as long as that helps. */
static void descend(tuning *self, double *value, double factor)
{
    for (int step = 0; step < MOST_STEPS; step++) {
        const double before = *value;
        *value *= factor;
        const double score = score_of(self);
        if (score < self->score - 0.01) {
            self->score = score;
            continue;
        }
        *value = before;
        if (step > 0)
            return;
        factor = 1 / factor;
    }
}

static void search(tuning *self, bool finds_unit)
{
    self->score = score_of(self);
    for (int round = 0; round < ROUNDS; round++) {
        const double fineness = 1.0 / (1 << round);
        if (self->loop->shapes)
            descend(self, &self->outer_weight, pow(4, fineness));
        if (finds_unit)
            descend(self, &self->unit, pow(1.2, fineness));
    }
    score_of(self); /* the last trial was not the best */
}

pskh_status tune(quantizer *loop, stage_effect *effect, tuning_signal signal)
{
    tuning plan = {
        loop, signal, {.size = LEAST_FOURIER_SIZE}, .unit = loop->unit, .outer_weight = first_outer_weight};
    while (plan.plan.size < (size_t)BINS_PER_SYMBOL_RATE * signal.samples_per_symbol)
        plan.plan.size *= 2;
    SCOPED tuning *self = NULL;
    TRY(arena_create(&self, &plan, sizeof plan, lay_out, "the load modulator"));
    fourier_prepare(&self->plan);
    const double size = (double)self->plan.size;
    for (size_t i = 0; i < self->plan.size; i++) /* Hann's, of unit energy */
        self->window[i] = (float)((1 - cos(2 * M_PI * (double)i / size)) / sqrt(1.5 * size));

    const bool finds_unit = loop->unit == 0, shapes = loop->shapes;
    const size_t values = signal.count * loop->dimensions;
    if (finds_unit)
        self->unit = first_loading *
                     sqrt(sum_of_products(signal.samples, signal.samples, values) / (double)values) /
                     loop->extent;
    for (size_t i = 0; i < values; i++)
        self->loud[i] =
            signal.samples[i] * (4 * (i / loop->dimensions) < 3 * signal.count ? 1 : signal.headroom);
    self->signal.samples = self->loud;
    loop->shapes = false;
    search(self, finds_unit);
    loop->shapes = shapes && 3 * signal.width < signal.samples_per_symbol && isfinite(self->score);
    if (loop->shapes)
        search(self, finds_unit);
    self->signal.samples = signal.samples;
    if (!isfinite(score_of(self)))
        return REFUSE(PSKH_ERROR_UNSUPPORTED,
                      "the load modulator's output does not follow the signal; give it "
                      "values that lie around 0, and a scale that suits the signal");
    quantizer_reset(loop);
    *effect = self->effect;
    return PSKH_OK;
}
