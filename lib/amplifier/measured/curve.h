/* A measured amplifier's gains against its input level: one function for each tap of its memory. */
#ifndef PSKH_AMPLIFIER_MEASURED_CURVE_H
#define PSKH_AMPLIFIER_MEASURED_CURVE_H

#include "core/scanner.h"

enum {
    MAX_ORDER = 15,
    MAX_TAPS = 33,

    /* A cell is found by the bits of the input's power over the highest measured one, with no logarithm. */
    CELL_BITS = 6,     /* so a cell is at most 0.07 dB wide */
    CELL_OCTAVES = 32, /* below those 96 dB, the gain stays as it is */
    CELLS = (CELL_OCTAVES << CELL_BITS) + 1
};

/* A complex gain at a cell's start, and its change up to the next. */
typedef float gain_cell __attribute__((vector_size(16)));

typedef struct measured_curve {
    /* What it was made from: the rows of a table, or [tap][order] complex coefficients of Chebyshev's
     * polynomials in 2u − 1, where u is the input amplitude over the highest measured one. */
    uint32_t order; /* 0 for a table */
    uint32_t taps;
    size_t count;
    double *numbers;

    double top;       /* the highest measured input amplitude, over the saturation amplitude */
    gain_cell *cells; /* [CELLS][taps], with the gain 1 for small signals */
} measured_curve;

/* A curve never changes, so its clones are itself. */
pskh_status curve_from_table(const measured_curve **curve, const double *rows, size_t count);
pskh_status curve_from_polynomial(const measured_curve **curve, const double *coefficients, uint32_t order,
                                  uint32_t memory);

/* The first `order` of those polynomials. */
void polynomial_basis(double *basis, double u, size_t order);

/* The kind and the fingerprint; and in an exact text, the lines of its numbers. */
void curve_describe(const measured_curve *curve, text_writer *out);
pskh_status curve_read(const measured_curve **curve, scanner *in);

#endif
