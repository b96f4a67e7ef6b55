#include "receiver/equalizer/search/predictor.h"

#include "core/hermitian.h"

#include <math.h>
#include <string.h>

enum {
    IDLE_ORDERS = 2, /* beyond the spread of the delays, so many orders without a gain end the recursion */
};

/* clang-format off */
enum { FORWARD_ERROR, BACKWARD_ERROR, MISMATCH, FORWARD_GAIN, BACKWARD_GAIN, COPY, SPARE, WORK_MATRICES };
/* clang-format on */

/* Of each component's variance. It covers the rounding of the covariances, which pass a transform in single
 * precision. */
static const double least_distortion = 2e-6;

static const double least_gain = 0.004; /* in nats for each symbol */

static size_t entry_of(size_t row, size_t column)
{
    return row * (row + 1) / 2 + column;
}

static size_t column_stride(const error_predictor *self)
{
    return round_up(2 * self->side * (self->most_order + 1), KERNEL_LANES);
}

void predictor_lay_out(error_predictor *self, arena *memory)
{
    const window_shape *shape = &self->shape;
    const size_t side = self->side, filter = (self->most_order + 1) * side * side;
    PLACE(memory, self->spectra, sequence_floats(shape, entry_of(side, 0)));
    PLACE(memory, self->estimates, sequence_floats(shape, side));
    PLACE(memory, self->band, sequence_floats(shape, (size_t)shape->tx * (shape->tx + 1) + 2));
    PLACE(memory, self->lags, filter);
    PLACE(memory, self->forward, filter);
    PLACE(memory, self->backward, filter);
    PLACE(memory, self->work, WORK_MATRICES * side * side);
    PLACE(memory, self->columns, 2 * side * column_stride(self));
}

/* A guard is the end of one arc only. M gains what it would have sent as the end of the other. */
static void complete_guard(const error_predictor *self, const matched_filter *matched, size_t band,
                           const float *gain, size_t place, const float *guard)
{
    const window_shape *shape = &self->shape;
    const spectra_kernels *spectra = kernels()->spectra;
    const size_t tx = shape->tx;
    float *grams = sequence_of(self->band, shape, tx), *sent = sequence_of(grams, shape, tx * tx);
    float *product = sequence_of(sent, shape, 1);
    delay_phasors(matched, sent, band, (double)place);
    spectra->multiply_add(sent, sent, gain, NULL, shape->stride, shape->length);
    for (size_t i = 0; i < tx * tx; i++) {
        spectra->multiply_add(product, sent, sequence_of(grams, shape, i), NULL, shape->stride,
                              shape->length);
        spectra->add_scaled(sequence_of(self->band, shape, i / tx), product, load_pair(guard, i % tx),
                            shape->stride, shape->length);
    }
}

/* Adds a band's T*·M to the estimates, and its T*·T·Γ to G. */
static void add_band(const error_predictor *self, const signal_components *components, size_t band)
{
    const window_shape *shape = &self->shape;
    const spectra_kernels *spectra = kernels()->spectra;
    const size_t tx = shape->tx, stride = shape->stride, length = shape->length;
    float *grams = sequence_of(self->band, shape, tx), *adjoint = sequence_of(grams, shape, tx * tx);
    float *product = sequence_of(adjoint, shape, 1);
    for (size_t c = 0; c < components->count; c++) {
        const float *gain = component_gain(components, shape, band, c);
        scale_values(adjoint, gain, length, 1 / (float)shape->vectors, false);
        scale_values(adjoint + stride, gain + stride, length, -1 / (float)shape->vectors, false);
        for (size_t t = 0; t < tx; t++) {
            float *sum = sequence_of(self->estimates, shape, c * tx + t);
            spectra->multiply_add(sum, adjoint, sequence_of(self->band, shape, t), sum, stride, length);
        }
        for (size_t other = 0; other <= c; other++) {
            spectra->multiply_add(product, adjoint, component_gain(components, shape, band, other), NULL,
                                  stride, length);
            for (size_t i = 0; i < tx * tx; i++) {
                const size_t row = c * tx + i / tx, column = other * tx + i % tx;
                if (column > row)
                    continue;
                float *sum = sequence_of(self->spectra, shape, entry_of(row, column));
                spectra->multiply_add(sum, product, sequence_of(grams, shape, i), sum, stride, length);
            }
        }
    }
}

static void sum_bands(const error_predictor *self, const signal_components *components,
                      const matched_filter *matched, const symbol_beliefs *beliefs)
{
    const window_shape *shape = &self->shape;
    const window_span sent = beliefs->sent;
    const float *guard = beliefs->constellation->rows + 2 * (size_t)GUARD_SYMBOL * shape->tx;
    memset(self->spectra, 0, sequence_floats(shape, entry_of(self->side, 0)) * sizeof(float));
    memset(self->estimates, 0, sequence_floats(shape, self->side) * sizeof(float));
    for (size_t band = 0; band < matched->bands; band++) {
        matched_band(matched, self->band, band);
        matched_band_grams(matched, sequence_of(self->band, shape, shape->tx), band);
        if (components->curved && sent.first > 0)
            complete_guard(self, matched, band, component_gain(components, shape, band, NEWER_END),
                           sent.first - 1, guard);
        if (components->curved && sent.end < shape->length)
            complete_guard(self, matched, band, component_gain(components, shape, band, OLDER_END), sent.end,
                           guard);
        add_band(self, components, band);
    }
}

/* The channel meets w + e. With `kept` = the variance of w over that of w + e, the estimate of w is `kept`
 * times that of the sum. G/N0 is too ill-conditioned for single precision. */
static void solve_bin(const error_predictor *self, size_t bin, double n0, const double *kept)
{
    const window_shape *shape = &self->shape;
    const size_t side = self->side;
    const double weight = 1 / n0, scale = 1 / (double)shape->length;
    double complex *system = self->work, *inverse = system + side * side, estimate[MAX_COMPONENT_SIDE];
    for (size_t i = 0; i < side; i++) {
        estimate[i] = weight * value_at(self->estimates, shape, i, bin);
        for (size_t j = 0; j <= i; j++)
            system[i * side + j] = weight * value_at(self->spectra, shape, entry_of(i, j), bin);
        system[i * side + i] += shape->tx * kept[i];
    }
    invert_hermitian(inverse, system, side);
    for (size_t i = 0; i < side; i++) {
        double complex sum = 0;
        for (size_t j = 0; j < side; j++)
            sum += times(inverse[i * side + j], estimate[j]);
        set_value(self->estimates, shape, i, bin, scale * kept[i] * sum);
        for (size_t j = 0; j <= i; j++)
            set_value(self->spectra, shape, entry_of(i, j), bin,
                      scale * kept[i] * kept[j] * inverse[i * side + j]);
    }
}

/* The distortion is white in an observation's V vectors, so V components carry it. */
static void estimate(const error_predictor *self, const signal_components *components,
                     const matched_filter *matched, window_channel channel)
{
    const window_shape *shape = &self->shape;
    const size_t side = self->side, tx = shape->tx, length = shape->length;
    double kept[MAX_COMPONENT_SIDE];
    for (size_t i = 0; i < side; i++) {
        const double share = i / tx < shape->vectors ? channel.distortion * (double)tx / shape->vectors : 0;
        kept[i] = 1 / (1 + least_distortion + share / components->energies[i / tx]);
    }
    for (size_t bin = 0; bin < length; bin++)
        solve_bin(self, bin, channel.n0, kept);
    from_spectra(self->estimates, side, shape, &matched->fourier);
    from_spectra(self->spectra, entry_of(side, 0), shape, &matched->fourier);
    for (size_t lag = 0; lag <= self->most_order; lag++)
        for (size_t i = 0; i < side; i++)
            for (size_t j = 0; j < side; j++)
                self->lags[(lag * side + i) * side + j] =
                    j <= i ? value_at(self->spectra, shape, entry_of(i, j), lag)
                           : conj(value_at(self->spectra, shape, entry_of(j, i), (length - lag) % length));
    for (size_t i = 0; i < side; i++)
        self->lags[i * side + i] = creal(self->lags[i * side + i]) + (1 - kept[i]) / (double)tx;
}

/* out += sign·a·b, or with `adjoint` sign·a·bᴴ. */
static void add_product(double complex *out, double sign, const double complex *a, const double complex *b,
                        bool adjoint, size_t side)
{
    for (size_t i = 0; i < side; i++)
        for (size_t k = 0; k < side; k++) {
            const double complex factor = sign * a[i * side + k];
            for (size_t j = 0; j < side; j++)
                out[i * side + j] += times(factor, adjoint ? conj(b[j * side + k]) : b[k * side + j]);
        }
}

/* Leaves the Cholesky factor in `factor`. */
static double log_determinant(double complex *factor, const double complex *matrix, size_t side)
{
    memcpy(factor, matrix, side * side * sizeof *factor);
    double sum = cholesky(factor, side, 0) ? 0 : NAN;
    for (size_t i = 0; i < side; i++)
        sum += 2 * log(creal(factor[i * side + i]));
    return sum;
}

/* One step of Whittle's form of the Levinson recursion (Biometrika 50, 1963). With A and B the two filters
 * and Δ = Σ A_j·R[order − j], it is A_j −= Δ·E_B⁻¹·B_(order − j) and B_j −= Δᴴ·E_A⁻¹·A_(order − j). Gives ln
 * det E_A. If rounding has left that undefined, the filters stay. */
static double raise_order(const error_predictor *self, size_t order)
{
    const size_t side = self->side, size = side * side, bytes = size * sizeof(double complex);
    double complex *work[WORK_MATRICES];
    for (size_t i = 0; i < WORK_MATRICES; i++)
        work[i] = self->work + i * size;
    memset(work[MISMATCH], 0, 3 * bytes);
    for (size_t j = 0; j < order; j++)
        add_product(work[MISMATCH], 1, self->forward + j * size, self->lags + (order - j) * size, false,
                    side);
    memcpy(work[COPY], work[BACKWARD_ERROR], bytes);
    invert_hermitian(work[SPARE], work[COPY], side);
    add_product(work[FORWARD_GAIN], 1, work[MISMATCH], work[SPARE], false, side);
    memcpy(work[COPY], work[FORWARD_ERROR], bytes);
    invert_hermitian(work[SPARE], work[COPY], side);
    for (size_t i = 0; i < size; i++)
        work[COPY][i] = conj(work[MISMATCH][i % side * side + i / side]);
    add_product(work[BACKWARD_GAIN], 1, work[COPY], work[SPARE], false, side);

    memcpy(work[SPARE], work[FORWARD_ERROR], bytes);
    add_product(work[SPARE], -1, work[FORWARD_GAIN], work[MISMATCH], true, side);
    const double determinant = log_determinant(work[COPY], work[SPARE], side);
    if (isnan(determinant))
        return determinant;
    memcpy(work[FORWARD_ERROR], work[SPARE], bytes);
    add_product(work[BACKWARD_ERROR], -1, work[BACKWARD_GAIN], work[MISMATCH], false, side);
    memset(self->forward + order * size, 0, bytes);
    memset(self->backward + order * size, 0, bytes);
    for (size_t j = 0; j <= order; j++) {
        double complex *a = self->forward + j * size, *b = self->backward + (order - j) * size;
        memcpy(work[COPY], a, bytes);
        add_product(a, -1, work[FORWARD_GAIN], b, false, side);
        add_product(b, -1, work[BACKWARD_GAIN], work[COPY], false, side);
    }
    return determinant;
}

static size_t predict(const error_predictor *self, size_t spread)
{
    const size_t side = self->side, size = side * side;
    for (size_t i = 0; i < size; i++) {
        self->forward[i] = self->backward[i] = i % (side + 1) == 0;
        self->work[FORWARD_ERROR * size + i] = self->work[BACKWARD_ERROR * size + i] = self->lags[i];
    }
    double before = log_determinant(self->work + COPY * size, self->lags, side);
    size_t order = 0;
    for (size_t idle = 0; order < self->most_order && (idle < IDLE_ORDERS || order < spread); order++) {
        const double after = raise_order(self, order + 1);
        if (isnan(after))
            break;
        idle = before - after < least_gain ? idle + 1 : 0;
        before = after;
    }
    return order;
}

/* With E_A = C·Cᴴ, L_j is C⁻¹·A_j. */
whitened_window predictor_whiten(const error_predictor *self, const signal_components *components,
                                 const matched_filter *matched, const symbol_beliefs *beliefs,
                                 window_channel channel)
{
    const size_t side = self->side, size = side * side, stride = column_stride(self);
    const double tx = self->shape.tx;
    sum_bands(self, components, matched, beliefs);
    estimate(self, components, matched, channel);
    const size_t order = predict(self, channel.spread);
    double complex *factor = self->work + COPY * size;
    const double determinant = log_determinant(factor, self->work + FORWARD_ERROR * size, side);
    for (size_t lag = 0; lag <= order; lag++)
        for (size_t j = 0; j < side; j++) {
            double complex column[MAX_COMPONENT_SIDE];
            for (size_t i = 0; i < side; i++)
                column[i] = self->forward[lag * size + i * side + j];
            solve_lower(column, factor, side, side);
            for (size_t i = 0; i < side; i++) {
                store_pair(self->columns + 2 * j * stride, lag * side + i, column[i]);
                store_pair(self->columns + (2 * j + 1) * stride, lag * side + i, times(column[i], I));
            }
        }
    return (whitened_window){.side = side,
                             .order = order,
                             .estimates = self->estimates,
                             .stride = self->shape.stride,
                             .columns = self->columns,
                             .column_stride = stride,
                             .information = -determinant - (double)side * log(tx),
                             .bias = tx * trace_of(self->lags, side)};
}
