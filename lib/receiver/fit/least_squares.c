/* The matrices that explain most of the samples, for given delays. */
#include "core/hermitian.h"
#include "receiver/fit/state.h"

#include <string.h>

/* A column that the others explain but for this share holds only their rounding. */
static const double ridge = 2e-6;

void fit_delay_reference(const path_fit *self, float *out, double delay)
{
    for (size_t d = 0; d < 2 * self->tx; d++)
        resample(self->interpolator, out + d * self->stride, self->first, self->rows,
                 (sample_clock){-delay, 1},
                 &(sample_view){self->reference + d * self->stride, self->reference_first,
                                self->reference_length, 1});
}

void fit_add_weighted(const path_fit *self, float *out, float *in, size_t first, size_t count, double factor)
{
    for (size_t r = 0; r < self->rx; r++)
        for (size_t i = 0; i < count; i++)
            kernels()->spectra->add_scaled(sequence(self, out, r), sequence(self, in, i),
                                           factor * self->weights[r * self->most_columns + first + i],
                                           self->stride, self->rows);
}

void fit_take_column(const path_fit *self, size_t column)
{
    const size_t side = self->most_columns;
    const float *values = sequence(self, self->columns, column);
    double complex *row = self->factor + column * side;
    for (size_t other = 0; other <= column; other++)
        row[other] = correlate(self, values, sequence(self, self->columns, other), self->rows);
    row[column] *= 1 + ridge;
    cholesky_row(self->factor, side, column, ridge * creal(row[column]));
    for (size_t r = 0; r < self->rx; r++)
        self->projections[r * side + column] =
            correlate(self, values, sequence(self, self->received, r), self->rows);
}

void fit_solve(path_fit *self, size_t changed)
{
    const size_t side = self->most_columns, count = columns_of(self, self->paths);
    for (size_t path = changed; path < self->paths; path++)
        fit_delay_reference(self, sequence(self, self->columns, columns_of(self, path)), self->delays[path]);
    for (size_t column = columns_of(self, changed); column < count; column++)
        fit_take_column(self, column);
    memcpy(self->weights, self->projections, self->rx * side * sizeof *self->weights);
    for (size_t r = 0; r < self->rx; r++) {
        solve_lower(self->weights + r * side, self->factor, side, count);
        solve_upper(self->weights + r * side, self->factor, side, count);
    }
    memcpy(self->residual, self->received, 2 * self->rx * self->stride * sizeof(float));
    fit_add_weighted(self, self->residual, self->columns, 0, count, -1);
    self->energy = antennas_product(self, self->residual, self->residual);
}
