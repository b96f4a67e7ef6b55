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
    TURNED_AT_ONCE = 512
};

struct pskh_synchronizer {
    sync_settings settings;
    pskh_modulator *modulator;
    size_t period;
    size_t peak;   /* the period of the waveform in which symbol 0 is strongest */
    size_t length; /* the symbols of a burst */
    uint32_t *layout;

    /* A burst can reach so many samples ahead of the search's start, and so many from there on. */
    size_t before;
    size_t after;

    sample_queue queue;
    int64_t block; /* the first sample of the next block to search */
    bool has_hit;
    search_hit hit;
    bool ending;

    preamble_search search;
    path_fit *fit;
    channel_refit refit;
    fitted_channel channel;
    burst_tracker tracker;
    resampler interpolator;
    arena storage;
    float *steady;    /* [before + after]: the burst without the DC and the preamble's carrier offset */
    float *corrected; /* [after] */
    float *turns;     /* [2][TURNED_AT_ONCE] */
};

/* Estimates and removes the offsets of the burst at the hit, from the samples that the queue has. */
void recover_burst(pskh_synchronizer *self, pskh_burst *burst);

#endif
