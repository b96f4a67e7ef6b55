#include "receiver/sync/phase_track.h"

#include "core/matrix.h"

#include <math.h>

/* The variances that θ and ω gain in one symbol. */
typedef struct oscillator_model {
    double phase;
    double frequency;
} oscillator_model;

static const oscillator_model models[] = {
    {0, 0}, {3e-6, 0}, {3e-5, 0}, {3e-4, 0}, {3e-3, 0}, {0, 1e-11}, {0, 1e-9}, {1e-4, 1e-9}, {1e-4, 1e-7},
};

/* Of each model but the steady one, the log-likelihood must be higher by this much. */
static const double steady_preference = 2;

static phase_state predict(phase_state state, double time, oscillator_model model)
{
    const double *c = state.covariance;
    const double drift = model.frequency * time;
    return (phase_state){
        state.phase + time * state.frequency,
        state.frequency,
        {c[0] + time * (2 * c[1] + time * c[2]) + model.phase * time + drift * time * time / 3,
         c[1] + time * c[2] + drift * time / 2, c[2] + drift},
    };
}

/* Gives the log-likelihood of the model, by Laplace's approximation at each knot. The start is vague enough
 * for what the preamble's own estimates leave. */
static double filter_forwards(phase_knot *knots, size_t count, oscillator_model model)
{
    phase_state state = {.covariance = {0.1, 0, 3e-5}};
    double likelihood = 0;
    for (size_t k = 0; k < count; k++) {
        state = predict(state, k > 0 ? knots[k].time - knots[k - 1].time : 0, model);
        const double complex seen = times(knots[k].correlation, unit_phasor(-state.phase / (2 * M_PI)));
        double *c = state.covariance;
        const double slope = 2 * cimag(seen), information = knots[k].information;
        const double shrink = 1 / (1 + information * c[0]);
        likelihood += 2 * creal(seen) + (slope * slope * c[0] * shrink + log(shrink)) / 2;
        state.phase += c[0] * shrink * slope;
        state.frequency += c[1] * shrink * slope;
        c[2] -= c[1] * c[1] * information * shrink;
        c[1] *= shrink;
        c[0] *= shrink;
        knots[k].state = state;
    }
    return likelihood;
}

static void smooth_backwards(phase_knot *knots, size_t count, oscillator_model model)
{
    for (size_t k = count - 1; k-- > 0;) {
        phase_state *state = &knots[k].state;
        const double time = knots[k + 1].time - knots[k].time;
        const phase_state expected = predict(*state, time, model);
        const double *p = expected.covariance, *c = state->covariance;
        const double determinant = p[0] * p[2] - p[1] * p[1];
        if (!(determinant > 0))
            continue;
        const double phase_gap = knots[k + 1].state.phase - expected.phase;
        const double frequency_gap = knots[k + 1].state.frequency - expected.frequency;
        const double phase_pull = (p[2] * phase_gap - p[1] * frequency_gap) / determinant;
        const double frequency_pull =
            (p[0] * frequency_gap - p[1] * phase_gap) / determinant + time * phase_pull;
        state->phase += c[0] * phase_pull + c[1] * frequency_pull;
        state->frequency += c[1] * phase_pull + c[2] * frequency_pull;
    }
}

void track_phase(phase_knot *knots, size_t count)
{
    size_t best = 0;
    double highest = filter_forwards(knots, count, models[0]) + steady_preference;
    for (size_t model = 1; model < sizeof models / sizeof *models; model++) {
        const double likelihood = filter_forwards(knots, count, models[model]);
        best = likelihood > highest ? model : best;
        highest = fmax(highest, likelihood);
    }
    filter_forwards(knots, count, models[best]);
    smooth_backwards(knots, count, models[best]);
}

double phase_at(const phase_knot *knots, size_t count, size_t *near, double time)
{
    while (*near + 1 < count && knots[*near + 1].time <= time)
        ++*near;
    const phase_knot *knot = knots + *near;
    const bool is_between = *near + 1 < count && time >= knot->time;
    const double slope = is_between ? (knot[1].state.phase - knot->state.phase) / (knot[1].time - knot->time)
                                    : knot->state.frequency;
    return knot->state.phase + slope * (time - knot->time);
}
