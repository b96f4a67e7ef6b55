#include "detector/soft/weak/linear_part.h"

#include "core/hermitian.h"

#include <math.h>
#include <stdlib.h>

/* Within these, the rate stays within 0.02 bit of that of a trellis. */
static const double most_next_correlation = 0.4;  /* |ρ_1| */
static const double most_further_energy = 0.005;  /* Σ ρ_j² from j = 2 on */
static const double most_without_trellis = 0.2;   /* |ρ_1| of a linear model */
static const double least_covered_coupling = 0.1; /* of the strongest, for an offset to be in the trellis */
static const double design_noise = 0.05;          /* of the equaliser, over the symbols' energy */
static const double negligible_square = 2e-4;     /* in a Gram matrix */

/* ρ_lag */
static double correlation(const tap_set *gains, double direct_gain, size_t lag)
{
    double product = 0;
    double energy = direct_gain * direct_gain;
    for (size_t i = 0; i < gains->count; i++) {
        product += i + lag < gains->count ? (double)gains->values[i] * gains->values[i + lag] : 0;
        energy += (double)gains->values[i] * gains->values[i];
    }
    return lag == 0 ? 1 : product / energy;
}

static void find_squares(tap_set *squares, const tap_set *gains, double direct_gain)
{
    int32_t first = 0;
    int32_t last = 0;
    for (int32_t i = gains->first; i < gains->first + (int32_t)gains->count; i++)
        if (pow(tap_at(gains, i), 2) > negligible_square) {
            first = i < first ? i : first;
            last = i > last ? i : last;
        }
    *squares = (tap_set){.first = first, .count = (size_t)(last - first) + 1};
    for (int32_t i = first; i <= last; i++)
        squares->values[i - first] = (float)(pow(tap_at(gains, i), 2) + (i == 0) * direct_gain * direct_gain);
}

/* The matched filter gives the symbols through the Toeplitz matrix R of ρ, with noise that R correlates too.
 * The Wiener filter w solves (R + σ²·I)·w = unit vector. It has the gain wᵀ·ρ, and passes the noise
 * wᵀ·R·w. */
static bool design_equalizer(linear_part *part, const double *rho)
{
    double complex matrix[EQUALIZER_LENGTH][EQUALIZER_LENGTH];
    double complex weights[EQUALIZER_LENGTH] = {[EQUALIZER_REACH] = 1};
    for (int i = 0; i < EQUALIZER_LENGTH; i++)
        for (int j = 0; j < EQUALIZER_LENGTH; j++)
            matrix[i][j] = rho[abs(i - j)] + (i == j ? design_noise : 0);
    if (!solve_hermitian(weights, matrix[0], EQUALIZER_LENGTH))
        return false;
    double gain = 0;
    double noise = 0;
    for (int i = 0; i < EQUALIZER_LENGTH; i++) {
        gain += creal(weights[i]) * rho[abs(i - EQUALIZER_REACH)];
        for (int j = 0; j < EQUALIZER_LENGTH; j++)
            noise += creal(weights[i]) * rho[abs(i - j)] * creal(weights[j]);
    }
    part->precision = (float)(gain * gain / noise);
    part->equalizer = (tap_set){.first = -EQUALIZER_REACH, .count = EQUALIZER_LENGTH};
    for (size_t i = 0; i < EQUALIZER_LENGTH; i++)
        part->equalizer.values[i] = (float)(creal(weights[i]) * gain / noise);
    return true;
}

/* How strongly two neighbours meet in the observation at this offset from the newer one. */
static double coupling(const linear_part *part, const signal_model *model, int32_t offset)
{
    return model_is_curved(model) ? model_energy(model, offset, offset)
                                  : fabs(tap_at(&part->gains, offset) * tap_at(&part->gains, offset + 1));
}

static bool design_trellis(linear_part *part, const signal_model *model)
{
    double strongest = 0;
    for (int32_t offset = model->first; offset <= model->last; offset++)
        strongest = fmax(strongest, coupling(part, model, offset));
    int32_t first = model->first;
    int32_t last = model->last;
    while (coupling(part, model, first) < least_covered_coupling * strongest)
        first++;
    while (coupling(part, model, last) < least_covered_coupling * strongest)
        last--;
    if (last - first >= MAX_LANE_MEMORY || first > 0 || last < -1)
        return false;
    part->trellis = lane_terms_of(model, &part->gains, first, (uint32_t)(last - first + 1));
    return true;
}

pskh_status linear_part_design(linear_part *part, const signal_model *model)
{
    *part = (linear_part){0};
    if (model_memory(model) >= MOST_LINEAR_TAPS)
        return PSKH_OK;
    const tap_set *gains = &part->gains;
    TRY(linear_gains(&part->gains, model));
    find_squares(&part->squares, gains, model->direct_gain);
    part->response = (tap_set){.first = -(gains->first + (int32_t)gains->count - 1), .count = gains->count};
    double rho[MOST_LINEAR_TAPS];
    double further_energy = 0;
    for (size_t i = 0; i < MOST_LINEAR_TAPS; i++) {
        part->response.values[i] = i < gains->count ? gains->values[gains->count - 1 - i] : 0;
        rho[i] = correlation(gains, model->direct_gain, i);
        further_energy += i >= 2 ? rho[i] * rho[i] : 0;
    }
    for (int j = -DOUBT_REACH; j <= DOUBT_REACH; j++)
        part->doubt_taps[DOUBT_REACH + j] = j == 0 ? 0 : (float)-pow(rho[abs(j)], 2);
    const bool needs_trellis = model_is_curved(model) || fabs(rho[1]) > most_without_trellis;
    part->is_weak = fabs(rho[1]) <= most_next_correlation && further_energy <= most_further_energy &&
                    design_equalizer(part, rho) && (!needs_trellis || design_trellis(part, model));
    return PSKH_OK;
}
