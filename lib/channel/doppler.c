#include "channel/doppler.h"

#include "core/matrix.h"

#include <math.h>
#include <string.h>

enum {
    DRAW_TONES = DOPPLER_TONES / 2, /* K */
    BLOCK_CYCLES = 64,              /* the cross-fade then moves the autocorrelation by less than 0.02 */
    LEAD_TIME = 1 << 16,            /* pilots and the tails of pulses come before symbol 0 */
};

static uint64_t block_length(const doppler_process *process)
{
    return (uint64_t)fmin(BLOCK_CYCLES / (process->shift * process->spacing), 0x1p50);
}

static double complex phasor(double angle)
{
    return cos(angle) + (double complex)I * sin(angle);
}

static void start_tones(doppler_process *process, const double *frequencies, const double *ages)
{
    for (size_t tone = 0; tone <= DOPPLER_TONES; tone++) {
        float *restrict real = process->turns[tone][0];
        float *restrict imaginary = process->turns[tone][1];
        real[0] = 1;
        imaginary[0] = 0;
        double complex step = phasor(frequencies[tone]);
#pragma GCC unroll 4
        for (size_t known = 1; known < DOPPLER_BATCH; known *= 2, step = times(step, step))
            for (size_t i = 0; i < known; i++) {
                real[known + i] = real[i] * (float)creal(step) - imaginary[i] * (float)cimag(step);
                imaginary[known + i] = real[i] * (float)cimag(step) + imaginary[i] * (float)creal(step);
            }
        process->phasors[tone] = phasor(frequencies[tone] * ages[tone]);
        process->rotations[tone] = step;
    }
}

/* Sets up the two draws of the block that holds `time`. Each has its own place in the stream, so any time can
 * be reached without those before it. */
static void seek(doppler_process *process, const random_stream *stream, uint64_t time)
{
    const uint64_t length = block_length(process);
    const uint64_t block = time / length;
    const uint64_t within = time % length / DOPPLER_BATCH * DOPPLER_BATCH;
    const size_t draw_values = 2 * process->values * DRAW_TONES;
    const random_stream *drawn = &process->drawn;
    if (drawn->counter != block + 1 || drawn->index != stream->index ||
        memcmp(drawn->key, stream->key, sizeof drawn->key) != 0)
        kernels()->random->gaussian(process->amplitudes, NULL, 2 * draw_values, sqrtf(0.5F / DRAW_TONES),
                                    stream, block * draw_values);
    process->drawn = *stream;
    process->drawn.counter = block + 1;

    double frequencies[DOPPLER_TONES + 1] = {[DOPPLER_TONES] = M_PI_2 / (double)length};
    double ages[DOPPLER_TONES + 1] = {[DOPPLER_TONES] = (double)within};
    const double complex sector = phasor(M_PI_2 / DRAW_TONES);
    for (size_t draw = 0; draw < 2; draw++) {
        random_stream angles = *stream;
        angles.counter = ~(block + draw); /* the far end of the stream, which the amplitudes never reach */
        double complex arrival = phasor(M_PI_2 * random_uniform(&angles) / DRAW_TONES);
        for (size_t k = 0; k < DRAW_TONES; k++, arrival = times(arrival, sector)) {
            frequencies[draw * DRAW_TONES + k] =
                2 * M_PI * process->shift * process->spacing * creal(arrival);
            ages[draw * DRAW_TONES + k] = (double)within - (double)(draw * length);
        }
    }
    start_tones(process, frequencies, ages);
    process->first = block * length + within;
}

static float *batch_of(const doppler_process *process)
{
    return process->amplitudes + DOPPLER_TAPS * process->values;
}

static void compute_batch(doppler_process *process, const random_stream *stream, uint64_t time)
{
    const uint64_t length = block_length(process);
    if (time == process->end && time % length != 0) {
        for (size_t tone = 0; tone <= DOPPLER_TONES; tone++)
            process->phasors[tone] = times(process->phasors[tone], process->rotations[tone]);
        process->first = time;
    } else {
        seek(process, stream, time);
    }
    const uint64_t left = length - process->first % length;
    process->end = process->first + (left < DOPPLER_BATCH ? left : DOPPLER_BATCH);

    float starts[2 * (DOPPLER_TONES + 1)];
    for (size_t tone = 0; tone <= DOPPLER_TONES; tone++)
        store_pair(starts, tone, process->phasors[tone]);
    kernels()->signal->sum_tones(batch_of(process), &(tone_sums){DOPPLER_TONES, process->values, starts,
                                                                 process->turns[0][0], process->amplitudes});
}

void doppler_sample(doppler_process *process, float *restrict out, const random_stream *stream, int64_t step)
{
    /* Where steps are long, one batch holds the start of a burst, with what comes ahead of it. */
    const uint64_t lead =
        process->spacing > 1 ? round_up(LEAD_TIME, block_length(process)) + DOPPLER_BATCH / 4 : LEAD_TIME;
    const uint64_t time = (uint64_t)step + lead;
    if (time < process->first || time >= process->end)
        compute_batch(process, stream, time);
    const float *values = batch_of(process) + (time - process->first);
    for (size_t i = 0; i < process->values; i++)
        out[i] = values[i * DOPPLER_BATCH];
}

void doppler_share(doppler_process *process, const doppler_process *other)
{
    float *amplitudes =
        memcpy(process->amplitudes, other->amplitudes, doppler_floats(other->values) * sizeof(float));
    *process = *other;
    process->amplitudes = amplitudes;
}
