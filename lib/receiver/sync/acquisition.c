/* From a hit of the search to its samples in white noise, and to the channel, the carrier offset and the DC
 * that their preamble shows. Each step against interference runs only where the samples call for it. */
#include "core/matrix.h"
#include "kernels/kernels.h"
#include "receiver/sync/state.h"

enum {
    WHITENING_ROUNDS = 3 /* a loud antenna without a signal misleads the first fit */
};

/* In cycles per preamble. The fit's estimate of a turn is linear, and holds only for a part of a cycle. */
static const double largest_correction = 0.3;

/* A filter that could harm the signal must raise the preamble's SNR by this factor. */
static const double least_gain = 1.03;

/* An antenna is dead if its paths lie within so many deviations of their error, and below this share of the
 * best antenna's. */
static const double dead_deviations = 4, dead_share = 0.1;

/* The search's offset leaves a slow turn, which a first fit shows. */
static void fit_preamble(pskh_synchronizer *self, const sample_view *samples)
{
    const double farthest = largest_correction / (double)(self->settings.preamble * self->period);
    double carrier = self->hit.carrier / (double)self->period;
    fit_paths(self->fit, samples, 0, carrier, false, &self->acquired);
    carrier += fmin(fmax(fit_carrier_error(self->fit), -farthest), farthest);
    fit_paths(self->fit, samples, 0, carrier, true, &self->acquired);
    self->carrier = carrier;
}

/* Over the noise and the error of the paths, so that fitting paths to the noise gains nothing. */
static double preamble_snr(const pskh_synchronizer *self)
{
    return self->acquired.energy / (self->acquired.n0 * (1 + self->acquired.error));
}

static void subtract_dc(const pskh_synchronizer *self, const sample_view *samples, const float *dc)
{
    float negative[MAX_DIMENSIONS];
    for (size_t d = 0; d < samples->width; d++)
        negative[d] = -dc[d];
    rows_add(self->steady, negative, samples->count, samples->width);
}

static sample_view load_burst(const pskh_synchronizer *self, size_t length)
{
    const int64_t wanted = self->hit.start - (int64_t)self->before, first = wanted > 0 ? wanted : 0;
    const int64_t end = self->hit.start + (int64_t)samples_to_gather(self, length),
                  last = queue_end(&self->queue);
    sample_view samples =
        copy_band(self, self->steady, self->band, first, (size_t)((end < last ? end : last) - first));
    for (size_t i = 1; self->hit.is_mirrored && i < samples.count * samples.width; i += 2)
        self->steady[i] = -self->steady[i];
    samples.first -= self->hit.start;
    return samples;
}

/* The filtered burst takes the place of the burst, and so does its fit, unless it is `on_trial` and no
 * better. Gives what stands out then. */
static interference_kinds filter_burst(pskh_synchronizer *self, const sample_view *samples,
                                       interference_kinds kinds, bool on_trial)
{
    const double carrier = self->hit.carrier / (double)self->period, before = preamble_snr(self);
    const size_t bytes = samples->count * samples->width * sizeof(float);
    excise(self->excision, memcpy(self->corrected, self->steady, bytes), samples->count, carrier, kinds);
    fit_preamble(self, &(sample_view){self->corrected, samples->first, samples->count, samples->width});
    if (on_trial && !(preamble_snr(self) > least_gain * before))
        fit_preamble(self, samples);
    else
        memcpy(self->steady, self->corrected, bytes);
    subtract_dc(self, samples, self->acquired.dc);
    return spectrum_survey(&self->excision->spectrum, samples, carrier, true);
}

/* Echoes make broad peaks too, and a payload without a scrambler can sound like tones. Gives whether it has
 * fitted anew. */
static bool remove_interference(pskh_synchronizer *self, const sample_view *samples)
{
    const bool is_scrambled = self->settings.for_packets;
    interference_kinds found =
        spectrum_survey(&self->excision->spectrum, samples, self->hit.carrier / (double)self->period, false);
    /* A peak that is not the echoes' may be a tone that sweeps. */
    found.sharp |= is_scrambled && found.broad && residual_is_coloured(self->covariance, self->fit);
    const bool has_sharp = found.outside || found.sharp;
    if (found.outside || (is_scrambled && found.sharp))
        found =
            filter_burst(self, samples, (interference_kinds){.outside = true, .sharp = is_scrambled}, false);
    if (found.sharp && !is_scrambled)
        found = filter_burst(self, samples, (interference_kinds){.sharp = true}, true);
    if (!found.broad || !residual_is_coloured(self->covariance, self->fit))
        return has_sharp;
    filter_burst(self, samples, (interference_kinds){.sharp = is_scrambled, .broad = true}, true);
    return true;
}

static sample_view whitened(const pskh_synchronizer *self, const sample_view *samples, size_t count)
{
    const uint32_t rx = (uint32_t)self->covariance->rx;
    count = size_min(count, samples->count);
    kernels()->signal->mix_rows(self->corrected, samples->rows, count, self->covariance->whitening, rx, rx);
    return (sample_view){self->corrected, samples->first, count, samples->width};
}

/* What the fit gives an antenna without a signal is its error, which would add to the noise behind the
 * equaliser. The fit's means over the antennas also leave out those that are silent. */
static void leave_out_dead_antennas(pskh_synchronizer *self)
{
    fitted_channel *channel = &self->acquired;
    const size_t rx = self->covariance->rx, tx = self->search->test.tx, paths = channel->paths.count;
    double energies[PSKH_MAX_ANTENNAS] = {0}, most = 0;
    for (size_t row = 0; row < paths * rx; row++) {
        energies[row % rx] += energy_of_pairs(channel->paths.matrices + 2 * row * tx, tx);
        most = fmax(most, energies[row % rx]);
    }
    channel->n0 *= (double)rx / (double)self->covariance->live;
    channel->energy *= (double)rx / (double)self->covariance->live;
    const double chance =
        channel->n0 * channel->error * (double)tx * (1 + dead_deviations / sqrt((double)(paths * tx)));
    for (size_t r = 0; r < rx; r++) {
        const bool is_dead = energies[r] < fmin(chance, dead_share * most);
        for (size_t path = 0; is_dead && path < paths; path++)
            memset(channel->paths.matrices + 2 * (path * rx + r) * tx, 0, 2 * tx * sizeof(float));
    }
}

static void find_covariance(pskh_synchronizer *self, const sample_view *samples)
{
    const size_t preamble = self->before + samples_after_hit(self, self->settings.preamble);
    covariance_reset(self->covariance);
    for (int round = 0; round < WHITENING_ROUNDS && covariance_update(self->covariance, self->fit,
                                                                      &self->acquired, self->search->test.tx);
         round++) {
        const sample_view white = whitened(self, samples, preamble);
        fit_preamble(self, &white);
    }
    leave_out_dead_antennas(self);
}

sample_view acquire_burst(pskh_synchronizer *self, size_t length)
{
    const sample_view samples = load_burst(self, length);
    if (!self->is_acquired) {
        fit_preamble(self, &samples);
        memcpy(self->dc, self->acquired.dc, sizeof self->dc);
    }
    subtract_dc(self, &samples, self->dc);
    const bool has_interference = remove_interference(self, &samples);
    if (has_interference || !self->is_acquired)
        find_covariance(self, &samples);
    self->is_acquired = !has_interference;
    if (!self->covariance->is_white) {
        whitened(self, &samples, samples.count);
        memcpy(self->steady, self->corrected, samples.count * samples.width * sizeof(float));
        subtract_dc(self, &samples, self->acquired.dc);
    }
    return samples;
}
