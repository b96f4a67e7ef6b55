#include "receiver/sync/hits.h"

#include "core/matrix.h"
#include "kernels/kernels.h"
#include "receiver/noise/prediction.h"

#include <math.h>

/* Over the threshold. A part of a block has other estimates of the DC and the colour than the whole. */
static const double early_significance = 1.2;

/* Over the threshold. Whitening leaves a little colour, above all in how the antennas are correlated. Without
 * this, noise 40 dB above the floor that they share passes 6 times too often at a rate of 1e-5. */
static const double coloured_significance = 1.1;

/* Echoes colour a burst too. If whitening leaves a share in this range, the block is first searched as it is.
 */
static const double least_left_by_echoes = 0.15, most_left_by_echoes = 0.9;

static const double largely_shared = 0.3; /* of an antenna's energy */

/* A preamble that is much like its own conjugate matches both ways. The mirror must be this much better. */
static const double mirror_preference = 1.05;

/* A hit's carrier is rounded to so many cycles per preamble, before and after it is refined. */
static const double coarse_cycles = 0.25, fine_cycles = 1.0 / 64;

/* The same search, on the observations before they were made white. */
static preamble_search as_coloured(const preamble_search *self)
{
    preamble_search search = *self;
    search.observed = self->coloured;
    search.test.is_coloured = true;
    return search;
}

static void mirror_observed(const preamble_search *self)
{
    for (size_t r = 0; r < self->test.rx; r++) {
        float *imaginary = self->observed + (2 * r + 1) * self->stride;
        scale_values(imaginary, imaginary, self->size, -1, false);
    }
}

static double rounded(const preamble_search *self, double carrier, double cycles)
{
    const double step = cycles / (double)self->test.length;
    return step * round(carrier / step);
}

/* Takes from each antenna what it largely shares with an earlier one, as the test would. That bares a burst
 * under strong noise from one direction. Gives whether there was any. */
static bool part_antennas(const preamble_search *self, size_t count)
{
    const spectra_kernels *spectra = kernels()->spectra;
    bool any = false;
    for (size_t r = 0; r + 1 < self->test.rx; r++) {
        const float *antenna = self->observed + 2 * r * self->stride;
        const double energy = creal(spectra->dot(antenna, antenna, self->stride, count));
        for (size_t later = r + 1; later < self->test.rx; later++) {
            float *other = self->observed + 2 * later * self->stride;
            const double complex shared = spectra->dot(antenna, other, self->stride, count);
            if (power_of(shared) >
                largely_shared * energy *
                    (any ? creal(spectra->dot(other, other, self->stride, count)) : (double)count)) {
                spectra->add_scaled(other, antenna, -shared / energy, self->stride, count);
                any = true;
            }
        }
    }
    if (any)
        search_whiten(self, count);
    return any;
}

/* At the shift that gathers most of the paths, if that has more of the preamble's energy than `*most`. */
static void settle_at(const preamble_search *self, double coarse, double *most, double *carrier)
{
    size_t best = self->test.lags;
    for (size_t start = 0; start < self->test.lags; start++) {
        preamble_test_load(&self->test, self->observed + start, self->stride, coarse);
        const double energy = preamble_energy(&self->test);
        best = energy > *most ? start : best;
        *most = fmax(*most, energy);
    }
    if (best < self->test.lags)
        *carrier = rounded(self, search_refine_carrier(self, best, coarse), fine_cycles);
}

/* Takes the carrier from the preamble's own samples, so that it is the same however much of the block there
 * was. */
static void settle_carrier(const preamble_search *self, const sample_view *samples, search_hit *hit)
{
    const int64_t ahead = hit->start - (int64_t)((self->test.lags - 1) * self->period);
    const int64_t first = ahead > samples->first ? ahead : samples->first;
    const size_t count =
        search_observe(self, samples, first, search_reach(self) - self->apart * self->period);
    const preamble_search coloured = as_coloured(self);
    const double coarse = rounded(self, hit->carrier, coarse_cycles);
    double most = 0;
    if (hit->is_mirrored)
        mirror_observed(self);
    if (search_whiten(self, count) < 1)
        settle_at(&coloured, coarse, &most, &hit->carrier);
    settle_at(self, coarse, &most, &hit->carrier);
    if (part_antennas(self, count))
        settle_at(self, coarse, &most, &hit->carrier);
}

/* Leaves the observations mirrored only for a hit that is. */
static bool find_either_way(const preamble_search *self, size_t starts, double least, search_hit *hit)
{
    const bool is_plain = search_first(self, starts, least, hit);
    mirror_observed(self);
    hit->is_mirrored = true;
    if (!is_plain && search_first(self, starts, least, hit))
        return true;
    if (is_plain && search_significance(self, (size_t)hit->start, -hit->carrier) >
                        mirror_preference * hit->significance) {
        hit->carrier = -hit->carrier;
        return true;
    }
    mirror_observed(self);
    hit->is_mirrored = false;
    return is_plain;
}

static bool find_hit(const preamble_search *self, int64_t first, size_t starts, double least, search_hit *hit)
{
    hit->is_mirrored = false;
    if (!(self->for_packets ? find_either_way : search_first)(self, starts, least, hit))
        return false;
    hit->carrier = search_refine_carrier(self, (size_t)hit->start, hit->carrier);
    hit->start = first + (hit->start + (int64_t)preamble_strongest_lag(&self->test)) * (int64_t)self->period;
    if (self->bands > 1) /* their hits are compared, which the grid's loss would distort */
        hit->significance = preamble_significance(&self->test);
    return true;
}

bool search_block(const preamble_search *self, const sample_view *samples, int64_t first, bool is_early,
                  search_hit *hit)
{
    const size_t count = search_observe(self, samples, first, self->samples),
                 hop = search_hop(self) / self->period;
    const size_t starts = is_early ? size_excess(hop, self->size - count) : hop;
    if (count == 0 || starts == 0)
        return false;
    const double left = search_whiten(self, count), least = is_early ? early_significance : 1;
    const double whitened = least * (left < PLAIN_COLOUR ? coloured_significance : 1);
    const bool may_be_echoes = left > least_left_by_echoes && left < most_left_by_echoes;
    const preamble_search coloured = as_coloured(self);
    const bool has_hit = (may_be_echoes && find_hit(&coloured, first, starts, least, hit)) ||
                         find_hit(self, first, starts, whitened, hit) ||
                         (part_antennas(self, count) && find_hit(self, first, starts, whitened, hit));
    if (has_hit && self->for_packets)
        settle_carrier(self, samples, hit);
    return has_hit;
}
