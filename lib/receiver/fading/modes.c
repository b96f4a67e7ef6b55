#include "receiver/fading/modes.h"

#include "core/hermitian.h"
#include "kernels/kernels.h"
#include "receiver/fit/path_fit.h"

#include <math.h>
#include <string.h>

/* A path that the others explain but for this share brings no mode: it would take huge gains to use it. */
static const double least_share = 3e-4;

size_t modes_within(double spread)
{
    return size_min(2 * ((size_t)ceil(spread) + 2 * GRID_MARGIN), MAX_MODES);
}

/* Gram–Schmidt, twice, since the filters have single precision. Gives the path's row of L. */
static const double complex *add_path(mode_basis *basis, const burst_residual *residual, double delay)
{
    const size_t mode = basis->count, taps = residual_tap_count(residual);
    double complex *row = memset(basis->factor + mode * MAX_MODES, 0, MAX_MODES * sizeof *row);
    float *filter = residual_taps(residual, mode);
    residual_delay_filter(residual, mode, delay);
    for (size_t i = 0; i <= 2 * mode; i++) {
        const size_t other = i < 2 * mode ? i % mode : mode;
        const float *earlier = residual_taps(residual, other);
        double product = 0;
        for (size_t t = 0; t < taps; t++)
            product += (double)earlier[t] * filter[t];
        product /= (double)residual->vectors;
        if (other == mode) {
            row[mode] = product > least_share ? sqrt(product) : 0;
        } else {
            row[other] += product;
            scale_values(filter, earlier, taps, (float)-product, true);
        }
    }
    if (row[mode] == 0)
        return row;
    scale_values(filter, filter, taps, (float)(1 / creal(row[mode])), false);
    residual_keep_filter(residual, mode);
    basis->delays[basis->count++] = delay;
    return row;
}

static void add_fitted(mode_basis *basis, const burst_residual *residual, const path_set *paths,
                       size_t entries, float *gains)
{
    double energies[MAX_FITTED_PATHS] = {0};
    for (size_t path = 0; path < paths->count; path++)
        energies[path] = energy_of_pairs(paths->matrices + 2 * path * entries, entries);
    for (size_t done = 0; done < paths->count && basis->count < residual->shape.filters; done++) {
        size_t next = 0;
        for (size_t path = 1; path < paths->count; path++)
            next = energies[path] > energies[next] ? path : next;
        energies[next] = -1;
        const double complex *row = add_path(basis, residual, paths->delays ? paths->delays[next] : 0);
        for (size_t mode = 0; mode < basis->count; mode++)
            scale_values(gains + 2 * mode * entries, paths->matrices + 2 * next * entries, 2 * entries,
                         (float)creal(row[mode]), true);
    }
    basis->fitted = basis->count;
}

void modes_find(mode_basis *basis, burst_residual *residual, const sample_view *samples, size_t observations,
                const path_set *paths, size_t entries, float *gains)
{
    const double farthest = residual->shape.max_delay;
    const size_t most = residual->shape.filters;
    double earliest = farthest, latest = -farthest;
    for (size_t path = 0; paths->delays && path < paths->count; path++) {
        earliest = fmax(fmin(earliest, paths->delays[path] - GRID_MARGIN), -farthest);
        latest = fmin(fmax(latest, paths->delays[path] + GRID_MARGIN), farthest);
    }
    residual_start(residual, samples, observations, most, earliest, latest);
    memset(gains, 0, 2 * most * entries * sizeof *gains);
    basis->count = 0;
    add_fitted(basis, residual, paths, entries, gains);
    /* Half a period on either side of the strongest path comes first, as that is what a drift needs. */
    for (int step = 1; step <= 2 * (latest - earliest); step++)
        for (int side = -1; side <= 1 && basis->count < most; side += 2) {
            const double delay = basis->delays[0] + 0.5 * side * step;
            if (delay >= earliest && delay <= latest)
                add_path(basis, residual, delay);
        }
}

void modes_to_paths(const mode_basis *basis, float *gains, size_t count, size_t entries)
{
    for (size_t i = 0; i < entries; i++) {
        double complex vector[MAX_MODES];
        for (size_t mode = 0; mode < count; mode++)
            vector[mode] = load_pair(gains, mode * entries + i);
        solve_upper(vector, basis->factor, MAX_MODES, count);
        for (size_t path = 0; path < count; path++)
            store_pair(gains, path * entries + i, vector[path]);
    }
}
