#include "packet/rate_change.h"

#include "amplifier/peaks/band.h"
#include "modulator/modulator.h"

#include <math.h>

enum {
    BLOCK = 256,
    MOST_SAMPLES_PER_SYMBOL = 1024,
    LONGEST_REACH = 48,
};

/* The filter cuts at half the lower of the two rates, so images and aliases stay clear of the band. Its
 * reach, in samples of that rate, makes it flat over the band, also when a carrier offset has moved that. */
pskh_status rate_change_create(rate_change **change, const pskh_modulator *modulator, uint32_t antennas,
                               double samples_per_symbol, rate_direction direction)
{
    const double own = pskh_modulator_samples_per_symbol(modulator);
    const double radio = samples_per_symbol == 0 ? own : samples_per_symbol;
    TRY(ALLOCATE(*change, 1));
    rate_change *self = *change;
    *self = (rate_change){.step = 1, .inputs.width = 2 * (size_t)antennas};
    if (radio == own)
        return PSKH_OK;
    double bandwidth = 0;
    TRY(pulse_bandwidth(&modulator_scheme(modulator)->pulse, &bandwidth));
    TRY(check_real("samples_per_symbol", radio, fmin(fmax(bandwidth, 1), own), MOST_SAMPLES_PER_SYMBOL));
    self->step = direction == FROM_THE_RADIO ? radio / own : own / radio;
    const double clear_share = 1 - (bandwidth + 0.2) / fmin(own, radio), stretch = fmax(self->step, 1);
    const size_t reach = (size_t)ceil(stretch * 2.5 / fmax(clear_share, 2.5 / LONGEST_REACH));
    self->inputs.capacity = 4 * ((size_t)ceil(BLOCK * self->step) + 2 * reach + 2);
    rate_change_reset(self);
    TRY(ALLOCATE_PART(self, inputs.rows, self->inputs.capacity * self->inputs.width));
    TRY(ALLOCATE_PART(self, block, BLOCK * self->inputs.width));
    return resampler_create_stretched(PART(self, filter), reach, stretch, sqrt(self->step));
}

size_t rate_change_length(const rate_change *self, size_t count)
{
    return (size_t)ceil((double)count / self->step);
}

void rate_change_burst(const rate_change *self, float *out, const float *in, size_t count)
{
    resample(self->filter, out, 0, rate_change_length(self, count), (sample_clock){0, self->step},
             &(sample_view){in, 0, count, self->inputs.width});
}

void rate_change_reset(rate_change *self)
{
    self->inputs.first = self->origin = 0;
    self->inputs.count = 0;
    self->fraction = 0;
    self->given = BLOCK;
}

static void make_block(rate_change *self)
{
    sample_view inputs = queue_view(&self->inputs);
    inputs.first -= self->origin;
    resample(self->filter, self->block, 0, BLOCK, (sample_clock){self->fraction, self->step}, &inputs);
    const double next = self->fraction + BLOCK * self->step;
    self->origin += (int64_t)next;
    self->fraction = next - floor(next);
    self->given = 0;
}

sample_view rate_change_next(rate_change *self, const float *samples, size_t count, size_t *consumed,
                             bool ending)
{
    const size_t width = self->inputs.width;
    if (self->given == BLOCK) {
        const int64_t reach = (int64_t)self->filter->reach, oldest = self->origin - reach;
        const int64_t end =
            self->origin + resampler_source((sample_clock){self->fraction, self->step}, BLOCK) + reach + 1;
        if (*consumed < count)
            *consumed +=
                queue_append(&self->inputs, samples + *consumed * width, count - *consumed, oldest, end);
        if (queue_end(&self->inputs) >= (ending ? oldest + 1 : end))
            make_block(self);
    }
    return (sample_view){self->block + self->given * width, 0, BLOCK - self->given, width};
}
