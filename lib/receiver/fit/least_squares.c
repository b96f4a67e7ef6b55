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
            store_pair(self->mixing, r * count + i,
                       factor * self->weights[r * self->most_columns + first + i]);
    kernels()->spectra->mix(
        out, in, self->rows,
        &(sequence_mix){self->mixing, 1, self->rx, count, 0, self->stride, self->stride, true});
}

/* The projections of the columns from `first` to `end`, and their entries of the Gram matrix: with those
 * before them, and with the later ones that have stayed. They pass each other column together, which may be
 * far away in memory. */
static void take_columns(const path_fit *self, size_t first, size_t end, path_mask changed)
{
    const size_t side = self->most_columns;
    const float *values = sequence(self, self->columns, first);
    for (size_t other = 0; other < columns_of(self, self->paths); other++) {
        double complex products[PSKH_MAX_ANTENNAS];
        if (other >= end && changed >> (other - 1) / self->tx & 1)
            continue;
        kernels()->spectra->dots(products, values, end - first, sequence(self, self->columns, other),
                                 self->stride, self->rows);
        for (size_t column = first; column < end; column++)
            if (other <= column)
                self->gram[column * side + other] =
                    products[column - first] * (other == column ? 1 + ridge : 1);
            else if (other >= end)
                self->gram[other * side + column] = conj(products[column - first]);
    }
    for (size_t r = 0; r < self->rx; r++)
        kernels()->spectra->dots(self->projections + r * side + first, values, end - first,
                                 sequence(self, self->received, r), self->stride, self->rows);
}

static void factor_rows(const path_fit *self, size_t first, size_t end)
{
    const size_t side = self->most_columns;
    for (size_t row = first; row < end; row++) {
        memcpy(self->factor + row * side, self->gram + row * side, (row + 1) * sizeof *self->gram);
        cholesky_row(self->factor, side, row, ridge * creal(self->gram[row * side + row]));
    }
}

void fit_start(path_fit *self)
{
    take_columns(self, 0, 1, all_paths(self));
    factor_rows(self, 0, 1);
    fit_solve(self, all_paths(self));
}

void fit_solve(path_fit *self, path_mask changed)
{
    const size_t side = self->most_columns, count = columns_of(self, self->paths);
    for (path_mask left = changed; left; left &= left - 1) {
        const size_t path = (size_t)__builtin_ctz(left);
        fit_delay_reference(self, sequence(self, self->columns, columns_of(self, path)), self->delays[path]);
        take_columns(self, columns_of(self, path), columns_of(self, path + 1), changed);
    }
    if (changed)
        factor_rows(self, columns_of(self, (size_t)__builtin_ctz(changed)), count);
    memcpy(self->weights, self->projections, self->rx * side * sizeof *self->weights);
    for (size_t r = 0; r < self->rx; r++) {
        solve_lower(self->weights + r * side, self->factor, side, count);
        solve_upper(self->weights + r * side, self->factor, side, count);
    }
    memcpy(self->residual, self->received, 2 * self->rx * self->stride * sizeof(float));
    fit_add_weighted(self, self->residual, self->columns, 0, count, -1);
    self->energy = antennas_product(self, self->residual, self->residual);
}
