/* The delays of the paths, between the points of the grid on which they were found. */
#include "core/hermitian.h"
#include "receiver/fit/state.h"

#include <math.h>
#include <string.h>

enum {
    MOST_STEPS = 5
};

/* These two are in spacings of the observation vectors, the time in which a signal changes. A central
 * difference over the first is close to the slope, and a step that follows it holds only well below 1. */
static const double difference_step = 1.0 / 16;
static const double farthest_move = 0.3;

static const double damping = 1e-4; /* on the diagonal, for paths so close that their slopes are alike */
static const double least_gain =
    0.5; /* in samples' noise: what a delay gains on average by fitting noise alone */
static const double retried_share = 0.25; /* of a step that overshot */

/* The derivative of a path's signal by its delay, and its coordinates in the span of the columns. */
static void find_slope(const path_fit *self, size_t path)
{
    const double step = difference_step * (double)self->period / (double)self->vectors;
    const size_t count = columns_of(self, self->paths);
    float *slopes = sequence(self, self->slopes, path * self->rx);
    memset(slopes, 0, 2 * self->rx * self->stride * sizeof *slopes);
    for (int side = -1; side <= 1; side += 2) {
        fit_delay_reference(self, self->shifted, self->delays[path] + side * step);
        fit_add_weighted(self, slopes, self->shifted, columns_of(self, path), self->tx, side / (2 * step));
    }
    for (size_t r = 0; r < self->rx; r++) {
        double complex *coordinates = self->coordinates + (path * self->rx + r) * count;
        for (size_t column = 0; column < count; column++)
            coordinates[column] =
                correlate(self, sequence(self, self->columns, column), sequence(self, slopes, r), self->rows);
        solve_lower(coordinates, self->factor, self->most_columns, count);
    }
}

/* A Gauss–Newton step for all delays. Only the part of a slope that the matrices cannot make up for counts
 * (Kaufman, BIT 15, 1975). Gives the energy that the step should remove. */
static double find_moves(const path_fit *self, double complex *moves)
{
    const size_t paths = self->paths, values = self->rx * columns_of(self, paths);
    double complex curvatures[MAX_FITTED_PATHS * MAX_FITTED_PATHS];
    for (size_t path = 0; path < paths; path++) {
        float *slopes = sequence(self, self->slopes, path * self->rx);
        find_slope(self, path);
        moves[path] = antennas_product(self, slopes, self->residual);
        for (size_t other = 0; other <= path; other++)
            curvatures[path * paths + other] =
                antennas_product(self, slopes, sequence(self, self->slopes, other * self->rx)) *
                    (other == path ? 1 + damping : 1) -
                creal(inner_product(self->coordinates + path * values, self->coordinates + other * values,
                                    values));
        cholesky_row(curvatures, paths, path, 0);
    }
    solve_lower(moves, curvatures, paths, paths);
    const double gain = creal(inner_product(moves, moves, paths));
    solve_upper(moves, curvatures, paths, paths);
    return gain;
}

/* Takes a share of the moves from these delays, and fits the matrices there. */
static void move_delays(path_fit *self, const double *from, const double complex *moves, double share)
{
    const double farthest = farthest_move * (double)self->period / (double)self->vectors;
    for (size_t path = 0; path < self->paths; path++) {
        const double delay = from[path] + share * fmin(fmax(creal(moves[path]), -farthest), farthest);
        self->delays[path] = fmin(fmax(delay, (double)self->earliest), (double)self->latest);
    }
    fit_solve(self, 0);
}

/* Moves the delays while that removes more than noise would. A step that fails is cut, and then undone. */
void fit_refine_delays(path_fit *self)
{
    for (int step = 0; self->moves_delays && step < MOST_STEPS; step++) {
        double complex moves[MAX_FITTED_PATHS] = {0};
        double delays[MAX_FITTED_PATHS];
        const double energy = self->energy;
        if (!(find_moves(self, moves) > least_gain * energy / (double)(self->rows * self->rx)))
            return;
        memcpy(delays, self->delays, sizeof delays);
        move_delays(self, delays, moves, 1);
        if (!(self->energy < energy))
            move_delays(self, delays, moves, retried_share);
        if (!(self->energy < energy)) {
            move_delays(self, delays, moves, 0);
            return;
        }
    }
}
