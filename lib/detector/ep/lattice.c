#include "detector/ep/lattice.h"

#include "core/hermitian.h"

#include <float.h>
#include <math.h>

static const double lovasz_share = 0.99;
static const double least_ridge = 1e-13;   /* of ‖H‖², so that L keeps three digits */
static const double grid_tolerance = 1e-3; /* of a step */

/* Gives whether the points lie on a square grid at each antenna. */
static bool find_grid(lattice *self, const pskh_constellation *points)
{
    const point_factor *end = points->factors + points->factor_count;
    for (size_t a = 0; a < points->antennas; a++)
        self->steps[a] = INFINITY;
    for (int is_check = 0; is_check < 2; is_check++)
        for (const point_factor *factor = points->factors; factor < end; factor++)
            for (size_t i = 0; i < factor_points(factor) * factor->dimensions; i++) {
                const size_t d = factor->first_dimension + i % factor->dimensions;
                const double first = ((double *)self->origin)[d] = factor->values[i % factor->dimensions];
                const double gap = fabs(factor->values[i] - first);
                double *step = self->steps + d / 2;
                if (is_check && !(fabs(remainder(gap / *step, 1)) < grid_tolerance && *step < INFINITY))
                    return false;
                *step = gap > FLT_EPSILON ? fmin(*step, gap) : *step;
            }
    return true;
}

void lattice_place(lattice *self, arena *storage, const pskh_constellation *points)
{
    const size_t side = points->antennas;
    PLACE(storage, self->steps, side);
    PLACE(storage, self->origin, side);
    PLACE(storage, self->basis, side * side);
    PLACE(storage, self->changes, side * side);
    self->points = storage->block && find_grid(self, points) ? points : NULL;
}

static double complex rounded(double complex value)
{
    return __builtin_complex(rint(creal(value)), rint(cimag(value)));
}

static void shorten_row(const lattice *self, size_t row, size_t side)
{
    double complex *own = self->basis + row * side;
    for (size_t other = row; other-- > 0;) {
        const double complex multiple = rounded(own[other] / creal(self->basis[other * (side + 1)]));
        for (size_t k = 0; multiple != 0 && k < side; k++) {
            own[k] -= times(multiple, self->basis[other * side + k]);
            self->changes[row * side + k] -= times(multiple, self->changes[other * side + k]);
        }
    }
}

static void swap_with_row_before(double complex *row, size_t side)
{
    for (double complex *entry = row; entry < row + side; entry++) {
        const double complex kept = *entry;
        *entry = *(entry - side);
        *(entry - side) = kept;
    }
}

static void reduce(const lattice *self, size_t side)
{
    for (size_t row = 1; row < side;) {
        shorten_row(self, row, side);
        double complex *pair = self->basis + row * (side + 1) - 1;
        const double before = creal(*(pair - side)), norm = sqrt(power_of(pair[0]) + power_of(pair[1]));
        if (!(norm * norm < lovasz_share * before * before)) {
            row++;
            continue;
        }
        const double complex a = pair[0] / norm;
        const double b = creal(pair[1]) / norm;
        swap_with_row_before(self->basis + row * side, side);
        swap_with_row_before(self->changes + row * side, side);
        /* Givens's rotation makes it a triangle again. */
        *(pair - side) = norm;
        *(pair - side + 1) = 0;
        for (size_t i = row; i < side; i++) {
            pair = self->basis + i * side + row - 1;
            const double complex first = pair[0];
            pair[0] = times(conj(a), first) + b * pair[1];
            pair[1] = b * first - times(a, pair[1]);
        }
        row -= row > 1;
    }
}

static void find_basis(const lattice *self, const float *matrix, size_t rx, size_t side)
{
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j < side; j++) {
            double complex sum = i == j ? self->ridge : 0;
            for (size_t r = 0; j <= i && r < rx; r++)
                sum += conj(load_pair(matrix, r * side + i)) * load_pair(matrix, r * side + j);
            self->basis[i * side + j] = sum * self->steps[i] * self->steps[j];
            self->changes[i * side + j] = i == j;
        }
    if (cholesky(self->basis, side, 0))
        reduce(self, side);
}

/* Leaves y − H·x in `left`, and gives its energy. */
static double misfit_of(double complex *left, const double complex *x, const float *matrix,
                        const float *observation, size_t rx, size_t side)
{
    for (size_t r = 0; r < rx; r++) {
        left[r] = load_pair(observation, r);
        for (size_t a = 0; a < side; a++)
            left[r] -= load_pair(matrix, r * side + a) * x[a];
    }
    return creal(inner_product(left, left, rx));
}

/* Moves a factor's values to its nearest point. */
static uint32_t snap(double *values, const point_factor *factor)
{
    uint32_t best = 0;
    double least = INFINITY;
    for (uint32_t point = 0; point < factor_points(factor); point++) {
        double distance = 0;
        for (size_t d = 0; d < factor->dimensions; d++)
            distance += pow(values[d] - factor->values[point * factor->dimensions + d], 2);
        best = distance < least ? point : best;
        least = fmin(least, distance);
    }
    for (size_t d = 0; d < factor->dimensions; d++)
        values[d] = factor->values[best * factor->dimensions + d];
    return best;
}

double lattice_guess(uint32_t *points, lattice *self, const sliding_window *window, uint64_t channel,
                     const float *observation, double ridge)
{
    const size_t side = self->points->antennas, rx = window->rx;
    const float *matrix = window_matrix(window, channel);
    ridge = fmax(ridge, least_ridge * energy_of_pairs(matrix, rx * side));
    if (self->channel != channel || self->ridge != ridge) {
        self->channel = channel;
        self->ridge = ridge;
        find_basis(self, matrix, rx, side);
    }
    double complex left[MAX_SIDE], pull[MAX_SIDE], z[MAX_SIDE], x[MAX_SIDE];
    misfit_of(left, self->origin, matrix, observation, rx, side);
    for (size_t a = 0; a < side; a++) {
        pull[a] = -ridge * (x[a] = self->origin[a]);
        for (size_t r = 0; r < rx; r++)
            pull[a] += conj(load_pair(matrix, r * side + a)) * left[r];
        pull[a] *= self->steps[a];
    }
    transform(z, self->changes, pull, side);
    solve_lower(z, self->basis, side, side);
    for (size_t row = side; row-- > 0;) {
        const double complex whole = rounded(z[row] / creal(self->basis[row * (side + 1)]));
        for (size_t a = 0; a < side; a++) {
            z[a] -= whole * conj(self->basis[row * side + a]);
            x[a] += whole * conj(self->changes[row * side + a]) * self->steps[a];
        }
    }
    for (size_t i = 0; i < self->points->factor_count; i++)
        points[i] = snap((double *)x + self->points->factors[i].first_dimension, self->points->factors + i);
    return misfit_of(left, x, matrix, observation, rx, side);
}
