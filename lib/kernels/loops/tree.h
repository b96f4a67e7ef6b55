/* The steps of both searches of kernels/tree.h, and the one for the nearest leaf. */
#include "kernels/loops/common.h"

INLINE void project_observation(const search_tree *tree, const float *observation)
{
    const size_t stride = tree->row_stride;
    const size_t size = tree->observation_size;
    for (size_t d = 0; d < stride; d += LANES) {
        vfloat sums[2] = {vf_set(0), vf_set(0)};
        for (size_t i = 0; i < size; i += 2)
            for (size_t part = 0; part < 2; part++)
                sums[part] = vf_fma(vf_set(observation[i + part]),
                                    vf_load(tree->projection + (i + part) * stride + d), sums[part]);
        vf_store(tree->targets + d, sums[0] + sums[1]);
    }
}

/* Finds the metrics of the children of the node at `depth`, whose own is `metric`. */
INLINE void expand_node(const search_tree *tree, size_t depth, float metric)
{
    const tree_level level = tree->levels[depth];
    const float *target = tree->targets + depth * tree->row_stride + level.first_dimension;
    const float *planes = tree->planes + level.first_value;
    for (size_t child = 0; child < level.stride; child += LANES) {
        const vfloat start = vf_load(planes + level.dimensions * level.stride + child) + metric;
        vf_store(tree->metrics + level.first_child + child,
                 add_distance(start, target, 1, planes + child, level.stride, level.dimensions));
    }
}

/* Goes down from the node at `depth` to one of its children. */
INLINE void enter_child(const search_tree *tree, size_t depth, size_t child, float metric)
{
    const float *row = tree->rows + child * tree->row_stride;
    float *target = tree->targets + depth * tree->row_stride;
    for (size_t d = 0; d < tree->levels[depth].first_dimension; d += LANES)
        vf_store(target + tree->row_stride + d, vf_load(target + d) - vf_load(row + d));
    expand_node(tree, depth + 1, metric);
}

/* Gives the first child with that lowest value, and makes its value infinite. Whole vectors are stored,
 * because a single value would stall their next load. */
INLINE size_t take_child(float *values, const tree_level *level, float lowest)
{
    size_t first = level->first_child;
    uint32_t found = 0;
    for (;; first += KERNEL_LANES) {
        for (size_t lane = 0; lane < KERNEL_LANES; lane += LANES)
            found |= vm_bits(vf_at_most(vf_load(values + first + lane), vf_set(lowest))) << lane;
        if (found)
            break;
    }
    const uint32_t place = (uint32_t)__builtin_ctz(found);
    for (size_t lane = 0; lane < KERNEL_LANES; lane += LANES)
        vf_store(values + first + lane, vf_select(vi_equal(vi_counting(lane), vi_set(place)),
                                                  vf_set(INFINITY), vf_load(values + first + lane)));
    return first + place;
}

static bool tree_nearest(uint32_t *path, float *radius, const float *observation, const search_tree *tree,
                         size_t budget)
{
    uint32_t children[MAX_TREE_LEVELS];
    project_observation(tree, observation);
    expand_node(tree, 0, 0);
    for (size_t depth = 0, steps = 0; steps <= budget;) {
        const tree_level *level = tree->levels + depth;
        const float metric = lowest_of(tree->metrics + level->first_child, level->stride);
        steps += level->stride / KERNEL_LANES;
        if (metric < *radius) {
            children[depth] = (uint32_t)take_child(tree->metrics, level, metric);
            if (depth + 1 < tree->depth) {
                enter_child(tree, depth, children[depth], metric);
                depth++;
                continue;
            }
            *radius = metric;
            for (size_t i = 0; i <= depth; i++)
                path[i] = children[i];
        }
        if (depth-- == 0)
            return true;
    }
    return false;
}
