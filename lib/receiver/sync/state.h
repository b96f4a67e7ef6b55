/* A synchroniser's struct, which only this folder sees. */
#ifndef PSKH_RECEIVER_SYNC_STATE_H
#define PSKH_RECEIVER_SYNC_STATE_H

#include "modulator/resampler.h"
#include "receiver/noise/covariance.h"
#include "receiver/noise/excision.h"
#include "receiver/sample_queue.h"
#include "receiver/sync/refit.h"
#include "receiver/sync/search.h"
#include "receiver/sync/synchronizer.h"
#include "receiver/sync/tracker.h"

#include <math.h>
#include <string.h>

enum {
    TURNED_AT_ONCE = 512,
    HISTORY = 128, /* periods ahead of a burst, in which the filters against interference settle */
    /* A burst grows by one period in so many at most. The tracker's grid goes a quarter beyond the range. */
    PERIODS_PER_SLIP = 750000 / MAX_CLOCK_PPM,
};

struct pskh_synchronizer {
    sync_settings settings;
    pskh_modulator *modulator;
    size_t period;
    size_t peak;   /* the period of the waveform in which symbol 0 is strongest */
    size_t spread; /* the periods by which a path can lie from the hit */
    size_t length; /* the symbols of the longest burst */
    uint32_t *layout;

    /* A burst can reach so many samples ahead of the search's start, and so many from there on. */
    size_t before;
    size_t after;

    size_t width;       /* the floats of a sample in one band */
    sample_queue queue; /* its rows have the bands side by side */
    int64_t block;      /* the first sample of the next block to search */
    int64_t looked;     /* the end of the samples when a part of that block was searched last */
    bool has_hit;
    search_hit hit;
    size_t band;      /* of the hit */
    double latest;    /* of its paths so far, in periods from the hit */
    bool is_acquired; /* whether the next two and the covariance are those of the hit's untouched preamble */
    double carrier;   /* in cycles per sample */
    fitted_channel acquired;
    float dc[MAX_DIMENSIONS]; /* of the samples as they came */
    bool ending;

    preamble_search *search;
    excision *excision;
    noise_covariance *covariance;
    path_fit *fit;
    channel_refit *refit;
    fitted_channel channel;
    double delays[MAX_FITTED_PATHS];
    burst_tracker *tracker;
    resampler *interpolator;
    float *steady;    /* [before + after]: the burst in white noise, without the DC and its carrier offset */
    float *corrected; /* likewise, and scratch until it is made */
    float *turns;     /* [2][TURNED_AT_ONCE] */

    /* What `corrected` was made from, and its samples. */
    sample_view source;
    sample_clock clock;
    size_t count;
};

/* Fits the hit's preamble, and gives its burst of so many symbols in white noise. The view is of `steady`,
 * and counts its samples from the hit. They have no DC left. */
sample_view acquire_burst(pskh_synchronizer *self, size_t length);

/* `after` for a burst of so many symbols. */
static inline size_t samples_after_hit(const pskh_synchronizer *self, size_t length)
{
    const size_t periods = length + 2 * self->peak;
    return (periods + periods / PERIODS_PER_SLIP + self->spread) * self->period + self->before -
           HISTORY * self->period;
}

/* Those that it waits for and uses. A packet does without the last half of its pulse's tail. */
static inline size_t samples_to_gather(const pskh_synchronizer *self, size_t length)
{
    const double tail = fmax((double)self->peak / 2, self->latest + 1);
    const double periods = ((double)(length + self->peak) + tail) * (1 + 1e-6 * self->settings.max_clock_ppm);
    const size_t most = samples_after_hit(self, length);
    return self->settings.for_packets ? size_min((size_t)(periods * (double)self->period), most) : most;
}

/* Copies `count` rows of one band from the queue, from the sample `first` on. */
static inline sample_view copy_band(const pskh_synchronizer *self, float *rows, size_t band, int64_t first,
                                    size_t count)
{
    const sample_queue *queue = &self->queue;
    const float *from = queue->rows + (size_t)(first - queue->first) * queue->width + band * self->width;
    if (queue->width == self->width)
        memcpy(rows, from, count * self->width * sizeof *rows);
    else
        rows_copy(rows, self->width, from, queue->width, count, self->width);
    return (sample_view){rows, first, count, self->width};
}

#endif
