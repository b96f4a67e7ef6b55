/* Small complex matrices, stored by rows. "Pairs" are complex values as floats, the real part first. */
#ifndef PSKH_CORE_MATRIX_H
#define PSKH_CORE_MATRIX_H

#include "core/linear_algebra.h"

#include <complex.h>

enum {
    MAX_SIDE = MAX_DECOMPOSED_SIDE /* the most antennas at either end */
};

static inline double complex load_pair(const float *pairs, size_t index)
{
    return (double)pairs[2 * index] + (double complex)I * (double)pairs[2 * index + 1];
}

static inline void store_pair(float *pairs, size_t index, double complex value)
{
    pairs[2 * index] = (float)creal(value);
    pairs[2 * index + 1] = (float)cimag(value);
}

static inline double power_of(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

/* a·b, without the tests for infinity that the operator has. */
static inline double complex times(double complex a, double complex b)
{
    return __builtin_complex(creal(a) * creal(b) - cimag(a) * cimag(b),
                             creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* e^(2πj·turns) */
double complex unit_phasor(double turns);

/* Single precision holds only the part of many turns that matters. */
static inline float fraction_of(double turns)
{
    return (float)(turns - (double)(int64_t)turns);
}

/* Σ a·b over an even number of floats. For pairs that is Re(aᴴ·b). */
double sum_of_products(const float *a, const float *b, size_t count);

/* Σ |z|² */
static inline double energy_of_pairs(const float *pairs, size_t count)
{
    return sum_of_products(pairs, pairs, 2 * count);
}

void load_vector(double complex *vector, const float *pairs, size_t length);

/* aᴴ·b */
double complex inner_product(const double complex *a, const double complex *b, size_t length);

/* out = matrix·vector for a square matrix, which is the identity if NULL. */
void transform(double complex *out, const double complex *matrix, const double complex *vector, size_t side);

/* gram += Σ r·rᴴ over the `count` rows r. */
void add_outer_products(double complex *gram, const float *rows, size_t count, size_t side);

/* Gram–Schmidt on the columns, or on the rows if they are fewer. It is the QR decomposition with a positive
 * diagonal in R, so a Gaussian matrix becomes Haar-distributed (Mezzadri, Notices of the AMS 54, 2007). */
void orthonormalize(float *matrix, uint32_t rx, uint32_t tx);

pskh_status check_sides(uint32_t tx, uint32_t rx);

#endif
