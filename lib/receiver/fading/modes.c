#include "receiver/fading/modes.h"

#include "core/hermitian.h"
#include "kernels/kernels.h"
#include "receiver/fit/path_fit.h"

#include <math.h>
#include <string.h>

/* A path that the others explain but for this share brings no mode: it would take huge gains to use it. */
static const double least_share = 3e-4;

size_t modes_within(double spread, size_t vectors)
{
    return size_min(2 * vectors * ((size_t)ceil(spread) + 2 * GRID_MARGIN), MAX_MODES);
}

/* The product of two filters is that of the waveforms which they make of the observations. Those are g∗x for
 * white symbols x, and a white remainder. It is the plain product of one filter with `weighed` of the other.
 */
static void weigh(float *weighed, const float *filter, heard_burst burst)
{
    const soft_symbols *symbols = burst.symbols;
    const size_t vectors = burst.residual->vectors, half = burst.residual->period * burst.residual->length;
    const int64_t length = (int64_t)burst.residual->length, reach = (int64_t)symbols->reach;
    const float direct = symbols->model->direct_gain, *gains = symbols->gains + reach;
    float energy = direct * direct;
    for (int64_t i = -reach; i <= reach; i++)
        energy += gains[i] * gains[i];
    const float remainder = model_is_curved(symbols->model) ? fmaxf(1 - energy, 0) : 0;
    scale_values(weighed, filter, vectors * half, remainder / (float)vectors, false);
    for (size_t row = 0; row < half; row += (size_t)length)
        for (int64_t t = -reach; t < length + reach; t++) {
            const int64_t first = t > reach ? t - reach : 0,
                          end = t + reach < length ? t + reach + 1 : length;
            const bool has_direct = vectors > 1 && t >= 0 && t < length;
            float pulse = has_direct ? direct * filter[half + row + t] : 0;
            for (int64_t i = first; i < end; i++)
                pulse += gains[i - t] * filter[row + i];
            for (int64_t i = first; i < end; i++)
                weighed[row + i] += gains[i - t] * pulse;
            if (has_direct)
                weighed[half + row + t] += direct * pulse;
        }
    scale_values(weighed, weighed, vectors * half, 1 / (energy + remainder), false);
}

static double product_of(const float *a, const float *b, size_t count)
{
    double sum = 0;
    for (size_t t = 0; t < count; t++)
        sum += (double)a[t] * b[t];
    return sum;
}

/* Gram–Schmidt, twice, since the filters have single precision. Gives the path's row of L. */
static const double complex *add_path(mode_basis *basis, heard_burst burst, double delay)
{
    const burst_residual *residual = burst.residual;
    const size_t mode = basis->count, taps = residual_tap_count(residual);
    double complex *row = memset(basis->factor + mode * MAX_MODES, 0, MAX_MODES * sizeof *row);
    float *filter = residual_taps(residual, mode), *weighed = residual->scratch;
    residual_delay_filter(residual, mode, delay);
    weigh(weighed, filter, burst);
    for (int round = 0; round < 2 && mode > 0; round++) {
        for (size_t other = 0; other < mode; other++) {
            const double product = product_of(residual_taps(residual, other), weighed, taps);
            row[other] += product;
            scale_values(filter, residual_taps(residual, other), taps, (float)-product, true);
        }
        weigh(weighed, filter, burst);
    }
    const double share = product_of(filter, weighed, taps);
    row[mode] = share > least_share ? sqrt(share) : 0;
    if (row[mode] == 0)
        return row;
    scale_values(filter, filter, taps, (float)(1 / creal(row[mode])), false);
    residual_keep_filter(residual, mode);
    basis->delays[basis->count++] = delay;
    return row;
}

static void add_fitted(mode_basis *basis, heard_burst burst, const path_set *paths, size_t entries,
                       float *gains)
{
    double energies[MAX_FITTED_PATHS] = {0};
    for (size_t path = 0; path < paths->count; path++)
        energies[path] = energy_of_pairs(paths->matrices + 2 * path * entries, entries);
    for (size_t done = 0; done < paths->count && basis->count < burst.residual->shape.filters; done++) {
        size_t next = 0;
        for (size_t path = 1; path < paths->count; path++)
            next = energies[path] > energies[next] ? path : next;
        energies[next] = -1;
        const double complex *row = add_path(basis, burst, paths->delays ? paths->delays[next] : 0);
        for (size_t mode = 0; mode < basis->count; mode++)
            scale_values(gains + 2 * mode * entries, paths->matrices + 2 * next * entries, 2 * entries,
                         (float)creal(row[mode]), true);
    }
    basis->fitted = basis->count;
}

void modes_find(mode_basis *basis, heard_burst burst, const path_set *paths, size_t entries, float *gains)
{
    burst_residual *residual = burst.residual;
    const double spacing = 0.5 / (double)residual->vectors, farthest = residual->shape.max_delay;
    const size_t most = residual->shape.filters;
    double earliest = farthest, latest = -farthest;
    for (size_t path = 0; paths->delays && path < paths->count; path++) {
        earliest = fmax(fmin(earliest, paths->delays[path] - GRID_MARGIN), -farthest);
        latest = fmin(fmax(latest, paths->delays[path] + GRID_MARGIN), farthest);
    }
    residual_span(residual, earliest, latest);
    memset(gains, 0, 2 * most * entries * sizeof *gains);
    basis->count = 0;
    add_fitted(basis, burst, paths, entries, gains);
    /* The neighbours of the strongest path come first, as that is what a drift needs. */
    for (int step = 1; step * spacing <= latest - earliest; step++)
        for (int side = -1; side <= 1 && basis->count < most; side += 2) {
            const double delay = basis->delays[0] + spacing * side * step;
            if (delay >= earliest && delay <= latest)
                add_path(basis, burst, delay);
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
