/* In the terms of scheme.h and whitening.h, the front end's output at the time k + u is Σ_i term_i, with
 *
 *     term_i(a, b) = Σ_l ψ(i + u − t_l)·v_l(a, b)/√E    for (a, b) = (x[k−i−1], x[k−i]).
 *
 * The energy per symbol of the unscaled waveform is
 *
 *     E = Σ_n Σ_l Σ_m φ(n + t_l − t_m)·mean(v_l of period n · v_m of period 0).
 *
 * Periods that share no symbol are independent. So the covariances count for |n| ≤ 1 only, and the means take
 * the sum of φ over all n.
 *
 * The model uses the whole pulse, whatever the scheme's span. */
#include "modulator/scheme.h"

#include <math.h>

/* Every term costs detector time. On each side, the outermost go if together they have less energy. */
static const double negligible_energy = 1e-5;

typedef struct derivation {
    const modulation_scheme *scheme;
    const moments *statistics;
    arc_sum impulses[MAX_IMPULSES];
    double energy; /* E */
} derivation;

static double waveform_energy(const derivation *derived)
{
    const modulation_scheme *scheme = derived->scheme;
    const pulse_shape *pulse = &scheme->pulse;
    const moments *statistics = derived->statistics;
    double energy = 0;
    for (uint32_t l = 0; l < scheme->impulses; l++) {
        arc_sum same_period = {{0}};
        arc_sum period_before = {{0}};
        arc_sum all_periods = {{0}};
        for (uint32_t m = 0; m < scheme->impulses; m++) {
            const double lag = scheme->impulse_times[l] - scheme->impulse_times[m];
            arc_sum_add(&same_period, &derived->impulses[m], pulse->autocorrelation(pulse, lag));
            arc_sum_add(&period_before, &derived->impulses[m], pulse->autocorrelation(pulse, lag + 1));
            arc_sum_add(&all_periods, &derived->impulses[m],
                        pulse->periodic[0] + pulse->periodic[1] * cos(2 * M_PI * lag));
        }
        energy += moment(&statistics->same, &same_period, &derived->impulses[l]) +
                  2 * moment(&statistics->next, &period_before, &derived->impulses[l]) +
                  moment(&statistics->mean, &all_periods, &derived->impulses[l]);
    }
    return energy;
}

/* ψ, with exact zeros where rounding leaves tiny values. The detectors have fast paths that look for them. */
static double response(const modulation_scheme *scheme, double time)
{
    const double value = whitened_response(&scheme->whitening, &scheme->pulse, time);
    return fabs(value) < 1e-12 ? 0 : value;
}

/* term_i·√E */
static arc_sum unscaled_term(const derivation *derived, int32_t index)
{
    const modulation_scheme *scheme = derived->scheme;
    arc_sum term = {{0}};
    for (uint32_t l = 0; l < scheme->impulses; l++)
        arc_sum_add(&term, &derived->impulses[l],
                    response(scheme, index + scheme->sampling_times[0] - scheme->impulse_times[l]));
    return term;
}

static double term_energy(const derivation *derived, const arc_sum *term)
{
    const moments *statistics = derived->statistics;
    return (moment(&statistics->same, term, term) + moment(&statistics->mean, term, term)) / derived->energy;
}

/* The outermost term that matters, walking in from `outer` to `inner`. */
static int32_t outermost_term(const derivation *derived, int32_t outer, int32_t inner)
{
    const int32_t inwards = outer < inner ? 1 : -1;
    for (double dropped = 0; outer != inner; outer += inwards) {
        const arc_sum term = unscaled_term(derived, outer);
        dropped += term_energy(derived, &term);
        if (dropped >= negligible_energy)
            break;
    }
    return outer;
}

pskh_status scheme_model(signal_model *model, const modulation_scheme *scheme, const moments *statistics,
                         const pskh_constellation *constellation)
{
    derivation derived = {.scheme = scheme, .statistics = statistics};
    for (uint32_t l = 0; l < scheme->impulses; l++)
        derived.impulses[l] = scheme_impulse(scheme, l);
    derived.energy = waveform_energy(&derived);
    const double gain = 1 / sqrt(derived.energy);

    /* Even where they are negligible, the terms span the observations of a burst. */
    const int32_t reach = (int32_t)scheme->pulse.reach;
    *model = (signal_model){
        .constellation = constellation_share(constellation),
        .first = outermost_term(&derived, -reach, -(int32_t)scheme->lead),
        .last = outermost_term(&derived, reach, (int32_t)scheme->tail - scheme->curved),
        .lead = scheme->lead,
        .tail = scheme->tail,
        .direct_gain = scheme->vectors == 2 ? (float)(gain * response(scheme, 0)) : 0,
    };
    TRY(signal_model_allocate_terms(model, scheme->curved));
    for (int32_t i = model->first; i <= model->last; i++) {
        const arc_sum term = unscaled_term(&derived, i);
        model->energies[i - model->first] = (float)term_energy(&derived, &term);
        if (scheme->curved)
            model->arcs[i - model->first] = arc_sum_round(&term, gain);
        else
            model->taps[i - model->first] = (float)(gain * term.weights[0]);
    }
    return PSKH_OK;
}

/* The filters at both ends are cut at the span, and the model on both sides of its terms. */
double scheme_model_error(const modulation_scheme *scheme, const signal_model *model)
{
    const int32_t period = (int32_t)scheme->samples_per_symbol, kept = (int32_t)scheme->span * period;
    double total = 0, cut = 0;
    for (int32_t sample = -4 * kept; sample <= 4 * kept; sample++) {
        const double value = scheme->pulse.value(&scheme->pulse, (double)sample / period);
        total += value * value;
        cut += sample < -kept || sample > kept ? value * value : 0;
    }
    return 2 * cut / total + (model_memory(model) > 0 ? 2 * negligible_energy : 0);
}
