/* With the terms u_k[n] = x[n]·T_k(2|x[n]| − 1), for x over its peak, the model is
 *
 *     y[n] = Σ_m Σ_k c_mk·u_k[n − m].
 *
 * Chebyshev's polynomials T span what the powers of |x| do, but keep the normal equations G·c = b well
 * conditioned. An entry of G is that for both delays less one, but for the first and the last sample. So only
 * its first rows need a pass over the recording. */
#include "amplifier/measured/fit.h"

#include "core/hermitian.h"
#include "core/interpolation.h"
#include "core/workspace.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    MAX_RECORDED = 1 << 22,
    FEWEST_SAMPLES = 256,
    SAMPLES_PER_COEFFICIENT = 20,
    TIMING_SAMPLES = 1 << 13 /* on which the delay is refined */
};

/* Outside the signal's band nothing decides the taps. A ridge of this share of the residual keeps them small
 * there, and vanishes for a clean recording. */
static const double ridge_per_residual = 3e-4;
static const double least_ridge = 1e-11;

/* The correlation's peak keeps a receiver's timing, so another delay must at least halve the error. */
static const double refinement_gain = 2;
static const double largest_error_db = -6;

/* The input's peak may lie at an end, which has no output. The fit still reaches it within 0.5 dB. */
static const double extrapolation = 1.06;

/* Without this share of samples below a quarter of the peak, the gain for small signals is a guess. */
static const double least_small_share = 0.005;

typedef struct sample_range {
    size_t first, end; /* of the input */
} sample_range;

typedef struct polynomial_fit {
    recording input, output;
    size_t order, taps, side;
    sample_range range;
    double complex *gram, *factor, *correlations, *coefficients;
    double complex *terms; /* u[n], u[n − 1], … of the sample at hand */
    int64_t whole_delay;
    float interpolator[2 * ALIGNMENT_REACH];
} polynomial_fit;

static void set_delay(polynomial_fit *self, double delay)
{
    self->whole_delay = (int64_t)floor(delay);
    interpolation_taps(self->interpolator, ALIGNMENT_REACH, delay - floor(delay));
}

static double complex aligned_output(const polynomial_fit *self, size_t n)
{
    const size_t first = (size_t)((int64_t)n + self->whole_delay + 1 - ALIGNMENT_REACH);
    double complex sum = 0;
    for (size_t t = 0; t < 2 * (size_t)ALIGNMENT_REACH; t++)
        sum += (double)self->interpolator[t] * load_pair(self->output.pairs, first + t);
    return sum / self->output.peak;
}

static void take_sample(polynomial_fit *self, size_t n)
{
    const double complex x = load_pair(self->input.pairs, n) / self->input.peak;
    double basis[MAX_ORDER];
    polynomial_basis(basis, sqrt(power_of(x)), self->order);
    memmove(self->terms + self->order, self->terms, (self->side - self->order) * sizeof *self->terms);
    for (size_t k = 0; k < self->order; k++)
        self->terms[k] = basis[k] * x;
}

/* Leaves the terms of the sample ahead of n. */
static void go_to(polynomial_fit *self, size_t n)
{
    for (size_t before = n - self->taps; before < n; before++)
        take_sample(self, before);
}

/* Adds sign·conj(u_i)·u_j of the sample at hand to the entries one delay further on. */
static void add_edge(polynomial_fit *self, double sign)
{
    for (size_t i = self->order; i < self->side; i++)
        for (size_t j = self->order; j <= i; j++)
            self->gram[i * self->side + j] +=
                sign * times(conj(self->terms[i - self->order]), self->terms[j - self->order]);
}

/* Fills in b and the lower triangle of G, and gives Σ |y|². */
static double gather(polynomial_fit *self)
{
    const size_t side = self->side, order = self->order;
    double energy = 0;
    memset(self->gram, 0, side * side * sizeof *self->gram);
    memset(self->correlations, 0, side * sizeof *self->correlations);
    go_to(self, self->range.first);
    add_edge(self, 1);
    for (size_t n = self->range.first; n < self->range.end; n++) {
        const double complex y = aligned_output(self, n);
        take_sample(self, n);
        energy += power_of(y);
        for (size_t i = 0; i < side; i++) {
            const double complex term = conj(self->terms[i]);
            self->correlations[i] += times(term, y);
            for (size_t j = 0; j < order; j++)
                self->gram[i * side + j] += times(term, self->terms[j]);
        }
    }
    add_edge(self, -1);
    for (size_t i = order; i < side; i++)
        for (size_t j = order; j <= i; j++)
            self->gram[i * side + j] += self->gram[(i - order) * side + j - order];
    return energy;
}

/* Gives the share of the output's energy that the coefficients leave. */
static double solve(polynomial_fit *self, double ridge, double energy)
{
    memcpy(self->factor, self->gram, self->side * self->side * sizeof *self->gram);
    memcpy(self->coefficients, self->correlations, self->side * sizeof *self->correlations);
    for (size_t i = 0; i < self->side; i++)
        self->factor[i * self->side + i] += ridge * self->gram[0];
    if (!solve_hermitian(self->coefficients, self->factor, self->side) || energy == 0)
        return 1;
    return fmax(1 - creal(inner_product(self->correlations, self->coefficients, self->side)) / energy, 0);
}

static double fit_at(void *context, double delay)
{
    polynomial_fit *self = context;
    set_delay(self, delay);
    const double energy = gather(self);
    return solve(self, least_ridge + ridge_per_residual * solve(self, least_ridge, energy), energy);
}

static double error_db_on(polynomial_fit *self, sample_range range)
{
    double error = 0, energy = 0;
    go_to(self, range.first);
    for (size_t n = range.first; n < range.end; n++) {
        double complex y = aligned_output(self, n);
        energy += power_of(y);
        take_sample(self, n);
        for (size_t i = 0; i < self->side; i++)
            y -= times(self->coefficients[i], self->terms[i]);
        error += power_of(y);
    }
    return 10 * log10(error / energy + 1e-30);
}

static size_t strongest(recording signal, sample_range range)
{
    size_t best = range.first;
    for (size_t n = range.first; n < range.end; n++)
        best = power_of(load_pair(signal.pairs, n)) > power_of(load_pair(signal.pairs, best)) ? n : best;
    return best;
}

static pskh_status check_recording(const char *name, recording *signal)
{
    if (signal->count < FEWEST_SAMPLES || signal->count > MAX_RECORDED)
        return REFUSE(signal->count < FEWEST_SAMPLES ? PSKH_ERROR_ARGUMENT : PSKH_ERROR_LIMIT,
                      "%s has %zu samples; it must have %d to %d", name, signal->count, FEWEST_SAMPLES,
                      MAX_RECORDED);
    TRY(check_finite(name, signal->pairs, 2 * signal->count));
    signal->peak = cabs(load_pair(signal->pairs, strongest(*signal, (sample_range){0, signal->count})));
    return signal->peak > 0 ? PSKH_OK : REFUSE(PSKH_ERROR_ARGUMENT, "%s has no sample but 0", name);
}

static pskh_status check_variety(recording input)
{
    size_t small = 0;
    for (size_t n = 0; n < input.count; n++)
        small += 16 * power_of(load_pair(input.pairs, n)) < input.peak * input.peak;
    if ((double)small >= least_small_share * (double)input.count)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_UNSUPPORTED,
                  "the inputs hardly ever fall 12 dB below their peak, so they show too "
                  "little of the curve; record a signal such as OFDM");
}

/* The inputs that have their memory, and their output for any delay within a sample of this one. */
static pskh_status find_overlap(sample_range *overlap, const polynomial_fit *self, double delay)
{
    const double first = fmax((double)self->taps, ceil(ALIGNMENT_REACH + 1 - delay));
    const double end =
        fmin((double)self->input.count, floor((double)self->output.count - ALIGNMENT_REACH - 1 - delay));
    const size_t needed = size_max(SAMPLES_PER_COEFFICIENT * self->side, FEWEST_SAMPLES);
    if (end - first < (double)needed)
        return REFUSE(
            PSKH_ERROR_ARGUMENT,
            "inputs and outputs have %.0f usable samples in common, and this order and memory need %zu",
            fmax(end - first, 0), needed);
    *overlap = (sample_range){(size_t)first, (size_t)end};
    return PSKH_OK;
}

/* Takes a quarter off one end, and leaves the peak for the fit, which could not guess the curve there. */
static sample_range hold_out(sample_range *range, recording input)
{
    const sample_range whole = *range;
    const size_t quarter = (whole.end - whole.first) / 4;
    if (strongest(input, whole) < whole.end - quarter)
        return (sample_range){range->end -= quarter, whole.end};
    return (sample_range){whole.first, range->first += quarter};
}

/* Memory moves the correlation's peak a little from the true delay. */
static double refined_delay(polynomial_fit *self, sample_range seen, double delay)
{
    const size_t peak = strongest(self->input, seen);
    self->range = (sample_range){size_max(seen.first, size_excess(peak, TIMING_SAMPLES)),
                                 size_min(seen.end, peak + TIMING_SAMPLES)};
    const double refined = golden_section(fit_at, self, delay - 0.5, delay + 0.5);
    return refinement_gain * fit_at(self, refined) < fit_at(self, delay) ? refined : delay;
}

pskh_status fit_curve(const measured_curve **curve, fit_report *report, recording *input, recording output,
                      uint32_t order, uint32_t memory)
{
    TRY(kernels_check());
    TRY(check_integer("order", order, 1, MAX_ORDER));
    TRY(check_integer("memory", memory, 0, MAX_TAPS - 1));
    TRY(check_recording("inputs", input));
    TRY(check_recording("outputs", &output));
    TRY(check_variety(*input));
    const size_t side = (size_t)order * (memory + 1);
    polynomial_fit self = {*input, output, order, memory + 1, .side = side};
    SCOPED workspace buffers = {0};
    TRY(TAKE(&buffers, self.gram, side * side));
    TRY(TAKE(&buffers, self.factor, side * side));
    TRY(TAKE(&buffers, self.correlations, side));
    TRY(TAKE(&buffers, self.coefficients, side));
    TRY(TAKE(&buffers, self.terms, side));

    double delay = 0;
    sample_range seen;
    TRY(find_delay(&delay, *input, output));
    TRY(find_overlap(&seen, &self, delay));
    self.input.peak =
        fmin(input->peak, extrapolation * cabs(load_pair(input->pairs, strongest(*input, seen))));
    const recording common = {input->pairs + 2 * seen.first, seen.end - seen.first, self.input.peak};
    const sample_range unseen = hold_out(&seen, *input);
    *input = common;
    delay = refined_delay(&self, seen, delay);
    self.range = seen;
    fit_at(&self, delay);
    *report = (fit_report){true, error_db_on(&self, unseen), delay};
    if (!(report->error_db <= largest_error_db))
        return REFUSE(
            PSKH_ERROR_UNSUPPORTED,
            "the outputs do not follow the inputs: the fit's error is %.1f dB; both must be without gaps, "
            "and have one sample rate, one carrier and one order of I and Q",
            report->error_db);
    return curve_from_polynomial(curve, (const double *)self.coefficients, order, memory);
}
