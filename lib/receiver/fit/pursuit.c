/* Which paths the samples hold, and how much noise. */
#include "core/samples.h"
#include "receiver/fit/state.h"

#include <math.h>
#include <string.h>

/* The shares of the threshold that a path must reach on the grid to be refined, and behind the front end. A
 * peak reducer puts much distortion where the front end does not see it, which must not pass as a path. */
static const double promising_share = 0.8;
static const double observed_share = 0.5;

static const double least_noise = 1e-6; /* 60 dB below a symbol: the rest is rounding */

static void add_path(path_fit *self)
{
    const int64_t step = (int64_t)size_max(self->period / (2 * self->vectors), 1);
    double best = -1;
    for (int64_t delay = self->earliest; delay <= self->latest; delay += step) {
        float *delayed = self->reference + (self->first - delay - self->reference_first);
        double energy = 0;
        for (size_t i = 0; i < self->rx * self->tx; i++)
            energy += power_of(correlate(self, sequence(self, delayed, i % self->tx),
                                         sequence(self, self->residual, i / self->tx), self->rows));
        if (energy > best)
            self->delays[self->paths] = (double)delay;
        best = fmax(best, energy);
    }
    fit_solve(self, self->paths++);
}

/* The residual's energy behind the front end, which leaves out noise and distortion beyond the signal's band.
 * It samples where the first path that was found has its symbols. */
static double observed_energy(const path_fit *self)
{
    const int64_t period = (int64_t)self->period, length = (int64_t)self->tap_count,
                  rows = (int64_t)self->rows;
    int64_t start = (self->tap_origin + llround(self->delays[0]) - self->first) % period;
    double energy = 0;
    for (start -= length + period; start < rows; start += period) {
        const int64_t from = start > 0 ? start : 0, to = start + length < rows ? start + length : rows;
        for (size_t i = 0; from < to && i < self->rx * self->vectors; i++)
            energy += power_of(correlate(self, sequence(self, self->taps, i % self->vectors) + (from - start),
                                         sequence(self, self->residual, i / self->vectors) + from,
                                         (size_t)(to - from)));
    }
    return energy;
}

static double noise_of(const path_fit *self, double observed)
{
    const double outputs = (double)(self->rows * self->vectors) / (double)self->period;
    return observed /
           ((double)self->rx * fmax(outputs - (double)(self->with_dc + self->paths * self->tx), 1));
}

/* Fills in `received` and the DC's column, and gives the samples' mean power. Their mean goes to `dc`. */
static double load(const path_fit *self, const sample_view *samples, int64_t origin, double carrier,
                   float *dc)
{
    double power = 0;
    view_to_planes(self->received, self->stride, samples, origin + self->first, 1, self->rows);
    for (size_t d = 0; d < 2 * self->rx; d++) {
        float *plane = self->received + d * self->stride;
        double sum = 0, squares = 0;
        for (size_t n = 0; self->with_dc && n < self->rows; n++)
            sum += plane[n];
        dc[d] = (float)(sum / (double)self->rows);
        for (size_t n = 0; n < self->rows; n++) {
            plane[n] -= dc[d];
            squares += (double)plane[n] * plane[n];
        }
        power += squares / (double)(self->rows * self->rx);
    }
    for (size_t n = 0; n < self->rows; n++)
        self->columns[n] = fraction_of(-carrier * (double)(self->first + (int64_t)n));
    kernels()->spectra->phasors(self->columns, self->stride, self->columns, self->rows);
    const float scale = power > LEAST_POWER ? (float)(1 / sqrt(power)) : 0;
    for (size_t r = 0; r < self->rx; r++) {
        float *antenna = sequence(self, self->received, r);
        kernels()->spectra->multiply_add(antenna, antenna, self->columns, NULL, self->stride, self->rows);
        scale_values(antenna, antenna, 2 * self->stride, scale, false);
    }
    if (!self->with_dc)
        memset(self->columns, 0, 2 * self->stride * sizeof(float));
    return power;
}

/* Of noise, a matrix explains N0 for each entry, with the deviation √entries·N0. A path is worth its error if
 * it explains twice that mean, and more than the best of the delays that were tried would by chance. */
static double path_threshold(double entries)
{
    const double deviations = 3;
    const double long_tail = 3; /* with few entries, chance reaches further than a Gaussian */
    return fmax(2 * entries, entries + deviations * sqrt(entries) + long_tail);
}

static bool try_another_path(path_fit *self)
{
    const double energy = self->energy, observed = observed_energy(self);
    const double threshold = path_threshold((double)(self->rx * self->tx));
    const double least_n0 = least_noise * (double)self->period;
    double delays[MAX_FITTED_PATHS];
    memcpy(delays, self->delays, sizeof delays);
    add_path(self);
    const bool promises = energy - self->energy >
                          promising_share * threshold * fmax(noise_of(self, observed_energy(self)), least_n0);
    if (promises) {
        fit_refine_delays(self);
        const double left = observed_energy(self), least = threshold * fmax(noise_of(self, left), least_n0);
        if (energy - self->energy > least && observed - left > observed_share * least)
            return true;
    }
    memcpy(self->delays, delays, sizeof delays);
    self->paths--;
    fit_solve(self, promises && self->moves_delays ? 0 : self->paths);
    return false;
}

/* Adds the paths that are worth it, and writes all down. */
static void complete(path_fit *fit, double power, fitted_channel *channel)
{
    const size_t most_paths = size_min(fit->most_paths, paths_within(fit, (double)fit->rows));
    while (fit->paths < most_paths && try_another_path(fit))
        continue;
    const double scale = sqrt(power);
    const double unknowns = (double)(fit->with_dc + fit->paths * fit->tx);
    channel->power = power * (double)fit->rx;
    channel->energy = power * fmax((double)fit->rows - fit->energy / (double)fit->rx, 0) *
                      (double)fit->period / ((double)fit->rows - fit->idle);
    channel->n0 = power * noise_of(fit, observed_energy(fit));
    channel->error = unknowns / fmax((double)fit->rows / (double)fit->period - unknowns, 1);
    channel->paths = (path_set){fit->matrices, fit->periods, (uint32_t)fit->paths};
    for (size_t r = 0; r < fit->rx; r++) {
        const double complex *weights = fit->weights + r * fit->most_columns;
        store_pair(channel->dc, r, load_pair(channel->dc, r) + scale * weights[0]);
        for (size_t i = 0; i < fit->paths * fit->tx; i++)
            store_pair(fit->matrices, (i / fit->tx * fit->rx + r) * fit->tx + i % fit->tx,
                       scale * weights[1 + i]);
    }
    for (size_t path = 0; path < fit->paths; path++)
        fit->periods[path] = fit->delays[path] / (double)fit->period;
}

void fit_paths(path_fit *fit, const sample_view *samples, int64_t origin, double carrier, bool again,
               fitted_channel *channel)
{
    const double power = load(fit, samples, origin, carrier, channel->dc);
    fit->paths = again ? fit->paths : 0;
    fit_take_column(fit, 0);
    fit_solve(fit, 0);
    if (!again)
        add_path(fit);
    fit_refine_delays(fit);
    complete(fit, power, channel);
}

void refit_paths(path_fit *fit, const sample_view *samples, const sample_view *sent, fitted_channel *channel)
{
    fit_set_reference(fit, sent);
    const double power = load(fit, samples, 0, 0, channel->dc);
    fit->paths = size_min(channel->paths.count, fit->most_paths);
    for (size_t path = 0; path < fit->paths; path++)
        fit->delays[path] =
            fmin(fmax(channel->paths.delays[path] * (double)fit->period, (double)fit->earliest),
                 (double)fit->latest);
    fit_take_column(fit, 0);
    fit_solve(fit, 0);
    complete(fit, power, channel);
}

/* With the fit m, a small offset ω leaves the residual j·ω·(n − n̄)·m. */
double fit_carrier_error(const path_fit *fit)
{
    double energy = 0, moment = 0, inertia = 0, turn = 0;
    for (size_t r = 0; r < fit->rx; r++) {
        const float *received = sequence(fit, fit->received, r), *residual = sequence(fit, fit->residual, r);
        for (size_t n = 0, m = fit->stride; n < fit->rows; n++, m++) {
            const double real = received[n] - residual[n], imaginary = received[m] - residual[m];
            const double power = real * real + imaginary * imaginary, time = (double)n;
            energy += power;
            moment += time * power;
            inertia += time * time * power;
            turn += time * (real * residual[m] - imaginary * residual[n]);
        }
    }
    const double spread = energy > 0 ? inertia - moment * moment / energy : 0;
    return spread > 0 ? turn / spread / (2 * M_PI) : 0;
}

bool fit_shows_drift(const path_fit *fit)
{
    const double allowed_deviations = 3;
    const size_t quarter = fit->rows / 4;
    double inner = 0;
    for (size_t r = 0; r < fit->rx; r++) {
        const float *middle = sequence(fit, fit->residual, r) + quarter;
        inner += creal(correlate(fit, middle, middle, fit->rows - 2 * quarter));
    }
    const double outer = antennas_product(fit, fit->residual, fit->residual) - inner;
    const double deviation = 2 * sqrt((double)fit->period / (double)(fit->rows * fit->rx));
    return outer > inner * (1 + allowed_deviations * deviation);
}
