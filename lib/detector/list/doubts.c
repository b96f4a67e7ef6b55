#include "detector/list/doubts.h"

#include <string.h>

enum {
    SHORTEST_BURST = 32, /* that tells the noise well enough */
    CHANGE_REACH = 2,    /* symbols on each side of a new H, whose linear estimates it spoils */
};

/* The margin is an LLR if the model is linear. Arcs make it far too sure: with 12 in place of this, SI has a
 * tenth more errors. */
static const float safe_margin = 25;
static const float most_over_mean = 3; /* for the energy of the residual */

void doubts_decide(float *margins, const sliding_window *window, const residual_buffers *residual,
                   received_points *points)
{
    const ptrdiff_t horizon = window_horizon(window);
    for (ptrdiff_t k = 0, end = 0; k < horizon; k = end) {
        end = window_run_end(window, k, horizon);
        kernels()->points->nearest_by_margin(window_decisions(window) + k, margins + k,
                                             residual_estimate(residual, window, k), (size_t)(end - k),
                                             received_points_for(points, window, window_channel(window, k)));
    }
}

static void doubt_changes_of_channel(bool *doubtful, const sliding_window *window)
{
    const ptrdiff_t first = position_max(window_first_observation(window), -CHANGE_REACH);
    for (ptrdiff_t k = window_run_end(window, first, window->end); k < window->end;
         k = window_run_end(window, k, window->end))
        for (ptrdiff_t near = position_max(k - CHANGE_REACH, 0);
             near < position_min(k + CHANGE_REACH, window_horizon(window)); near++)
            doubtful[near] = true;
}

void doubts_mark(bool *doubtful, const float *margins, const sliding_window *window,
                 const residual_buffers *residual, const wiener_filter *wiener)
{
    /* Before the burst ends, the last symbols lack their later pairs. They are decided again anyway. */
    const size_t count = (size_t)window_horizon(window);
    const size_t complete = window->final ? count : count - ESTIMATE_REACH;
    if (complete < SHORTEST_BURST) {
        memset(doubtful, true, count);
        return;
    }
    float *energies = residual->scratch;
    const float mean = residual_energies(energies, residual, window, (symbol_range){0, (ptrdiff_t)complete}) /
                       (float)complete;
    const float n0 = mean * 2 / (float)window->observation_size;
    const float least_margin = safe_margin * wiener->noise_gain * n0;
    const float most_energy = most_over_mean * mean;
    for (size_t k = 0; k < complete; k++)
        doubtful[k] = (margins[k] < least_margin) | (energies[k] > most_energy);
    memset(doubtful + complete, false, count - complete);
    doubt_changes_of_channel(doubtful, window);
}
