/* Add-compare-select for branches that are midpoints. No branch has a negative metric, so a survivor is
 * extended only if it is below the worst metric that the leader leaves. */
#include "kernels/loops/common.h"

INLINE void receive_midpoints_sized(const full_step *step, const midpoint_step *own, size_t dimensions)
{
    const size_t stride = step->tables->stride;
    for (size_t a = 0; a < step->tables->points; a++) {
        float negated[MAX_DIMENSIONS];
        for (size_t d = 0; d < dimensions; d++)
            negated[d] = -own->received[d * stride + a];
        for (size_t b = 0; b < stride; b += LANES) {
            const vfloat weight = vf_load(own->tables->weights + a * stride + b);
            const vfloat square = add_distance(vf_set(0), negated, 1, own->received + b, stride, dimensions);
            vf_store(own->energies + a * stride + b, weight * weight * square);
        }
    }
    for (size_t i = 0; i < own->tables->opposite_count; i++)
        own->energies[own->tables->opposites[i].older * stride + own->tables->opposites[i].newer] = INFINITY;
}

/* For each point p: its path metric less the floor, 2y·Hp, and its metric after the branch to −p. */
INLINE void project_points(const full_step *step, const midpoint_step *own, float floor, size_t dimensions)
{
    const size_t stride = step->tables->stride;
    const vfloat gain = vf_set(own->tables->gain);
    for (size_t p = 0; p < stride; p += LANES) {
        const vfloat metric = vf_load(step->before.metrics + p) - floor;
        vfloat projection = vf_set(0);
        for (size_t d = 0; d < dimensions; d++)
            projection =
                vf_fma(vf_set(step->observation[d]), vf_load(own->received + d * stride + p), projection);
        vf_store(step->centre_metrics + p, metric);
        vf_store(own->projections + p, projection + projection);
        vfloat turned = metric;
        for (size_t d = 0; own->tables->opposite_count > 0 && d < dimensions; d++) {
            const vfloat part = gain * vf_load(own->received + d * stride + p);
            const float observed = d % 2 ? -step->observation[d - 1] : step->observation[d + 1];
            turned = vf_fma(part, part - 2 * observed, turned);
        }
        vf_store(own->turned + p, turned);
    }
}

static void extend_to_opposites(const full_step *step, const midpoint_step *own)
{
    for (size_t p = 0; p < step->tables->stride; p += LANES)
        vf_store(step->after.metrics + p, vf_set(INFINITY));
    for (size_t i = 0; i < own->tables->opposite_count; i++) {
        const point_pair pair = own->tables->opposites[i];
        if (own->turned[pair.older] < step->after.metrics[pair.newer]) {
            step->after.metrics[pair.newer] = own->turned[pair.older];
            step->after.parents[pair.newer] = pair.older;
        }
    }
}

enum {
    MIDPOINT_VECTORS = 4 /* of slots, which stay in registers while the survivors pass */
};

/* Lets the survivors `sources` compete for the slots from `first` on, and gives the worst metric among those.
 */
INLINE float extend_survivors(const full_step *step, const midpoint_step *own, const uint32_t *sources,
                              size_t count, size_t first, size_t vectors)
{
    vfloat projections[MIDPOINT_VECTORS];
    vfloat best[MIDPOINT_VECTORS];
    vint parents[MIDPOINT_VECTORS];
    for (size_t v = 0; v < vectors; v++) {
        projections[v] = vf_load(own->projections + first + v * LANES);
        best[v] = vf_load(step->after.metrics + first + v * LANES);
        parents[v] = vi_load(step->after.parents + first + v * LANES);
    }
    for (size_t i = 0; i < count; i++) {
        const uint32_t a = sources[i];
        const size_t row = a * step->tables->stride + first;
#pragma GCC unroll 4
        for (size_t v = 0; v < vectors; v++) {
            const vfloat metric =
                vf_fnma(vf_load(own->tables->weights + row + v * LANES), projections[v] + own->projections[a],
                        vf_load(own->energies + row + v * LANES) + step->centre_metrics[a]);
            parents[v] = vi_select(vf_less(metric, best[v]), vi_set(a), parents[v]);
            best[v] = vf_min(metric, best[v]);
        }
    }
    vfloat worst = best[0];
    for (size_t v = 0; v < vectors; v++) {
        vf_store(step->after.metrics + first + v * LANES, best[v]);
        vi_store(step->after.parents + first + v * LANES, parents[v]);
        worst = vf_max(worst, best[v]);
    }
    return vf_highest(worst);
}

INLINE void extend_by_midpoints(const full_step *step, const midpoint_step *own, uint32_t leader,
                                size_t vectors)
{
    const size_t stride = step->tables->stride;
    float ceiling = -INFINITY;
    for (size_t first = 0; first < stride; first += vectors * LANES) {
        const float worst = extend_survivors(step, own, &leader, 1, first, vectors);
        ceiling = worst > ceiling ? worst : ceiling;
    }
    for (size_t d = 0; d < step->rx_dimensions; d++)
        ceiling += step->observation[d] * step->observation[d];
    const size_t count = at_most(own->rivals, step->centre_metrics, step->tables->points, ceiling);
    for (size_t first = 0; first < stride; first += vectors * LANES)
        extend_survivors(step, own, own->rivals, count, first, vectors);
}

static void advance_midpoints(const full_step *step, midpoint_step *own)
{
    const size_t stride = step->tables->stride;
    if (own->channel != step->channel)
        WITH_DIMENSIONS(step->rx_dimensions, receive_midpoints_sized, step, own);
    own->channel = step->channel;

    const uint32_t leader = (uint32_t)lowest_place(step->before.metrics, stride);
    WITH_DIMENSIONS(step->rx_dimensions, project_points, step, own, step->before.metrics[leader]);
    extend_to_opposites(step, own);
    if (stride >= (size_t)MIDPOINT_VECTORS * LANES)
        extend_by_midpoints(step, own, leader, MIDPOINT_VECTORS);
    else
        extend_by_midpoints(step, own, leader, 1);
    close_group(step, 0);
    for (uint32_t a = 0; a < stride; a++)
        step->after.nodes[a] = (path_node){a, step->before.parents[a]};
}
