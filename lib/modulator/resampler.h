/* A waveform between its samples, for delays, clock errors and other sample rates. */
#ifndef PSKH_MODULATOR_RESAMPLER_H
#define PSKH_MODULATOR_RESAMPLER_H

#include "core/memory.h"
#include "modulator/rows.h"

/* Its clones share it. */
typedef struct resampler {
    size_t reach;              /* the samples on each side that a value depends on */
    _Alignas(64) float taps[]; /* [phase][2·reach] */
} resampler;

/* Output n is the waveform at the time start + n·step, in samples. */
typedef struct sample_clock {
    double start;
    double step;
} sample_clock;

/* A narrow waveform needs fewer taps for the same error. */
static inline size_t interpolation_reach(uint32_t samples_per_symbol)
{
    return samples_per_symbol >= 4 ? 8 : 16;
}

pskh_status resampler_create(resampler **self, uint32_t samples_per_symbol);

/* The same for another sample rate. The band is 1/stretch of the input's. */
pskh_status resampler_create_stretched(resampler **self, size_t reach, double stretch, double gain);

/* The sample at or before output n. The output needs none beyond that one plus the reach. */
int64_t resampler_source(sample_clock clock, int64_t n);

/* Writes the outputs first … first + count − 1. Each depends only on its number. */
void resample(const resampler *self, float *out, int64_t first, size_t count, sample_clock clock,
              const sample_view *in);

#endif
