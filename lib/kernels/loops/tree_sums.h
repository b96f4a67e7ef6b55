/* Exact LLRs from all leaves of a tree of kernels/tree.h, at two products for each.
 *
 * Below a path, let c, h and l be children of the last three levels, r their rows, and t the path's target.
 * The cost of a leaf has no term in which all three meet, so its weight is a product,
 *
 *     w(c, h, l) = P(c, h)·Q(c, l)·K(h, l),    K = exp(−2·r_h·r_l/N0).
 *
 * So only P and Q take exponentials, and the sums for each h and each l are P·(K·Q) and Q·(Kᵀ·P). Lanes run
 * over c. K and Q have a largest value of their own, and P carries the rest, relative to the best so far.
 * What K spans is thus lost to the range of the LLRs, and the sums tell afterwards whether it sufficed. */
#include "kernels/loops/common.h"

enum {
    CHILDREN = KERNEL_LANES,
    CHILD_VECTORS = CHILDREN / LANES,
    MOST_LOWER_DIMENSIONS = 32,
    FACTOR_TOP = 55,       /* the octave of the largest P and Q, with which 2^16 products have a finite sum */
    WIDEST_COUPLING = 120, /* in octaves; beyond it hardly any LLR is left in range */
    SUMS_AT_ONCE = 8,
};

static const float saturated_llr = 30;
static const float least_trusted_sum = 0x1p-40F; /* 2^14 times what all weights at the bottom can add */

/* One of the last two levels. Costs are in octaves. */
typedef struct lower_level {
    float planes[MOST_LOWER_DIMENSIONS][CHILDREN]; /* of its rows */
    float own[CHILDREN];                           /* the cost of its row, penalty and priors */
    float crossed[CHILDREN][CHILDREN];             /* [child][c]: the cost of 2·r·r_c */
    float costs[CHILDREN];                         /* its own, and that of −2·r·t */
    vfloat weights[CHILDREN];                      /* P or Q */
    vfloat sums[CHILDREN];
} lower_level;

typedef struct leaf_sums {
    const search_tree *tree;
    const tree_level *levels; /* those of c, h and l */
    size_t dimensions;        /* of the last two */
    float scale;              /* from a metric to octaves */
    float upper_planes[MOST_LOWER_DIMENSIONS][CHILDREN];
    lower_level lower[2];
    float couplings[CHILDREN][CHILDREN]; /* K */
    float best;
    float totals[MAX_LABEL_BITS][CHILDREN]; /* [level][child] */
} leaf_sums;

INLINE size_t children_of(const tree_level *level)
{
    return (size_t)1 << __builtin_popcount(level->label_mask);
}

INLINE const float *row_of(const search_tree *tree, const tree_level *level, size_t child)
{
    return tree->rows + (level->first_child + size_min(child, children_of(level) - 1)) * tree->row_stride;
}

/* out[child] = start[child] + factor·Σ row[d]·planes[d][child]; `start` may be NULL for 0. */
INLINE void add_products(float *out, const float *start, float factor, const float *row,
                         float planes[][CHILDREN], size_t dimensions)
{
    vfloat sums[CHILD_VECTORS];
    for (size_t v = 0; v < CHILD_VECTORS; v++)
        sums[v] = vf_set(0);
    for (size_t d = 0; d < dimensions; d++)
        for (size_t v = 0; v < CHILD_VECTORS; v++)
            sums[v] = vf_fma(vf_set(row[d]), vf_load(planes[d] + v * LANES), sums[v]);
    for (size_t v = 0; v < CHILD_VECTORS; v++)
        vf_store(out + v * LANES,
                 vf_fma(sums[v], vf_set(factor), start ? vf_load(start + v * LANES) : vf_set(0)));
}

INLINE void take_rows(float planes[][CHILDREN], const leaf_sums *sums, const tree_level *level)
{
    uint32_t places[CHILDREN];
    for (size_t child = 0; child < CHILDREN; child++)
        places[child] = (uint32_t)(row_of(sums->tree, level, child) - sums->tree->rows);
    for (size_t child = 0; child < CHILDREN; child += LANES)
        pick_rows(planes[0] + child, CHILDREN, sums->tree->rows, places + child, sums->dimensions);
}

INLINE void start_lower_level(lower_level *lower, leaf_sums *sums, const tree_level *level)
{
    const search_tree *tree = sums->tree;
    take_rows(lower->planes, sums, level);
    for (size_t child = 0; child < CHILDREN; child += LANES) {
        vfloat metric = vf_load(tree->planes + level->first_value + level->dimensions * CHILDREN + child);
        for (size_t d = 0; d < sums->dimensions; d++)
            metric = vf_fma(vf_load(lower->planes[d] + child), vf_load(lower->planes[d] + child), metric);
        const vfloat priors = vf_load(tree->child_priors + level->first_child + child);
        vf_store(lower->own + child, vf_fma(priors, vf_set((float)M_LOG2E), metric * sums->scale));
    }
    for (size_t child = 0; child < CHILDREN; child++) {
        add_products(lower->crossed[child], NULL, 2 * sums->scale, row_of(tree, level, child),
                     sums->upper_planes, sums->dimensions);
        lower->sums[child] = vf_set(0);
    }
}

INLINE bool find_couplings(leaf_sums *sums)
{
    float *couplings = (float *)sums->couplings;
    for (size_t h = 0; h < CHILDREN; h++)
        add_products(sums->couplings[h], NULL, 2 * sums->scale, row_of(sums->tree, sums->levels + 1, h),
                     sums->lower[1].planes, sums->levels[2].dimensions);
    const float lowest = lowest_of(couplings, (size_t)CHILDREN * CHILDREN);
    vfloat widest = vf_set(0);
    for (size_t i = 0; i < (size_t)CHILDREN * CHILDREN; i += LANES) {
        const vfloat octaves = vf_load(couplings + i) - lowest;
        widest = vf_max(widest, octaves);
        vf_store(couplings + i, vf_quick_exp2(-vf_min(octaves, vf_set(WIDEST_COUPLING)), 0));
    }
    return vf_highest(widest) < WIDEST_COUPLING;
}

/* Leaves the costs for the c from `first` on in place of the weights, and gives the lowest. */
INLINE vfloat find_lower_costs(lower_level *lower, size_t first)
{
    vfloat lowest[2] = {vf_set(INFINITY), vf_set(INFINITY)};
#pragma GCC unroll 16
    for (size_t child = 0; child < CHILDREN; child++) {
        lower->weights[child] = vf_load(lower->crossed[child] + first) + lower->costs[child];
        lowest[child % 2] = vf_min(lowest[child % 2], lower->weights[child]);
    }
    return vf_min(lowest[0], lowest[1]);
}

INLINE void weigh_lower_costs(lower_level *lower, vfloat top_cost)
{
    for (size_t child = 0; child < CHILDREN; child++)
        lower->weights[child] = vf_quick_exp2(
            vf_max(top_cost - lower->weights[child], vf_set(BOTTOM_OCTAVE - FACTOR_TOP)), FACTOR_TOP);
}

/* Adds the weights of its leaves to each child's sum, and gives those of all. */
INLINE vfloat add_lower_sums(lower_level *restrict lower, const vfloat *restrict others,
                             const float *couplings, size_t own_spacing, size_t other_spacing)
{
    vfloat total = vf_set(0);
    for (size_t first = 0; first < CHILDREN; first += SUMS_AT_ONCE) {
        vfloat sums[SUMS_AT_ONCE];
        for (size_t i = 0; i < SUMS_AT_ONCE; i++)
            sums[i] = vf_set(0);
#pragma GCC unroll 1
        for (size_t other = 0; other < CHILDREN; other++)
            for (size_t i = 0; i < SUMS_AT_ONCE; i++)
                sums[i] = vf_fma(vf_set(couplings[(first + i) * own_spacing + other * other_spacing]),
                                 others[other], sums[i]);
        for (size_t i = 0; i < SUMS_AT_ONCE; i++) {
            const vfloat weight = sums[i] * lower->weights[first + i];
            lower->sums[first + i] += weight;
            total += weight;
        }
    }
    return total;
}

/* In two halves, since a float cannot hold the whole of a factor that still leaves something. */
INLINE void lower_best(leaf_sums *sums, float best)
{
    const float half = exp2f(fmaxf((best - sums->best) / 2, BOTTOM_OCTAVE));
    sums->best = best;
    for (size_t child = 0; child < CHILDREN; child++) {
        for (size_t i = 0; i < 2; i++)
            sums->lower[i].sums[child] = sums->lower[i].sums[child] * half * half;
        for (size_t level = 0; level + 2 < sums->tree->depth; level++)
            sums->totals[level][child] = sums->totals[level][child] * half * half;
    }
}

/* Adds all leaves below the path that the tree has just entered. */
INLINE void add_leaves(leaf_sums *sums, const size_t *path, float path_priors)
{
    const search_tree *tree = sums->tree;
    const size_t depth = tree->depth - 3;
    const float *target = tree->targets + depth * tree->row_stride;
    lower_level *high = sums->lower, *low = sums->lower + 1;
    add_products(high->costs, high->own, -2 * sums->scale, target, high->planes, sums->dimensions);
    add_products(low->costs, low->own, -2 * sums->scale, target, low->planes, sums->levels[2].dimensions);
    for (size_t first = 0; first < children_of(sums->levels); first += LANES) {
        const size_t child = sums->levels->first_child + first;
        const vfloat metric = add_distance(vf_load(tree->metrics + child), target, 1,
                                           sums->upper_planes[0] + first, CHILDREN, sums->dimensions);
        const vfloat priors = (vf_load(tree->child_priors + child) + path_priors) * (float)M_LOG2E;
        const vfloat lowest_high = find_lower_costs(high, first), lowest_low = find_lower_costs(low, first);
        const vfloat lowest = vf_fma(metric, vf_set(sums->scale), priors) + lowest_high + lowest_low;
        if (vf_lowest(lowest) < sums->best)
            lower_best(sums, vf_lowest(lowest));
        weigh_lower_costs(high, lowest_high - (lowest - sums->best));
        weigh_lower_costs(low, lowest_low);
        add_lower_sums(high, low->weights, (const float *)sums->couplings, CHILDREN, 1);
        const vfloat total = add_lower_sums(low, high->weights, (const float *)sums->couplings, 1, CHILDREN);
        vf_store(sums->totals[depth] + first, vf_load(sums->totals[depth] + first) + total);
        for (size_t level = 0; level < depth; level++)
            sums->totals[level][path[level]] += vf_total(total);
    }
}

INLINE void add_all_paths(leaf_sums *sums)
{
    const search_tree *tree = sums->tree;
    const size_t end = tree->depth - 3;
    size_t path[MAX_LABEL_BITS] = {0};
    float priors[MAX_LABEL_BITS] = {0};
    expand_node(tree, 0, 0);
    for (size_t depth = 0;;) {
        for (; depth < end; depth++) {
            const size_t child = tree->levels[depth].first_child + path[depth];
            priors[depth + 1] = priors[depth] + tree->child_priors[child];
            enter_child(tree, depth, child, tree->metrics[child]);
        }
        add_leaves(sums, path, priors[end]);
        do {
            if (depth-- == 0)
                return;
            path[depth] = (path[depth] + 1) % children_of(tree->levels + depth);
        } while (path[depth] == 0);
    }
}

INLINE bool llrs_of_leaves(float *llrs, leaf_sums *sums, const tree_demapping *demapping)
{
    const search_tree *tree = sums->tree;
    for (size_t child = 0; child < CHILDREN; child++)
        for (size_t i = 0; i < 2; i++)
            sums->totals[tree->depth - 2 + i][child] = vf_total(sums->lower[i].sums[child]);
    bit_sums bits;
    start_sums(&bits, demapping->bits);
    for (size_t depth = 0; depth < tree->depth; depth++) {
        const tree_level *level = tree->levels + depth;
        for (size_t child = 0; child < children_of(level); child++) {
            const uint32_t ones = tree->labels[level->first_child + child];
            const uint32_t with_value[2] = {level->label_mask ^ ones, ones};
            for (size_t v = 0; v < BIT_VECTORS; v++)
                for (size_t value = 0; value < 2; value++)
                    bits.totals[value][v] += vf_select(lanes_without(with_value[value], &bits, v), vf_set(0),
                                                       vf_set(sums->totals[depth][child]));
        }
    }
    float all[MAX_LABEL_BITS];
    uint32_t exact = 0;
    for (size_t v = 0; v < BIT_VECTORS; v++) {
        const vfloat least = vf_set(least_trusted_sum);
        exact |= vm_bits(vf_less(least, vf_min(bits.totals[0][v], bits.totals[1][v]))) << v * LANES;
        vf_store(all + v * LANES,
                 vf_log_ratio(vf_max(bits.totals[0][v], least), vf_max(bits.totals[1][v], least)));
    }
    bool holds = true;
    for (size_t bit = 0; bit < demapping->bits; bit++) {
        llrs[bit] = all[bit] - (demapping->priors ? demapping->priors[bit] : 0);
        const bool is_large = (all[bit] > 0 ? llrs[bit] : -llrs[bit]) > saturated_llr && all[bit] != 0;
        holds &= exact >> bit & 1 || (demapping->saturates && is_large);
    }
    return holds;
}

INLINE bool suits_leaf_sums(const tree_demapping *demapping, const search_tree *tree)
{
    bool suits = tree->depth >= 3 && tree->levels[tree->depth - 3].first_dimension <= MOST_LOWER_DIMENSIONS;
    for (size_t depth = 0; depth < tree->depth; depth++)
        suits &= tree->levels[depth].stride == CHILDREN;
    for (size_t bit = 0; demapping->priors && bit < demapping->bits; bit++)
        suits &= fabsf(demapping->priors[bit]) <= largest_small_prior;
    return suits && !demapping->max_log;
}

static bool sum_leaves(float *llrs, const tree_demapping *demapping, const search_tree *tree)
{
    if (!suits_leaf_sums(demapping, tree))
        return false;
    leaf_sums sums;
    sums.tree = tree;
    sums.levels = tree->levels + tree->depth - 3;
    sums.dimensions = sums.levels->first_dimension;
    sums.scale = demapping->inverse_n0 * (float)M_LOG2E;
    sums.best = FLT_MAX;
    memset(sums.totals, 0, tree->depth * sizeof *sums.totals);
    sum_child_priors(tree->child_priors, tree, demapping);
    take_rows(sums.upper_planes, &sums, sums.levels);
    for (size_t i = 0; i < 2; i++)
        start_lower_level(sums.lower + i, &sums, sums.levels + 1 + i);
    if (!find_couplings(&sums))
        return false;
    project_observation(tree, demapping->observation);
    const uint32_t mode = flush_denormals();
    add_all_paths(&sums);
    restore_denormals(mode);
    return llrs_of_leaves(llrs, &sums, demapping);
}
