/* The size of an equaliser's window, and the planes that its parts work on.
 *
 * A window has N symbol periods, and is treated as periodic. That spoils a margin at each end, so windows
 * overlap. Its V·N observation vectors have as many frequency bins. */
#ifndef PSKH_RECEIVER_EQUALIZER_SHAPE_H
#define PSKH_RECEIVER_EQUALIZER_SHAPE_H

#include "kernels/kernels.h"

#include <pskh/modulator.h>

#include <complex.h>

enum {
    FILTER_TAIL = 32 /* symbols of the equaliser's own response, if the delays are short */
};

/* N0 relative to the channel's gain. A channel this weak tells nothing, and single precision holds the
 * inverse. */
#define LARGEST_N0 1e10

/* No pivot of Γ/N0 + V⁻¹ lies below the least eigenvalue of V⁻¹. Only rounding reaches this share of it. */
#define LEAST_PIVOT_SHARE 0.5F

typedef double complex square_matrix[MAX_EQUALIZED_ANTENNAS * MAX_EQUALIZED_ANTENNAS];

typedef struct window_shape {
    uint32_t tx;
    uint32_t rx;
    uint32_t samples_per_symbol;
    uint32_t vectors; /* V */
    size_t length;    /* N */
    size_t bins;      /* V·N */
    size_t margin;
    size_t hop;    /* the periods between the margins */
    size_t stride; /* of all planes */
} window_shape;

pskh_status window_check(const pskh_modulator *modulator, uint32_t rx, double max_delay);

/* For a caller's paths. The second raises `*longest` to the longest delay of either sign. */
pskh_status check_path_matrices(const float *matrices, size_t values);
pskh_status check_path_delays(const double *delays, size_t paths, double *longest);

/* Rounds a longest delay up, so that similar channels share a window. */
double window_delay_class(double longest);

/* Delays must stay within ±max_delay. If few observations are wanted at a time, the window is shorter. Dense
 * points on many antennas suffer from its cut ends, so for those it is long, and cut only with wide margins.
 */
window_shape window_shape_for(const pskh_modulator *modulator, uint32_t rx, double max_delay,
                              size_t most_observations, bool is_dense);

/* Complex sequence `index` of an array of them. */
static inline float *sequence_of(float *planes, const window_shape *shape, size_t index)
{
    return planes + 2 * index * shape->stride;
}

static inline size_t sequence_floats(const window_shape *shape, size_t sequences)
{
    return 2 * sequences * shape->stride;
}

static inline double complex value_at(const float *planes, const window_shape *shape, size_t index,
                                      size_t place)
{
    const float *real = planes + 2 * index * shape->stride + place;
    return __builtin_complex((double)real[0], (double)real[shape->stride]);
}

static inline void set_value(float *planes, const window_shape *shape, size_t index, size_t place,
                             double complex value)
{
    float *real = sequence_of(planes, shape, index) + place;
    real[0] = (float)creal(value);
    real[shape->stride] = (float)cimag(value);
}

static inline void to_spectra(float *planes, size_t sequences, const window_shape *shape,
                              const fourier_plan *plan)
{
    for (; sequences > 0; sequences--, planes += 2 * shape->stride)
        kernels()->signal->fourier(planes, planes + shape->stride, plan);
}

/* The plan's size times the inverse. */
static inline void from_spectra(float *planes, size_t sequences, const window_shape *shape,
                                const fourier_plan *plan)
{
    for (; sequences > 0; sequences--, planes += 2 * shape->stride)
        kernels()->signal->fourier(planes + shape->stride, planes, plan);
}

#endif
