/* The search for sequences, which takes over a window where the linear filter and its feedback have failed.
 */
#ifndef PSKH_RECEIVER_EQUALIZER_SEARCH_SEARCH_H
#define PSKH_RECEIVER_EQUALIZER_SEARCH_SEARCH_H

#include "receiver/equalizer/search/restate.h"

typedef struct window_search {
    signal_components components;
    error_predictor predictor;
    beam_search beam;
    restatement restated;
    window_span searched; /* the burst's symbols among the places of the last run */

    /* With too few antennas, a search takes long to find the true sequence unless it knows what came before.
     */
    uint32_t *decided; /* the labels of the last window */
    size_t count;      /* of its observations */
    int64_t next;      /* the one behind those */
    double raised;     /* by which the last search has found N0 too low */
} window_search;

/* All that the layout needs. */
window_search search_plan(window_shape shape, const pskh_modulator *modulator, double max_delay);
void search_lay_out(window_search *self, const matched_filter *matched, arena *memory);
void search_prepare(window_search *self, const pskh_modulator *modulator, const matched_filter *matched,
                    const expected_signal *expected);

/* Searches for the `count` observations from that of symbol `first` on, corrects the beliefs' labels, and
 * gives whether it has done so. Every window must pass here, for the sake of the next; `channel` is NULL if
 * it needs no search. */
bool search_run(window_search *self, const matched_filter *matched, const symbol_beliefs *beliefs,
                const window_channel *channel, int64_t first, size_t count);

/* After a run, replaces the linear filter's observations and their matrices, wherever it was not lost. It
 * overwrites the beliefs' means. */
void search_restate(const window_search *self, const expected_signal *expected, const symbol_beliefs *beliefs,
                    size_t count, float *observations, float *matrices);

#endif
