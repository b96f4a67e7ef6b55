/* The delays of the paths, between the points of the grid on which they were found. */
#include "core/hermitian.h"
#include "receiver/fit/state.h"

#include <math.h>
#include <string.h>

enum {
    MOST_STEPS = 5
};

/* These two are in spacings of the observation vectors, the time in which a signal changes. A
 * difference over the first is close to the slope, and a step that follows it holds only well below 1. */
static const double difference_step = 1.0 / 32;
static const double farthest_move = 0.3;

static const double damping = 1e-4; /* on the diagonal, for paths so close that their slopes are alike */
static const double least_gain =
    0.5; /* in samples' noise: what a delay gains on average by fitting noise alone */
static const double next_share = 0.2;     /* of the gain of a step, that the next seldom exceeds */
static const double retried_share = 0.25; /* of a step that overshot */

/* The derivative of a path's signal by its delay, and its coordinates in the span of the columns. */
static void find_slope(const path_fit *self, size_t slot, size_t path)
{
    const double step = difference_step * (double)self->period / (double)self->vectors;
    const size_t count = columns_of(self, self->paths), first = columns_of(self, path);
    float *slopes = sequence(self, self->slopes, slot * self->rx);
    memset(slopes, 0, 2 * self->rx * self->stride * sizeof *slopes);
    fit_delay_reference(self, self->shifted, self->delays[path] + step);
    scale_values(self->shifted, sequence(self, self->columns, first), 2 * self->tx * self->stride, -1, true);
    fit_add_weighted(self, slopes, self->shifted, first, self->tx, 1 / step);
    double complex *coordinates = self->coordinates + slot * self->rx * count, products[PSKH_MAX_ANTENNAS];
    for (size_t column = 0; column < count; column++) {
        kernels()->spectra->dots(products, slopes, self->rx, sequence(self, self->columns, column),
                                 self->stride, self->rows);
        for (size_t r = 0; r < self->rx; r++)
            coordinates[r * count + column] = conj(products[r]);
    }
    for (size_t r = 0; r < self->rx; r++)
        solve_lower(coordinates + r * count, self->factor, self->most_columns, count);
}

/* A Gauss–Newton step for the moving delays, in their order. Only the part of a slope that the matrices
 * cannot make up for counts (Kaufman, BIT 15, 1975). Gives the energy that the step should remove. */
static double find_moves(const path_fit *self, double complex *moves, path_mask moving)
{
    const size_t count = (size_t)__builtin_popcount(moving),
                 values = self->rx * columns_of(self, self->paths);
    double complex curvatures[MAX_FITTED_PATHS * MAX_FITTED_PATHS];
    for (size_t slot = 0; slot < count; slot++, moving &= moving - 1) {
        float *slopes = sequence(self, self->slopes, slot * self->rx);
        find_slope(self, slot, (size_t)__builtin_ctz(moving));
        moves[slot] = antennas_product(self, slopes, self->residual);
        for (size_t other = 0; other <= slot; other++)
            curvatures[slot * count + other] =
                antennas_product(self, slopes, sequence(self, self->slopes, other * self->rx)) *
                    (other == slot ? 1 + damping : 1) -
                creal(inner_product(self->coordinates + slot * values, self->coordinates + other * values,
                                    values));
        cholesky_row(curvatures, count, slot, 0);
    }
    solve_lower(moves, curvatures, count, count);
    const double gain = creal(inner_product(moves, moves, count));
    solve_upper(moves, curvatures, count, count);
    return gain;
}

/* Takes a share of the moves from these delays, and fits the matrices there. */
static void move_delays(path_fit *self, const double *from, const double complex *moves, path_mask moving,
                        double share)
{
    const double farthest = farthest_move * (double)self->period / (double)self->vectors;
    for (path_mask left = moving; left; left &= left - 1) {
        const int path = __builtin_ctz(left);
        const double delay = from[path] + share * fmin(fmax(creal(*moves++), -farthest), farthest);
        self->delays[path] = fmin(fmax(delay, (double)self->earliest), (double)self->latest);
    }
    fit_solve(self, moving);
}

/* Moves the delays while that removes more than noise would. A step that fails is cut, and then undone. */
void fit_refine_delays(path_fit *self, path_mask moving)
{
    for (int step = 0; self->moves_delays && step < MOST_STEPS; step++) {
        double complex moves[MAX_FITTED_PATHS] = {0};
        double delays[MAX_FITTED_PATHS];
        const double energy = self->energy, least = least_gain * energy / (double)(self->rows * self->rx);
        const double expected = find_moves(self, moves, moving);
        if (!(expected > least))
            break;
        memcpy(delays, self->delays, sizeof delays);
        move_delays(self, delays, moves, moving, 1);
        if (!(self->energy < energy))
            move_delays(self, delays, moves, moving, retried_share);
        if (!(self->energy < energy)) {
            move_delays(self, delays, moves, moving, 0);
            break;
        }
        if (next_share * (energy - self->energy) < least)
            break;
    }
    self->settled = moving == all_paths(self) ? self->energy : self->settled;
}
