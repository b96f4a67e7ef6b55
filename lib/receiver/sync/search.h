/* The search for a preamble in time and frequency, one block of symbols at a time.
 *
 * It works behind the front end, at the symbol rate, where it first makes each antenna white. For each
 * carrier offset on a grid, a shifted spectrum correlates each receive antenna with each transmit antenna's
 * preamble. Their powers are summed over D shifts, which gathers the paths and a timing between two symbols.
 * The peaks of that sum's share of the energy are the candidates, and the test in significance.h decides on
 * them. */
#ifndef PSKH_RECEIVER_SYNC_SEARCH_H
#define PSKH_RECEIVER_SYNC_SEARCH_H

#include "kernels/fourier.h"
#include "modulator/rows.h"
#include "receiver/sync/settings.h"
#include "receiver/sync/significance.h"

#include <pskh/demodulator.h>

typedef struct preamble_search {
    preamble_test test;
    pskh_demodulator *front_end;
    size_t period, vectors, lead;
    size_t size;    /* N, the observations of a block */
    size_t samples; /* that it needs */
    size_t apart;   /* a peak is the highest within so many symbols */
    size_t stride;
    size_t grid;    /* bins between two carrier offsets */
    size_t offsets; /* of each sign */
    size_t bands;
    bool for_packets;
    float least_share;

    fourier_plan fourier;
    float *rows;      /* what the front end gives */
    float *observed;  /* [rx], without their mean and of unit power */
    float *coloured;  /* the same before they were made white */
    float *spectra;   /* [rx], each twice in a row */
    float *templates; /* [tx] */
    float *product;
    float *ones;
    float *sums;   /* [offset] planes */
    float *shares; /* one plane */
} preamble_search;

typedef struct search_hit {
    int64_t start; /* the sample at which the strongest path brought the modulator's first, within a symbol */
    double carrier;      /* in cycles per symbol */
    bool is_mirrored;    /* whether both hold for the conjugate of the samples */
    double significance; /* over the threshold */
} search_hit;

pskh_status search_create(preamble_search **search, const pskh_modulator *modulator, uint32_t rx,
                          const sync_settings *settings, const uint32_t *preamble);

/* Takes up the range, and the false-alarm rate for so many bands together. */
void search_tune(preamble_search *self, const sync_settings *settings, size_t bands);

/* The samples from one block to the next. */
size_t search_hop(const preamble_search *self);

/* The samples from a burst's start on that it needs to find it. */
size_t search_reach(const preamble_search *self);

/* The steps for one block. This one takes at most `most` samples from `first` on, which the view must have,
 * and gives the number of observations. */
size_t search_observe(const preamble_search *self, const sample_view *samples, int64_t first, size_t most);

/* Gives the least share of its energy that any antenna has left. */
double search_whiten(const preamble_search *self, size_t count);

/* The first of so many starts whose significance is above `least`. The hit's counts in symbols from the
 * block's. */
bool search_first(const preamble_search *self, size_t starts, double least, search_hit *hit);

/* At one such start. The second leaves the test loaded. */
double search_significance(const preamble_search *self, size_t start, double carrier);
double search_refine_carrier(const preamble_search *self, size_t start, double carrier);

#endif
