/* The order of the searches within a window. */
#include "detector/detector.h"

/* Lists the received points that are nearest to the estimates. */
static void propose_from_estimates(pskh_detector *detector, const list_search *search)
{
    const window *view = &detector->view;
    for (ptrdiff_t k = 0, end = 0; k < window_horizon(view); k = end) {
        end = window_run_end(view, k, window_horizon(view));
        kernels()->nearest_few(list_candidates(&search->trellis, view, k),
                               residual_estimate(&detector->rest, view, k), (size_t)(end - k),
                               received_through(&detector->points, view, window_channel(view, k)),
                               search->trellis.shape.candidates);
    }
}

static void propose_neighbors(pskh_detector *detector, const list_search *search)
{
    const window *view = &detector->view;
    const size_t length = search->trellis.shape.candidates;
    const uint32_t *decisions = window_decisions(view);
    for (ptrdiff_t k = 0, end = 0; k < window_horizon(view);) {
        end = window_run_end(view, k, window_horizon(view));
        const uint32_t *lists = neighbors_through(&detector->neighbors, &detector->points, view,
                                                  window_channel(view, k), detector->fixed_neighbors);
        for (; k < end; k++)
            for (size_t i = 0; i < length; i++)
                list_candidates(&search->trellis, view, k)[i] = lists[decisions[k] * length + i];
    }
    list_search_keep_decisions(search, view);
}

static void run_iterative_passes(pskh_detector *detector)
{
    for (list_search *search = detector->lists; search < detector->lists + detector->plan->list_count;
         search++) {
        propose_neighbors(detector, search);
        residual_subtract(&detector->rest, &detector->view, 0, search->trellis.newest_term);
        list_search_run(search, &detector->view, &detector->rest, &detector->points);
    }
}

static void run_list_passes(pskh_detector *detector)
{
    const window *view = &detector->view;
    const residual *rest = &detector->rest;
    const equalizer *filter = &detector->plan->filter;
    list_search *search = detector->lists;
    residual_copy(rest, view, 0);
    estimate_linearly(rest, view, 0, filter);
    propose_from_estimates(detector, search);
    for (ptrdiff_t k = 0; k < window_horizon(view); k++)
        window_decisions(view)[k] = list_candidates(&search->trellis, view, k)[0];

    for (uint32_t pass = 0; pass < detector->plan->list_passes; pass++) {
        residual_subtract(rest, view, 0, view->model->first);
        if (pass > 0) {
            estimate_around_decisions(rest, view, 0, filter);
            propose_from_estimates(detector, search);
            list_search_keep_decisions(search, view);
        }
        /* A later pass depends on the decisions alone, so one that keeps them would only be repeated. */
        if (!list_search_run(search, view, rest, &detector->points) && pass > 0)
            break;
    }
}

void detector_decide(pskh_detector *detector)
{
    const window *view = &detector->view;
    window_decisions(view)[window_horizon(view)] = GUARD_SYMBOL;
    if (detector->plan->has_full_search) {
        full_search_run(&detector->full, view, &detector->points);
        run_iterative_passes(detector);
    } else if (detector->plan->list_count > 0) {
        run_list_passes(detector);
    }
}
