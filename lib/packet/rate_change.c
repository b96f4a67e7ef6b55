#include "packet/rate_change.h"

#include "amplifier/peaks/band.h"
#include "modulator/modulator.h"

#include <math.h>

enum {
    BLOCK = 256,
    MOST_SAMPLES_PER_SYMBOL = 1024,
    LONGEST_REACH = 48,
    END_GUARD = 2, /* symbol periods by which a burst may end earlier than it seems to */
};

/* The filter cuts at half the lower of the two rates, so images and aliases stay clear of the band. Its
 * reach, in samples of that rate, makes it flat over the band, also when a carrier offset has moved that. */
pskh_status rate_change_create(rate_change **change, const pskh_modulator *modulator, uint32_t antennas,
                               double samples_per_symbol, double offset, rate_direction direction)
{
    const double own = pskh_modulator_samples_per_symbol(modulator);
    const double radio = samples_per_symbol == 0 ? own : samples_per_symbol;
    TRY(ALLOCATE(*change, 1));
    rate_change *self = *change;
    *self = (rate_change){.step = 1, .width = 2 * (size_t)antennas};
    if (radio == own && offset == 0)
        return PSKH_OK;
    double bandwidth = 0;
    TRY(pulse_bandwidth(&modulator_scheme(modulator)->pulse, &bandwidth));
    TRY(check_real("samples_per_symbol", radio, fmin(fmax(bandwidth, 1), own), MOST_SAMPLES_PER_SYMBOL));
    const double farthest = fmax(radio - bandwidth, 0) / 2;
    if (!(fabs(offset) <= farthest * (1 + 1e-9)))
        return REFUSE(
            PSKH_ERROR_ARGUMENT,
            "the frequency offset is %g times the symbol rate; at this sample rate the signal fits only "
            "up to %g",
            offset, farthest);
    self->shift = (uint64_t)llround(-offset / radio * 0x1p63) * 2;
    self->inputs.width = self->width * (self->shift ? 2 : 1);
    self->step = direction == FROM_THE_RADIO ? radio / own : own / radio;
    const double clear_share = 1 - (bandwidth + 0.2) / fmin(own, radio), stretch = fmax(self->step, 1);
    const size_t reach = (size_t)ceil(stretch * 2.5 / fmax(clear_share, 2.5 / LONGEST_REACH));
    self->lookahead = (int64_t)(fmax(scheme_delay(modulator_scheme(modulator)) / 2.0 - END_GUARD, 0) * radio);
    self->inputs.capacity = 4 * ((size_t)ceil(BLOCK * self->step) + 2 * reach + 2);
    rate_change_reset(self);
    TRY(ALLOCATE_PART(self, inputs.rows, self->inputs.capacity * self->inputs.width));
    TRY(ALLOCATE_PART(self, block, BLOCK * self->inputs.width));
    TRY(ALLOCATE_PART(self, turns, 2 * BLOCK));
    return resampler_create_stretched(PART(self, filter), reach, stretch, sqrt(self->step));
}

size_t rate_change_length(const rate_change *self, size_t count)
{
    return (size_t)ceil((double)count / self->step);
}

void rate_change_burst(const rate_change *self, float *out, const float *in, size_t count)
{
    resample(self->filter, out, 0, rate_change_length(self, count), (sample_clock){0, self->step},
             &(sample_view){in, 0, count, self->width});
}

void rate_change_reset(rate_change *self)
{
    self->inputs.first = self->origin = 0;
    self->inputs.count = 0;
    self->fraction = 0;
    self->given = 0;
}

/* The next inputs in both bands, in the block. The phase wraps exactly, so it does not depend on the cuts. */
static const float *shifted(const rate_change *self, const float *samples, size_t count)
{
    const size_t width = self->width;
    const uint64_t first = (uint64_t)queue_end(&self->inputs);
    for (size_t n = 0; n < count; n++) {
        for (size_t d = 0; d < width; d++) {
            const float value = fabsf(samples[n * width + d]) <= MAX_SAMPLE ? samples[n * width + d] : 0;
            self->block[2 * n * width + d] = value;
            self->block[(2 * n + 1) * width + d] = d % 2 ? -value : value;
        }
        self->turns[n] = (float)(int32_t)((first + n) * self->shift >> 40) * 0x1p-24F;
    }
    rows_turn(self->block, self->turns, BLOCK, count, 2 * width);
    return self->block;
}

static void take_inputs(rate_change *self, const float *samples, size_t count, size_t *consumed, int64_t end)
{
    while (*consumed < count && queue_end(&self->inputs) < end) {
        const size_t run = size_min(size_min(count - *consumed, (size_t)(end - queue_end(&self->inputs))),
                                    self->shift ? BLOCK : SIZE_MAX);
        const float *next = samples + *consumed * self->width;
        *consumed += queue_append(&self->inputs, self->shift ? shifted(self, next, run) : next, run,
                                  self->origin - (int64_t)self->filter->reach, end);
    }
}

/* The input at or before the output that lies so many behind the next. */
static int64_t source_of(const rate_change *self, size_t later)
{
    return self->origin +
           resampler_source((sample_clock){self->fraction, self->step}, (int64_t)(self->given + later));
}

/* Of the next `most` outputs, those whose source lies before the input `end`. */
static size_t outputs_before(const rate_change *self, size_t most, int64_t end)
{
    size_t count = source_of(self, most - 1) < end ? most : 0;
    while (count < most && source_of(self, count) < end)
        count++;
    return count;
}

static void start_next_block(rate_change *self)
{
    const double next = self->fraction + BLOCK * self->step;
    self->origin += (int64_t)next;
    self->fraction = next - floor(next);
    self->given = 0;
}

sample_view rate_change_next(rate_change *self, const float *samples, size_t count, size_t *consumed,
                             output_request request)
{
    if (self->given == BLOCK)
        start_next_block(self);
    const int64_t reach = (int64_t)self->filter->reach;
    size_t run = size_min(request.count, BLOCK - self->given);
    int64_t end = source_of(self, run - 1) + reach + 1;
    const int64_t burst_end = source_of(self, request.count - 1) + self->lookahead + 1;
    end = request.ends_burst && burst_end < end ? burst_end : end;
    take_inputs(self, samples, count, consumed, end);
    if (queue_end(&self->inputs) < end)
        run = outputs_before(self, run, queue_end(&self->inputs) + (request.ending ? reach : -reach));
    sample_view inputs = queue_view(&self->inputs);
    inputs.first -= self->origin;
    resample(self->filter, self->block, (int64_t)self->given, run, (sample_clock){self->fraction, self->step},
             &inputs);
    self->given += run;
    return (sample_view){self->block, 0, run, inputs.width};
}

size_t rate_change_lag(const rate_change *self)
{
    return self->filter ? rate_change_length(self, self->filter->reach + 1) : 0;
}
