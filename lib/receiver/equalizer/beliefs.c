#include "receiver/equalizer/beliefs.h"

#include "core/hermitian.h"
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

void beliefs_lay_out(symbol_beliefs *self, arena *memory)
{
    const window_shape *shape = &self->shape;
    const size_t points = self->constellation->points;
    PLACE(memory, self->points, 2 * points * shape->tx);
    PLACE(memory, self->priors, self->constellation->bits * shape->stride);
    PLACE(memory, self->shares, shape->stride);
    PLACE(memory, self->means, sequence_floats(shape, shape->tx));
    PLACE(memory, self->labels, shape->stride);
    PLACE(memory, self->posterior_means, sequence_floats(shape, shape->tx));
    PLACE(memory, self->energies, points);
    PLACE(memory, self->totals, points);
    PLACE(memory, self->scratch, 2 * points * KERNEL_LANES);
}

void beliefs_prepare(symbol_beliefs *self)
{
    const pskh_constellation *constellation = self->constellation;
    rows_of_symbols(self->points, constellation, constellation->symbol_of_label, constellation->points);
    for (size_t probe = 0; probe < PROBES; probe++) {
        const size_t chosen = probe * (constellation->points / PROBES + 1) % constellation->points;
        kernels()->points->distances(self->scratch, constellation->rows + 2 * chosen * self->shape.tx,
                                     constellation->planes, constellation->stride, 2 * self->shape.tx);
        float nearest = INFINITY;
        for (size_t other = 0; other < constellation->points; other++)
            nearest = other != chosen && self->scratch[other] < nearest ? self->scratch[other] : nearest;
        self->spacing += fmax(nearest, least_doubt) / PROBES;
    }
}

void mix_sequences(float *out, const float *in, const double complex *matrix, const window_shape *shape,
                   size_t count, bool accumulate)
{
    const size_t tx = shape->tx;
    for (size_t i = 0; i < tx; i++) {
        float taps[2][2 * MAX_EQUALIZED_ANTENNAS]; /* for the real and the imaginary part */
        for (size_t j = 0; j < tx; j++) {
            store_pair(taps[0], j, conj(matrix[i * tx + j]));
            taps[1][2 * j] = -taps[0][2 * j + 1];
            taps[1][2 * j + 1] = taps[0][2 * j];
        }
        for (size_t part = 0; part < 2; part++)
            kernels()->signal->filter(out + (2 * i + part) * shape->stride, in, count, taps[part], 2 * tx,
                                      shape->stride, accumulate);
    }
}

static size_t span_length(window_span span)
{
    return span.end - span.first;
}

static void weigh_points(const symbol_beliefs *self, const double complex *precision)
{
    const size_t tx = self->shape.tx;
    for (size_t label = 0; label < self->constellation->points; label++) {
        const float *point = self->points + 2 * label * tx;
        double energy = 0;
        for (size_t i = 0; i < tx; i++) {
            double complex sum = precision[i * tx + i] * 0.5;
            sum = times(sum, load_pair(point, i));
            for (size_t j = 0; j < i; j++)
                sum += times(precision[i * tx + j], load_pair(point, j));
            energy += 2 * (point[2 * i] * creal(sum) + point[2 * i + 1] * cimag(sum));
        }
        self->energies[label] = (float)energy;
    }
}

/* C = the mean of E[x·xᴴ] − m·mᴴ, from the totals and the posterior means. */
static void find_covariance(const symbol_beliefs *self, double complex *covariance)
{
    const window_shape *shape = &self->shape;
    const size_t tx = shape->tx, count = span_length(self->counted);
    float *means = self->posterior_means + self->counted.first;
    for (size_t i = 0; i < tx; i++)
        for (size_t j = 0; j <= i; j++) {
            double complex entry = -kernels()->spectra->dot(
                sequence_of(means, shape, j), sequence_of(means, shape, i), shape->stride, count);
            for (size_t label = 0; label < self->constellation->points; label++)
                entry += (double)self->totals[label] * times(load_pair(self->points, label * tx + i),
                                                             conj(load_pair(self->points, label * tx + j)));
            covariance[j * tx + i] = conj(entry) / (double)count;
            covariance[i * tx + j] = (i == j ? fmax(creal(entry), 0) : entry) / (double)count;
        }
}

static void find_posterior_means(const symbol_beliefs *self, const float *correlations)
{
    const size_t first = self->sent.first;
    const symbol_evidence evidence = {
        .correlations = correlations + first,
        .priors = self->has_priors ? self->priors + first : NULL,
        .shares = self->shares + first,
        .stride = self->shape.stride,
        .points = self->points,
        .energies = self->energies,
        .bits = self->constellation->bits,
        .dimensions = 2 * self->shape.tx,
        .scratch = self->scratch,
    };
    kernels()->spectra->symbol_means(self->posterior_means + first, self->labels + first, self->totals,
                                     span_length(self->sent), &evidence);
}

static void take_priors(const symbol_beliefs *self, const float *priors, size_t count)
{
    const size_t bits = self->constellation->bits, stride = self->shape.stride;
    memset(self->priors, 0, bits * stride * sizeof(float));
    for (size_t k = 0; k < size_min(count, span_length(self->sent)); k++)
        for (size_t bit = 0; bit < bits; bit++) {
            const float llr = priors[k * bits + bit];
            self->priors[bit * stride + self->sent.first + k] = llr > largest_prior    ? largest_prior
                                                                : llr < -largest_prior ? -largest_prior
                                                                                       : llr;
        }
}

/* What the kernel would give if no point were likelier than another. */
static void assume_uniform(const symbol_beliefs *self)
{
    const size_t points = self->constellation->points, width = 2 * (size_t)self->shape.tx;
    for (size_t label = 0; label < points; label++)
        self->totals[label] = (float)span_length(self->counted) / (float)points;
    for (size_t d = 0; d < width; d++) {
        float mean = 0;
        for (size_t label = 0; label < points; label++)
            mean += self->points[label * width + d] / (float)points;
        for (size_t k = self->sent.first; k < self->sent.end; k++)
            self->posterior_means[d * self->shape.stride + k] = mean;
    }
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
    if (self->has_priors) {
        take_priors(self, priors, prior_count);
        memset(self->energies, 0, self->constellation->points * sizeof(float));
        find_posterior_means(self, self->means);
    } else {
        assume_uniform(self);
    }
    find_covariance(self, self->covariance);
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
 * error rates of 1e-4 to 0.2. */
static void widen(symbol_beliefs *self, double complex *posterior, double load, double least)
{
    const size_t tx = self->shape.tx;
    /* What is added to each factor without any load, and the load that halves it. */
    const double most_widening = 4, widening_load = 0.15;
    const double most_caution = 2, caution_load = 0.08;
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
    weigh_points(self, precision);
    find_posterior_means(self, correlations);
    find_covariance(self, posterior);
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
    return !certain;
}
