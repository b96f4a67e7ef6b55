/* Peak reduction on one block of a waveform, whose mean sum power is 1. */
#ifndef PSKH_AMPLIFIER_PEAKS_BLOCK_H
#define PSKH_AMPLIFIER_PEAKS_BLOCK_H

#include "amplifier/peaks/band.h"

/* In symbol periods. Neighbouring blocks overlap, and one fades into the other. */
enum {
    BLOCK_PERIODS = 256,
    OVERLAP_PERIODS = 32,
    HOP_PERIODS = BLOCK_PERIODS - OVERLAP_PERIODS
};

enum {
    ENVELOPE_PHASES = 4, /* the points at which the power is taken, for each sample */
    ENVELOPE_REACH = 6,  /* samples on each side that interpolate it */
    GAIN_REACH = 3       /* samples on each side over which the limiter's gain moves */
};

/* Amplitudes, over the root of the mean power that one amplifier carries. */
typedef struct peak_levels {
    float level;   /* to which the iteration clips */
    float ceiling; /* that the limiter holds */
    float scale;   /* of the output */
} peak_levels;

/* Counts the peak powers that reach the limiter. A bin is a float's exponent and the first bits of its
 * mantissa, so it is at most 0.005 dB wide. Powers from 2^−8 to 2^8 have bins of their own. */
enum {
    CENSUS_SHIFT = 13,
    CENSUS_FIRST = (127 - 8) << (23 - CENSUS_SHIFT),
    CENSUS_BINS = 16 << (23 - CENSUS_SHIFT)
};

/* The amplitude at a bin's lower edge. */
double census_amplitude(size_t bin);

/* The spectra of so many periods. A block that holds only a part of a burst takes the shortest that fits. */
enum {
    WINDOW_SIZES = 3
};

typedef struct peak_window {
    alias_filter filter; /* its bins are the periods */
    fourier_plan transform;
} peak_window;

typedef struct peak_block {
    size_t grid;       /* samples per symbol */
    size_t stride;     /* of all planes */
    size_t dimensions; /* of a sample */
    size_t shared;     /* the dimensions that share one amplifier */
    peak_levels levels;
    uint32_t *census; /* [CENSUS_BINS], or NULL */

    /* The periods of the block that hold the burst. Nothing is sent in the others. */
    size_t burst_first;
    size_t burst_end;

    int rounds;
    float visible_gain;                /* of the filter */
    peak_window windows[WINDOW_SIZES]; /* the whole block, and its halves */
    float envelope_taps[ENVELOPE_PHASES - 1][2 * ENVELOPE_REACH];

    float *signal; /* planes: the input */
    float *result; /* planes: the output, faded in and out */
    float *state;  /* planes, for one amplifier */
    float *powers; /* [ENVELOPE_PHASES][stride] */
    float *gains;
    float *fade;
} peak_block;

/* Sets the sizes. The buffers are then laid out, and prepared once. */
peak_block block_shape(const waveform_band *band, bool per_antenna);
void block_lay_out(peak_block *block, arena *memory);
pskh_status block_prepare(peak_block *block, const waveform_band *band, double evm_db);

/* From `signal` to `result`. */
void block_reduce(const peak_block *block);

#endif
