/* Which paths the samples hold, and how much noise. */
#include "core/samples.h"
#include "receiver/fit/state.h"

#include <math.h>
#include <string.h>

/* The shares of the threshold that a path must reach on the grid to be refined, and behind the front end. A
 * peak reducer puts much distortion where the front end does not see it, which must not pass as a path. */
static const double promising_share = 0.8;
static const double observed_share = 0.5;

/* Paths on trial must leave this share behind the front end. Those that fit distortion leave nearly all. */
static const double borne_out_share = 0.5;

static const double least_noise = 1e-6; /* 60 dB below a symbol: the rest is rounding */

/* Where the delays may spread over more symbol periods than the first, a new path moves only those within the
 * second. All were placed amid what was not yet explained, so all move whenever that has shrunk to the third.
 */
static const double long_spread = 32, neighbourhood = 1.25, settled_share = 0.5;

static void add_path(path_fit *self)
{
    self->delays[self->paths] = fit_strongest_delay(self);
    fit_solve(self, (path_mask)1 << self->paths++);
}

static path_mask paths_to_move(const path_fit *self)
{
    const bool is_long = (double)(self->latest - self->earliest) > long_spread * (double)self->period;
    if (!is_long || self->energy < settled_share * self->settled)
        return all_paths(self);
    path_mask near = 0;
    for (size_t path = 0; path < self->paths; path++)
        if (fabs(self->delays[path] - self->delays[self->paths - 1]) < neighbourhood * (double)self->period)
            near |= (path_mask)1 << path;
    return near;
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

typedef enum path_verdict {
    WORTHLESS,
    UNSEEN, /* it explains much of the samples, but not behind the front end */
    WORTH_IT,
} path_verdict;

/* `observed` is what the last scan gave, and becomes that with the new path. */
static path_verdict try_another_path(path_fit *self, double *observed)
{
    const double energy = self->energy, before = *observed;
    const double threshold = path_threshold((double)(self->rx * self->tx));
    const double least_n0 = least_noise * (double)self->period;
    add_path(self);
    const double first_gain = energy - self->energy;
    if (!(first_gain > promising_share * threshold * fmax(noise_of(self, before - first_gain), least_n0)))
        return WORTHLESS;
    fit_refine_delays(self, paths_to_move(self));
    *observed = fit_scan_residual(self);
    const double gain = energy - self->energy, least = threshold * fmax(noise_of(self, *observed), least_n0);
    if (!(gain > least))
        return WORTHLESS;
    if (before - *observed > observed_share * least)
        return WORTH_IT;
    return gain > threshold * noise_of(self, self->energy) ? UNSEEN : WORTHLESS;
}

static void return_to(path_fit *self, const double *delays, size_t paths)
{
    path_mask moved = 0;
    for (size_t path = 0; path < paths; path++)
        moved |= (path_mask)(self->delays[path] != delays[path]) << path;
    memcpy(self->delays, delays, sizeof self->delays);
    self->paths = paths;
    fit_solve(self, moved);
}

/* Adds the paths that are worth it, and gives what they leave behind the front end. It can miss a real path
 * too, above all with a wide pulse. So an unseen path is on trial, and stays if later ones bear it out. */
static double add_paths(path_fit *self)
{
    const size_t most_paths = size_min(self->most_paths, paths_within(self, (double)self->rows));
    double observed = fit_scan_residual(self), left = observed, delays[MAX_FITTED_PATHS];
    size_t kept = self->paths;
    memcpy(delays, self->delays, sizeof delays);
    while (self->paths < most_paths) {
        const path_verdict verdict = try_another_path(self, &observed);
        if (verdict == WORTHLESS)
            break;
        if ((verdict == WORTH_IT && self->paths == kept + 1) || observed < borne_out_share * left) {
            kept = self->paths;
            left = observed;
            memcpy(delays, self->delays, sizeof delays);
        }
    }
    if (self->paths > kept)
        return_to(self, delays, kept);
    return left;
}

/* Adds paths, and writes all down. */
static void complete(path_fit *fit, double power, fitted_channel *channel)
{
    const double observed = add_paths(fit);
    const double scale = sqrt(power);
    const double unknowns = (double)(fit->with_dc + fit->paths * fit->tx);
    channel->power = power * (double)fit->rx;
    channel->energy = power * fmax((double)fit->rows - fit->energy / (double)fit->rx, 0) *
                      (double)fit->period / ((double)fit->rows - fit->idle);
    channel->n0 = power * noise_of(fit, observed);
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
    fit_start(fit);
    if (!again) {
        (void)fit_scan_residual(fit);
        add_path(fit);
    }
    fit_refine_delays(fit, all_paths(fit));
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
    fit_start(fit);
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
