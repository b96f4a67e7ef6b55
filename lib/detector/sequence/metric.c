#include "detector/sequence/metric.h"

#include "core/hermitian.h"

#include <math.h>
#include <string.h>

/* Of a symbol's energy: what the basis and single precision leave unexplained. It joins Σ. */
static const double own_error = 1e-6;

/* A pivot below this share of the trace is rounding. */
static const double least_pivot = 1e-12;

/* Far beyond any signal, and small enough to be squared. */
static const double largest_target = 1e8;

void metric_place(sequence_metric *metric, arena *storage, const sliding_window *window, const outlook *view)
{
    const uint32_t tx = window->model->constellation->antennas;
    metric->modes = window->rx < tx ? window->rx : tx;
    metric->size = view->rows * metric->modes;
    metric->inputs = view->rows * tx;
    metric->reduced = view->rank * tx;
    metric->key = (metric_key){.has_future = UINT64_MAX};
    const size_t size = metric->size, reduced = metric->reduced;
    PLACE(storage, metric->channels, (size_t)view->observations * metric->modes * tx);
    PLACE(storage, metric->combiners, (size_t)view->observations * metric->modes * window->rx);
    PLACE(storage, metric->factor, size * size);
    PLACE(storage, metric->responses, reduced * size);
    PLACE(storage, metric->gram, reduced * reduced);
    PLACE(storage, metric->target, 2 * size);
    PLACE(storage, metric->whitened, 2 * size * metric->inputs);
    PLACE(storage, metric->projection, 2 * reduced * size);
    PLACE(storage, metric->root, 2 * reduced * reduced);
}

/* With more receive antennas, Uᴴ·U = Hᴴ·H/N0, and y is U⁻ᴴ·Hᴴ/N0 times the observation. */
static void find_modes(const sequence_metric *metric, const sliding_window *window, size_t i)
{
    const size_t rx = window->rx, tx = window->model->constellation->antennas;
    const float *matrix = window_matrix(window, metric->key.channels[i]);
    const double scale = metric->key.inverse_n0[i] / metric->key.factor;
    double complex *channel = metric->channels + i * metric->modes * tx;
    double complex *combiner = metric->combiners + i * metric->modes * rx;
    if (rx <= tx) {
        for (size_t entry = 0; entry < rx * tx; entry++)
            channel[entry] = sqrt(scale) * load_pair(matrix, entry);
        for (size_t entry = 0; entry < rx * rx; entry++)
            combiner[entry] = entry / rx == entry % rx ? sqrt(scale) : 0;
        return;
    }
    double complex *factor = metric->factor, column[MAX_SIDE];
    memset(factor, 0, tx * tx * sizeof *factor);
    for (size_t r = 0; r < rx; r++)
        for (size_t a = 0; a < tx; a++)
            for (size_t b = 0; b <= a; b++)
                factor[a * tx + b] +=
                    scale * times(conj(load_pair(matrix, r * tx + a)), load_pair(matrix, r * tx + b));
    cholesky(factor, tx, least_pivot * trace_of(factor, tx));
    for (size_t a = 0; a < tx; a++)
        for (size_t b = 0; b < tx; b++)
            channel[a * tx + b] = conj(factor[b * tx + a]);
    for (size_t r = 0; r < rx; r++) {
        for (size_t a = 0; a < tx; a++)
            column[a] = scale * conj(load_pair(matrix, r * tx + a));
        solve_lower(column, factor, tx, tx);
        for (size_t a = 0; a < tx; a++)
            combiner[a * rx + r] = column[a];
    }
}

/* The row of U that gives this value of y. */
static const double complex *mode_of(const sequence_metric *metric, const signal_model *model, size_t value)
{
    const size_t observation = value / metric->modes / signal_model_vectors(model);
    return metric->channels +
           (observation * metric->modes + value % metric->modes) * model->constellation->antennas;
}

static void factorize(const sequence_metric *metric, const signal_model *model, const outlook *view)
{
    const size_t tx = model->constellation->antennas, size = metric->size;
    const double complex *modes[MAX_SIDE];
    uint32_t rows[MAX_SIDE];
    for (uint32_t i = 0; i < size; i++) {
        modes[i] = mode_of(metric, model, i);
        rows[i] = i / metric->modes;
        for (size_t j = 0; j <= i; j++) {
            const double covariance = (metric->key.has_future ? view->covariance[rows[i]][rows[j]] : 0) +
                                      (rows[i] == rows[j] ? metric->key.factor * own_error / (double)tx : 0);
            metric->factor[i * size + j] = (i == j) + covariance * inner_product(modes[j], modes[i], tx);
        }
    }
    cholesky(metric->factor, size, 0);
}

/* One column of W, which starts at its own row, and its part of B. */
static void whiten_input(const sequence_metric *metric, const signal_model *model, const outlook *view,
                         size_t row, size_t antenna)
{
    const size_t tx = model->constellation->antennas, size = metric->size, start = row * metric->modes;
    double complex column[MAX_SIDE];
    memset(column, 0, size * sizeof *column);
    for (size_t i = start; i < start + metric->modes; i++)
        column[i] = mode_of(metric, model, i)[antenna];
    solve_lower(column + start, metric->factor + start * (size + 1), size, size - start);
    for (size_t i = 0; i < size; i++)
        store_pair(metric->whitened, i * metric->inputs + row * tx + antenna, column[i]);
    for (size_t j = 0; j < view->rank; j++)
        for (size_t i = start; i < size; i++)
            metric->responses[(j * tx + antenna) * size + i] += view->weights[row][j] * column[i];
}

static void whiten_channels(const sequence_metric *metric, const signal_model *model, const outlook *view)
{
    memset(metric->responses, 0, (size_t)metric->reduced * metric->size * sizeof *metric->responses);
    for (size_t row = 0; row < view->rows; row++)
        for (size_t antenna = 0; antenna < model->constellation->antennas; antenna++)
            whiten_input(metric, model, view, row, antenna);
}

static void reduce(const sequence_metric *metric)
{
    const size_t size = metric->size, reduced = metric->reduced;
    for (size_t i = 0; i < reduced; i++)
        for (size_t j = 0; j <= i; j++)
            metric->gram[i * reduced + j] =
                inner_product(metric->responses + i * size, metric->responses + j * size, size);
    cholesky(metric->gram, reduced, least_pivot * trace_of(metric->gram, reduced));
    for (size_t i = 0; i < reduced; i++)
        for (size_t j = 0; j < reduced; j++)
            store_pair(metric->root, i * reduced + j, conj(metric->gram[j * reduced + i]));
    for (size_t value = 0; value < size; value++) {
        double complex column[MAX_SIDE];
        for (size_t i = 0; i < reduced; i++)
            column[i] = conj(metric->responses[i * size + value]);
        solve_lower(column, metric->gram, reduced, reduced);
        for (size_t i = 0; i < reduced; i++)
            store_pair(metric->projection, i * size + value, column[i]);
    }
}

static void find_target(const sequence_metric *metric, const sliding_window *window, ptrdiff_t first)
{
    const size_t rx = window->rx, modes = metric->modes, vectors = signal_model_vectors(window->model);
    double complex values[MAX_SIDE] = {0};
    for (size_t row = 0; row < metric->size / modes; row++) {
        const float *observation = window_observation(window, first + (ptrdiff_t)(row / vectors));
        const double complex *combiner = metric->combiners + row / vectors * modes * rx;
        for (size_t mode = 0; mode < modes; mode++)
            for (size_t r = 0; r < rx; r++)
                values[row * modes + mode] +=
                    times(combiner[mode * rx + r], load_pair(observation, row % vectors * rx + r));
    }
    solve_lower(values, metric->factor, metric->size, metric->size);
    for (size_t i = 0; i < metric->size; i++)
        store_pair(metric->target, i, power_of(values[i]) < largest_target * largest_target ? values[i] : 0);
}

void metric_enter(sequence_metric *metric, const sliding_window *window, const outlook *view, ptrdiff_t t,
                  noise_levels noise)
{
    const ptrdiff_t first = t + view->first;
    metric_key key = {.factor = noise.factor, .has_future = t < window_horizon(window)};
    metric->observed = 0;
    for (ptrdiff_t i = 0; i < view->observations; i++)
        if (window_observes(window, first + i)) {
            key.channels[i] = window_channel(window, first + i);
            key.inverse_n0[i] = noise.inverse_n0[(first + i) * noise.spacing];
            metric->observed += metric->size / view->observations;
        }
    if (memcmp((const void *)&key, (const void *)&metric->key, sizeof key) != 0) {
        metric->key = key;
        metric->edition++;
        for (size_t i = 0; i < view->observations; i++)
            find_modes(metric, window, i);
        factorize(metric, window->model, view);
        whiten_channels(metric, window->model, view);
        reduce(metric);
    }
    find_target(metric, window, first);
}
