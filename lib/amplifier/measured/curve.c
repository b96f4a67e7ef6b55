/* Between a table's rows, the output level and the phase are cubics in the input level. Their slope at a row
 * is the harmonic mean of those on its two sides, or 0 at an extreme (Fritsch and Butland's rule). So the
 * output never swings beyond the rows, and has no corners, which would leak. */
#include "amplifier/measured/curve.h"

#include "amplifier/rows.h"
#include "core/matrix.h"
#include "core/memory.h"

#include <math.h>

enum {
    LEVEL,
    GAIN,
    PHASE,
    COLUMNS
};

/* A recording has few samples below this share of its peak, so a polynomial is unsure there. */
static const double small_amplitude = 0.125;
static const double widest_gain_db = 60;
static const double steepest_gain = 0.8; /* in dB for each dB, over a whole table */

void polynomial_basis(double *basis, double u, size_t order)
{
    for (size_t k = 0; k < order; k++)
        basis[k] = k == 0 ? 1 : k == 1 ? 2 * u - 1 : 2 * basis[1] * basis[k - 1] - basis[k - 2];
}

/* For the gain's column, that is the output level. */
static double ordinate(const double *row, size_t column)
{
    return row[column] + (column == GAIN ? row[LEVEL] : 0);
}

static double slope_after(const double *row, size_t column)
{
    return (ordinate(row + COLUMNS, column) - ordinate(row, column)) / (row[COLUMNS + LEVEL] - row[LEVEL]);
}

static double slope_at(const double *rows, size_t count, size_t index, size_t column)
{
    const double before = slope_after(rows + COLUMNS * (size_max(index, 1) - 1), column);
    const double after = slope_after(rows + COLUMNS * size_min(index, count - 2), column);
    return before * after > 0 ? 2 * before * after / (before + after) : 0;
}

static double interpolated(const double *rows, size_t count, size_t index, size_t column, double level_db)
{
    const double *row = rows + COLUMNS * index;
    const double width = row[COLUMNS + LEVEL] - row[LEVEL], t = (level_db - row[LEVEL]) / width;
    const double chord = slope_after(row, column);
    const double bend = (1 - t) * (slope_at(rows, count, index, column) - chord) -
                        t * (slope_at(rows, count, index + 1, column) - chord);
    return ordinate(row, column) + width * t * (chord + (1 - t) * bend);
}

/* Over that of the first row. */
static double complex gain_in_table(const double *rows, size_t count, double u)
{
    const double level_db = fmax(rows[COLUMNS * (count - 1) + LEVEL] + 20 * log10(u), rows[LEVEL]);
    size_t index = 0;
    for (size_t above = count - 1; above - index > 1;) {
        const size_t middle = (index + above) / 2;
        *(rows[COLUMNS * middle + LEVEL] <= level_db ? &index : &above) = middle;
    }
    const double gain_db = interpolated(rows, count, index, GAIN, level_db) - level_db - rows[GAIN];
    return pow(10, gain_db / 20) *
           unit_phasor((interpolated(rows, count, index, PHASE, level_db) - rows[PHASE]) / 360);
}

/* Gives the gain of each tap, and their sum, which is that for a steady carrier. */
static double complex find_gains(double complex *gains, const measured_curve *self, const double *numbers,
                                 double u)
{
    if (self->order == 0)
        return gains[0] = gain_in_table(numbers, self->count / COLUMNS, u);
    double basis[MAX_ORDER];
    double complex sum = 0;
    polynomial_basis(basis, u, self->order);
    for (size_t tap = 0; tap < self->taps; sum += gains[tap++]) {
        gains[tap] = 0;
        for (size_t k = 0; k < self->order; k++, numbers += 2)
            gains[tap] += basis[k] * __builtin_complex(numbers[0], numbers[1]);
    }
    return sum;
}

static double amplitude_of_cell(size_t cell)
{
    const double mantissa = 1 + (double)(cell % (1 << CELL_BITS)) / (1 << CELL_BITS);
    return sqrt(ldexp(mantissa, (int)(cell >> CELL_BITS) - CELL_OCTAVES));
}

/* `numbers` are the shape's own, made ready for use. */
static pskh_status create(const measured_curve **curve, measured_curve shape, const double *given,
                          const double *numbers)
{
    SCOPED measured_curve *self = NULL;
    TRY(ALLOCATE(self, 1));
    *self = shape;
    TRY(ALLOCATE_PART(self, numbers, self->count));
    TRY(ALLOCATE_PART(self, cells, (size_t)CELLS * self->taps));
    for (size_t i = 0; i < self->count; i++)
        self->numbers[i] = given[i] + 0.0; /* −0 becomes 0, for the fingerprint */

    double complex gains[MAX_TAPS];
    const double complex small_gain = self->order ? find_gains(gains, self, numbers, small_amplitude) : 1;
    /* The system library of macOS on arm64 has no division by a complex number. */
    const double complex inverse = conj(small_gain) / cabs(small_gain) / cabs(small_gain);
    double largest_output = 0, largest_gain = 0;
    for (size_t cell = 0; cell < CELLS; cell++) {
        const double u = amplitude_of_cell(cell);
        largest_output = fmax(largest_output, u * cabs(find_gains(gains, self, numbers, u) * inverse));
        for (size_t tap = 0; tap < self->taps; tap++) {
            const double complex gain = gains[tap] * inverse;
            gain_cell *here = self->cells + cell * self->taps + tap;
            largest_gain = cabs(gain) <= largest_gain ? largest_gain : cabs(gain);
            *here = (gain_cell){(float)creal(gain), (float)cimag(gain)};
            for (size_t part = 0; cell > 0 && part < 2; part++)
                (*(here - self->taps))[2 + part] = (*here)[part] - (*(here - self->taps))[part];
        }
    }
    self->top = 1 / largest_output;
    if (!(20 * log10(largest_gain) <= widest_gain_db && 20 * log10(self->top) <= widest_gain_db))
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the gain moves by more than %g dB from that of small signals, as no amplifier's does",
                      widest_gain_db);
    make_shared(self);
    *curve = self;
    self = NULL;
    return PSKH_OK;
}

pskh_status curve_from_table(const measured_curve **curve, const double *rows, size_t count)
{
    SCOPED double *sorted = NULL;
    TRY(sorted_rows(&sorted, rows, count, COLUMNS, 3));
    double *last = sorted + COLUMNS * (count - 1), highest = -INFINITY;
    for (double *row = sorted + COLUMNS; row <= last; row += COLUMNS) {
        row[PHASE] = row[PHASE - COLUMNS] + remainder(row[PHASE] - row[PHASE - COLUMNS], 360);
        highest = fmax(highest, ordinate(row, GAIN));
    }
    if (highest <= ordinate(sorted, GAIN))
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the table's output never rises above that at %g dB; it must begin with small signals",
                      sorted[LEVEL]);
    if (last[GAIN] - sorted[GAIN] > steepest_gain * (last[LEVEL] - sorted[LEVEL]))
        return REFUSE(PSKH_ERROR_ARGUMENT, "the table's gain rises with the input as an output level does; "
                                           "give the output level less the input level");
    return create(curve, (measured_curve){.taps = 1, .count = COLUMNS * count}, rows, sorted);
}

pskh_status curve_from_polynomial(const measured_curve **curve, const double *coefficients, uint32_t order,
                                  uint32_t memory)
{
    TRY(check_integer("order", order, 1, MAX_ORDER));
    TRY(check_integer("memory", memory, 0, MAX_TAPS - 1));
    return create(curve, (measured_curve){order, memory + 1, .count = 2 * (size_t)order * (memory + 1)},
                  coefficients, coefficients);
}

void curve_describe(const measured_curve *curve, text_writer *out)
{
    if (curve->order)
        put(out, " order=%u memory=%u", curve->order, curve->taps - 1);
    else
        put(out, " rows=%zu", curve->count / COLUMNS);
    put_numbers(out, curve->numbers, curve->count, curve->order ? 2 : COLUMNS);
}

pskh_status curve_read(const measured_curve **curve, scanner *in)
{
    uint32_t rows = 0, order = 0, memory = 0;
    double *numbers = NULL;
    if (scan(in, " rows=%u", &rows)) {
        TRY(scan_numbers(in, (size_t)COLUMNS * rows, &numbers));
        return curve_from_table(curve, numbers, rows);
    }
    EXPECT(in, " order=%u memory=%u", &order, &memory);
    TRY(scan_numbers(in, size_product(2 * (size_t)order, (size_t)memory + 1), &numbers));
    return curve_from_polynomial(curve, numbers, order, memory);
}
