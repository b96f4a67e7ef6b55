/* What a receiver believes of each symbol of a burst, and the observations û that it therefore expects.
 *
 * A symbol has the mean m and the variance v of the points, weighed with its bits' probabilities. With the
 * linear part g of the modulator's model, û = g∗m. A curved model adds what the likeliest symbols d give
 * beyond that: û = U(d) + g∗(m − d). */
#ifndef PSKH_RECEIVER_FADING_SOFT_SYMBOLS_H
#define PSKH_RECEIVER_FADING_SOFT_SYMBOLS_H

#include "modulator/model.h"
#include "modulator/rows.h"

enum {
    LONGEST_STRETCH = 128,             /* the most observations that one set of gains serves */
    STRETCH_ROOM = 2 * LONGEST_STRETCH /* for one of those and its neighbours */
};

typedef struct soft_symbols {
    const signal_model *model;
    size_t longest;
    size_t width;      /* the floats of an observation */
    size_t reach;      /* the symbols on either side that one depends on */
    float *gains;      /* g, [2·reach + 1], the one for the latest symbol last */
    double main_share; /* of an observation's energy, that of its own symbol */

    int64_t length;
    float *means;        /* [reach + symbol][tx] pairs: m, or m − d for a curved model */
    float *variances;    /* [symbol], summed over the antennas */
    bool *heard;         /* [symbol]: whether its own observation has had a say */
    uint32_t *decisions; /* [1 + symbol] between two guards: points, or without a table a hash */
    float *expected;     /* û, [lead + symbol] */
    float *scratch;
} soft_symbols;

pskh_status soft_symbols_create(soft_symbols **created, const signal_model *model, size_t longest);

/* Starts a burst of so many symbols, from [symbol][bit] LLRs or from nothing. */
void soft_symbols_start(soft_symbols *self, size_t length, const float *priors);

/* Adds what the observations say of the symbols from `first` on to their priors, which may be NULL. Both
 * begin with that symbol. Gives the number of decisions that changed, or that are new and in doubt. */
size_t soft_symbols_hear(soft_symbols *self, int64_t first, size_t count, const float *llrs,
                         const float *priors);

/* Brings û up to date, for at most STRETCH_ROOM observations. */
void soft_symbols_expect(soft_symbols *self, int64_t first, size_t count);

/* The mean of v over those of the symbols that the burst has. */
double soft_symbols_doubt(const soft_symbols *self, int64_t first, int64_t end);

/* A burst's observations, counted from that of symbol 0. */
static inline int64_t first_observation(const soft_symbols *self)
{
    return -(int64_t)self->model->lead;
}

static inline int64_t end_observation(const soft_symbols *self)
{
    return self->length + self->model->tail;
}

static inline float *expected_at(const soft_symbols *self, int64_t observation)
{
    return self->expected + (size_t)(observation - first_observation(self)) * self->width;
}

#endif
