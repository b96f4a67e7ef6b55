#include "receiver/fading/gain_filter.h"

#include "core/hermitian.h"

#include <math.h>
#include <string.h>

/* ζ. Less predicts Clarke's spectrum better at a high SNR, and more does at a low one. */
static const double damping = 0.25;

static double resonance(const fading_model *model)
{
    return M_SQRT2 * M_PI * model->shift;
}

static size_t covariance_start(const fading_model *model)
{
    return 2 * (size_t)model->tx * model->rx;
}

void gain_start(gain_estimate *estimate, const fading_model *model, const float *matrix, double variance)
{
    const size_t tx = model->tx, side = 2 * tx;
    double complex *covariance = estimate + covariance_start(model);
    memset(estimate, 0, gain_estimate_size(model) * sizeof *estimate);
    for (size_t r = 0; matrix && r < model->rx; r++)
        load_vector(estimate + r * side, matrix + r * side, tx);
    for (size_t t = 0; t < tx; t++) {
        covariance[t * (side + 1)] = matrix ? fmin(variance, model->power) : model->power;
        covariance[(tx + t) * (side + 1)] = model->power * resonance(model) * resonance(model);
    }
}

/* By Euler's symplectic rule: first the slope moves, and then the value with the new slope. */
gain_step gain_step_for(const fading_model *model, size_t symbols)
{
    const double omega = resonance(model), pull = omega * omega, kept = 1 - 2 * damping * omega;
    gain_step step = {{{1, 0}, {0, 1}}, {{0}}, unit_phasor(model->offset * (double)symbols)};
    double value = 0, both = 0, slope = 0;
    for (size_t k = 0; k < symbols; k++) {
        slope = kept * (kept * slope - 2 * pull * both) +
                pull * (pull * value + 4 * damping * omega * model->power);
        both = kept * both - pull * value;
        value += 2 * both + slope;
        both += slope;
        for (size_t column = 0; column < 2; column++) {
            step.moves[1][column] = kept * step.moves[1][column] - pull * step.moves[0][column];
            step.moves[0][column] += step.moves[1][column];
        }
    }
    memcpy(step.drive, (double[2][2]){{value, both}, {both, slope}}, sizeof step.drive);
    return step;
}

static void move(double complex *restrict values, double complex *restrict slopes, size_t count,
                 const gain_step *step)
{
    for (size_t i = 0; i < count; i++) {
        const double complex value = values[i], slope = slopes[i];
        values[i] = step->moves[0][0] * value + step->moves[0][1] * slope;
        slopes[i] = step->moves[1][0] * value + step->moves[1][1] * slope;
    }
}

void gain_predict(gain_estimate *estimate, const fading_model *model, const gain_step *step)
{
    const size_t tx = model->tx, side = 2 * tx;
    double complex *covariance = estimate + covariance_start(model);
    for (size_t row = 0; row < model->rx + side; row++)
        move(estimate + row * side, estimate + row * side + tx, tx, step);
    for (size_t i = 0; i < covariance_start(model); i++)
        estimate[i] = times(estimate[i], step->turn);
    move(covariance, covariance + tx * side, tx * side, step);
    for (size_t i = 0; i < side; i++)
        for (size_t part = 0; part < 2; part++)
            covariance[i * side + part * tx + (i < tx ? i : i - tx)] += step->drive[i >= tx][part];
}

void gain_move_on(gain_estimate *estimate, const fading_model *model, size_t symbols)
{
    const gain_step step = gain_step_for(model, symbols);
    gain_predict(estimate, model, &step);
}

/* Each row h becomes h + (y − h·x)·xᴴ·P/S. The rows of P are among them, with y = 0. */
innovation gain_update(gain_estimate *estimate, const fading_model *model, const float *x, const float *y,
                       double noise)
{
    const size_t tx = model->tx, rx = model->rx, side = 2 * tx;
    double complex sent[MAX_SIDE], images[3 * MAX_SIDE];
    const double complex *spread = images + rx;
    innovation seen = {.variance = noise};
    load_vector(sent, x, tx);
    for (size_t row = 0; row < rx + side; row++) {
        double complex image = 0;
        for (size_t t = 0; t < tx; t++)
            image += times(estimate[row * side + t], sent[t]);
        images[row] = image;
    }
    for (size_t t = 0; t < tx; t++)
        seen.variance += creal(times(conj(sent[t]), spread[t]));
    for (size_t r = 0; r < rx; r++) {
        const double complex value = __builtin_complex((double)y[2 * r], (double)y[2 * r + 1]);
        images[r] -= value;
        seen.energy += power_of(images[r]);
        seen.received += power_of(value);
    }
    const double inverse = 1 / seen.variance;
    for (size_t row = 0; row < rx + side; row++)
        for (size_t i = 0; i < side; i++)
            estimate[row * side + i] -= inverse * times(images[row], conj(spread[i]));
    return (innovation){seen.energy / (double)rx, seen.received / (double)rx, seen.variance};
}

/* Takes each of `count` rows times the inverse of the matrix whose Cholesky factor is given. */
static void divide_rows(double complex *rows, size_t count, const double complex *factor, size_t side)
{
    for (double complex *row = rows; row < rows + count * side; row += side) {
        for (size_t i = 0; i < side; i++)
            row[i] = conj(row[i]);
        solve_lower(row, factor, side, side);
        solve_upper(row, factor, side, side);
        for (size_t i = 0; i < side; i++)
            row[i] = conj(row[i]);
    }
}

/* From h and P to h·P⁻¹ and P⁻¹, or back. */
static void invert(gain_estimate *estimate, const fading_model *model, double complex *factor)
{
    const size_t side = 2 * (size_t)model->tx;
    double complex *covariance = estimate + covariance_start(model);
    cholesky(memcpy(factor, covariance, side * side * sizeof *factor), side, 0);
    for (size_t i = 0; i < side * side; i++)
        covariance[i] = i % (side + 1) == 0;
    divide_rows(estimate, model->rx + side, factor, side);
}

static void add_prior(gain_estimate *inverse, const fading_model *model, double factor)
{
    const size_t tx = model->tx, side = 2 * tx;
    for (size_t i = 0; i < side; i++)
        inverse[covariance_start(model) + i * (side + 1)] +=
            factor / (model->power * (i < tx ? 1 : resonance(model) * resonance(model)));
}

/* Precisions add up. Both estimates started from the model's own, which must count only once. Those of the
 * past can start a little wider than that, so some of it stays. */
void gain_join(gain_estimate *future, gain_estimate *past, const fading_model *model, gain_estimate *scratch)
{
    gain_predict(future, model, &(gain_step){{{1, 0}, {0, -1}}, {{0}}, 1});
    invert(future, model, scratch);
    invert(past, model, scratch);
    for (size_t i = 0; i < gain_estimate_size(model); i++)
        future[i] += past[i];
    add_prior(future, model, -0.95);
    invert(future, model, scratch);
}

void gain_adopt(gain_estimate *estimate, const fading_model *model, gain_estimate *scratch)
{
    invert(estimate, model, scratch);
    add_prior(estimate, model, 1);
    invert(estimate, model, scratch);
}

double gain_error(const gain_estimate *estimate, const fading_model *model, double spread)
{
    const size_t tx = model->tx, side = 2 * tx;
    const double complex *covariance = estimate + covariance_start(model);
    double sum = 0;
    for (size_t t = 0; t < tx; t++)
        sum += creal(covariance[t * (side + 1)]) + spread * creal(covariance[(tx + t) * (side + 1)]);
    return sum / (double)tx;
}

void gain_matrices(float *matrices, const gain_estimate *estimate, const fading_model *model)
{
    const size_t tx = model->tx, entries = model->rx * tx;
    const double complex turning = __builtin_complex(0.0, 2 * M_PI * model->offset);
    for (size_t r = 0; r < model->rx; r++, estimate += 2 * tx)
        for (size_t t = 0; t < tx; t++) {
            store_pair(matrices, r * tx + t, estimate[t]);
            store_pair(matrices, entries + r * tx + t, estimate[tx + t] + times(turning, estimate[t]));
        }
}
