#include "detector/soft/soft_window.h"

#include "modulator/rows.h"

void soft_window_place(soft_window *soft, arena *storage, const sliding_window *window)
{
    const pskh_constellation *points = window->model->constellation;
    PLACE(storage, soft->inverse_n0_buffer, window_positions(window));
    PLACE(storage, soft->prior_buffer, window_positions(window) * points->bits);
    PLACE(storage, soft->distortion_buffer, window_positions(window));
    if (detector_uses_ep(soft->detector))
        return;
    PLACE(storage, soft->costs, points->stride * SYMBOL_BATCH);
    PLACE(storage, soft->ranks, llr_scratch_rows(points->bits) * SYMBOL_BATCH);
    PLACE(storage, soft->prior_planes, points->bits * SYMBOL_BATCH);
    PLACE(storage, soft->observation_planes, 2 * window->rx * SYMBOL_BATCH);
    soft->channels = (matrix_planes){NULL, SYMBOL_BATCH, window->rx, points->antennas};
    PLACE(storage, soft->channels.values, window_matrix_size(window) * SYMBOL_BATCH);
}

bool soft_has_priors(const soft_window *soft, symbol_range symbols)
{
    return soft->any_priors &&
           !kernels()->signal->bounded(soft_prior_rows(soft, symbols.first),
                                       range_length(symbols) * soft_points(soft)->bits, 0);
}

const float *batch_priors(const soft_window *soft, symbol_range batch)
{
    if (!soft_has_priors(soft, batch))
        return NULL;
    const size_t bits = soft_points(soft)->bits;
    kernels()->varying->planes_from_rows(soft->prior_planes, SYMBOL_BATCH, soft_prior_rows(soft, batch.first),
                                         bits, range_length(batch), bits);
    return soft->prior_planes;
}

const float *batch_ranks(const soft_window *soft, const float *priors)
{
    if (!priors)
        return soft->costs;
    kernels()->batch->add_priors(soft->ranks, soft->costs, priors, soft_points(soft)->bits);
    return soft->ranks;
}

/* The points pass through each channel once, unless there are so many channels that it is less work to pass
 * them through all at a time. */
void batch_distances(const soft_window *soft, symbol_range batch, const float *rows)
{
    const kernel_set *set = kernels();
    const sliding_window *window = &soft->detector->window;
    const pskh_constellation *points = soft_points(soft);
    received_points *received = &soft->detector->points;
    const size_t dimensions = 2 * (size_t)window->rx;
    set->varying->planes_from_rows(soft->observation_planes, SYMBOL_BATCH, rows, dimensions,
                                   range_length(batch), dimensions);
    if (window_channel(window, batch.end - 1) - window_channel(window, batch.first) >= points->antennas) {
        const point_set sent = {(float *)received->sent, NULL, points->stride, points->points,
                                2 * points->antennas};
        window_matrix_planes(soft->channels.values, SYMBOL_BATCH, window, batch);
        set->batch->distances_through(soft->costs, soft->observation_planes, &sent, points->labels,
                                      &soft->channels);
        return;
    }
    for (ptrdiff_t k = batch.first, end = 0; k < batch.end; k = end) {
        end = window_run_end(window, k, batch.end);
        set->batch->distances(soft->costs, soft->observation_planes,
                              received_points_for(received, window, window_channel(window, k)),
                              points->labels, (size_t)(k - batch.first), (size_t)(end - batch.first));
    }
}

void batch_llrs(float *llrs, soft_window *soft, symbol_range batch, const float *scale)
{
    const uint32_t bits = soft_points(soft)->bits;
    float planes[MAX_LABEL_BITS * SYMBOL_BATCH];
    kernels()->batch->extrinsic_llrs(planes, &(llr_batch){.costs = soft->costs,
                                                          .scale = scale,
                                                          .priors = batch_priors(soft, batch),
                                                          .bits = bits,
                                                          .symbols = range_length(batch),
                                                          .max_log = soft->max_log,
                                                          .expects_large = soft->large_llrs,
                                                          .scratch = soft->ranks});
    rows_from_planes(llrs, bits, planes, SYMBOL_BATCH, range_length(batch), bits);
    soft->large_llrs = !kernels()->signal->bounded(llrs, range_length(batch) * bits, LARGE_LLR);
}
