#include "receiver/noise/prediction.h"

#include "core/matrix.h"
#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

/* Of the energy. What a prediction leaves below this is its own rounding, and becomes zero. */
static const double rounding = 1e-11;

static void copy(float *out, const float *in, size_t stride, size_t count)
{
    memcpy(out, in, count * sizeof *out);
    memcpy(out + stride, in + stride, count * sizeof *out);
}

static void end_with_zeros(float *values, size_t stride, size_t count)
{
    memset(values + count, 0, KERNEL_LANES * sizeof *values);
    memset(values + stride + count, 0, KERNEL_LANES * sizeof *values);
}

static double mean_energy(const float *a, const float *b, size_t stride, size_t count)
{
    return creal(kernels()->spectra->dot(a, a, stride, count) +
                 kernels()->spectra->dot(b, b, stride, count)) /
           2;
}

double whiten_in_time(float *values, float *scratch, size_t stride, size_t count, double significance)
{
    const spectra_kernels *spectra = kernels()->spectra;
    float *backward = scratch, *before = scratch + 2 * stride;
    const double total = creal(spectra->dot(values, values, stride, count));
    double unpredicted = 1; /* the share of that energy */
    copy(backward, values, stride, count);
    for (size_t order = 1; order <= size_min(PREDICTION_ORDERS, count / 2) && total > 0; order++) {
        float *forward = values + order;
        const size_t pairs = count - order;
        const double complex product = spectra->dot(backward, forward, stride, pairs);
        const double least =
            unpredicted > PLAIN_COLOUR ? significance * total * total * unpredicted * unpredicted : 0;
        if (!((double)pairs * power_of(product) > least))
            continue;
        const double complex reflection = -product / mean_energy(forward, backward, stride, pairs);
        const double left = fmax(1 - power_of(reflection), 0);
        end_with_zeros(backward, stride, pairs);
        end_with_zeros(values, stride, count);
        copy(before, forward, stride, pairs + KERNEL_LANES);
        spectra->add_scaled(forward, backward, reflection, stride, pairs);
        spectra->add_scaled(backward, before, conj(reflection), stride, pairs);
        unpredicted *= left;
        /* The first values have too few before them, and are only scaled. */
        const bool is_spent = unpredicted < rounding;
        for (float *plane = values; plane <= values + stride; plane += stride)
            scale_values(plane, plane, is_spent ? count : order, is_spent ? 0 : (float)sqrt(left), false);
    }
    return unpredicted;
}
