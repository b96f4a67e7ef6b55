/* What a receiver's own oscillators and mixers do to the waveform z that reaches it:
 *
 *     y[n] = z((n − d)/(1 + ε))·exp(j·(2π·f·n + φ + θ[n])) + dc,
 *
 * with the delay d in samples, the clock error ε, the carrier offset f in cycles per sample and the phase φ.
 * The phase noise θ is a Wiener process. All antennas share them. */
#ifndef PSKH_CHANNEL_OFFSETS_H
#define PSKH_CHANNEL_OFFSETS_H

#include "core/random.h"
#include "modulator/resampler.h"

#include <pskh/channel.h>

#include <stdbool.h>
#include <stddef.h>

enum {
    OFFSET_BLOCK = 512, /* the most samples that are taken at once */
    FIRST_OFFSETS_SIZE = offsetof(pskh_offsets, random) + sizeof(uint64_t),
};

typedef struct offset_stage {
    pskh_offsets wanted;
    pskh_offsets drawn; /* the frame's */
    uint32_t rx;
    uint32_t samples_per_symbol;

    random_stream phase_noise;
    uint64_t steps; /* of the phase noise in this frame */
    double walk;    /* θ */
    int64_t taken;  /* samples of the burst */
    int64_t given;
    size_t kept; /* the newest samples, which `rows` holds */

    resampler *interpolator;
    float *rows;                   /* [2·reach + OFFSET_BLOCK][rx] */
    float turns[2 * OFFSET_BLOCK]; /* for rows_turn() */
} offset_stage;

pskh_status offset_stage_create(offset_stage **stage, const pskh_offsets *offsets, uint32_t rx,
                                uint32_t samples_per_symbol);

void offset_stage_draw(offset_stage *stage, uint64_t seed, uint64_t frame);

/* Starts a burst within the frame. */
void offset_stage_clear(offset_stage *stage);

/* Where the next samples are to be written. */
float *offset_stage_input(const offset_stage *stage);

/* Takes `count` samples that were written there, and gives the outputs that are ready; with `last`, all. */
size_t offset_stage_run(offset_stage *stage, float *out, size_t count, bool last);

/* How many outputs will have been given once the burst has had so many samples, and perhaps ended. */
size_t offset_stage_outputs(const offset_stage *stage, size_t samples, bool last);

/* No frame makes a longer burst of so many samples. */
size_t offset_stage_most_outputs(const offset_stage *stage, size_t samples);

#endif
