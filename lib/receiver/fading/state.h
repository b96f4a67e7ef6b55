/* A fading tracker's struct, which only this folder sees. */
#ifndef PSKH_RECEIVER_FADING_STATE_H
#define PSKH_RECEIVER_FADING_STATE_H

#include "core/matrix.h"
#include "receiver/fading/listening.h"
#include "receiver/fading/modes.h"
#include "receiver/fading/tracker.h"

#include <string.h>

enum {
    MOST_MODELS = 9,  /* that a survey compares at once */
    NOISE_BLOCK = 64, /* observations, for which a survey tells the noise */
};

#define LARGEST_SHIFT 0.02 /* beyond it, H changes within a pulse */
#define LEAST_SHARE 1e-7   /* of the power, for the noise: the rest is rounding */

struct fading_tracker {
    size_t shortest;        /* stretch */
    gain_estimate *futures; /* [stretch][mode] */
    gain_estimate *filters; /* [mode or model], and one more */
    gain_estimate *scratch;
    float *gains;         /* [stretch][mode]: H and H′ in its middle */
    float *matrices;      /* [mode] */
    float *matched;       /* y, [mode][STRETCH_ROOM] */
    filter_score *blocks; /* of the last survey */

    /* The burst. */
    int64_t start; /* of its observations */
    int64_t end;
    bool has_pilots;
    mode_basis basis;
    int64_t neighbours; /* as a run has them */
    float *first_gains; /* [mode], so many symbols from the first, and the error of an entry */
    size_t age;
    double first_error;
    bool carries;           /* whether the filters of a burst ahead take their place */
    gain_estimate *carried; /* [mode] */
    double live;            /* the share of the antennas that are not silent */

    /* What is known of its channel. */
    bool has_surveyed;
    bool has_passed;
    fading_model model;       /* with the power of all modes */
    double powers[MAX_MODES]; /* of an entry */
    double next_powers[MAX_MODES];
    size_t active;    /* the modes that are worth their error */
    size_t explained; /* and those that ever were */
    double n0;
    double fastest;  /* shift that can be believed */
    double evidence; /* by which the last survey's log-likelihood beat a still channel's */

    /* The pass. */
    size_t length;    /* of a stretch */
    size_t stretches; /* that have their gains */
    int64_t absorbed; /* the forward filters stand at this observation */
};

static inline gain_estimate *filter_at(const fading_tracker *self, size_t index)
{
    return self->filters + index * gain_estimate_size(&self->model);
}

static inline fading_model model_of(const fading_tracker *self, size_t mode)
{
    fading_model model = self->model;
    model.power = self->powers[mode];
    return model;
}

static inline const float *matched_at(const fading_tracker *self, const observation_run *run, size_t mode)
{
    return self->matched + 2 * mode * run->count * signal_model_vectors(run->symbols->model) * self->model.rx;
}

/* Puts a mode's filter at the burst's first observation. */
static inline void start_forwards(const fading_tracker *self, gain_estimate *filter,
                                  const fading_model *model, size_t mode)
{
    const size_t size = gain_estimate_size(model);
    if (self->carries && model->shift > 0)
        gain_adopt(memcpy(filter, self->carried + mode * size, size * sizeof *filter), model, self->scratch);
    else
        gain_start(filter, model, self->first_gains + 2 * mode * model->rx * model->tx, self->first_error);
    if (self->has_pilots) /* the fit is that of their middle */
        gain_predict(filter, model,
                     &(gain_step){{{1, -(double)self->age}, {0, 1}},
                                  {{0}},
                                  unit_phasor(-model->offset * (double)self->age)});
    else
        gain_move_on(filter, model, self->age);
}

/* Readies at most STRETCH_ROOM observations, and y of so many modes in `matched`. */
static inline void load_run(const fading_tracker *self, heard_burst burst, observation_run *run,
                            int64_t first, int64_t end, size_t modes)
{
    run->symbols = burst.symbols;
    run->first = first;
    run->count = (size_t)((end < self->end ? end : self->end) - first);
    run->neighbours = self->neighbours;
    run->has_pilots = self->has_pilots;
    run->n0 = self->n0;
    run->power = self->model.power;
    find_doubts(run);
    residual_match(burst.residual, modes, first, run->count, self->matched);
}

#endif
