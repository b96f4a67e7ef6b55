/* What a window's samples say of its components w, in a form that a search can add up symbol by symbol.
 *
 * Were w white and Gaussian, its estimate ŵ of the least mean squared error would have an error with the
 * spectrum Σ = (G/N0 + tx·I)⁻¹, where G = Σ T*·T·Γ over the bands. A predictor whitens that error:
 *
 *     v[k] = Σ L_j·(ŵ − w)[k − j]    for j = 0 … order,    with L_0 lower triangular.
 *
 * Up to a constant, −ln p(samples | w) is then the sum of ‖v[k]‖² − tx·‖w[k]‖². With delays of whole symbols
 * that is exact, and L is the band Cholesky factor of G/N0 + tx·I. Otherwise what a finite order leaves out
 * counts as noise (Rusek and Prlja, "Optimal channel shortening for MIMO and ISI channels", 2012). */
#ifndef PSKH_RECEIVER_EQUALIZER_SEARCH_PREDICTOR_H
#define PSKH_RECEIVER_EQUALIZER_SEARCH_PREDICTOR_H

#include "receiver/equalizer/search/components.h"

/* All that the search takes from it. */
typedef struct whitened_window {
    size_t side; /* of w, in complex values */
    size_t order;
    const float *estimates; /* ŵ, as planes */
    size_t stride;
    const float *columns; /* [real dimension of w][column_stride]: what it adds to v[k], v[k + 1], … */
    size_t column_stride;
    double information; /* ln det(L_0ᴴ·L_0/tx): the nats that a Gaussian w[k] would carry */
    double bias;        /* the part of the mean ‖v‖² that comes from w itself, and not from noise */
} whitened_window;

typedef struct error_predictor {
    window_shape shape;
    size_t side;
    size_t most_order;
    float *spectra;           /* the lower triangle of G, then of Σ, and then of its inverse transform */
    float *estimates;         /* [side] */
    float *band;              /* M and Γ of one band, and two sequences more */
    double complex *lags;     /* [most_order + 1][side][side], the covariances of the error */
    double complex *forward;  /* the same size: the filters that leave the error of a prediction */
    double complex *backward; /* from the other side, with its last tap first */
    double complex *work;     /* a few such matrices */
    float *columns;
} error_predictor;

/* The shape, the side and the most order must be set. */
void predictor_lay_out(error_predictor *self, arena *memory);

/* What a window has been told. */
typedef struct window_channel {
    double n0;
    double distortion;
    size_t spread; /* of the delays, rounded up */
} window_channel;

/* Uses the samples that the matched filter holds. The burst's symbols are those that the beliefs call sent.
 */
whitened_window predictor_whiten(const error_predictor *self, const signal_components *components,
                                 const matched_filter *matched, const symbol_beliefs *beliefs,
                                 window_channel channel);

#endif
