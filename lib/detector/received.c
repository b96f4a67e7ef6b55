#include "detector/received.h"

void received_place(received_points *points, arena *storage, const sliding_window *window, const float *sent)
{
    const pskh_constellation *constellation = window->model->constellation;
    points->sent = sent;
    points->set.count = constellation->points;
    points->set.stride = constellation->stride;
    points->set.dimensions = 2 * window->rx;
    PLACE(storage, points->set.planes, (points->set.dimensions + 1) * points->set.stride);
    points->set.energies =
        storage->block ? points->set.planes + points->set.dimensions * points->set.stride : NULL;
}

const point_set *received_points_for(received_points *points, const sliding_window *window, uint64_t channel)
{
    const point_set *set = &points->set;
    if (points->channel != channel) {
        points->channel = channel;
        kernels()->signal->mix_planes(set->planes, points->sent, set->stride, window_matrix(window, channel),
                                      window->rx, window->model->constellation->antennas);
        kernels()->points->energies(set->energies, set->planes, set->stride, set->dimensions);
    }
    return set;
}

void neighbors_place(neighbor_lists *neighbors, arena *storage, const sliding_window *window, uint32_t length)
{
    const pskh_constellation *constellation = window->model->constellation;
    neighbors->length = length;
    neighbors->channel = NO_CHANNEL;
    PLACE(storage, neighbors->lists, (size_t)constellation->points * length);
    PLACE(storage, neighbors->rows, (size_t)constellation->points * 2 * window->rx);
    PLACE(storage, neighbors->energies, constellation->stride);
}

const uint32_t *neighbors_for(neighbor_lists *neighbors, received_points *points,
                              const sliding_window *window, uint64_t channel, bool fixed)
{
    const pskh_constellation *sent = window->model->constellation;
    const uint64_t wanted = fixed ? UINT64_MAX : channel;
    if (neighbors->channel == wanted)
        return neighbors->lists;
    neighbors->channel = wanted;
    if (fixed) {
        const point_set set = {sent->planes, neighbors->energies, sent->stride, sent->points,
                               2 * sent->antennas};
        kernels()->points->energies(set.energies, set.planes, set.stride, set.dimensions);
        kernels()->points->nearest_few(neighbors->lists, sent->rows, sent->points, &set, neighbors->length);
    } else {
        kernels()->signal->mix_rows(neighbors->rows, sent->rows, sent->points, window_matrix(window, channel),
                                    window->rx, sent->antennas);
        kernels()->points->nearest_few(neighbors->lists, neighbors->rows, sent->points,
                                       received_points_for(points, window, channel), neighbors->length);
    }
    return neighbors->lists;
}

void direct_costs(float *costs, const sliding_window *window, ptrdiff_t k, const float *planes, size_t stride)
{
    const uint32_t dimensions = 2 * window->rx;
    const float *direct = window_observation(window, k) + dimensions;
    const float inverse = 1 / window->model->direct_gain;
    float scaled[MAX_DIMENSIONS];
    for (size_t d = 0; d < dimensions; d++)
        scaled[d] = direct[d] * inverse;
    kernels()->points->distances(costs, scaled, planes, stride, dimensions);
}
