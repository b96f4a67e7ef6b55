/* The soft search of kernels/tree.h. All that belongs to a bit of the label has that bit's lane. A leaf's
 * cost for a bit is its metric over N0 plus the prior costs of the other bits, so no prior is ever
 * subtracted. */
#include "kernels/loops/common.h"

#include <float.h>

enum {
    BIT_VECTORS = MAX_LABEL_BITS / LANES
};

/* A sum keeps the terms within a margin of its largest. That is the widest for a bit in doubt, and narrows by
 * half of the LLR against the sum's value. What is left out then moves an LLR L by a few 1e-4 of 1 + |L| at
 * most. */
static const float widest_margin = 18;
static const float narrowest_margin = 8;

typedef struct bit_sums {
    vint masks[BIT_VECTORS];       /* the lane's bit in a label, or 0 */
    vfloat lowest[2][BIT_VECTORS]; /* [value]: the cost of the best leaf */
    vfloat totals[2][BIT_VECTORS]; /* the weight of all leaves, over that of the best */
    vfloat limits[2][BIT_VECTORS]; /* the cost from which a leaf adds nothing */
} bit_sums;

/* What a node's path has settled. */
typedef struct soft_node {
    uint32_t label;
    uint32_t settled;
    vfloat priors[BIT_VECTORS]; /* the prior costs of the other bits */
} soft_node;

INLINE vmask lanes_without(uint32_t bits, const bit_sums *sums, size_t v)
{
    return vi_equal(bits & sums->masks[v], vi_set(0));
}

/* The cost from which no leaf below the node adds anything, less the priors that it has paid. */
INLINE vfloat room_below(const soft_node *node, const bit_sums *sums)
{
    vfloat room = vf_set(-INFINITY);
    for (size_t v = 0; v < BIT_VECTORS; v++) {
        const vfloat own =
            vf_select(lanes_without(node->label, sums, v), sums->limits[0][v], sums->limits[1][v]);
        const vfloat limit = vf_select(lanes_without(node->settled, sums, v),
                                       vf_max(sums->limits[0][v], sums->limits[1][v]), own);
        room = vf_max(room, limit - node->priors[v]);
    }
    return room;
}

INLINE float prior_cost(const tree_demapping *demapping, uint32_t label, uint32_t position)
{
    const float prior = demapping->priors[demapping->bits - 1 - position];
    const float against = label >> position & 1 ? prior : -prior;
    return against < 0 ? 0 : against < HIGHEST_COST ? against : HIGHEST_COST;
}

INLINE void settle_level(soft_node *node, const soft_node *parent, uint32_t label, uint32_t mask,
                         const tree_demapping *demapping, const bit_sums *sums)
{
    *node = *parent;
    node->label |= label;
    node->settled |= mask;
    for (; demapping->priors && mask; mask &= mask - 1) {
        const vfloat cost = vf_set(prior_cost(demapping, label, (uint32_t)__builtin_ctz(mask)));
        for (size_t v = 0; v < BIT_VECTORS; v++)
            node->priors[v] += vf_select(lanes_without(mask & -mask, sums, v), cost, vf_set(0));
    }
}

INLINE void add_leaf(bit_sums *sums, const soft_node *leaf, float cost, bool max_log)
{
    for (size_t v = 0; v < BIT_VECTORS; v++) {
        const vmask is_zero = lanes_without(leaf->label, sums, v);
        const vfloat own = cost + leaf->priors[v];
        const vfloat before = vf_select(is_zero, sums->lowest[0][v], sums->lowest[1][v]);
        const vfloat lowest = vf_min(own, before);
        sums->lowest[0][v] = vf_select(is_zero, lowest, sums->lowest[0][v]);
        sums->lowest[1][v] = vf_select(is_zero, sums->lowest[1][v], lowest);
        vfloat margins[2] = {vf_set(0), vf_set(0)};
        if (!max_log) {
            const vfloat ratio = vf_exp(lowest - vf_max(own, before));
            const vfloat old = vf_select(is_zero, sums->totals[0][v], sums->totals[1][v]);
            const vfloat total = vf_select(vf_less(own, before), vf_fma(old, ratio, vf_set(1)), old + ratio);
            sums->totals[0][v] = vf_select(is_zero, total, sums->totals[0][v]);
            sums->totals[1][v] = vf_select(is_zero, sums->totals[1][v], total);
            for (size_t value = 0; value < 2; value++) {
                const vfloat against = vf_max(sums->lowest[value][v] - sums->lowest[1 - value][v], vf_set(0));
                margins[value] =
                    vf_max(vf_fnma(against, vf_set(0.5F), vf_set(widest_margin)), vf_set(narrowest_margin));
            }
        }
        for (size_t value = 0; value < 2; value++)
            sums->limits[value][v] = vf_select(lanes_without(UINT32_MAX, sums, v), vf_set(-INFINITY),
                                               sums->lowest[value][v] + margins[value]);
    }
}

INLINE void start_sums(bit_sums *sums, uint32_t bits)
{
    uint32_t masks[MAX_LABEL_BITS] = {0};
    for (uint32_t bit = 0; bit < bits; bit++)
        masks[bit] = 1U << (bits - 1 - bit);
    for (size_t v = 0; v < BIT_VECTORS; v++) {
        sums->masks[v] = vi_load(masks + v * LANES);
        for (size_t value = 0; value < 2; value++) {
            sums->lowest[value][v] = sums->limits[value][v] = vf_set(FLT_MAX);
            sums->totals[value][v] = vf_set(0);
        }
    }
}

INLINE void finish_sums(float *llrs, const bit_sums *sums, const tree_demapping *demapping)
{
    float all[MAX_LABEL_BITS];
    for (size_t v = 0; v < BIT_VECTORS; v++) {
        const vfloat largest_terms = sums->lowest[1][v] - sums->lowest[0][v];
        vf_store(all + v * LANES, demapping->max_log
                                      ? largest_terms
                                      : largest_terms + vf_log_ratio(sums->totals[0][v], sums->totals[1][v]));
    }
    memcpy(llrs, all, demapping->bits * sizeof *llrs);
}

/* The children take turns by their cost with their own priors. One that leaves no room drops out. */
INLINE float rank_children(const search_tree *tree, const tree_level *level, float inverse_n0, float room)
{
    vfloat lowest = vf_set(INFINITY);
    for (size_t child = level->first_child; child < level->first_child + level->stride; child += LANES) {
        const vfloat cost = vf_load(tree->metrics + child) * inverse_n0;
        const vfloat rank = vf_select(vf_less(cost, vf_set(room)), cost + vf_load(tree->child_priors + child),
                                      vf_set(INFINITY));
        vf_store(tree->ranks + child, rank);
        lowest = vf_min(lowest, rank);
    }
    return vf_lowest(lowest);
}

INLINE void sum_child_priors(float *costs, const search_tree *tree, const tree_demapping *demapping)
{
    for (const tree_level *level = tree->levels; level < tree->levels + tree->depth; level++)
        for (size_t child = level->first_child; child < level->first_child + level->stride; child++) {
            costs[child] = 0;
            for (uint32_t mask = level->label_mask; demapping->priors && mask; mask &= mask - 1)
                costs[child] += prior_cost(demapping, tree->labels[child], (uint32_t)__builtin_ctz(mask));
        }
}

INLINE void drop_child(float *metrics, size_t child)
{
    float *vector = metrics + child - child % LANES;
    vf_store(vector, vf_select(vi_equal(vi_lane_numbers(), vi_set(child % LANES)), vf_set(INFINITY),
                               vf_load(vector)));
}

static bool tree_llrs(float *llrs, const tree_demapping *demapping, const search_tree *tree, size_t *budget)
{
    bit_sums sums;
    soft_node nodes[MAX_LABEL_BITS + 1];
    memset(nodes, 0, sizeof *nodes);
    start_sums(&sums, demapping->bits);
    sum_child_priors(tree->child_priors, tree, demapping);
    project_observation(tree, demapping->observation);
    expand_node(tree, 0, 0);
    for (size_t depth = 0; *budget >= tree->levels[depth].stride / KERNEL_LANES;) {
        const tree_level *level = tree->levels + depth;
        const float room = vf_highest(room_below(nodes + depth, &sums));
        const float rank = rank_children(tree, level, demapping->inverse_n0, room);
        *budget -= level->stride / KERNEL_LANES;
        if (!(rank < INFINITY)) {
            if (depth-- > 0)
                continue;
            finish_sums(llrs, &sums, demapping);
            return vf_highest(room_below(nodes, &sums)) < HIGHEST_COST;
        }
        const size_t child = take_child(tree->ranks, level, rank);
        const float metric = tree->metrics[child];
        const float cost = metric * demapping->inverse_n0;
        drop_child(tree->metrics, child);
        soft_node *node = nodes + depth + 1;
        settle_level(node, nodes + depth, tree->labels[child], level->label_mask, demapping, &sums);
        if (depth + 1 == tree->depth)
            add_leaf(&sums, node, cost, demapping->max_log);
        else if (vm_bits(vf_less(vf_set(cost), room_below(node, &sums))))
            enter_child(tree, depth++, child, metric);
    }
    return false;
}
