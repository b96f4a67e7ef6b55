/* A fit's struct and its steps, which only this folder sees. */
#ifndef PSKH_RECEIVER_FIT_STATE_H
#define PSKH_RECEIVER_FIT_STATE_H

#include "core/matrix.h"
#include "kernels/kernels.h"
#include "modulator/resampler.h"
#include "receiver/fit/path_fit.h"

typedef uint32_t path_mask; /* a bit for each */

/* Signals are sequences as in kernels/spectra.h, and times are in samples. The columns of the least-squares
 * problem are the DC, and then each path's delayed reference for each transmit antenna. */
struct path_fit {
    size_t tx, rx, period, vectors;
    int64_t first; /* of the samples to fit */
    size_t rows, most_rows;
    double idle; /* the rows ahead of the first symbol */
    int64_t earliest, latest;
    int64_t reference_first;
    size_t reference_length;
    size_t tap_count;
    int64_t tap_origin; /* where the filter of an observation begins, from a whole period of the reference */
    size_t most_paths, most_columns, stride;
    bool with_dc;
    bool moves_delays;

    resampler *interpolator;
    float *reference; /* [tx] */
    float *taps;      /* the front end's filters, [vector] */
    float *received;  /* [rx], derotated and of unit mean power */
    float *residual;  /* [rx] */
    float *columns;
    float *shifted;              /* [tx] */
    float *slopes;               /* [path][rx] */
    double complex *coordinates; /* [path][rx][column] */
    double complex *gram;        /* of the columns: its lower triangle */
    double complex *factor;      /* Cholesky's */
    double complex *projections; /* [rx][column] */
    double complex *weights;     /* likewise */
    float *mixing;               /* [rx][column]: some of them, for a kernel */
    float *matrices;
    double delays[MAX_FITTED_PATHS];
    double periods[MAX_FITTED_PATHS]; /* the same in symbol periods, for the caller */
    size_t paths;
    double energy;  /* of the residual */
    double settled; /* that, when all delays were last moved */

    fourier_plan fourier;
    float *spectra; /* of the reference and the taps, [tx + vector] */
    float *echoes;  /* the conjugate spectra of the residual, [rx] */
    float *lags;    /* one product of those, and then the sum of their powers */
};

static inline float *sequence(const path_fit *self, float *planes, size_t index)
{
    return planes + 2 * index * self->stride;
}

/* The most paths that so many samples can show. A third of their periods is left to measure the noise. */
static inline size_t paths_within(const path_fit *self, double samples)
{
    return (size_t)(2 * samples / (3 * (double)self->period)) / self->tx;
}

static inline size_t columns_of(const path_fit *self, size_t paths)
{
    return 1 + paths * self->tx;
}

/* Σ conj(a)·b */
static inline double complex correlate(const path_fit *self, const float *a, const float *b, size_t count)
{
    return kernels()->spectra->dot(a, b, self->stride, count);
}

/* Re Σ aᴴ·b over the receive antennas. */
static inline double antennas_product(const path_fit *self, float *a, float *b)
{
    double sum = 0;
    for (size_t r = 0; r < self->rx; r++)
        sum += creal(correlate(self, sequence(self, a, r), sequence(self, b, r), self->rows));
    return sum;
}

static inline size_t spectrum_stride(const path_fit *self)
{
    return self->fourier.size + KERNEL_LANES;
}

static inline path_mask all_paths(const path_fit *self)
{
    return (path_mask)((UINT64_C(1) << self->paths) - 1);
}

void fit_set_reference(const path_fit *self, const sample_view *sent);

/* Takes the spectra of sequences that have so many values, to `spectra` from number `first` on. */
void fit_transform(const path_fit *self, size_t first, float *sequences, size_t count, size_t length);

/* The residual's energy behind the front end, which leaves out noise and distortion beyond the signal's band.
 */
double fit_scan_residual(const path_fit *self);

/* The delay at which the residual of the last scan correlates best with the reference. */
double fit_strongest_delay(const path_fit *self);

/* Writes [tx] sequences. */
void fit_delay_reference(const path_fit *self, float *out, double delay);

/* out[r] += factor·Σ weight·in, over so many columns' weights from `first` on. */
void fit_add_weighted(const path_fit *self, float *out, float *in, size_t first, size_t count, double factor);

/* Starts with new samples, and solves. */
void fit_start(path_fit *self);

/* Fits all paths together, of which some have new delays. */
void fit_solve(path_fit *self, path_mask changed);

/* Moves some delays of a solved fit to where they explain most, if it is one that moves them. */
void fit_refine_delays(path_fit *self, path_mask moving);

#endif
