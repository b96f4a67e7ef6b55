#include "receiver/sync/phase_track.h"

#include "core/matrix.h"
#include "kernels/kernels.h"

#include <math.h>

/* The variances that θ and ω gain in one symbol. */
typedef struct oscillator_model {
    double phase;
    double frequency;
} oscillator_model;

/* A steady oscillator, phase noise in steps of 10 dB, a drifting frequency, and both together. */
static const oscillator_model models[] = {
    {0, 0}, {3e-6, 0}, {3e-5, 0}, {3e-4, 0}, {3e-3, 0}, {0, 1e-11}, {0, 1e-9}, {1e-4, 1e-9}, {1e-4, 1e-7},
};

enum {
    MODELS = sizeof models / sizeof *models
};

/* Of each model but the steady one, the log-likelihood must be higher by this much. */
static const double steady_preference = 2;

/* The share of the known symbols' energy that may not fit, beyond what noise adds by chance. */
static const double largest_misfit = 0.03;
static const double chance_deviations = 4;

/* Over the noise. Weak knots come to about 1.13 by themselves, and N0 is only an estimate. */
static const double largest_phase_misfit = 1.25;

static const double rough_phase = 3e-5; /* a variance from which on it strays noticeably between the knots */

static const double least_product = 1e-200; /* one more factor cannot make it underflow */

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

/* Takes in a knot, whose correlation less the predicted phase is `seen`. Gives the factor by which the
 * variance of θ shrinks. */
static double update(phase_state *state, double complex seen, double information)
{
    double *c = state->covariance;
    const double slope = 2 * cimag(seen), shrink = 1 / (1 + information * c[0]);
    state->phase += c[0] * shrink * slope;
    state->frequency += c[1] * shrink * slope;
    c[2] -= c[1] * c[1] * information * shrink;
    c[1] *= shrink;
    c[0] *= shrink;
    return shrink;
}

/* The start is vague enough for what the preamble's own estimates leave. Its Cramér–Rao bounds count many
 * times, as the knots have the preamble too. They matter where interference between the symbols limits the
 * knots. */
static phase_state start_state(preamble_word preamble)
{
    const double margin = 100, most_phase = 0.1, most_frequency = 3e-5;
    const double variance = margin / (preamble.snr * preamble.length), length = preamble.length;
    return (phase_state){.covariance = {fmin(2 * variance, most_phase), 0,
                                        fmin(6 * variance / (length * length), most_frequency)}};
}

static double time_before(const phase_knot *knots, size_t k)
{
    return k > 0 ? knots[k].time - knots[k - 1].time : 0;
}

/* By the log-likelihoods, from Laplace's approximation at each knot. The filters run side by side, so that
 * one vector holds all their phasors, and they take a logarithm only when a product has grown small. */
static oscillator_model likeliest_model(const phase_knot *knots, size_t count, phase_state first_state)
{
    phase_state states[MODELS];
    double likelihoods[MODELS] = {steady_preference}, shrunk[MODELS];
    float phasors[2 * KERNEL_LANES] = {0};
    for (size_t m = 0; m < MODELS; m++) {
        states[m] = first_state;
        shrunk[m] = 1;
    }
    for (size_t k = 0; k < count; k++) {
        for (size_t m = 0; m < MODELS; m++) {
            states[m] = predict(states[m], time_before(knots, k), models[m]);
            phasors[m] = fraction_of(-states[m].phase / (2 * M_PI));
        }
        kernels()->spectra->phasors(phasors, KERNEL_LANES, phasors, MODELS);
        for (size_t m = 0; m < MODELS; m++) {
            const double complex seen =
                times(knots[k].correlation,
                      __builtin_complex((double)phasors[m], (double)phasors[KERNEL_LANES + m]));
            shrunk[m] *= update(states + m, seen, knots[k].information);
            likelihoods[m] += 2 * creal(seen) + 2 * cimag(seen) * cimag(seen) * states[m].covariance[0];
            if (shrunk[m] < least_product || k + 1 == count) {
                likelihoods[m] += log(shrunk[m]) / 2;
                shrunk[m] = 1;
            }
        }
    }
    size_t best = 0;
    for (size_t m = 1; m < MODELS; m++)
        best = likelihoods[m] > likelihoods[best] ? m : best;
    return models[best];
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

static void follow_oscillator(phase_knot *knots, size_t count, phase_state state, oscillator_model model)
{
    for (size_t k = 0; k < count; k++) {
        state = predict(state, time_before(knots, k), model);
        update(&state, times(knots[k].correlation, unit_phasor(-state.phase / (2 * M_PI))),
               knots[k].information);
        knots[k].state = state;
    }
    smooth_backwards(knots, count, model);
}

/* The mean square by which the knots' magnitudes miss those of the preamble's H, over what noise explains. No
 * phase can mend that. `*information` is their mean. */
static double magnitude_misfit(const phase_knot *knots, size_t count, double *information)
{
    double misfit = 0;
    *information = 0;
    for (size_t k = 0; k < count; k++) {
        const double miss = 2 * cabs(knots[k].correlation) - knots[k].information;
        misfit += knots[k].information > 0 ? miss * miss / knots[k].information / (double)count : 0;
        *information += knots[k].information / (double)count;
    }
    return misfit - chance_deviations * sqrt(2 / (double)count);
}

/* The same for their phases, against those that were tracked. */
static double phase_misfit(const phase_knot *knots, size_t count)
{
    double misfit = 0;
    for (const phase_knot *knot = knots; knot < knots + count; knot++) {
        const double complex seen = times(knot->correlation, unit_phasor(-knot->state.phase / (2 * M_PI)));
        misfit += 4 * (cabs(seen) - creal(seen)) / (double)count;
    }
    return misfit - chance_deviations * sqrt(2 / (double)count);
}

/* A channel that changes its shape disturbs the phases as much as the magnitudes. The filter must not follow
 * that. So it takes the oscillator to be steady if the magnitudes show a change, and gives up if the phases
 * fit no oscillator. */
phase_verdict track_phase(phase_knot *knots, size_t count, preamble_word preamble)
{
    double information = 0;
    const double misfit = magnitude_misfit(knots, count, &information), scale = fmax(misfit, 1);
    const double stray = misfit > 1 ? (misfit - 1) / information : 0;
    for (size_t k = 0; k < count; k++) {
        knots[k].correlation /= scale;
        knots[k].information /= scale;
    }
    if (misfit - 1 <= largest_misfit * information) {
        const phase_state start = start_state(preamble);
        const oscillator_model model = misfit > 1 ? models[0] : likeliest_model(knots, count, start);
        follow_oscillator(knots, count, start, model);
        const bool is_steady = model.phase == 0 && model.frequency == 0;
        if (is_steady || phase_misfit(knots, count) <= largest_phase_misfit)
            return (phase_verdict){misfit > 1 || model.phase >= rough_phase, !is_steady, stray};
    }
    for (size_t k = 0; k < count; k++)
        knots[k].state = (phase_state){0};
    return (phase_verdict){true, false, stray};
}

/* θ is straight between two knots, and goes on with the knot's frequency beyond the first and the last. */
void turns_against_phase(float *turns, size_t count, double start, double step, const phase_knot *knots,
                         size_t knot_count, size_t *near)
{
    for (size_t done = 0, run = 0; done < count; done += run) {
        const double time = start + (double)done * step;
        while (*near + 1 < knot_count && knots[*near + 1].time <= time)
            ++*near;
        const phase_knot *knot = knots + *near;
        const bool is_ahead = time < knot->time, is_between = !is_ahead && *near + 1 < knot_count;
        const double slope = is_between
                                 ? (knot[1].state.phase - knot->state.phase) / (knot[1].time - knot->time)
                                 : knot->state.frequency;
        const double end = is_ahead ? knot->time : is_between ? knot[1].time : INFINITY;
        run = (size_t)fmin((end - time) / step + 1, (double)(count - done));
        const float first = fraction_of(-(knot->state.phase + slope * (time - knot->time)) / (2 * M_PI));
        const float rise = (float)(-slope * step / (2 * M_PI));
        for (int i = 0; i < (int)run; i++)
            turns[done + (size_t)i] = first + rise * (float)i;
    }
}
