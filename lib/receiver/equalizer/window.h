/* The equaliser's work on one window of a burst. One that starts where the last ended builds on its
 * decisions. */
#ifndef PSKH_RECEIVER_EQUALIZER_WINDOW_H
#define PSKH_RECEIVER_EQUALIZER_WINDOW_H

#include "modulator/rows.h"
#include "receiver/equalizer/shape.h"
#include "receiver/paths.h"

typedef struct equalizer_window equalizer_window;

typedef struct received_burst {
    sample_view samples; /* counted from the first that the modulator wrote */
    int64_t symbols;     /* INT64_MAX while that is unknown */
    const float *priors; /* [prior_count][bit] */
    size_t prior_count;

    /* Observation vectors û, tx wide, whose signal has been subtracted from the samples; a count of 0 for
     * none. Row 0 is the first vector of symbol 0's observation. A window adds them back through its own
     * paths. */
    sample_view removed;
} received_burst;

/* The arguments are those of window_shape_for(). Release it with deallocate(), also after a failure. It
 * `bears_errors` if a few more wrong symbols do no harm. */
pskh_status equalizer_window_create(equalizer_window **window, const pskh_modulator *modulator, uint32_t rx,
                                    double max_delay, size_t most_observations, bool bears_errors);

/* How many of the observations from `first` to `end` one call gives, if the channel changes every `hold`
 * symbols. A hold of 0 stands for never. */
size_t window_next_count(const equalizer_window *window, int64_t first, int64_t end, uint32_t hold);

/* A call for the observations from `first` on needs the samples from this one on, and so many of them. */
int64_t window_first_sample(const equalizer_window *window, int64_t first);
size_t window_samples(const equalizer_window *window);

/* `distortion` is the variance that the transmitter adds to each antenna's observations, for a symbol. */
void window_set_paths(equalizer_window *window, const path_set *paths, double n0, double distortion);

/* Gives `count` observations from that of symbol `first` on, as [count][vector][tx] pairs. They have met
 * `matrices` [count][tx][tx], and white noise of variance 1. If it gives false, all have met the first, and
 * it has written no other. */
bool window_equalize(equalizer_window *window, const received_burst *burst, int64_t first, size_t count,
                     float *observations, float *matrices);

/* Gives its own likeliest symbols in their place, which must all lie in the burst. */
void window_decide(equalizer_window *window, const received_burst *burst, int64_t first, size_t count,
                   uint32_t *symbols);

#endif
