#include "receiver/equalizer/search/components.h"

#include "core/matrix.h"
#include "core/random.h"

#include <math.h>
#include <string.h>

enum {
    SAMPLED_ARCS = 256,
    PEAK_STEPS = 8,
    BASIS = 2 + MAX_COMPONENTS - 1,
};

/* A component with less energy than this in all impulses is left out. */
static const double negligible_energy = 1e-6;

/* The search expects a component to be Gaussian until it has reached it. One that is large for rare arcs is
 * scaled down, so that those cost no more than this on the way. */
static const double largest_surprise = 6;

/* (a + b)/2, (b − a)/2 and the further components, orthogonal over random pairs of points. */
typedef struct arc_basis {
    double powers[2 * ARC_COEFFICIENTS + 1]; /* the mean of c^i */
    arc_sum vectors[BASIS];
    size_t count;
} arc_basis;

/* The midpoint has length 1, and (b − a)/2 is orthogonal to it with length² 1 − c². */
static double mean_product(const arc_basis *basis, const arc_sum *a, const arc_sum *b)
{
    double sum = 0;
    for (size_t i = 0; i < ARC_COEFFICIENTS; i++)
        for (size_t j = 0; j < ARC_COEFFICIENTS; j++)
            sum += a->weights[i] * b->weights[j] * basis->powers[i + j] +
                   a->weights[ARC_COEFFICIENTS + i] * b->weights[ARC_COEFFICIENTS + j] *
                       (basis->powers[i + j] - basis->powers[i + j + 2]);
    return sum;
}

static void add_arc(arc_basis *basis, double cosine, double weight)
{
    for (size_t i = 0; i <= 2 * (size_t)ARC_COEFFICIENTS; i++) {
        basis->powers[i] += weight;
        weight *= cosine;
    }
}

static double share_in(const arc_basis *basis, size_t index, const arc_sum *sum)
{
    const arc_sum *vector = &basis->vectors[index];
    const double energy = mean_product(basis, vector, vector);
    return energy > 0 ? mean_product(basis, vector, sum) / energy : 0;
}

static double peak_energy(const arc_sum *sum)
{
    double peak = 0;
    for (size_t step = 0; step <= PEAK_STEPS; step++) {
        arc_basis one = {.count = 0};
        add_arc(&one, (double)step / PEAK_STEPS, 1);
        peak = fmax(peak, mean_product(&one, sum, sum));
    }
    return peak;
}

static void add_component(arc_basis *basis, arc_sum vector, const modulation_scheme *scheme, size_t tx)
{
    for (size_t i = 0; i < basis->count; i++)
        arc_sum_add(&vector, &basis->vectors[i], -share_in(basis, i, &vector));
    const double energy = mean_product(basis, &vector, &vector);
    if (energy < negligible_energy)
        return;
    double used = 0;
    for (uint32_t l = 0; l < scheme->impulses; l++) {
        const arc_sum impulse = scheme_impulse(scheme, l);
        used += pow(mean_product(basis, &vector, &impulse), 2) / energy;
    }
    if (used > negligible_energy)
        arc_sum_add(&basis->vectors[basis->count++], &vector,
                    1 / sqrt(fmax(energy, (double)tx * peak_energy(&vector) / largest_surprise)));
}

static arc_basis find_basis(const modulation_scheme *scheme, const pskh_constellation *constellation)
{
    arc_basis basis = {.vectors = {{.weights[1] = 1}, {.weights[ARC_COEFFICIENTS] = 1}}, .count = 2};
    const size_t width = 2 * (size_t)constellation->antennas;
    random_stream random = random_open(0, RANDOM_ANALYSIS, 0);
    for (size_t pair = 0; pair < SAMPLED_ARCS; pair++) {
        const float *a = constellation->rows + width * random_below(&random, constellation->points);
        const float *b = constellation->rows + width * random_below(&random, constellation->points);
        add_arc(&basis, sqrt(fmax(0.5 + 0.5 * sum_of_products(a, b, width), 0)), 1.0 / SAMPLED_ARCS);
    }
    add_component(&basis, (arc_sum){.weights[0] = 1}, scheme, constellation->antennas);
    add_component(&basis, (arc_sum){.weights[ARC_COEFFICIENTS + 1] = 1}, scheme, constellation->antennas);
    return basis;
}

signal_components components_plan(const modulation_scheme *scheme, const pskh_constellation *constellation)
{
    signal_components plan = {.count = 1, .curved = scheme->curved};
    if (!scheme->curved)
        return plan;
    const arc_basis basis = find_basis(scheme, constellation);
    for (; plan.count + 1 < basis.count; plan.count++)
        plan.shapes[plan.count - 1] = arc_sum_round(&basis.vectors[plan.count + 1], 1);
    return plan;
}

void components_lay_out(signal_components *self, const matched_filter *matched, arena *memory)
{
    PLACE(memory, self->gains,
          sequence_floats(&matched->shape, (size_t)matched->bands * (self->curved ? GAINS_PER_BAND : 1)));
}

/* 1/√E of scheme.h, from what the model's two strongest terms are for a = b. */
static double impulse_gain(const modulation_scheme *scheme, const signal_model *model)
{
    double along = 0, response = 0;
    for (int32_t index = model->first < 0 ? -1 : 0; index <= 0; index++) {
        for (size_t i = 0; i < ARC_COEFFICIENTS; i++)
            along += model_term(model, index).along[i];
        for (uint32_t l = 0; l < scheme->impulses; l++)
            response += whitened_response(&scheme->whitening, &scheme->pulse,
                                          index + scheme->sampling_times[0] - scheme->impulse_times[l]);
    }
    return along / response;
}

static void add_impulse(const signal_components *self, const matched_filter *matched, size_t which,
                        double weight, double time)
{
    const window_shape *shape = &matched->shape;
    for (size_t band = 0; band < matched->bands; band++) {
        delay_phasors(matched, matched->scratch, band, time);
        kernels()->spectra->add_scaled(component_gain(self, shape, band, which), matched->scratch, weight,
                                       shape->stride, shape->length);
    }
}

static void find_curved_gains(const signal_components *self, const modulation_scheme *scheme,
                              const matched_filter *matched, const signal_model *model)
{
    const arc_basis basis = find_basis(scheme, model->constellation);
    const double gain = impulse_gain(scheme, model);
    for (uint32_t l = 0; l < scheme->impulses; l++) {
        const arc_sum impulse = scheme_impulse(scheme, l);
        const double time = scheme->impulse_times[l] - scheme->sampling_times[0];
        for (size_t older = 0; older < 2; older++) {
            const double weight =
                gain * (share_in(&basis, 0, &impulse) + (older ? -1 : 1) * share_in(&basis, 1, &impulse)) / 2;
            add_impulse(self, matched, 0, weight, time + (double)older);
            add_impulse(self, matched, NEWER_END + older, weight, time + (double)older);
        }
        for (size_t c = 1; c < self->count; c++)
            add_impulse(self, matched, c, gain * share_in(&basis, c + 1, &impulse), time);
    }
}

void components_prepare(signal_components *self, const modulation_scheme *scheme,
                        const matched_filter *matched, const expected_signal *expected)
{
    const window_shape *shape = &matched->shape;
    const spectra_kernels *spectra = kernels()->spectra;
    if (self->curved)
        find_curved_gains(self, scheme, matched, expected->model);
    for (size_t band = 0; band < matched->bands; band++) {
        if (!self->curved)
            memcpy(component_gain(self, shape, band, 0), expected->gains,
                   sequence_floats(shape, 1) * sizeof(float));
        for (size_t c = 0; c < self->count; c++) {
            spectra->multiply_add(matched->scratch, component_gain(self, shape, band, c),
                                  sequence_of(matched->pulse, shape, band), NULL, shape->stride,
                                  shape->length);
            self->energies[c] +=
                creal(spectra->dot(matched->scratch, matched->scratch, shape->stride, shape->length)) /
                (double)shape->bins;
        }
    }
}
