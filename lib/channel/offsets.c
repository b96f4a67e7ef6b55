#include "channel/offsets.h"

#include "core/matrix.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

static size_t width(const offset_stage *stage)
{
    return 2 * (size_t)stage->rx;
}

pskh_status offset_stage_create(offset_stage **stage, const pskh_offsets *offsets, uint32_t rx,
                                uint32_t samples_per_symbol)
{
    TRY(ALLOCATE(*stage, 1));
    offset_stage *self = *stage;
    *self = (offset_stage){.wanted = *offsets, .rx = rx, .samples_per_symbol = samples_per_symbol};
    TRY(resampler_create(PART(self, interpolator), samples_per_symbol));
    return ALLOCATE_PART(self, rows, (2 * self->interpolator->reach + OFFSET_BLOCK) * width(self));
}

void offset_stage_draw(offset_stage *stage, uint64_t seed, uint64_t frame)
{
    stage->phase_noise = random_open(seed, RANDOM_PHASE_NOISE, frame);
    stage->steps = 0;
    stage->drawn = stage->wanted;
    stage->drawn.random = 0;
    if (!stage->wanted.random)
        return;
    random_stream stream = random_open(seed, RANDOM_OFFSETS, frame);
    stage->drawn.delay *= random_uniform(&stream);
    stage->drawn.carrier *= 2 * random_uniform(&stream) - 1;
    stage->drawn.clock_ppm *= 2 * random_uniform(&stream) - 1;
    stage->drawn.phase = M_PI * (2 * random_uniform(&stream) - 1);
}

void offset_stage_clear(offset_stage *stage)
{
    stage->taken = stage->given = 0;
    stage->kept = 0;
    stage->walk = 0;
}

float *offset_stage_input(const offset_stage *stage)
{
    return stage->rows + stage->kept * width(stage);
}

static sample_clock clock_of(const offset_stage *stage)
{
    const double step = 1 / (1 + 1e-6 * stage->drawn.clock_ppm);
    return (sample_clock){-stage->drawn.delay * stage->samples_per_symbol * step, step};
}

size_t offset_stage_outputs(const offset_stage *stage, size_t samples, bool last)
{
    if (samples > (size_t)1 << 50) /* no such burst can be timed in a double */
        return SIZE_MAX;
    if (samples == 0)
        return 0;
    const sample_clock clock = clock_of(stage);
    const int64_t end = (int64_t)samples - (last ? 0 : (int64_t)stage->interpolator->reach);
    int64_t outputs = (int64_t)fmax(((double)end - clock.start) / clock.step - 2, 0);
    while (resampler_source(clock, outputs) < end)
        outputs++;
    return (size_t)outputs;
}

size_t offset_stage_most_outputs(const offset_stage *stage, size_t samples)
{
    const double stretch = 1 + 1e-6 * fabs(stage->wanted.clock_ppm);
    return (size_t)(stage->wanted.delay * stage->samples_per_symbol + stretch * (double)samples) + 2;
}

static void turn(offset_stage *stage, float *rows, size_t count)
{
    const pskh_offsets *offsets = &stage->drawn;
    const double frequency = offsets->carrier / stage->samples_per_symbol;
    const double deviation = offsets->phase_noise / (2 * M_PI * sqrt(stage->samples_per_symbol));
    if (deviation > 0)
        kernels()->random->gaussian(stage->turns, NULL, count, 1, &stage->phase_noise, stage->steps);
    stage->steps += count;
    for (size_t i = 0; i < count; i++) {
        const double angle =
            frequency * (double)(stage->given + (int64_t)i) + offsets->phase / (2 * M_PI) + stage->walk;
        stage->walk += deviation * stage->turns[i];
        stage->turns[i] = fraction_of(angle);
    }
    rows_turn(rows, stage->turns, OFFSET_BLOCK, count, width(stage));
    if (offsets->dc_real == 0 && offsets->dc_imaginary == 0)
        return;
    float dc[MAX_DIMENSIONS];
    for (size_t d = 0; d < width(stage); d++)
        dc[d] = (float)(d % 2 == 0 ? offsets->dc_real : offsets->dc_imaginary);
    rows_add(rows, dc, count, width(stage));
}

size_t offset_stage_run(offset_stage *stage, float *out, size_t count, bool last)
{
    stage->kept += count;
    stage->taken += (int64_t)count;
    const sample_view view = {stage->rows, stage->taken - (int64_t)stage->kept, stage->kept, width(stage)};
    const size_t ready = offset_stage_outputs(stage, (size_t)stage->taken, last) - (size_t)stage->given;
    for (size_t done = 0; done < ready; done += OFFSET_BLOCK) {
        const size_t run = size_min(ready - done, OFFSET_BLOCK);
        resample(stage->interpolator, out + done * view.width, stage->given, run, clock_of(stage), &view);
        turn(stage, out + done * view.width, run);
        stage->given += (int64_t)run;
    }
    stage->kept = size_min(view.count, 2 * stage->interpolator->reach);
    memmove(stage->rows, stage->rows + (view.count - stage->kept) * view.width,
            stage->kept * view.width * sizeof *stage->rows);
    return ready;
}
