/* Long complex sequences, such as spectra, for the equaliser and the synchroniser. A sequence is two planes,
 * the real one first. Counts are rounded up to whole vectors, except by the products. */
#ifndef PSKH_KERNELS_SPECTRA_H
#define PSKH_KERNELS_SPECTRA_H

#include "kernels/varying.h"

#include <stdbool.h>

enum {
    MAX_EQUALIZED_ANTENNAS = 16
};

/* At each frequency, Σ = (weight·Γ + P)⁻¹ for Hermitian matrices. */
typedef struct bin_systems {
    matrix_planes grams;    /* Γ */
    const float *precision; /* P, [row][column] pairs */
    float weight;
    float least_pivot;
} bin_systems;

/* Point x has the probability exp(2·Re(bᴴ·x) − energy − prior cost), up to a factor for each symbol. */
typedef struct symbol_evidence {
    const float *correlations; /* b, as planes */
    const float *priors;       /* LLRs as planes, or NULL */
    const float *shares;       /* what each symbol counts in the totals */
    size_t stride;
    const float *points;   /* [label][dimension] */
    const float *energies; /* [label] */
    uint32_t bits;
    uint32_t dimensions;
    float *scratch; /* [2][label][KERNEL_LANES] */
} symbol_evidence;

/* out_o = Σ weights[term][o][i]·in_i, where each further term takes its inputs `term_spacing` floats later.
 */
typedef struct sequence_mix {
    const float *weights; /* pairs */
    size_t terms, outputs, inputs;
    size_t term_spacing;
    size_t out_stride, in_stride;
    bool accumulates;
} sequence_mix;

typedef struct spectra_kernels {
    /* out = e^(2πj·turns), for turns below 2^22 in magnitude. */
    void (*phasors)(float *out, size_t stride, const float *turns, size_t count);

    /* out = a·b + addend, which may be NULL. `out` may be any of the three. */
    void (*multiply_add)(float *out, const float *a, const float *b, const float *addend, size_t stride,
                         size_t count);

    /* out += factor·in */
    void (*add_scaled)(float *out, const float *in, double _Complex factor, size_t stride, size_t count);

    /* Σ conj(a)·b */
    double _Complex (*dot)(const float *a, const float *b, size_t stride, size_t count);

    /* out[i] = Σ conj(a_i)·b, for so many sequences a. */
    void (*dots)(double _Complex *out, const float *a, size_t sequences, const float *b, size_t stride,
                 size_t count);

    /* The output must be apart from the input. It writes exactly `count` values. */
    void (*mix)(float *out, const float *in, size_t count, const sequence_mix *mix);

    /* The plane out += |in|². */
    void (*add_powers)(float *out, const float *in, size_t stride, size_t count);

    /* vectors = weight·Σ·vectors, and total = the sum of Σ as pairs. The count must be whole vectors. */
    void (*solve_bins)(float *vectors, float *total, size_t count, const bin_systems *systems);

    /* Planes of the mean point, the likeliest label, and for each label the sum of share·probability. */
    void (*symbol_means)(float *means, uint32_t *labels, float *totals, size_t count,
                         const symbol_evidence *evidence);
} spectra_kernels;

#endif
