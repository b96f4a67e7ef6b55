#include "receiver/equalizer/beliefs.h"

#include "constellation/factors.h"
#include "core/hermitian.h"
#include "kernels/sizes.h"
#include "modulator/rows.h"

#include <math.h>
#include <string.h>

enum {
    PROBES = 16 /* points whose nearest neighbours stand for those of all */
};

/* This is certainty in single precision. An infinite prior would drown the evidence on the other bits. */
static const float largest_prior = 60;

/* The share of the old belief that is kept. Without it, a short window's beliefs swing between rounds. */
static const double damping = 0.25;

/* With a smaller trace of C, further rounds would change nothing. */
static const double least_doubt = 3e-6;

static const point_factor *first_factor(const symbol_beliefs *self)
{
    return self->by_factors ? self->constellation->factors : &self->whole;
}

static size_t factor_count(const symbol_beliefs *self)
{
    return self->by_factors ? self->constellation->factor_count : 1;
}

/* Those that a factor has a part in. */
static size_t antennas_of(size_t dimensions)
{
    return (dimensions + 1) / 2;
}

void beliefs_lay_out(symbol_beliefs *self, arena *memory)
{
    const window_shape *shape = &self->shape;
    const pskh_constellation *constellation = self->constellation;
    PLACE(memory, self->points, self->by_factors ? 0 : 2 * (size_t)constellation->points * shape->tx);
    self->whole =
        (point_factor){.dimensions = 2 * shape->tx, .bits = constellation->bits, .values = self->points};
    for (size_t bit = 0; bit < MAX_LABEL_BITS; bit++)
        self->whole.places[bit] = (uint16_t)bit;
    const size_t points = ep_sizes_of(first_factor(self), factor_count(self)).points;
    PLACE(memory, self->priors, constellation->bits * shape->stride);
    PLACE(memory, self->shares, shape->stride);
    PLACE(memory, self->is_known, shape->stride);
    PLACE(memory, self->means, sequence_floats(shape, shape->tx));
    PLACE(memory, self->labels, factor_count(self) * shape->stride);
    PLACE(memory, self->posterior_means, sequence_floats(shape, shape->tx));
    PLACE(memory, self->energies, points);
    PLACE(memory, self->totals, points);
    PLACE(memory, self->scratch, 2 * points * KERNEL_LANES);
}

/* The least squared distance from a point to any other of its factor. */
static float distance_to_nearest(const point_factor *factor, size_t chosen)
{
    float nearest = INFINITY;
    for (size_t other = 0; other < factor_points(factor); other++) {
        float distance = 0;
        for (size_t d = 0; d < factor->dimensions; d++) {
            const float gap = factor->values[other * factor->dimensions + d] -
                              factor->values[chosen * factor->dimensions + d];
            distance += gap * gap;
        }
        nearest = other != chosen && distance < nearest ? distance : nearest;
    }
    return nearest;
}

void beliefs_prepare(symbol_beliefs *self)
{
    const pskh_constellation *constellation = self->constellation;
    if (!self->by_factors)
        rows_of_points(self->points, constellation, constellation->symbol_of_label, constellation->points);
    for (size_t probe = 0; probe < PROBES; probe++) {
        float nearest = INFINITY;
        for (const point_factor *factor = first_factor(self);
             factor < first_factor(self) + factor_count(self); factor++) {
            const size_t chosen = probe * (factor_points(factor) / PROBES + 1) % factor_points(factor);
            nearest =
                fminf(nearest,
                      distance_to_nearest(factor, self->by_factors ? chosen : constellation->labels[chosen]));
        }
        self->spacing += fmax(nearest, least_doubt) / PROBES;
    }
}

void beliefs_keep_blocks(const symbol_beliefs *self, double complex *matrix)
{
    const size_t tx = self->shape.tx;
    for (const point_factor *factor = first_factor(self); factor < first_factor(self) + factor_count(self);
         factor++) {
        const size_t first = factor->first_dimension / 2, end = first + antennas_of(factor->dimensions);
        for (size_t i = first; i < end; i++)
            for (size_t j = end; j < tx; j++)
                matrix[i * tx + j] = matrix[j * tx + i] = 0;
    }
}

void beliefs_symbol(const symbol_beliefs *self, size_t place, uint32_t *symbol)
{
    uint8_t label[MAX_SYMBOL_BITS];
    for (size_t i = 0; i < factor_count(self); i++)
        factor_put_bits(label, first_factor(self) + i, self->labels[i * self->shape.stride + place]);
    symbols_from_bits(symbol, self->constellation, label, 1);
}

void mix_sequences(float *out, const float *in, const double complex *matrix, const window_shape *shape,
                   size_t count, bool accumulate)
{
    const size_t tx = shape->tx;
    float weights[2 * MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS];
    for (size_t i = 0; i < tx * tx; i++)
        store_pair(weights, i, matrix[i]);
    kernels()->spectra->mix(out, in, count,
                            &(sequence_mix){weights, 1, tx, tx, 0, shape->stride, shape->stride, accumulate});
}

static size_t span_length(window_span span)
{
    return span.end - span.first;
}

/* A point on one of its factor's antennas. An axis counts as the real one, which leaves every form in it the
 * same. */
INLINE double complex value_on(const float *point, size_t antenna, size_t dimensions)
{
    return dimensions == 1 ? *point : load_pair(point, antenna);
}

INLINE void weigh_points(const symbol_beliefs *self, const point_factor *factor,
                         const double complex *precision, size_t dimensions)
{
    const size_t tx = self->shape.tx;
    const float *restrict values = factor->values;
    float *restrict energies = self->energies;
    precision += factor->first_dimension / 2 * (tx + 1);
    for (size_t number = 0, count = factor_points(factor); number < count; number++) {
        const float *point = values + number * dimensions;
        double energy = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < antennas_of(dimensions); i++) {
            const double complex own = value_on(point, i, dimensions);
            double complex sum = 0.5 * creal(precision[i * tx + i]) * own;
#pragma GCC unroll 4
            for (size_t j = 0; j < i; j++)
                sum += times(precision[i * tx + j], value_on(point, j, dimensions));
            energy += creal(own) * creal(sum) + cimag(own) * cimag(sum);
        }
        energies[number] = (float)(2 * energy);
    }
}

/* From the totals. */
INLINE void add_moments(symbol_beliefs *self, const point_factor *factor, size_t dimensions)
{
    const size_t tx = self->shape.tx, antennas = antennas_of(dimensions);
    square_matrix sums;
    memset(sums, 0, antennas * antennas * sizeof *sums);
    for (size_t number = 0; number < factor_points(factor); number++) {
        const float *point = factor->values + number * dimensions;
#pragma GCC unroll 4
        for (size_t i = 0; i < antennas; i++) {
            const double complex weighted = (double)self->totals[number] * value_on(point, i, dimensions);
#pragma GCC unroll 4
            for (size_t j = 0; j <= i; j++)
                sums[i * antennas + j] += times(weighted, conj(value_on(point, j, dimensions)));
        }
    }
    for (size_t i = 0; i < antennas; i++)
        for (size_t j = 0; j <= i; j++)
            self->moments[factor->first_dimension / 2 * (tx + 1) + i * tx + j] += sums[i * antennas + j];
}

/* C = the mean of E[x·xᴴ] − m·mᴴ */
static void find_covariance(const symbol_beliefs *self, double complex *covariance)
{
    const window_shape *shape = &self->shape;
    const size_t tx = shape->tx, count = span_length(self->counted);
    float *means = self->posterior_means + self->counted.first;
    for (size_t i = 0; i < tx * tx; i++)
        covariance[i] = 1;
    beliefs_keep_blocks(self, covariance);
    for (size_t i = 0; i < tx; i++)
        for (size_t j = 0; j <= i; j++) {
            if (covariance[i * tx + j] == 0)
                continue;
            const double complex entry =
                self->moments[i * tx + j] - kernels()->spectra->dot(sequence_of(means, shape, j),
                                                                    sequence_of(means, shape, i),
                                                                    shape->stride, count);
            covariance[j * tx + i] = conj(entry) / (double)self->in_doubt;
            covariance[i * tx + j] = (i == j ? fmax(creal(entry), 0) : entry) / (double)self->in_doubt;
        }
}

/* What the kernel would give if no point were likelier than another. */
static void assume_uniform(const symbol_beliefs *self, const point_factor *factor)
{
    const size_t points = factor_points(factor);
    for (size_t number = 0; number < points; number++)
        self->totals[number] = (float)span_length(self->counted) / (float)points;
    for (size_t d = 0; d < factor->dimensions; d++) {
        float mean = 0;
        for (size_t number = 0; number < points; number++)
            mean += factor->values[number * factor->dimensions + d] / (float)points;
        for (size_t k = self->sent.first; k < self->sent.end; k++)
            self->posterior_means[(factor->first_dimension + d) * self->shape.stride + k] = mean;
    }
}

/* Finds m and C. Without a precision, the correlations must be 0. */
static void find_posterior(symbol_beliefs *self, double complex *covariance, const float *correlations,
                           const double complex *precision)
{
    const size_t first = self->sent.first, stride = self->shape.stride;
    const float *priors = self->priors + first;
    memset(self->moments, 0, (size_t)self->shape.tx * self->shape.tx * sizeof *self->moments);
    for (size_t i = 0; i < factor_count(self); i++) {
        const point_factor *factor = first_factor(self) + i;
        const size_t place = factor->first_dimension * stride + first;
        const symbol_evidence evidence = {
            .correlations = correlations + place,
            .priors = self->has_priors ? priors : NULL,
            .shares = self->shares + first,
            .stride = stride,
            .points = factor->values,
            .energies = self->energies,
            .bits = factor->bits,
            .dimensions = factor->dimensions,
            .scratch = self->scratch,
        };
        if (precision)
            WITH_DIMENSIONS(factor->dimensions, weigh_points, self, factor, precision);
        else
            memset(self->energies, 0, factor_points(factor) * sizeof *self->energies);
        if (precision || self->has_priors)
            kernels()->spectra->symbol_means(self->posterior_means + place, self->labels + i * stride + first,
                                             self->totals, span_length(self->sent), &evidence);
        else
            assume_uniform(self, factor);
        WITH_DIMENSIONS(factor->dimensions, add_moments, self, factor);
        priors += factor->bits * stride;
    }
    find_covariance(self, covariance);
}

static void take_priors(const symbol_beliefs *self, const float *priors, size_t count)
{
    const size_t bits = self->constellation->bits, stride = self->shape.stride;
    float *plane = memset(self->priors, 0, bits * stride * sizeof(float));
    for (const point_factor *factor = first_factor(self); factor < first_factor(self) + factor_count(self);
         factor++)
        for (size_t bit = 0; bit < factor->bits; bit++, plane += stride)
            for (size_t k = 0; k < size_min(count, span_length(self->sent)); k++) {
                const float llr = priors[k * bits + factor->places[bit]];
                plane[self->sent.first + k] = llr > largest_prior    ? largest_prior
                                              : llr < -largest_prior ? -largest_prior
                                                                     : llr;
            }
}

/* Among dense points C is nearly Λ⁻¹. Then a few pilots in its mean would make V far too small, and their own
 * μ would be mostly noise. */
static void mark_known(symbol_beliefs *self)
{
    size_t in_doubt = 0;
    for (size_t k = self->sent.first; k < self->sent.end; k++) {
        bool is_known = self->by_factors && self->has_priors;
        for (size_t bit = 0; is_known && bit < self->constellation->bits; bit++)
            is_known = fabsf(self->priors[bit * self->shape.stride + k]) == largest_prior;
        self->is_known[k] = is_known;
        in_doubt += !is_known && k >= self->counted.first && k < self->counted.end;
    }
    self->in_doubt = self->by_factors ? size_max(in_doubt, 1) : span_length(self->counted);
}

void beliefs_start(symbol_beliefs *self, window_span sent, window_span counted, const float *priors,
                   size_t prior_count)
{
    const window_shape *shape = &self->shape;
    self->sent = sent;
    self->calm = 0;
    self->caution = 1;
    self->counted = counted;
    self->has_priors = prior_count > 0;
    memset(self->shares, 0, shape->stride * sizeof(float));
    for (size_t k = counted.first; k < counted.end; k++)
        self->shares[k] = 1;
    memset(self->means, 0, sequence_floats(shape, shape->tx) * sizeof(float));
    if (self->has_priors)
        take_priors(self, priors, prior_count);
    mark_known(self);
    find_posterior(self, self->covariance, self->means, NULL);
    for (size_t d = 0; d < 2 * (size_t)shape->tx; d++)
        memcpy(self->means + d * shape->stride + sent.first,
               self->posterior_means + d * shape->stride + sent.first, span_length(sent) * sizeof(float));
}

/* V = (C⁻¹ − share·Λ)⁻¹. A few doubtful symbols can make C so large that this is no covariance, or exceeds a
 * symbol's energy; then the share is lowered. Gives the share. */
static double divide_out(double complex *covariance, const double complex *inverse,
                         const double complex *precision, size_t tx)
{
    static const double shares[] = {1, 0.7, 0.4, 0};
    for (const double *share = shares;; share++) {
        square_matrix difference;
        for (size_t i = 0; i < tx * tx; i++)
            difference[i] = inverse[i] - *share * precision[i];
        if ((invert_hermitian(covariance, difference, tx) && trace_of(covariance, tx) < 1) || *share == 0)
            return *share;
    }
}

/* What is left of a symbol, over the noise. */
static double load_of(const double complex *posterior, const double complex *precision, size_t tx)
{
    square_matrix product;
    multiply_square(product, posterior, precision, tx);
    return trace_of(product, tx) / (double)tx;
}

/* When few symbols are in doubt, their mean C is far too small for their neighbours, and two wrong symbols
 * confirm each other. So C is widened then, and the next round is more cautious. The figures were tuned on
 * error rates of 1e-4 to 0.2. Beliefs by factors do better without either. */
static void widen(symbol_beliefs *self, double complex *posterior, double load, double least)
{
    const size_t tx = self->shape.tx;
    /* What is added to each factor without any load, and the load that halves it. */
    const double most_widening = self->by_factors ? 0 : 4, widening_load = 0.15;
    const double most_caution = self->by_factors ? 0 : 2, caution_load = 0.08;
    const double factor = 1 + most_widening / (1 + pow(load / widening_load, 2));
    for (size_t i = 0; i < tx * tx; i++)
        posterior[i] = factor * posterior[i] + (i % (tx + 1) == 0 ? least : 0);
    self->calm = 1 / (1 + pow(load / caution_load, 2));
    self->caution = 1 + most_caution * self->calm;
}

bool beliefs_update(symbol_beliefs *self, const float *correlations, const double complex *precision,
                    double least)
{
    const window_shape *shape = &self->shape;
    const size_t tx = shape->tx, first = self->sent.first, count = span_length(self->sent);
    square_matrix posterior, inverse, covariance, gain;
    find_posterior(self, posterior, correlations, precision);
    self->doubt = trace_of(posterior, tx);
    const bool certain = self->doubt < least_doubt;
    /* least_doubt also covers the rounding of C. */
    widen(self, posterior, load_of(posterior, precision, tx), least + least_doubt);
    if (!invert_hermitian(inverse, posterior, tx))
        return false;
    const double share = divide_out(covariance, inverse, precision, tx);
    const double kept = certain ? 0 : damping;

    for (float *plane = self->means + first; plane < self->means + sequence_floats(shape, tx);
         plane += shape->stride)
        scale_values(plane, plane, count, (float)kept, false);
    for (size_t i = 0; i < tx * tx; i++) {
        covariance[i] *= 1 - kept;
        self->covariance[i] = kept * self->covariance[i] + covariance[i];
    }
    multiply_square(gain, covariance, inverse, tx);
    mix_sequences(self->means + first, self->posterior_means + first, gain, shape, count, true);
    for (size_t i = 0; i < tx * tx; i++)
        gain[i] = -share * covariance[i];
    mix_sequences(self->means + first, correlations + first, gain, shape, count, true);
    for (size_t k = first; k < first + count; k++)
        for (size_t d = 0; self->is_known[k] && d < 2 * tx; d++)
            self->means[d * shape->stride + k] = self->posterior_means[d * shape->stride + k];
    return !certain;
}
