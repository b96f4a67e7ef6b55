#include "receiver/noise/covariance.h"

#include "core/arena.h"
#include "core/hermitian.h"
#include "kernels/kernels.h"
#include "receiver/noise/prediction.h"

#include <math.h>
#include <string.h>

enum {
    TERMS = 3,                    /* of a parabola */
    MOST_COLUMNS = 60,            /* with all their terms */
    OBSERVATIONS_PER_ANTENNA = 4, /* the fewest for a whole matrix */
};

static const double margin = 7; /* white noise passes for another about once in ten thousand bursts */

static const double colour_significance = 6;

static const double silence = 1e-11; /* of the strongest antenna's power */

/* A fit has errors of its own, which are no noise. White noise is added to hide them: these shares of the
 * weakest antenna's signal, and of what fading has changed there, since weak paths that were missed fade too.
 */
static const double signal_loading = 1e-3;
static const double fading_loading = 0.25;

static void lay_out(void *handle, arena *memory)
{
    noise_covariance *self = handle;
    const size_t entries = self->rx * self->rx;
    PLACE(memory, self->factor, entries);
    PLACE(memory, self->whitening, 2 * entries);
    PLACE(memory, self->measured, entries);
    PLACE(memory, self->further, entries);
    PLACE(memory, self->residual, 2 * self->rx * self->stride);
    PLACE(memory, self->columns, 2 * self->stride * MOST_COLUMNS);
}

pskh_status covariance_create(noise_covariance **self, uint32_t rx, size_t observations)
{
    noise_covariance plan = {
        .rx = rx, .most = observations, .stride = round_up(observations, KERNEL_LANES) + KERNEL_LANES};
    TRY(arena_create(self, &plan, sizeof plan, lay_out, "the synchroniser"));
    covariance_reset(*self);
    return PSKH_OK;
}

void covariance_reset(noise_covariance *self)
{
    for (size_t i = 0; i < self->rx * self->rx; i++)
        self->factor[i] = i % (self->rx + 1) == 0;
    self->is_white = true;
    self->live = self->rx;
}

static float *sequence(const noise_covariance *self, float *planes, size_t index)
{
    return planes + 2 * index * self->stride;
}

static double complex product(const noise_covariance *self, const float *a, const float *b, size_t count)
{
    return kernels()->spectra->dot(a, b, self->stride, count);
}

/* Gram–Schmidt on the columns times 1, t and t², each of which is then taken out of the residual. */
static void remove_fading(const noise_covariance *self, size_t columns, size_t count)
{
    for (size_t i = 0; i < 2 * columns * (TERMS - 1); i++)
        for (size_t k = 0; k < count; k++)
            self->columns[(2 * columns + i) * self->stride + k] =
                self->columns[i * self->stride + k] * ((float)(2 * k) / (float)count - 1);
    for (size_t i = 0; i < columns * TERMS; i++) {
        const float *column = sequence(self, self->columns, i);
        const double energy = creal(product(self, column, column, count));
        for (size_t j = i + 1; energy > 1e-6 && j < columns * TERMS + self->rx; j++) {
            float *other = j < columns * TERMS ? sequence(self, self->columns, j)
                                               : sequence(self, self->residual, j - columns * TERMS);
            kernels()->spectra->add_scaled(other, column, -product(self, column, other, count) / energy,
                                           self->stride, count);
        }
    }
}

static double noise_at(const noise_covariance *self, size_t antenna, size_t count)
{
    const float *residual = sequence(self, self->residual, antenna);
    return creal(product(self, residual, residual, count));
}

/* The antennas that are not silent, with the power of their signal and of their noise. */
typedef struct hearing {
    size_t count;
    size_t antennas[PSKH_MAX_ANTENNAS];
    double signals[PSKH_MAX_ANTENNAS], noises[PSKH_MAX_ANTENNAS];
} hearing;

static hearing find_live(const noise_covariance *self, const fitted_channel *channel, size_t tx, size_t count)
{
    hearing live = {0};
    for (size_t r = 0; r < self->rx; r++) {
        double signal = 0;
        for (size_t path = 0; path < channel->paths.count; path++)
            signal += energy_of_pairs(channel->paths.matrices + 2 * (path * self->rx + r) * tx, tx);
        /* The residual counts in units of the samples' mean power. */
        signal *= (double)self->rx / ((double)tx * channel->power);
        const double noise = noise_at(self, r, count) / (double)count;
        if (signal + noise > silence) {
            live.antennas[live.count] = r;
            live.signals[live.count] = signal;
            live.noises[live.count++] = noise;
        }
    }
    return live;
}

/* Of `count` observations with so many degrees of freedom. Gives false if the noise is white, and otherwise
 * leaves the Cholesky factor of its model in `measured`, with the determinant 1. */
static bool choose_model(const noise_covariance *self, const hearing *live, size_t count, double freedom,
                         double loading)
{
    const size_t side = live->count;
    const bool fits_whole = freedom >= (double)(OBSERVATIONS_PER_ANTENNA * side);
    double complex *matrix = self->measured;
    double powers[PSKH_MAX_ANTENNAS], total = 0, unequal = 0, whole = 0;
    for (size_t i = 0; i < side; i++) {
        powers[i] = noise_at(self, live->antennas[i], count) / freedom + loading;
        for (size_t j = 0; j < i; j++)
            matrix[i * side + j] = fits_whole
                                       ? product(self, sequence(self, self->residual, live->antennas[j]),
                                                 sequence(self, self->residual, live->antennas[i]), count) /
                                             freedom
                                       : 0;
        matrix[i * side + i] = powers[i] * (1 + 1e-6); /* for antennas that are alike */
        total += powers[i];
        unequal += log(powers[i]);
    }
    const bool is_definite = cholesky(matrix, side, 0);
    for (size_t i = 0; i < side; i++)
        whole += log(power_of(matrix[i * side + i]));
    const double equal = (double)side * log(total / (double)side);
    const double gains_score = freedom * (equal - unequal) - (double)(side - 1) - margin;
    const double whole_score = freedom * (equal - whole) - (double)(side * side - 1) - margin;
    const bool takes_whole = is_definite && whole_score > fmax(gains_score + margin / 2, 0);
    const double scale = exp(-(takes_whole ? whole : unequal) / (2 * (double)side));
    for (size_t i = 0; i < side * side; i++)
        matrix[i] = scale * (takes_whole ? matrix[i] : i % (side + 1) == 0 ? sqrt(powers[i / side]) : 0);
    return isfinite(scale) && (takes_whole || gains_score > 0);
}

/* L becomes L times the measured factor, in which silent antennas have the rows of the identity. */
static void take_model(noise_covariance *self, const hearing *live)
{
    const size_t rx = self->rx, side = live->count;
    for (size_t i = 0; i < rx * rx; i++)
        self->further[i] = i % (rx + 1) == 0;
    for (size_t i = 0; i < side * side; i++)
        self->further[live->antennas[i / side] * rx + live->antennas[i % side]] = self->measured[i];
    multiply_square(self->measured, self->factor, self->further, rx);
    memcpy(self->factor, self->measured, rx * rx * sizeof *self->factor);
    for (size_t column = 0; column < rx; column++) {
        double complex vector[MAX_SIDE] = {0};
        vector[column] = 1;
        solve_lower(vector, self->factor, rx, rx);
        for (size_t r = 0; r < rx; r++)
            store_pair(self->whitening, r * rx + column, vector[r]);
    }
    self->is_white = false;
}

bool covariance_update(noise_covariance *self, const path_fit *fit, const fitted_channel *channel, size_t tx)
{
    if (self->rx == 1 || !(channel->power > 0))
        return false;
    const size_t count = fit_observe_residual(fit, self->residual, self->stride, self->most);
    const hearing live = find_live(self, channel, tx, count);
    const size_t unknowns = size_min(channel->paths.count * tx, count / 2);
    const size_t columns = size_min(unknowns, size_min(count / 2, MOST_COLUMNS) / TERMS);
    const double before = (double)(count - unknowns), after = before - (double)((TERMS - 1) * columns);
    double weakest = INFINITY, fading = INFINITY;
    for (size_t i = 0; i < live.count; i++)
        weakest = fmin(weakest, live.signals[i]);
    self->live = size_max(live.count, 1);
    if (live.count < 2 || after < TERMS ||
        !choose_model(self, &live, count, before, signal_loading * weakest))
        return false;
    fit_observe_columns(fit, self->columns, self->stride, count, columns);
    remove_fading(self, columns, count);
    for (size_t i = 0; i < live.count; i++)
        fading = fmin(fading, live.noises[i] * (double)count / before -
                                  noise_at(self, live.antennas[i], count) / after);
    if (!choose_model(self, &live, count, after, signal_loading * weakest + fading_loading * fmax(fading, 0)))
        return false;
    take_model(self, &live);
    return true;
}

bool residual_is_coloured(const noise_covariance *self, const path_fit *fit)
{
    const size_t count = fit_observe_residual(fit, self->residual, self->stride, self->most);
    for (size_t r = 0; r < self->rx; r++)
        if (whiten_in_time(sequence(self, self->residual, r), self->columns, self->stride, count,
                           colour_significance) < 1)
            return true;
    return false;
}

double covariance_restore(const noise_covariance *self, float *out, const float *matrices, size_t count,
                          size_t tx)
{
    const size_t rx = self->rx;
    double sum = 0;
    for (size_t i = 0; i < count * rx * tx; i++) {
        const size_t antenna = i / tx % rx;
        const double complex *row = self->factor + antenna * rx;
        double complex entry = 0;
        for (size_t r = 0; r <= antenna; r++)
            entry += times(row[r], load_pair(matrices, i - (antenna - r) * tx));
        store_pair(out, i, entry);
        sum += power_of(entry) / creal(inner_product(row, row, rx));
    }
    return sum / energy_of_pairs(matrices, count * rx * tx);
}
