#include "modulator/scheme.h"

#include "core/error.h"
#include "core/text.h"
#include "modulator/pulse.h"

#include <math.h>

void scheme_describe(const scheme *settings, char text[DESCRIPTION_CAPACITY])
{
    static const char *const names[] = {"rrc", "sinc2", "t2", "si"};
    size_t length = text_format(text, DESCRIPTION_CAPACITY, "%s", names[settings->kind]);
    if (settings->kind != SCHEME_SINC2)
        length += text_format(text + length, DESCRIPTION_CAPACITY - length, " rolloff=%.15g",
                              fabs(settings->rolloff));
    if (settings->kind == SCHEME_SI)
        length +=
            text_format(text + length, DESCRIPTION_CAPACITY - length, " interpolation=%u", settings->strands);
    text_format(text + length, DESCRIPTION_CAPACITY - length, " samples_per_symbol=%u span=%u",
                settings->samples_per_symbol, settings->span);
}

bool scheme_is_curved(const scheme *settings)
{
    return settings->kind == SCHEME_T2 || settings->kind == SCHEME_SI;
}

/* Beyond ±span, an RRC pulse has about 1/(474·rolloff²·span³) of its energy: here at most 1e-5, until the
 * cap takes over below a roll-off of 1/32. */
uint32_t scheme_default_span(const scheme *settings)
{
    if (settings->kind == SCHEME_SINC2)
        return 16;
    const uint32_t span = (uint32_t)fmax(8, ceil(4 / fmax(settings->rolloff, 1.0 / 32)));
    return settings->kind == SCHEME_T2 ? (span + 1) / 2 : span;
}

uint32_t scheme_delay(const scheme *settings)
{
    return settings->span + scheme_is_curved(settings);
}

/* T/2 ends each period with its symbol. SI starts each arc with one. */
double strand_time(const scheme *settings, uint32_t strand)
{
    return (double)(strand + (settings->kind != SCHEME_SI)) / settings->strands - 1;
}

arc_sum strand_vector(const scheme *settings, uint32_t strand)
{
    return scheme_is_curved(settings) ? arc_point(1 + strand_time(settings, strand)) : (arc_sum){{1}};
}

static bool within_span(const scheme *settings, double time)
{
    return fabs(time) <= settings->span + 1e-9;
}

static double pulse(const scheme *settings, double time)
{
    if (settings->kind == SCHEME_SINC2)
        return sinc_squared(time);
    return root_raised_cosine(settings->kind == SCHEME_T2 ? 2 * time : time, settings->rolloff);
}

/* The mean power of one sample of the period. Each period within the filter adds one sum over its arc. */
static double sample_power(const filter_bank *bank, size_t sample, const arc_sum *strands,
                           const moments *statistics)
{
    arc_sum total = {{0}};
    arc_sum earlier = {{0}};
    double power = 0;
    for (size_t t = 0; t < bank->length; t++) {
        arc_sum term = {{0}};
        for (size_t strand = 0; strand < bank->inputs; strand++)
            arc_sum_add(&term, &strands[strand], bank_taps(bank, sample, strand)[t]);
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

static size_t filter_length(const scheme *settings)
{
    return scheme_delay(settings) + settings->span + 1;
}

pskh_status scheme_transmit_filters(filter_bank *bank, const scheme *settings, const moments *statistics,
                                    uint32_t antennas)
{
    TRY(bank_init(bank, settings->strands, settings->samples_per_symbol, filter_length(settings),
                  2 * antennas));
    arc_sum strands[MAX_STRANDS] = {{{0}}};
    for (uint32_t strand = 0; strand < bank->inputs; strand++)
        strands[strand] = strand_vector(settings, strand);
    double energy = 0;
    for (uint32_t sample = 0; sample < bank->outputs; sample++) {
        for (uint32_t strand = 0; strand < bank->inputs; strand++)
            for (uint32_t t = 0; t < bank->length; t++) {
                const double time = (double)settings->span - t +
                                    (double)sample / settings->samples_per_symbol -
                                    strand_time(settings, strand);
                if (within_span(settings, time))
                    bank_taps(bank, sample, strand)[t] = (float)pulse(settings, time);
            }
        energy += sample_power(bank, sample, strands, statistics);
    }
    normalize(bank->taps, bank->outputs * bank->inputs * bank->length, energy);
    return PSKH_OK;
}

/* The matched filter, and behind it the anticausal filter that makes the noise white. */
static double whitened_pulse(const scheme *settings, const double *whitener, double time)
{
    if (settings->kind != SCHEME_SINC2)
        return pulse(settings, time);
    double sum = 0;
    for (int k = 0; k < SINC2_FACTOR_TAPS; k++)
        sum += whitener[k] * pulse(settings, time - k);
    return sum;
}

pskh_status scheme_receive_filters(filter_bank *bank, const scheme *settings, uint32_t antennas)
{
    const bool per_strand = settings->kind == SCHEME_T2;
    TRY(bank_init(bank, settings->samples_per_symbol, per_strand ? settings->strands : 1,
                  filter_length(settings), 2 * antennas));
    double whitener[SINC2_FACTOR_TAPS] = {1};
    if (settings->kind == SCHEME_SINC2)
        sinc2_factor(whitener, -1);
    for (uint32_t vector = 0; vector < bank->outputs; vector++) {
        const double peak = scheme_delay(settings) + (per_strand ? strand_time(settings, vector) : 0);
        double energy = 0;
        for (uint32_t sample = 0; sample < bank->inputs; sample++)
            for (uint32_t t = 0; t < bank->length; t++) {
                const double time = t + (double)sample / settings->samples_per_symbol - peak;
                const double tap = within_span(settings, time) ? whitened_pulse(settings, whitener, time) : 0;
                bank_taps(bank, vector, sample)[t] = (float)tap;
                energy += tap * tap;
            }
        normalize(bank_taps(bank, vector, 0), bank->inputs * bank->length, energy);
    }
    return PSKH_OK;
}
