#include "receiver/equalizer/expected.h"

#include "detector/linear_gains.h"
#include "modulator/rows.h"

#include <math.h>
#include <string.h>

/* A single tap this near to 1 errs by −80 dB, which is far below the least N0 that the window assumes. */
static const float unit_tolerance = 1e-4F;

/* The remainder is the small difference of two powers, one of them a fit. A curved scheme always has some. */
static const double least_remainder = 0.002;

expected_signal expected_plan(window_shape shape, const signal_model *model)
{
    return (expected_signal){.shape = shape,
                             .model = model,
                             .memoryless =
                                 model_memory(model) == 0 && fabsf(model->taps[0] - 1) < unit_tolerance};
}

void expected_lay_out(expected_signal *self, arena *memory)
{
    const window_shape *shape = &self->shape;
    fourier_lay_out(&self->symbol_fourier, shape->length, memory);
    fourier_lay_out(&self->vector_fourier, shape->bins, memory);
    PLACE(memory, self->gains, sequence_floats(shape, 3));
    PLACE(memory, self->spectrum, sequence_floats(shape, shape->tx));
    PLACE(memory, self->symbols, sequence_floats(shape, shape->tx));
    if (!self->model || !model_is_curved(self->model))
        return;
    const size_t pairs = shape->length + KERNEL_LANES;
    PLACE(memory, self->decisions, 1 + pairs);
    PLACE(memory, self->rows, (pairs + model_term_count(self->model)) * shape->vectors * 2 * shape->tx);
    PLACE(memory, self->scratch, sum_terms_scratch(self->model, pairs));
}

/* Writes g into the first plane of the gains, at the rate of the vectors. */
static pskh_status place_linear_part(const expected_signal *self, const signal_model *model)
{
    const int32_t length = (int32_t)self->shape.length, farthest = MOST_LINEAR_TAPS / 2 - 2;
    tap_set regressed = {0};
    if (model_is_curved(model)) {
        signal_model near = *model;
        near.first = model->first > -farthest ? model->first : -farthest;
        near.last = model->last < farthest ? model->last : farthest;
        near.arcs += near.first - model->first;
        TRY(linear_gains(&regressed, &near));
    }
    for (int32_t i = model->first; i <= model->last + model_is_curved(model); i++)
        self->gains[(size_t)((i % length + length) % length) * self->shape.vectors] +=
            model_is_curved(model) ? (float)tap_at(&regressed, i) : model->taps[i - model->first];
    self->gains[1] += model->direct_gain;
    return PSKH_OK;
}

pskh_status expected_prepare(expected_signal *self, const signal_model *model)
{
    const window_shape *shape = &self->shape;
    fourier_prepare(&self->symbol_fourier);
    fourier_prepare(&self->vector_fourier);
    TRY(place_linear_part(self, model));
    for (size_t i = 0; i < 2 * NEAR_SYMBOLS + 1; i++) {
        const float *taps = self->gains + (i + shape->length - NEAR_SYMBOLS) % shape->length * shape->vectors;
        self->blurs[i] = hypotf(taps[0], shape->vectors > 1 ? taps[1] : 0);
        self->overlap += self->blurs[i];
    }
    for (size_t i = 0; i < 2 * NEAR_SYMBOLS + 1; i++)
        self->blurs[i] /= sqrt(self->overlap);
    to_spectra(self->gains, 1, shape, &self->vector_fourier);
    float *adjoint = sequence_of(self->gains, shape, 1), *powers = sequence_of(self->gains, shape, 2);
    for (size_t bin = 0; bin < shape->bins; bin++) {
        const float real = self->gains[bin], imaginary = self->gains[shape->stride + bin];
        adjoint[bin] = real / (float)shape->vectors;
        adjoint[shape->stride + bin] = -imaginary / (float)shape->vectors;
        powers[bin] = (real * real + imaginary * imaginary) / (float)shape->vectors;
        self->linear_power += (double)powers[bin] / (double)shape->length;
    }
    self->remainder = model_is_curved(model) ? fmax(1 - self->linear_power, least_remainder) / shape->tx : 0;
    return PSKH_OK;
}

/* Subtracts d from `symbols`, and writes the spectrum of U(d). */
static void observe_decisions(const expected_signal *self, const symbol_beliefs *beliefs)
{
    const window_shape *shape = &self->shape;
    const size_t width = 2 * (size_t)shape->tx, first = beliefs->sent.first,
                 count = beliefs->sent.end - first;
    for (size_t k = 0; k < count; k++) {
        const uint32_t label = beliefs->labels[first + k];
        self->decisions[1 + k] = beliefs->constellation->symbol_of_label[label];
        for (size_t d = 0; d < width; d++)
            self->symbols[d * shape->stride + first + k] -= beliefs->points[label * width + d];
    }
    self->decisions[0] = self->decisions[1 + count] = GUARD_SYMBOL;
    const signal_model *model = self->model;
    const size_t observations = model->lead + count + model->tail;
    sum_terms(self->rows, -(ptrdiff_t)model->lead, observations, self->scratch, model, model->first,
              self->decisions + 1, count + 1);
    const sample_view observed = {self->rows, ((int64_t)first - model->lead) * shape->vectors,
                                  observations * shape->vectors, width};
    view_to_planes(self->spectrum, shape->stride, &observed, 0, 1, shape->bins);
    to_spectra(self->spectrum, shape->tx, shape, &self->vector_fourier);
}

void expected_update(const expected_signal *self, const symbol_beliefs *beliefs, bool decided)
{
    const window_shape *shape = &self->shape;
    float *symbols = self->memoryless ? self->spectrum : self->symbols;
    const bool with_remainder = decided && model_is_curved(self->model);
    memcpy(symbols, beliefs->means, sequence_floats(shape, shape->tx) * sizeof(float));
    if (with_remainder)
        observe_decisions(self, beliefs);
    to_spectra(symbols, shape->tx, shape, &self->symbol_fourier);
    for (size_t t = 0; !self->memoryless && t < shape->tx; t++)
        for (size_t bin = 0; bin < shape->bins; bin += shape->length) {
            float *out = sequence_of(self->spectrum, shape, t) + bin;
            kernels()->spectra->multiply_add(out, self->gains + bin, sequence_of(symbols, shape, t),
                                             with_remainder ? out : NULL, shape->stride, shape->length);
        }
}

static void sum_aliases(const window_shape *shape, float *out, const float *in, const float *weights,
                        size_t sequences)
{
    for (; sequences > 0; sequences--, out += 2 * shape->stride, in += 2 * shape->stride)
        for (size_t bin = 0; bin < shape->bins; bin += shape->length)
            kernels()->spectra->multiply_add(out, weights + bin, in + bin, bin > 0 ? out : NULL,
                                             shape->stride, shape->length);
}

void vectors_for_symbols(const expected_signal *self, float *out, const float *in)
{
    sum_aliases(&self->shape, out, in, sequence_of(self->gains, &self->shape, 1), self->shape.tx);
}

void grams_for_symbols(const expected_signal *self, float *out, const float *in)
{
    sum_aliases(&self->shape, out, in, sequence_of(self->gains, &self->shape, 2),
                (size_t)self->shape.tx * self->shape.tx);
}
