#include "detector/received.h"

void received_place(received_points *points, arena *memory, const window *view, const float *sent)
{
    const pskh_constellation *constellation = view->model->constellation;
    points->sent = sent;
    points->set.count = constellation->points;
    points->set.stride = constellation->stride;
    points->set.dimensions = 2 * view->rx;
    PLACE(memory, points->set.planes, points->set.dimensions * points->set.stride);
    PLACE(memory, points->set.energies, points->set.stride);
}

const point_set *received_through(received_points *points, const window *view, uint64_t channel)
{
    const point_set *set = &points->set;
    if (points->channel != channel) {
        points->channel = channel;
        kernels()->mix_planes(set->planes, points->sent, set->stride, window_matrix(view, channel), view->rx,
                              view->model->constellation->antennas);
        kernels()->energies(set->energies, set->planes, set->stride, set->dimensions);
    }
    return set;
}

void direct_costs(float *costs, const window *view, ptrdiff_t k, const float *planes, size_t stride)
{
    const uint32_t dimensions = 2 * view->rx;
    const float *direct = window_observation(view, k) + dimensions;
    const float inverse = 1 / view->model->direct_gain;
    float scaled[MAX_DIMENSIONS];
    for (size_t d = 0; d < dimensions; d++)
        scaled[d] = direct[d] * inverse;
    kernels()->distances(costs, scaled, planes, stride, dimensions);
}
