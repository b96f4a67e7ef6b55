/* A synchroniser's struct, which only this folder sees. */
#ifndef PSKH_RECEIVER_SYNC_STATE_H
#define PSKH_RECEIVER_SYNC_STATE_H

#include "modulator/resampler.h"
#include "receiver/sample_queue.h"
#include "receiver/sync/refit.h"
#include "receiver/sync/search.h"
#include "receiver/sync/synchronizer.h"
#include "receiver/sync/tracker.h"

enum {
    TURNED_AT_ONCE = 512,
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

    sample_queue queue;
    int64_t block; /* the first sample of the next block to search */
    bool has_hit;
    search_hit hit;
    bool is_acquired; /* whether the next two are those of the hit's preamble */
    double carrier;   /* in cycles per sample */
    fitted_channel acquired;
    bool ending;

    preamble_search *search;
    path_fit *fit;
    channel_refit *refit;
    fitted_channel channel;
    double delays[MAX_FITTED_PATHS];
    burst_tracker *tracker;
    resampler *interpolator;
    float *steady;    /* [before + after]: the burst without the DC and the preamble's carrier offset */
    float *corrected; /* [after] */
    float *turns;     /* [2][TURNED_AT_ONCE] */
};

/* `after` for a burst of so many symbols. */
static inline size_t samples_after_hit(const pskh_synchronizer *self, size_t length)
{
    const size_t periods = length + 2 * self->peak;
    return (periods + periods / PERIODS_PER_SLIP + self->spread) * self->period + self->before;
}

#endif
