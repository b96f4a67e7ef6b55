/* Which terms of the symbol-rate model a trellis covers. */
#ifndef PSKH_DETECTOR_TERMS_H
#define PSKH_DETECTOR_TERMS_H

#include "modulator/model.h"

/* Roughly the ratio of signal to disturbance at which symbols are mostly right: M^(2/D) for M points in D
 * dimensions, as in Shannon's formula, and the 9 dB that uncoded signalling lies from it. */
double required_ratio(const pskh_constellation *points);

/* 0 or −1. */
int32_t strongest_term(const signal_model *model);

/* What a search does with the terms outside its trellis. */
typedef enum outer_terms {
    PAST_FED_BACK, /* postcursors are cancelled, and precursors disturb */
    BOTH_ALIKE     /* both are cancelled, or both disturb */
} outer_terms;

/* The newest term in a trellis of this memory, 0 or less. Step t then explains observation t + that. */
int32_t newest_term_for(const signal_model *model, uint32_t memory, outer_terms outer);

/* The same for a search with feedback whose states keep only the newest `whole` symbols apart, and the older
 * ones in subsets. */
int32_t newest_term_with_subsets(const signal_model *model, uint32_t memory, uint32_t whole);

/* The least memory, 1 or more, with which a trellis holds nearly all energy of a linear model. */
uint32_t linear_memory_needed(const signal_model *model);

#endif
