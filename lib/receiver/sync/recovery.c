/* From what the preamble has shown to a burst: the clock and the phase from all of it, then the waveform
 * without them, and at last better paths. */
#include "core/matrix.h"
#include "receiver/sync/state.h"

#include <math.h>
#include <string.h>

/* A click would pull the clock and the phase of the whole burst away. No signal or noise is this many times
 * the level of the preamble, or of the samples just before, as the burst may rise out of a fade. */
static const double click_level = 6;

/* Takes the clicks and the preamble's carrier offset from the samples in `steady`. */
static void make_steady(const pskh_synchronizer *self, const sample_view *samples)
{
    const double carrier = self->carrier;
    double level = self->channel.power;
    for (size_t done = 0; done < samples->count; done += TURNED_AT_ONCE) {
        const int run = (int)size_min(samples->count - done, TURNED_AT_ONCE);
        float *rows = self->steady + done * samples->width;
        zero_beyond(rows, (size_t)run * samples->width, (float)(click_level * sqrt(level)));
        level = fmax(self->channel.power, energy_of_pairs(rows, (size_t)run * samples->width / 2) / run);
        const double angle = remainder(-carrier * (double)(samples->first + (int64_t)done), 1);
        for (int i = 0; i < run; i++)
            self->turns[i] = (float)(angle - carrier * i);
        rows_turn(rows, self->turns, TURNED_AT_ONCE, (size_t)run, samples->width);
    }
}

/* Counts the delays from the strongest path, and gives the one that it had. */
static double center_on_strongest(const path_set *paths, size_t entries)
{
    double most = -1, delay = 0;
    for (size_t path = 0; path < paths->count; path++) {
        const double energy = energy_of_pairs(paths->matrices + 2 * path * entries, entries);
        delay = energy > most ? paths->delays[path] : delay;
        most = fmax(most, energy);
    }
    for (size_t path = 0; path < paths->count; path++)
        paths->delays[path] -= delay;
    return delay;
}

/* Those that the modulator wrote, and the latest echo that was found or that may still be. */
static size_t samples_of_burst(const pskh_synchronizer *self, size_t length)
{
    double latest = self->channel.paths.count > 1 ? sync_reach(&self->settings) + 1 : 0;
    for (size_t path = 0; path < self->channel.paths.count; path++)
        latest = fmax(latest, self->channel.paths.delays[path]);
    return (length + 2 * self->peak) * self->period + (size_t)ceil(latest * (double)self->period);
}

bool synchronizer_phase_wanders(const pskh_synchronizer *synchronizer)
{
    return synchronizer->tracker->verdict.wanders;
}

void synchronizer_correct(pskh_synchronizer *synchronizer, bool removes_phase)
{
    const pskh_synchronizer *self = synchronizer;
    const burst_tracker *tracker = self->tracker;
    const double step = 1 / (double)self->period;
    for (size_t done = 0, near = 0; done < self->count; done += TURNED_AT_ONCE) {
        const size_t run = size_min(self->count - done, TURNED_AT_ONCE);
        float *rows = self->corrected + done * self->source.width;
        resample(self->interpolator, rows, (int64_t)done, run, self->clock, &self->source);
        if (!removes_phase)
            continue;
        turns_against_phase(self->turns, run, (double)done * step - (double)self->peak, step, tracker->knots,
                            tracker->knot_count, &near);
        rows_turn(rows, self->turns, TURNED_AT_ONCE, run, self->source.width);
    }
}

static double mean_frequency(const burst_tracker *tracker)
{
    const phase_knot *first = tracker->knots, *last = first + tracker->knot_count - 1;
    return (last->state.phase - first->state.phase) / (last->time - first->time) / (2 * M_PI);
}

void synchronizer_recover(pskh_synchronizer *synchronizer, const burst_layout *layout, bool refits,
                          pskh_burst *burst)
{
    pskh_synchronizer *self = synchronizer;
    const sample_view steady = acquire_burst(self, layout->length);
    fitted_channel *channel = &self->channel;
    *channel = self->acquired;
    for (size_t path = 0; path < channel->paths.count; path++)
        self->latest = fmax(path > 0 ? self->latest : 0, channel->paths.delays[path]);
    channel->paths.delays = memcpy(self->delays, channel->paths.delays, sizeof self->delays);
    const double period = (double)self->period;
    make_steady(self, &steady);
    const double clock = track_burst(self->tracker, &steady, layout, &channel->paths,
                                     channel->n0 * (1 + channel->error), self->settings.max_clock_ppm);
    channel->moves = self->tracker->verdict.moves;
    const window_shape *shape = &self->tracker->shape;
    /* A magnitude sees one of the 2·rx real dimensions of the error. With too few antennas it is mostly the
     * other symbols' interference. */
    const double stray = shape->rx >= shape->tx ? self->tracker->verdict.stray : 0;
    channel->stale = channel->energy * fmin(2 * shape->rx * stray, 2);
    const double delay = center_on_strongest(&channel->paths, (size_t)shape->rx * shape->tx);
    const double start = (delay - clock * ((double)self->peak + self->tracker->reference)) * period;
    const size_t count = samples_of_burst(self, layout->length);
    self->source = steady;
    self->clock = (sample_clock){start, 1 + clock};
    self->count = count;
    synchronizer_correct(self, true);
    if (refits && channel->paths.count > 1)
        refit_channel(self->refit, &(sample_view){self->corrected, 0, count, steady.width}, layout, channel);
    *burst = (pskh_burst){
        .count = count,
        .samples = self->corrected,
        .matrices = channel->paths.matrices,
        .delays = channel->paths.delays,
        .paths = channel->paths.count,
        .n0 = channel->n0,
        .start = (double)self->hit.start + start,
        .carrier = self->carrier * period + mean_frequency(self->tracker) / (1 + clock),
        .clock_ppm = 1e6 * clock,
    };
}
