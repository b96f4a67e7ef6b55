/* Amplifiers, and the steps of peak reduction. amplifier/ has their equations. The steps round a count up to
 * whole vectors. */
#ifndef PSKH_KERNELS_PEAKS_H
#define PSKH_KERNELS_PEAKS_H

#include <stddef.h>

typedef struct gain_curve {
    enum {
        GAIN_OF_LIMITER,
        GAIN_OF_RAPP,
        GAIN_OF_SALEH
    } kind;
    float scale; /* from an amplitude to r */
    float smoothness;
    float phase_alpha, phase_beta;
} gain_curve;

/* The planes of the antennas that share one amplifier. */
typedef struct peak_planes {
    const float *signal; /* s */
    float *state;        /* q */
    float *change;       /* c, and then r */
    size_t count;
    size_t stride;
    size_t dimensions;
} peak_planes;

/* The matrix diag(d) − Σ_v u_v·u_vᴴ, for each frequency of the symbol rate. It acts on that frequency's
 * aliases: a spectrum is `aliases` rows of `bins` values, of which the first and the last `rows`/2 lie in the
 * band. */
typedef struct alias_filter {
    size_t bins;
    size_t aliases;
    size_t rows;
    size_t vectors;  /* 0 to 2 */
    float *diagonal; /* d, [rows][bins] */
    float *visible;  /* u, [vectors][rows][real, imaginary][bins] */
} alias_filter;

static inline size_t alias_of_row(const alias_filter *filter, size_t row)
{
    return 2 * row < filter->rows ? row : row + filter->aliases - filter->rows;
}

typedef struct peak_kernels {
    /* Multiplies exactly `count` rows, each by the gain for its norm. `out` may be `in`. */
    void (*amplify)(float *out, const float *in, size_t count, size_t dimensions, const gain_curve *curve);

    /* With w = q + relaxation·c, and z the point nearest to w of a norm up to `level`:
     * r = 2z − w − s and q = w + relaxation·(s − z). */
    void (*reflect)(const peak_planes *planes, float level, float relaxation);

    /* Applies the filter to a spectrum, and clears the rows outside the band. */
    void (*confine)(float *real, float *imaginary, const alias_filter *filter);

    /* out[j] = the largest in[j + t·stride] for t < terms. `out` may be `in`. */
    void (*largest)(float *out, const float *in, size_t count, size_t terms, size_t stride);

    /* Replaces each power by min(1, ceiling/√power). */
    void (*limiting_gains)(float *powers, size_t count, float ceiling);
} peak_kernels;

#endif
