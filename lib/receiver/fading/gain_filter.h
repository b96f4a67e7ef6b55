/* A Kalman filter for a matrix H that fades, from y = H·x + noise.
 *
 * Each entry is a damped resonator that noise drives, G″ = −ω²·G − 2ζω·G′ + noise, and turns with what is
 * left of a carrier offset: H = G·e^(2πj·ν·t). With ω = 2π·f_D/√2, the slope has the power that it has in
 * Clarke's spectrum. The rows of H meet the same x, so they share one covariance.
 *
 * The process looks the same backwards but for the sign of ν, so the same filter runs from a burst's end. */
#ifndef PSKH_RECEIVER_FADING_GAIN_FILTER_H
#define PSKH_RECEIVER_FADING_GAIN_FILTER_H

#include <complex.h>
#include <stddef.h>
#include <stdint.h>

typedef struct fading_model {
    uint32_t rx;
    uint32_t tx;
    double shift;  /* f_D, in cycles per symbol */
    double offset; /* ν, likewise */
    double power;  /* of an entry */
} fading_model;

/* An estimate has rows of tx values and tx slopes: one for each receive antenna, and then their covariance.
 */
typedef double complex gain_estimate;

static inline size_t gain_estimate_size(const fading_model *model)
{
    return (model->rx + 2 * (size_t)model->tx) * 2 * model->tx;
}

/* From H with an error of this variance in each entry, or from nothing if H is NULL. */
void gain_start(gain_estimate *estimate, const fading_model *model, const float *matrix, double variance);

/* What so many symbols do to value and slope, and the covariance that they add. */
typedef struct gain_step {
    double moves[2][2];
    double drive[2][2];
    double complex turn;
} gain_step;

gain_step gain_step_for(const fading_model *model, size_t symbols);
void gain_predict(gain_estimate *estimate, const fading_model *model, const gain_step *step);
void gain_move_on(gain_estimate *estimate, const fading_model *model, size_t symbols);

/* What an observation says of the model. Each is for one receive antenna. */
typedef struct innovation {
    double energy;   /* of y − H·x */
    double received; /* of y */
    double variance; /* which the filter expected for the first */
} innovation;

innovation gain_update(gain_estimate *estimate, const fading_model *model, const float *x, const float *y,
                       double noise);

/* Joins an estimate from the future, whose time runs backwards, with one from the past, which it spoils.
 * `scratch` has room for one more. */
void gain_join(gain_estimate *future, gain_estimate *past, const fading_model *model, gain_estimate *scratch);

/* Makes an estimate that had another model fit this one, by adding what this one knows. */
void gain_adopt(gain_estimate *estimate, const fading_model *model, gain_estimate *scratch);

/* The mean variance of an entry, over a time with this mean square around that of the estimate. */
double gain_error(const gain_estimate *estimate, const fading_model *model, double spread);

/* H and then H′, as [rx][tx] pairs each. */
void gain_matrices(float *matrices, const gain_estimate *estimate, const fading_model *model);

#endif
