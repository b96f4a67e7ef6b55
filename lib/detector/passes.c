/* The order of the searches within a window.
 *
 * The iterative detector (Rachinger, Müller and Huber, arXiv:1611.01009) runs a full search, and then list
 * searches of growing memory over each decision and its neighbours.
 *
 * The list detector
 *   1. estimates each symbol linearly, takes the nearest point, and subtracts those decisions;
 *   2. lists the nearest points where a decision is in doubt (list/doubts.h), and searches a trellis over
 *      them, which for SI is a shorter one (list/screen.h);
 *   3. estimates again from what is left, and runs the Viterbi algorithm around the changed decisions;
 *   4. tries every point where the residual stands out (list/repair.h);
 *   5. searches sequences if all that has failed (sequence/rescue.h). */
#include "detector/detector.h"

#include <string.h>

enum {
    CHANGE_REACH = 2, /* symbols on each side that a changed decision disturbs noticeably */
    MOST_REPAIRS = 8, /* in a window */
};

/* Lists the received points that are nearest to the estimates. */
static void propose_from_estimates(pskh_detector *detector, const list_viterbi *search, symbol_range symbols)
{
    const sliding_window *window = &detector->window;
    for (ptrdiff_t k = symbols.first, end = 0; k < symbols.end; k = end) {
        end = window_run_end(window, k, symbols.end);
        kernels()->points->nearest_few(
            list_candidates(&search->trellis, window, k), residual_estimate(&detector->residual, window, k),
            (size_t)(end - k), received_points_for(&detector->points, window, window_channel(window, k)),
            search->trellis.shape.candidates);
    }
}

static void propose_neighbors(pskh_detector *detector, const list_viterbi *search)
{
    const sliding_window *window = &detector->window;
    const size_t length = search->trellis.shape.candidates;
    const uint32_t *decisions = window_decisions(window);
    for (ptrdiff_t k = 0, end = 0; k < window_horizon(window);) {
        end = window_run_end(window, k, window_horizon(window));
        const uint32_t *lists = neighbors_for(&detector->neighbors, &detector->points, window,
                                              window_channel(window, k), detector->fixed_neighbors);
        for (; k < end; k++)
            for (size_t i = 0; i < length; i++)
                list_candidates(&search->trellis, window, k)[i] = lists[decisions[k] * length + i];
    }
}

static void run_iterative_passes(pskh_detector *detector)
{
    const sliding_window *window = &detector->window;
    for (list_viterbi *search = detector->lists; search < detector->lists + detector->plan->list_count;
         search++) {
        propose_neighbors(detector, search);
        residual_subtract(&detector->residual, window, 0, search->trellis.newest_term);
        list_viterbi_run(search, window, &detector->residual, (symbol_range){0, window_horizon(window)});
    }
}

/* The next symbols from `first` on that lie near a changed decision; empty if there are none. Stretches stay
 * so far apart that no step of a search sees two. */
static symbol_range next_stretch(const list_viterbi *search, const sliding_window *window, ptrdiff_t first,
                                 ptrdiff_t reach)
{
    const ptrdiff_t horizon = window_horizon(window);
    const ptrdiff_t gap = 2 * reach + 2 + (ptrdiff_t)search->trellis.shape.memory;
    while (first < horizon && !search->changed[first])
        first++;
    if (first == horizon)
        return (symbol_range){horizon, horizon};
    ptrdiff_t last = first;
    for (ptrdiff_t k = first; k < horizon && k <= last + gap; k++)
        last = search->changed[k] ? k : last;
    return (symbol_range){position_max(first - reach, 0), position_min(last + reach + 1, horizon)};
}

static bool any_changed(const list_viterbi *search, symbol_range symbols)
{
    return memchr(search->changed + symbols.first, true, range_length(symbols)) != NULL;
}

/* Takes a residual that is up to date. */
static void run_repairs(pskh_detector *detector)
{
    const sliding_window *window = &detector->window;
    list_viterbi *wide = detector->lists + 1;
    for (size_t repairs = 0; repairs < MOST_REPAIRS; repairs++) {
        bool is_certain = false;
        const symbol_range suspects = find_suspects(&is_certain, window, &detector->residual);
        if (suspects.first >= suspects.end)
            return;
        for (ptrdiff_t k = suspects.first; k < suspects.end; k++)
            propose_exactly(list_candidates(&wide->trellis, window, k), wide->trellis.shape.candidates,
                            &detector->repair, window, &detector->residual, k);
        list_viterbi_run(wide, window, &detector->residual, suspects);
        if (is_certain && !any_changed(wide, suspects)) {
            /* Those lists count on the neighbours' decisions, which fails where several are wrong. */
            estimate_around_decisions(&detector->residual, window, suspects, &detector->plan->wiener);
            propose_from_estimates(detector, wide, suspects);
            list_viterbi_run(wide, window, &detector->residual, suspects);
        }
        if (!any_changed(wide, suspects))
            return;
        residual_update(&detector->residual, window, suspects);
    }
}

/* From the first changed decision to the last; empty if there is none. */
static symbol_range changed_symbols(const list_viterbi *search, const sliding_window *window)
{
    symbol_range changed = {0, window_horizon(window)};
    while (changed.end > 0 && !search->changed[changed.end - 1])
        changed.end--;
    while (changed.first < changed.end && !search->changed[changed.first])
        changed.first++;
    return changed;
}

/* Searches around the symbols that are marked as changed, and marks those that it changes. Gives false if the
 * decisions have settled. */
static bool run_list_pass(pskh_detector *detector, uint32_t pass)
{
    const sliding_window *window = &detector->window;
    const detector_plan *plan = detector->plan;
    list_viterbi *search = detector->lists;
    const bool screened = plan->screen.memory > 0 && pass == 0 && plan->settings.passes > 1;
    const ptrdiff_t reach = pass == 0 ? 0 : CHANGE_REACH;
    for (symbol_range stretch = next_stretch(search, window, 0, reach); stretch.first < stretch.end;
         stretch = next_stretch(search, window, stretch.end, reach)) {
        if (pass > 0)
            estimate_around_decisions(&detector->residual, window, stretch, &plan->wiener);
        propose_from_estimates(detector, search, stretch);
        if (screened)
            screen_run(&detector->screen, search, window, &detector->residual, stretch);
        else
            list_viterbi_run(search, window, &detector->residual, stretch);
    }
    const symbol_range changed = changed_symbols(search, window);
    if (changed.first < changed.end &&
        (pass + 1 < plan->settings.passes || plan->repairs || detector_rescues(detector)))
        residual_update(&detector->residual, window, changed);
    return changed.first < changed.end;
}

static void run_list_passes(pskh_detector *detector)
{
    const sliding_window *window = &detector->window;
    const detector_plan *plan = detector->plan;
    const residual_buffers *residual = &detector->residual;
    list_viterbi *search = detector->lists;
    residual_copy(residual, window, 0);
    estimate_linearly(residual, window, (symbol_range){0, window_horizon(window)}, &plan->wiener, false);
    doubts_decide(detector->margins, window, residual, &detector->points);
    residual_subtract(residual, window, 0, window->model->first);
    if (search->trellis.shape.candidates == window->model->constellation->points)
        memset(search->changed, true, (size_t)window_horizon(window));
    else
        doubts_mark(search->changed, detector->margins, window, residual, &plan->wiener);
    for (uint32_t pass = 0; pass < plan->settings.passes && run_list_pass(detector, pass);)
        pass++;
    if (plan->repairs)
        run_repairs(detector);
    if (detector_rescues(detector))
        rescue_run(&detector->rescue, window, residual, &detector->points, &plan->wiener);
}

void detector_decide(pskh_detector *detector)
{
    const sliding_window *window = &detector->window;
    window_decisions(window)[window_horizon(window)] = GUARD_SYMBOL;
    if (detector->plan->full) {
        full_search_run(&detector->full, window, &detector->points);
        run_iterative_passes(detector);
    } else {
        run_list_passes(detector);
    }
}
