#include "modulator/filters.h"

#include <math.h>

/* Whether `time` is from −span to span + `beyond`. */
static bool within_span(const modulation_scheme *scheme, double time, uint32_t beyond)
{
    const double rounding = 1e-9;
    return -time <= scheme->span + rounding && time <= scheme->span + beyond + rounding;
}

/* The mean power of one sample of the period. Each period within the filter adds one sum over its arc. Only
 * neighbouring arcs are correlated, and their means add up. */
static double sample_power(const filter_bank *bank, size_t sample, const arc_sum *impulses,
                           const moments *statistics)
{
    arc_sum total = {{0}};
    arc_sum earlier = {{0}};
    double power = 0;
    for (size_t t = 0; t < bank->length; t++) {
        arc_sum term = {{0}};
        for (size_t impulse = 0; impulse < bank->inputs; impulse++)
            arc_sum_add(&term, &impulses[impulse], bank_taps(bank, sample, impulse)[t]);
        power += moment(&statistics->same, &term, &term) + 2 * moment(&statistics->next, &earlier, &term);
        arc_sum_add(&total, &term, 1);
        earlier = term;
    }
    return power + moment(&statistics->mean, &total, &total);
}

/* Rounding leaves tiny taps at a pulse's zeros. Their products would be denormal, which is slow. */
static void normalize(float *taps, size_t count, double energy)
{
    const double gain = 1 / sqrt(energy);
    for (size_t t = 0; t < count; t++)
        taps[t] = fabsf(taps[t]) < 1e-12F ? 0 : (float)(gain * taps[t]);
}

static size_t transmit_length(const modulation_scheme *scheme)
{
    return scheme_delay(scheme) + scheme->span + 1;
}

pskh_status transmit_filters(filter_bank **filters, const modulation_scheme *scheme,
                             const moments *statistics, uint32_t tx)
{
    TRY(bank_create(filters, scheme->impulses, scheme->samples_per_symbol, transmit_length(scheme), 2 * tx));
    const filter_bank *bank = *filters;
    arc_sum impulses[MAX_IMPULSES] = {{{0}}};
    for (uint32_t impulse = 0; impulse < bank->inputs; impulse++)
        impulses[impulse] = scheme_impulse(scheme, impulse);
    double energy = 0;
    for (uint32_t sample = 0; sample < bank->outputs; sample++) {
        for (uint32_t impulse = 0; impulse < bank->inputs; impulse++)
            for (uint32_t t = 0; t < bank->length; t++) {
                const double time = (double)scheme->span - t + (double)sample / scheme->samples_per_symbol -
                                    scheme->impulse_times[impulse];
                if (within_span(scheme, time, 0))
                    bank_taps(bank, sample, impulse)[t] = (float)scheme->pulse.value(&scheme->pulse, time);
            }
        energy += sample_power(bank, sample, impulses, statistics);
    }
    normalize(bank->taps, bank->outputs * bank->inputs * bank->length, energy);
    return PSKH_OK;
}

/* The whole periods of the latest sampling time. They delay the observations, and need no taps. */
static double sampling_delay(const modulation_scheme *scheme)
{
    return ceil(scheme->sampling_times[scheme->vectors - 1]);
}

uint32_t filters_delay(const modulation_scheme *scheme)
{
    return scheme_delay(scheme) + scheme->span + scheme->lookahead + (uint32_t)sampling_delay(scheme);
}

pskh_status receive_filters(filter_bank **filters, const modulation_scheme *scheme, uint32_t rx)
{
    TRY(bank_create(filters, scheme->samples_per_symbol, scheme->vectors,
                    transmit_length(scheme) + scheme->lookahead, 2 * rx));
    const filter_bank *bank = *filters;
    for (uint32_t vector = 0; vector < bank->outputs; vector++) {
        const double peak = scheme_delay(scheme) + scheme->sampling_times[vector] - sampling_delay(scheme);
        double energy = 0;
        for (uint32_t sample = 0; sample < bank->inputs; sample++)
            for (uint32_t t = 0; t < bank->length; t++) {
                const double time = t + (double)sample / scheme->samples_per_symbol - peak;
                const double tap = within_span(scheme, time, scheme->lookahead)
                                       ? whitened_pulse(&scheme->whitening, &scheme->pulse, time)
                                       : 0;
                bank_taps(bank, vector, sample)[t] = (float)tap;
                energy += tap * tap;
            }
        normalize(bank_taps(bank, vector, 0), bank->inputs * bank->length, energy);
    }
    return PSKH_OK;
}
