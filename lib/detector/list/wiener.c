#include "detector/list/wiener.h"

#include "core/hermitian.h"
#include "core/memory.h"
#include "kernels/kernels.h"

enum {
    TRAINING_VALUES = 1 << 13,
    MOST_TAPS = 2 * WIENER_LENGTH
};

/* σ², over the energy of x. The detectors do not know N0, and the candidates
 * barely depend on it. */
static const double design_noise = 0.05;

/* Sums that stand for the means. */
typedef struct correlations {
    size_t taps;
    double complex auto_correlation[MOST_TAPS * MOST_TAPS]; /* R: the lower triangle of [taps][taps] */
    double cross_correlation[MOST_TAPS];                    /* p */
    double energy;                                          /* of x */
} correlations;

/* `observations` starts with that of symbol 0. */
static void correlate(correlations *sums, const signal_model *model, const float *observations,
                      const uint32_t *symbols, size_t count)
{
    const size_t dimensions = model_dimensions(model);
    const size_t vectors = signal_model_vectors(model);
    const size_t taps = vectors * WIENER_LENGTH;
    *sums = (correlations){.taps = taps};
    for (size_t k = ESTIMATE_REACH; k + ESTIMATE_REACH < count; k++)
        for (size_t d = 0; d < dimensions; d++) {
            const float *z = observations + (k - ESTIMATE_REACH) * vectors * dimensions + d;
            const double x = model->constellation->rows[symbols[k] * dimensions + d];
            sums->energy += x * x;
            for (size_t i = 0; i < taps; i++) {
                sums->cross_correlation[i] += z[i * dimensions] * x;
                for (size_t j = 0; j <= i; j++)
                    sums->auto_correlation[i * taps + j] += z[i * dimensions] * z[j * dimensions];
            }
        }
}

/* The equations give wᵀ·R·w = wᵀ·p − σ²·‖w‖². So without noise the estimate w·z/g has the relative squared
 * error 1/g − 1 − σ²·‖w/g‖², with σ² relative too. */
static pskh_status solve(wiener_filter *filter, correlations *sums)
{
    const size_t taps = sums->taps;
    double complex *matrix = sums->auto_correlation, weights[MOST_TAPS];
    for (size_t i = 0; i < taps; i++) {
        matrix[i * taps + i] += design_noise * sums->energy;
        weights[i] = sums->cross_correlation[i];
    }
    if (!solve_hermitian(weights, matrix, taps))
        return REFUSE(PSKH_ERROR_NUMERICAL, "no linear equaliser fits this modulator");
    double gain = 0;
    for (size_t i = 0; i < taps; i++)
        gain += creal(weights[i]) * sums->cross_correlation[i] / sums->energy;
    *filter = (wiener_filter){.tap_count = taps};
    for (size_t i = 0; i < taps; i++) {
        filter->taps[i] = (float)(creal(weights[i]) / gain);
        filter->noise_gain += filter->taps[i] * filter->taps[i];
    }
    filter->interference = (float)(1 / gain - 1 - design_noise * filter->noise_gain);
    return PSKH_OK;
}

pskh_status wiener_design(wiener_filter *filter, const signal_model *model)
{
    const size_t count = round_up(size_max(TRAINING_VALUES / model_dimensions(model), 512), KERNEL_LANES);
    const size_t observation_floats = count * signal_model_vectors(model) * model_dimensions(model);
    uint32_t symbols[TRAINING_VALUES / 2 + 1];
    const random_stream stream = random_open(0, RANDOM_SYMBOLS, 0);
    kernels()->random->words(symbols, count + 1, model->constellation->bits, &stream, 0);
    SCOPED float *observations = NULL;
    TRY(ALLOCATE(observations, observation_floats + sum_terms_scratch(model, count)));
    sum_terms(observations, 0, count, observations + observation_floats, model, model->first, symbols + 1,
              count);
    correlations sums;
    correlate(&sums, model, observations, symbols + 1, count);
    return solve(filter, &sums);
}
