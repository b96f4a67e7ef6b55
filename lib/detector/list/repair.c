#include "detector/list/repair.h"

#include "kernels/kernels.h"

#include <math.h>
#include <string.h>

enum {
    TRIALS = 80, /* the present decision, and then up to 64 points */
    TRIED_POINTS = 64,
    SHORT_BURST = 32,
    SUSPECT_REACH = 3,
};

/* The residual stands out where two neighbouring observations have this many times the mean energy of such
 * pairs. With three antennas, noise alone does so once in 3000. In a short burst an outlier makes much of the
 * mean, so there it is also compared with the least energy. */
static const float above_mean = 3;
static const float above_least = 16;

void repair_place(repair_buffers *repair, arena *storage, const sliding_window *window)
{
    const size_t tx_dims = model_dimensions(window->model);
    PLACE(storage, repair->tried, TRIALS);
    PLACE(storage, repair->neighbor, TRIALS);
    for (size_t side = 0; side < 2; side++)
        PLACE(storage, repair->arcs[side], (2 * tx_dims + 1) * TRIALS);
    PLACE(storage, repair->sent, tx_dims * TRIALS);
    PLACE(storage, repair->received, 2 * (size_t)window->rx * TRIALS);
    PLACE(storage, repair->distances, TRIALS);
    PLACE(storage, repair->costs, TRIALS);
}

symbol_range find_suspects(bool *is_certain, const sliding_window *window, const residual_buffers *residual)
{
    /* Before the burst ends, the last symbols lack their later pairs. */
    const ptrdiff_t end = window->final ? window->end : window_horizon(window) - ESTIMATE_REACH;
    ptrdiff_t place = 0;
    float worst = 0;
    float least = INFINITY;
    float total = 0;
    float *energies = residual->scratch;
    residual_energies(energies, residual, window, (symbol_range){-1, end});
    for (ptrdiff_t k = 0; k < end; k++) {
        const float both = energies[k] + energies[k + 1];
        place = both > worst ? k : place;
        worst = both > worst ? both : worst;
        least = both < least ? both : least;
        total += both;
    }
    *is_certain = worst > 2 * above_mean * total / (float)end;
    if (worst <= above_mean * total / (float)end && (end > SHORT_BURST || worst <= above_least * least))
        return (symbol_range){0, 0};
    return (symbol_range){position_max(place - SUSPECT_REACH, 0),
                          position_min(place + SUSPECT_REACH, window_horizon(window))};
}

static void describe_arcs(const repair_buffers *repair, const sliding_window *window, ptrdiff_t k)
{
    const pskh_constellation *points = window->model->constellation;
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < TRIALS; i++)
            repair->neighbor[i] = window_decisions(window)[side ? k + 1 : k - 1];
        kernels()->arcs->describe(repair->arcs[side], TRIALS, side ? repair->tried : repair->neighbor,
                                  side ? repair->neighbor : repair->tried, TRIALS, points->rows,
                                  2 * points->antennas);
    }
}

/* For each point p that is tried as symbol k, the energy of the residual that it would leave:
 * Σ ‖e + H·s(decision) − H·s(p)‖² over the observations, where s sums the terms of the arcs to and from it.
 */
static void try_points(const repair_buffers *repair, const sliding_window *window,
                       const residual_buffers *residual, ptrdiff_t k)
{
    const signal_model *model = window->model;
    const kernel_set *set = kernels();
    const uint32_t tx = model->constellation->antennas;
    describe_arcs(repair, window, k);
    memset(repair->costs, 0, TRIALS * sizeof *repair->costs);
    for (int32_t i = model->first; i <= model->last + 1 && k + i < window->end; i++) {
        memset(repair->sent, 0, 2 * (size_t)tx * TRIALS * sizeof *repair->sent);
        for (int32_t side = 0; side < 2; side++)
            if (i - side >= model->first && i - side <= model->last)
                set->arcs->weigh(repair->sent, TRIALS, repair->arcs[side], TRIALS,
                                 &model->arcs[i - side - model->first], true, 2 * tx);
        set->signal->mix_planes(repair->received, repair->sent, TRIALS,
                                window_matrix(window, window_channel(window, k + i)), window->rx, tx);
        float target[MAX_DIMENSIONS];
        for (size_t d = 0; d < 2 * (size_t)window->rx; d++)
            target[d] = residual_error(residual, window, k + i)[d] + repair->received[d * TRIALS];
        set->points->distances(repair->distances, target, repair->received, TRIALS, 2 * window->rx);
        for (size_t p = 0; p < TRIALS; p++)
            repair->costs[p] += repair->distances[p];
    }
}

void propose_exactly(uint32_t *list, size_t length, const repair_buffers *repair,
                     const sliding_window *window, const residual_buffers *residual, ptrdiff_t k)
{
    const uint32_t points = window->model->constellation->points;
    float costs[MAX_CANDIDATES] = {0};
    size_t listed = 0;
    repair->tried[0] = window_decisions(window)[k];
    for (uint32_t first = 0; first < points; first += TRIED_POINTS) {
        for (uint32_t p = 1; p < TRIALS; p++)
            repair->tried[p] = (first + p - 1) % points;
        try_points(repair, window, residual, k);
        for (size_t p = 1; p <= size_min(TRIED_POINTS, points); p++) {
            if (listed == length && repair->costs[p] >= costs[length - 1])
                continue;
            size_t place = listed < length ? listed++ : length - 1;
            for (; place > 0 && repair->costs[p] < costs[place - 1]; place--) {
                costs[place] = costs[place - 1];
                list[place] = list[place - 1];
            }
            costs[place] = repair->costs[p];
            list[place] = repair->tried[p];
        }
    }
}
