#include "receiver/noise/excision.h"

#include "core/interpolation.h"
#include "core/matrix.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    SEGMENTS = 8,        /* in a frame, so that their sums show 4 bins on each side */
    TRIES_PER_CYCLE = 3, /* of a tone's frequency, in cycles per burst */
    REFINEMENTS = 3,
    PIECES = 4,      /* of the burst, in which a steady tone has the same amplitude */
    TONE_ROUNDS = 3, /* a strong tone's skirts hide weaker ones */
    MOST_TONES = 32, /* in each round */
    OVERLAP = 4,     /* the squares of so many Hann windows add up to 3/2 */
    SKIRT = 2,       /* bins on each side of a peak, which are weighed down with it */
};

static const double least_coherence = 0.9;

static void lay_out(void *handle, arena *memory)
{
    excision *self = handle;
    const burst_spectrum *spectrum = &self->spectrum;
    spectrum_lay_out(&self->spectrum, memory);
    PLACE(memory, self->sums, 2 * spectrum->rx * self->stride);
    PLACE(memory, self->turns, self->stride);
    PLACE(memory, self->phasors, 2 * self->stride);
    PLACE(memory, self->carrier, 2 * spectrum->stride);
    PLACE(memory, self->steady, spectrum->size);
    PLACE(memory, self->losses, 2 * spectrum->stride);
    PLACE(memory, self->combined, spectrum->size);
    PLACE(memory, self->rows, 2 * spectrum->rx * spectrum->size);
    PLACE(memory, self->removed, 2 * spectrum->rx * spectrum->size);
}

pskh_status excision_create(excision **self, const pskh_modulator *modulator, uint32_t rx, double max_delay,
                            size_t longest)
{
    excision plan = {0};
    TRY(spectrum_plan(&plan.spectrum, modulator, rx, max_delay));
    plan.stride = round_up((longest / plan.spectrum.size + 1) * SEGMENTS, KERNEL_LANES) + KERNEL_LANES;
    TRY(arena_create(self, &plan, sizeof plan, lay_out, "the synchroniser"));
    spectrum_prepare(&(*self)->spectrum);
    return PSKH_OK;
}

static float *antenna_of(const burst_spectrum *spectrum, size_t antenna)
{
    return spectrum->frame + 2 * antenna * spectrum->stride;
}

/* rows += factor·frame, for the first `count`. */
static void add_frame(const excision *self, float *rows, size_t count, float factor)
{
    const size_t width = 2 * self->spectrum.rx;
    rows_from_planes(self->rows, width, self->spectrum.frame, self->spectrum.stride, count, width);
    scale_values(rows, self->rows, count * width, factor, true);
}

/* e^(2πj·frequency·n) for the samples of a frame. */
static void tune(const excision *self, double frequency)
{
    for (size_t n = 0; n < self->spectrum.size; n++)
        self->carrier[n] = fraction_of(frequency * (double)n);
    kernels()->spectra->phasors(self->carrier, self->spectrum.stride, self->carrier, self->spectrum.size);
}

/* Fills in the sums, and gives their number. */
static size_t sum_segments(const excision *self, const sample_view *samples, double frequency)
{
    const burst_spectrum *spectrum = &self->spectrum;
    const size_t each = spectrum->size / SEGMENTS,
                 count = (SEGMENTS * samples->count + spectrum->size - 1) / spectrum->size;
    tune(self, frequency);
    for (size_t first = 0; first < count; first += SEGMENTS) {
        const double complex back = unit_phasor(-frequency * (double)(first * each));
        spectrum_load(spectrum, samples, (int64_t)(first * each));
        for (size_t i = 0; i < spectrum->rx * SEGMENTS; i++) {
            const size_t antenna = i / SEGMENTS, place = i % SEGMENTS * each;
            const double complex sum = times(
                back, kernels()->spectra->dot(self->carrier + place, antenna_of(spectrum, antenna) + place,
                                              spectrum->stride, each));
            float *out = self->sums + 2 * antenna * self->stride + first + i % SEGMENTS;
            out[0] = (float)creal(sum);
            out[self->stride] = (float)cimag(sum);
        }
    }
    return count;
}

/* The energy of the sums at a further frequency in cycles per segment, with an amplitude for each piece. */
static double energy_at(const excision *self, size_t count, double cycles, size_t pieces)
{
    for (size_t k = 0; k < count; k++)
        self->turns[k] = fraction_of(cycles * (double)k);
    kernels()->spectra->phasors(self->phasors, self->stride, self->turns, count);
    double energy = 0;
    for (size_t i = 0; i < self->spectrum.rx * pieces; i++) {
        const size_t from = i % pieces * count / pieces, run = (i % pieces + 1) * count / pieces - from;
        const float *sums = self->sums + 2 * (i / pieces) * self->stride;
        energy += power_of(kernels()->spectra->dot(self->phasors + from, sums + from, self->stride, run)) /
                  (double)size_max(run, 1);
    }
    return energy;
}

/* Within a bin of the sums' own frequency. */
static double best_cycles(const excision *self, size_t count)
{
    double step = 1.0 / TRIES_PER_CYCLE / (double)count, best = 0, most = -1;
    const int64_t tries = (int64_t)(TRIES_PER_CYCLE * count / SEGMENTS);
    for (int64_t i = -tries; i <= tries; i++) {
        const double energy = energy_at(self, count, (double)i * step, 1);
        best = energy > most ? (double)i * step : best;
        most = fmax(most, energy);
    }
    for (int round = 0; round < REFINEMENTS; round++) {
        best += step * parabola_top(energy_at(self, count, best - step, 1), energy_at(self, count, best, 1),
                                    energy_at(self, count, best + step, 1), 1);
        step /= 2;
    }
    return best;
}

static void subtract_at(const excision *self, float *rows, size_t count, double frequency)
{
    const burst_spectrum *spectrum = &self->spectrum;
    const size_t segments = sum_segments(self, &(sample_view){rows, 0, count, 2 * spectrum->rx}, frequency);
    double complex amplitudes[PSKH_MAX_ANTENNAS] = {0};
    for (size_t i = 0; i < spectrum->rx * segments; i++) {
        const float *sum = self->sums + 2 * (i / segments) * self->stride + i % segments;
        amplitudes[i / segments] +=
            __builtin_complex((double)sum[0], (double)sum[self->stride]) / (double)count;
    }
    for (size_t first = 0; first < count; first += spectrum->size) {
        memset(spectrum->frame, 0, 2 * spectrum->rx * spectrum->stride * sizeof(float));
        for (size_t r = 0; r < spectrum->rx; r++)
            kernels()->spectra->add_scaled(antenna_of(spectrum, r), self->carrier,
                                           times(amplitudes[r], unit_phasor(frequency * (double)first)),
                                           spectrum->stride, spectrum->size);
        add_frame(self, rows + first * 2 * spectrum->rx, size_min(spectrum->size, count - first), -1);
    }
}

/* Gives false, and leaves the rows alone, if there is no steady tone in that bin. */
static bool subtract_tone(const excision *self, float *rows, size_t count, size_t bin)
{
    const double size = (double)self->spectrum.size;
    const sample_view samples = {rows, 0, count, 2 * self->spectrum.rx};
    /* The last segment is not whole, so its sum lies at another time. */
    const size_t whole = size_max(sum_segments(self, &samples, (double)bin / size) - 1, 1);
    const double cycles = best_cycles(self, whole);
    if (!(energy_at(self, whole, cycles, 1) > least_coherence * energy_at(self, whole, cycles, PIECES)))
        return false;
    subtract_at(self, rows, count, ((double)bin + cycles * SEGMENTS) / size);
    return true;
}

static bool removes_sharp(const excision *self, size_t bin)
{
    return spectrum_is_in_band(&self->spectrum, bin) ? self->kinds.sharp : self->kinds.outside;
}

/* The strongest first, since it leaks into the fit of the others. Gives whether there was any. */
static bool subtract_tones(const excision *self, float *rows, size_t count)
{
    const burst_spectrum *spectrum = &self->spectrum;
    const size_t last = spectrum->size - 1;
    const float *mean = spectrum->mean;
    for (size_t bin = 0; bin <= last; bin++) {
        const bool is_line = mean[bin] >= mean[(bin - 1) & last] && mean[bin] > mean[(bin + 1) & last] &&
                             removes_sharp(self, bin) &&
                             spectrum_stands_out(spectrum, bin, mean[bin], (double)spectrum->frames);
        self->combined[bin] = is_line ? mean[bin] : 0;
    }
    bool any = false;
    for (size_t tone = 0; tone < MOST_TONES; tone++) {
        size_t strongest = 0;
        for (size_t bin = 1; bin <= last; bin++)
            strongest = self->combined[bin] > self->combined[strongest] ? bin : strongest;
        if (self->combined[strongest] == 0)
            break;
        self->combined[strongest] = 0;
        any |= subtract_tone(self, rows, count, strongest);
    }
    return any;
}

/* Transforms the frame, and fills in its losses. Gives whether there are any. */
static bool find_losses(const excision *self)
{
    const burst_spectrum *spectrum = &self->spectrum;
    const size_t size = spectrum->size;
    size_t heard = 0;
    memset(self->combined, 0, size * sizeof *self->combined);
    for (size_t r = 0; r < spectrum->rx; r++)
        if (spectrum_transform(spectrum, r)) {
            scale_values(self->combined, spectrum->powers, size, 1, true);
            heard++;
        }
    scale_values(self->combined, self->combined, size, 1 / (float)size_max(heard, 1), false);
    bool any = false;
    for (size_t bin = 0; bin < size; bin++) {
        self->losses[bin] = 1 - self->steady[bin];
        any |= self->steady[bin] < 1;
    }
    /* Antennas that hear the same signal are not independent, so it counts as the power of one. */
    for (size_t bin = 0; bin < size; bin++) {
        if (self->combined[bin] <= 1 || !removes_sharp(self, bin) ||
            !spectrum_stands_out_in_frame(spectrum, self->combined, bin))
            continue;
        any = true;
        for (size_t i = bin - SKIRT; i != bin + SKIRT + 1; i++) {
            const size_t near = i & (size - 1);
            self->losses[near] = fmaxf(self->losses[near], 1 - 1 / fmaxf(self->combined[near], 1));
        }
    }
    return any;
}

/* From the frame's spectrum to the samples that its losses remove. */
static void take_losses(const excision *self)
{
    const kernel_set *set = kernels();
    const burst_spectrum *spectrum = &self->spectrum;
    for (size_t r = 0; r < spectrum->rx; r++) {
        float *values = antenna_of(spectrum, r);
        set->spectra->multiply_add(values, values, self->losses, NULL, spectrum->stride, spectrum->size);
        set->signal->fourier(values + spectrum->stride, values, &spectrum->fourier);
        set->spectra->multiply_add(values, values, spectrum->window, NULL, spectrum->stride, spectrum->size);
    }
    add_frame(self, self->removed, spectrum->size, 2 / (3 * (float)spectrum->size));
}

/* It subtracts what the gains remove, so that samples without interference stay exactly as they are. */
static void weigh_frames(const excision *self, float *rows, const sample_view *samples)
{
    const size_t hop = self->spectrum.size / OVERLAP, floats = hop * samples->width;
    memset(self->removed, 0, OVERLAP * floats * sizeof *rows);
    for (int64_t first = (1 - OVERLAP) * (int64_t)hop; first < (int64_t)samples->count;
         first += (int64_t)hop) {
        spectrum_load(&self->spectrum, samples, first);
        if (find_losses(self))
            take_losses(self);
        if (first >= 0) /* no later frame has these samples */
            scale_values(rows + (size_t)first * samples->width, self->removed,
                         size_min(hop, samples->count - (size_t)first) * samples->width, -1, true);
        memmove(self->removed, self->removed + floats, (OVERLAP - 1) * floats * sizeof *rows);
        memset(self->removed + (OVERLAP - 1) * floats, 0, floats * sizeof *rows);
    }
}

/* A tone has misled the preamble's estimate of the DC, and it leaks into this one too until it is gone. */
void excise(excision *self, float *rows, size_t count, double carrier, interference_kinds kinds)
{
    burst_spectrum *spectrum = &self->spectrum;
    const sample_view samples = {rows, 0, count, 2 * spectrum->rx};
    self->kinds = kinds;
    int round = 0;
    do {
        subtract_at(self, rows, count, 0);
        spectrum_survey(spectrum, &samples, carrier, true);
    } while (round++ < TONE_ROUNDS && subtract_tones(self, rows, count));
    for (size_t bin = 0; bin < spectrum->size; bin++) {
        const bool counts = spectrum_is_in_band(spectrum, bin) ? kinds.broad : kinds.outside;
        self->steady[bin] = counts ? (float)(1 / spectrum_broad_level(spectrum, bin)) : 1;
    }
    weigh_frames(self, rows, &samples);
}
