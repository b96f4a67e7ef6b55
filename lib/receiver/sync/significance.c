#include "receiver/sync/significance.h"

#include "core/hermitian.h"
#include "kernels/kernels.h"
#include "receiver/noise/prediction.h"

#include <math.h>
#include <string.h>

enum {
    FEWEST_BEAMS = 4,
    BEAM_ROUNDS = 3,
    BISECTIONS = 30, /* they find the saddlepoint to 1e-9 of its range */
};

/* Of a sequence whose values have a power near 1, less energy than this is what rounding has left. */
static const double least_energy = 1e-4;

/* Added to the diagonal, as a share of the trace and outright, for antennas that are alike or silent. */
static const double relative_loading = 1e-4;
static const double least_loading = 1e-6;

/* Of the false alarms, for the tests of the best antennas. It raises the main threshold by a hundredth of a
 * dB. */
static const double picked_share = 0.1;

static const double colour_significance = 7; /* one white sequence in 70 is changed, and only a little */

static float *sequence(const preamble_test *self, float *planes, size_t index)
{
    return planes + 2 * index * self->stride;
}

void preamble_test_lay_out(preamble_test *self, arena *memory)
{
    self->stride = round_up(self->length + self->lags, KERNEL_LANES) + KERNEL_LANES;
    PLACE(memory, self->preamble, 2 * self->tx * self->stride);
    PLACE(memory, self->basis, 2 * self->tx * self->lags * self->stride);
    PLACE(memory, self->turned, 2 * self->rx * self->stride);
    PLACE(memory, self->turns, 4 * self->stride);
    self->beam_count = size_min(self->rx, size_max(self->tx, FEWEST_BEAMS));
    PLACE(memory, self->beams, 2 * self->beam_count * self->stride);
}

static double complex product(const preamble_test *self, const float *a, const float *b)
{
    return kernels()->spectra->dot(a, b, self->stride, self->length);
}

static const float *shifted(const preamble_test *self, size_t lag, size_t antenna)
{
    return sequence(self, self->preamble, antenna) + self->lags - lag;
}

static void clear(const preamble_test *self, float *values)
{
    memset(values, 0, 2 * self->stride * sizeof *values);
}

static void add(const preamble_test *self, float *out, const float *in, double complex factor)
{
    kernels()->spectra->add_scaled(out, in, factor, self->stride, self->length);
}

/* A step of Gram–Schmidt: `turns` becomes member k of an orthonormal set. One that the earlier members span
 * becomes zero, which only makes false alarms rarer. */
static void add_to_basis(const preamble_test *self, float *set, size_t k)
{
    for (size_t j = 0; j < k; j++)
        add(self, self->turns, sequence(self, set, j), -product(self, sequence(self, set, j), self->turns));
    const double energy = creal(product(self, self->turns, self->turns));
    clear(self, sequence(self, set, k));
    add(self, sequence(self, set, k), self->turns, energy > least_energy ? 1 / sqrt(energy) : 0);
}

/* The shifts are cyclic. With zeros ahead, those of an antenna that hardly changes would span any click. */
void preamble_test_prepare(const preamble_test *self, const sample_view *points)
{
    view_to_planes(self->preamble, self->stride, points, (int64_t)(self->length - self->lags), 1, self->lags);
    view_to_planes(self->preamble + self->lags, self->stride, points, 0, 1, self->length);
    for (size_t k = 0; k < self->lags * self->tx; k++) {
        clear(self, self->turns);
        add(self, self->turns, shifted(self, k / self->tx, k % self->tx), 1);
        add_to_basis(self, self->basis, k);
    }
}

/* Removing the DC takes one observation's worth. */
static double rate_of(const preamble_test *self, size_t beam, size_t dimension)
{
    return (double)(self->length - 1 - self->lags * self->tx - beam + dimension);
}

/* The saddlepoint approximation of the tail (Lugannani and Rice, Advances in Applied Probability 12, 1980),
 * at the value where the cumulant generating function C has the slope C′(s). Gives that value too. */
static double tail_probability(const preamble_test *self, size_t beams, double s, double *value)
{
    double cumulant = 0, curvature = 0;
    *value = 0;
    for (size_t beam = 0; beam < beams; beam++)
        for (size_t dimension = 0; dimension < self->lags * self->tx; dimension++) {
            const double rate = rate_of(self, beam, dimension);
            cumulant -= log1p(-s / rate);
            *value += 1 / (rate - s);
            curvature += 1 / ((rate - s) * (rate - s));
        }
    const double w = sqrt(2 * (s * *value - cumulant)), u = s * sqrt(curvature);
    return erfc(w * M_SQRT1_2) / 2 + exp(-w * w / 2) / sqrt(2 * M_PI) * (1 / u - 1 / w);
}

static double threshold_for(const preamble_test *self, size_t beams, double probability)
{
    double low = 0, high = rate_of(self, beams - 1, 0), value = 0;
    for (int step = 0; step < BISECTIONS; step++) {
        const double middle = (low + high) / 2;
        *(tail_probability(self, beams, middle, &value) > probability ? &low : &high) = middle;
    }
    return value;
}

static size_t most_picked(const preamble_test *self)
{
    return size_min(self->beam_count, self->rx - 1);
}

void preamble_test_tune(preamble_test *self, double probability)
{
    const size_t most = most_picked(self);
    self->threshold = threshold_for(self, self->beam_count, probability * (most > 0 ? 1 - picked_share : 1));
    double ways = 1;
    for (size_t m = 1; m <= most; m++) {
        ways *= (double)(self->rx + 1 - m) / (double)m;
        self->thresholds[m - 1] = threshold_for(self, m, probability * picked_share / ((double)most * ways));
    }
}

void preamble_test_load(const preamble_test *self, const float *planes, size_t stride, double carrier)
{
    for (int k = 0; k < (int)self->length; k++)
        self->turns[k] = (float)(-carrier * k);
    kernels()->spectra->phasors(self->turns, self->stride, self->turns, self->length);
    for (size_t d = 0; d < 2 * self->rx; d++)
        memcpy(self->turned + d * self->stride, planes + d * stride, self->length * sizeof(float));
    for (size_t r = 0; r < self->rx; r++)
        kernels()->spectra->multiply_add(sequence(self, self->turned, r), sequence(self, self->turned, r),
                                         self->turns, NULL, self->stride, self->length);
}

/* Subspace iteration, from sums of the antennas. */
static void find_strongest_beams(const preamble_test *self)
{
    for (int round = 0; round <= BEAM_ROUNDS; round++)
        for (size_t k = 0; k < self->beam_count; k++) {
            clear(self, self->turns);
            for (size_t r = 0; r < self->rx; r++) {
                const float *antenna = sequence(self, self->turned, r);
                add(self, self->turns, antenna,
                    round > 0 ? product(self, antenna, sequence(self, self->beams, k))
                              : r % self->beam_count == k);
            }
            add_to_basis(self, self->beams, k);
        }
}

static double energy_in_span(const preamble_test *self, const float *values)
{
    double energy = 0;
    for (size_t k = 0; k < self->lags * self->tx; k++)
        energy += power_of(product(self, sequence(self, self->basis, k), values));
    return energy;
}

/* The beams become the antennas with the largest shares in the preamble's span, the best first. */
static void pick_antennas(const preamble_test *self, size_t count)
{
    double shares[PSKH_MAX_ANTENNAS] = {0};
    for (size_t r = 0; r < self->rx; r++) {
        const float *antenna = sequence(self, self->turned, r);
        shares[r] = energy_in_span(self, antenna) / (creal(product(self, antenna, antenna)) + least_energy);
    }
    for (size_t k = 0; k < count; k++) {
        size_t best = 0;
        for (size_t r = 1; r < self->rx; r++)
            best = shares[r] > shares[best] ? r : best;
        shares[best] = -1;
        memcpy(sequence(self, self->beams, k), sequence(self, self->turned, best),
               2 * self->stride * sizeof(float));
    }
}

/* Noise that the antennas share has a colour of its own, so they are parted first, which Λ does not notice.
 * Gives the logarithm of what that leaves of det T. */
static double whiten_beams(const preamble_test *self, size_t count, double significance)
{
    double sum = 0;
    for (size_t k = 0; k < count; k++) {
        float *beam = sequence(self, self->beams, k);
        const double energy = creal(product(self, beam, beam));
        for (size_t later = k + 1; later < count && energy > least_energy; later++)
            add(self, sequence(self, self->beams, later), beam,
                -product(self, beam, sequence(self, self->beams, later)) / energy);
        sum += log(whiten_in_time(beam, self->turns, self->stride, self->length, significance));
    }
    return sum;
}

static double log_pivot(double complex *matrix, size_t side, size_t row, double loading)
{
    matrix[row * side + row] += loading;
    cholesky_row(matrix, side, row, 0);
    return log(fmax(power_of(matrix[row * side + row]), loading));
}

/* values[m − 1] = −ln Λ of the first m beams, for m up to `side`. */
static void find_values(const preamble_test *self, double *values, size_t side)
{
    double complex total[MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS],
        rest[MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS];
    memset(total, 0, side * side * sizeof *total);
    memset(rest, 0, side * side * sizeof *rest);
    for (size_t r = 0; r < side; r++)
        for (size_t s = 0; s <= r; s++)
            rest[r * side + s] = total[r * side + s] =
                product(self, sequence(self, self->beams, s), sequence(self, self->beams, r));
    for (size_t k = 0; k < self->lags * self->tx; k++) {
        double complex parts[MAX_EQUALIZED_ANTENNAS];
        for (size_t r = 0; r < side; r++) {
            parts[r] = product(self, sequence(self, self->basis, k), sequence(self, self->beams, r));
            for (size_t s = 0; s <= r; s++)
                rest[r * side + s] -= times(parts[r], conj(parts[s]));
        }
    }
    const double loading = relative_loading * trace_of(total, side) + least_loading;
    for (size_t r = 0; r < side; r++)
        values[r] = (r > 0 ? values[r - 1] : 0) + log_pivot(total, side, r, loading) -
                    log_pivot(rest, side, r, loading);
}

/* Of the first m beams, for the best m from `fewest` to `side`, whose threshold is thresholds[m − fewest]. */
static double test_beams(const preamble_test *self, const double *thresholds, size_t fewest, size_t side)
{
    double values[MAX_EQUALIZED_ANTENNAS] = {0};
    size_t best = fewest;
    find_values(self, values, side);
    for (size_t m = fewest + 1; m <= side; m++)
        best =
            values[m - 1] * thresholds[best - fewest] > values[best - 1] * thresholds[m - fewest] ? m : best;
    const double threshold = thresholds[best - fewest], value = values[best - 1];
    if (value <= threshold)
        return value / threshold;
    const double predicted = -whiten_beams(self, best, self->is_coloured ? 0 : colour_significance);
    if (self->is_coloured) /* each order also explains one observation's worth by chance */
        return (value - fmax(predicted - (double)(best * PREDICTION_ORDERS) / (double)self->length, 0)) /
               threshold;
    if (predicted > 0)
        find_values(self, values, best);
    return fmin(value, fmax(values[best - 1], value - predicted)) / threshold;
}

double preamble_significance(const preamble_test *self)
{
    if (self->beam_count < self->rx)
        find_strongest_beams(self);
    else
        memcpy(self->beams, self->turned, 2 * self->rx * self->stride * sizeof(float));
    const double ratio = test_beams(self, &self->threshold, self->beam_count, self->beam_count);
    if (most_picked(self) == 0)
        return ratio;
    pick_antennas(self, most_picked(self));
    return fmax(ratio, test_beams(self, self->thresholds, 1, most_picked(self)));
}

double preamble_energy(const preamble_test *self)
{
    double energy = 0;
    for (size_t r = 0; r < self->rx; r++)
        energy += energy_in_span(self, sequence(self, self->turned, r));
    return energy;
}

size_t preamble_strongest_lag(const preamble_test *self)
{
    size_t strongest = 0;
    double most = 0;
    for (size_t lag = 0; lag < self->lags; lag++) {
        double energy = 0;
        for (size_t i = 0; i < self->rx * self->tx; i++)
            energy += power_of(
                product(self, shifted(self, lag, i % self->tx), sequence(self, self->turned, i / self->tx)));
        strongest = energy > most ? lag : strongest;
        most = fmax(most, energy);
    }
    return strongest;
}
