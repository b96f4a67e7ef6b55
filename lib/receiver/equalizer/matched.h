/* The filter that is matched to the pulse and the channel together, in the frequency domain.
 *
 * The front end's filters are orthonormal, so the waveform is the sum of those filters, weighted with the
 * observations u that it would give without a channel. With their spectra F and U, and S samples for a
 * symbol, the received spectrum at φ cycles per symbol is R(φ) = H(φ)·F(φ)·U(φ mod V) + noise, where H(φ) = Σ
 * H_l·e^(−2πj·φ·τ_l). Summed over the aliases φ of a bin f,
 *
 *     M(f) = V/S·Σ F*·Hᴴ·R = Γ(f)·U(f) + noise,    with Γ(f) = V/S·Σ |F|²·Hᴴ·H.
 *
 * The noise has the covariance N0·Γ. M holds all that the samples say of u (Ungerboeck, IEEE Trans.
 * Communications 22, 1974), whatever the delays. A band is the N frequencies between two whole numbers. */
#ifndef PSKH_RECEIVER_EQUALIZER_MATCHED_H
#define PSKH_RECEIVER_EQUALIZER_MATCHED_H

#include "modulator/rows.h"
#include "modulator/scheme.h"
#include "receiver/equalizer/shape.h"
#include "receiver/paths.h"

typedef struct matched_filter {
    window_shape shape;
    uint32_t bands; /* that the scheme's filters reach into */
    uint32_t peak;  /* the period of the waveform in which symbol 0 is strongest */
    fourier_plan fourier;
    float *shifts;    /* [band]: e^(−2πj·φ/S) */
    float *pulse;     /* [band]: √(V/S)·F */
    float *responses; /* [band][rx][tx]: √(V/S)·F·H */
    float *received;  /* [band][rx]: R */
    float *scratch;   /* at least [rx] and [tx² + 1] */
    float *taper;     /* one plane */
    float *scales;    /* one plane, all equal */
    float *grams;     /* Γ, [tx][tx] */
    float *output;    /* M, [tx] */
} matched_filter;

/* All that the layout needs. */
matched_filter matched_plan(window_shape shape, const modulation_scheme *scheme);
void matched_lay_out(matched_filter *self, arena *memory);
pskh_status matched_prepare(matched_filter *self, const modulation_scheme *scheme);

/* Computes Γ. H and the samples are scaled alike, so that a column of H has about unit energy. Gives the
 * energy that it had. */
double matched_set_channel(const matched_filter *self, const path_set *paths);

/* Computes R for the window that starts at this symbol. */
void matched_load(const matched_filter *self, const sample_view *samples, int64_t start);

/* The same for samples that fade in and out. A hard cut spreads power into the nulls of the channel's
 * spectrum, where an equaliser rings for long. */
void matched_load_tapered(const matched_filter *self, const sample_view *samples, int64_t start);

static inline size_t taper_length(const window_shape *shape)
{
    return shape->margin / 2;
}

/* Adds H·F·U to R. `spectrum` is U, as [tx]; it is overwritten. */
void matched_restore(const matched_filter *self, float *spectrum);

/* One band's term of M, as [tx], and of Γ; and M itself, in `output`. */
void matched_band(const matched_filter *self, float *out, size_t band);
void matched_band_grams(const matched_filter *self, float *out, size_t band);
void matched_sum_bands(const matched_filter *self);

/* The first of the bins that a band falls into. */
size_t band_bin(const matched_filter *self, size_t band);

/* e^(−2πj·φ·delay) over a band. */
void delay_phasors(const matched_filter *self, float *out, size_t band, double delay);

#endif
