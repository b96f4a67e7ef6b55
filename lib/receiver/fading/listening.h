/* Runs a mode's filter over observations, each with the weight that the beliefs about its symbols deserve. */
#ifndef PSKH_RECEIVER_FADING_LISTENING_H
#define PSKH_RECEIVER_FADING_LISTENING_H

#include "receiver/fading/gain_filter.h"
#include "receiver/fading/soft_symbols.h"

#include <math.h>

/* The variances v that bear on an observation. */
typedef struct observation_doubt {
    bool is_heard;
    float own;     /* of its own symbol, unless that is heard */
    float unheard; /* the mean of the symbols around it, in two parts */
    float heard;
} observation_doubt;

typedef struct observation_run {
    const soft_symbols *symbols;
    int64_t first;
    size_t count;
    int64_t neighbours; /* on each side, which reach an observation in full */
    bool has_pilots;
    double n0;
    double power; /* of an entry, over all modes */
    observation_doubt doubts[STRETCH_ROOM];
} observation_run;

/* Fills in the doubts. */
void find_doubts(observation_run *run);

/* What the observations have said of a filter's model. It starts as zeros. */
typedef struct filter_score {
    size_t steps;
    double misfit;  /* Σ energy/variance */
    double silence; /* the same for H = 0 */
    double spread;  /* Σ log(variance/noise) */
    double noise;   /* Σ weight·N0, as each step shows it */
    double weight;
} filter_score;

/* How many times the noise was that which the filter expected, if it was more. */
static inline double noise_scale(const filter_score *score)
{
    return fmax(score->misfit / fmax((double)score->steps, 1), 1);
}

/* Takes the mode's y for each observation of the run, and leaves the filter at the one behind them. */
void run_filter(gain_estimate *filter, const fading_model *model, const observation_run *run, const float *y,
                bool backwards, filter_score *score);

#endif
