/* Add-compare-select over all points, without the survivors that cannot win.
 *
 * The survivors with one successor compete for its slots. The leader, which has the least centre metric,
 * takes them all first. The others, its rivals, are extended only if a lower bound on their metrics leaves
 * them a chance, so the result is that of the whole search.
 *
 * Let a survivor have the path metric Λ, the residual r, and branches with ‖g‖ ≤ ρ. The Cauchy–Schwarz
 * inequality gives |v·Hg| ≤ ρ·‖Hᴴv‖ for any v. There are two cases.
 *
 * If a rival has the leader's branches, their metrics in each slot differ by that of their centre metrics
 * plus 2·(r − r_leader)·Hg. So the rival can win only if
 *
 *     Λ + ‖r‖² − 2·ρ·‖Hᴴ(r − r_leader)‖  <  the leader's centre metric.
 *
 * Otherwise, projecting onto r gives ‖r + Hg‖ ≥ (‖r‖² − ρ·‖Hᴴr‖)/‖r‖. So it can win only if
 *
 *     Λ + max(0, ‖r‖² − ρ·‖Hᴴr‖)²/‖r‖²  <  the worst metric in the group so far.
 *
 * The left sides are lower_bound(), and the right sides the ceilings. New metrics are stored less the step's
 * least centre metric, the floor, which keeps them small in an endless stream. */
#include "kernels/loops/common.h"

#include <float.h>

INLINE size_t lowest_place(const float *values, size_t count)
{
    const vfloat lowest = vf_set(lowest_of(values, count));
    /* Whole words of hits, because a branch for each vector would be mispredicted. */
    for (size_t word = 0; word < count; word += 64) {
        uint64_t hits = 0;
        for (size_t i = word; i < size_min(count, word + 64); i += LANES)
            hits |= (uint64_t)vm_bits(vf_at_most(vf_load(values + i), lowest)) << (i - word);
        if (hits)
            return word + (size_t)__builtin_ctzll(hits);
    }
    return 0;
}

/* Empties all slots but the best of each subset. */
static void merge_subsets(float *metrics, const branch_tables *tables)
{
    if (tables->subsets == 1) {
        const size_t best = lowest_place(metrics, tables->stride);
        for (size_t p = 0; p < tables->stride; p += LANES)
            vf_store(metrics + p, vf_select(vi_equal(vi_counting(p), vi_set((uint32_t)best)),
                                            vf_load(metrics + p), vf_set(INFINITY)));
        return;
    }
    const size_t size = tables->points / tables->subsets;
    for (const uint32_t *subset = tables->members; subset < tables->members + tables->points;
         subset += size) {
        uint32_t best = subset[0];
        float lowest = INFINITY;
        for (size_t i = 0; i < size; i++) {
            best = metrics[subset[i]] < lowest ? subset[i] : best;
            lowest = metrics[subset[i]] < lowest ? metrics[subset[i]] : lowest;
            metrics[subset[i]] = INFINITY;
        }
        metrics[best] = lowest;
    }
}

/* c(a) + T_(n+1)(a', a) + F for a vector of slots. The last two depend on a slot's parent, and as few parents
 * differ, it takes them one by one. */
INLINE void expected_signal(vfloat *signal, const full_step *step, size_t slot, size_t point, uint32_t alive,
                            size_t tx_dims)
{
    const branch_tables *tables = step->tables;
    for (size_t d = 0; d < tx_dims; d++)
        signal[d] = vf_load(tables->next + d * tables->stride + point);
    while (tables->tail_size > 0 && alive) {
        const uint32_t parent = step->before.parents[slot + (size_t)__builtin_ctz(alive)];
        const vmask children = vi_equal(vi_load(step->before.parents + slot), vi_set(parent));
        const size_t row = step->before.nodes[parent].symbol & tables->row_mask;
        const float *next = tables->next + row * tx_dims * tables->stride + point;
        const float *feedback = step->before.feedback + parent * step->feedback_stride;
        for (size_t d = 0; d < tx_dims; d++)
            signal[d] = vf_select(children, vf_load(next + d * tables->stride) + feedback[d], signal[d]);
        alive &= ~vm_bits(children);
    }
}

/* Fills in the residuals and the centre metrics, and gives the floor. */
INLINE float find_residuals(const full_step *step, size_t tx_dims, size_t rx_dims)
{
    const size_t slots = step->tables->groups * step->tables->stride;
    vfloat lowest = vf_set(INFINITY);
    for (size_t slot = 0; slot < slots; slot += LANES) {
        vfloat centre_metric = vf_load(step->before.metrics + slot);
        const uint32_t alive = vm_bits(vf_less(centre_metric, vf_set(INFINITY)));
        if (alive) {
            vfloat signal[MAX_DIMENSIONS];
            expected_signal(signal, step, slot, slot & (step->tables->stride - 1), alive, tx_dims);
            for (size_t d = 0; d < rx_dims; d += 2) {
                const vcomplex minus_y = {vf_set(-step->observation[d]), vf_set(-step->observation[d + 1])};
                const vcomplex r = mix_antenna(minus_y, step->matrix + d / 2 * tx_dims, signal, tx_dims);
                vc_store(step->residuals + slot * rx_dims + d * LANES, LANES, r);
                centre_metric += vf_fma(r.real, r.real, r.imaginary * r.imaginary);
            }
        }
        vf_store(step->centre_metrics + slot, centre_metric);
        lowest = vf_min(lowest, centre_metric);
    }
    return vf_lowest(lowest);
}

static const uint32_t no_leader = UINT32_MAX;

/* For a vector of slots, the values of their successors. */
INLINE vfloat of_successors(const full_step *step, const float *values, size_t slot)
{
    const branch_tables *tables = step->tables;
    if (tables->groups == 1)
        return vf_set(values[0]);
    if (tables->successors_count_up)
        return vf_load(values + tables->successors[slot]);
    return vf_lookup(values, vi_load(tables->successors + slot), tables->groups);
}

INLINE void choose_leaders(const full_step *step)
{
    const branch_tables *tables = step->tables;
    if (tables->groups == 1) {
        step->leaders[0] = (uint32_t)lowest_place(step->centre_metrics, tables->stride);
        step->ceilings[0] = step->centre_metrics[step->leaders[0]];
        return;
    }
    for (size_t group = 0; group < tables->groups; group++) {
        step->ceilings[group] = INFINITY;
        step->leaders[group] = no_leader;
    }
    for (size_t slot = 0; slot < tables->groups * tables->stride; slot += LANES) {
        const vfloat best = of_successors(step, step->ceilings, slot);
        uint32_t better = vm_bits(vf_less(vf_load(step->centre_metrics + slot), best));
        for (; better; better &= better - 1) {
            const size_t source = slot + (size_t)__builtin_ctz(better);
            const uint32_t group = tables->successors[source];
            if (step->centre_metrics[source] < step->ceilings[group]) {
                step->ceilings[group] = step->centre_metrics[source];
                step->leaders[group] = (uint32_t)source;
            }
        }
    }
}

/* A node's feedback is its parent's, one observation on, plus the tails of the pair that leads to it. */
INLINE void add_node(const full_step *step, size_t node, size_t source, uint32_t symbol, size_t tx_dims)
{
    const branch_tables *tables = step->tables;
    const uint32_t parent = step->before.parents[source];
    step->after.nodes[node] = (path_node){symbol, parent};
    const size_t row = step->before.nodes[parent].symbol & tables->row_mask;
    const float *tail = tables->tails + (row * tables->points + symbol) * tables->tail_size;
    const float *inherited = step->before.feedback + parent * step->feedback_stride + tx_dims;
    float *feedback = step->after.feedback + node * step->feedback_stride;
    for (size_t i = 0; i < tables->tail_size; i += LANES)
        vf_store(feedback + i, vf_load(inherited + i) + vf_load(tail + i));
}

/* 2·Hg and ‖Hg‖² for one row, interleaved in the order in which extended_metric() reads them. */
INLINE void receive_row_sized(const full_step *step, size_t row, size_t tx_dims, size_t rx_dims)
{
    const size_t stride = step->tables->stride;
    const float *branches = step->tables->branches + row * tx_dims * stride;
    float *restrict out = step->received + row * (rx_dims + 1) * stride;
    for (size_t p = 0; p < stride; p += LANES, out += (rx_dims + 1) * LANES) {
        vfloat sent[MAX_DIMENSIONS];
        for (size_t d = 0; d < tx_dims; d++)
            sent[d] = vf_load(branches + d * stride + p);
        vfloat energy = vf_set(0);
        for (size_t d = 0; d < rx_dims; d += 2) {
            const vcomplex hg = mix_antenna(vc_zero, step->matrix + d / 2 * tx_dims, sent, tx_dims);
            vc_store(out + d * LANES, LANES, vc_times(hg, vf_set(2)));
            energy = vf_fma(hg.real, hg.real, vf_fma(hg.imaginary, hg.imaginary, energy));
        }
        vf_store(out + rx_dims * LANES, energy);
    }
}

__attribute__((noinline)) static void receive_row(const full_step *step, size_t row)
{
    step->row_channels[row] = step->channel;
    WITH_BOTH_DIMENSIONS(step->tx_dimensions, step->rx_dimensions, receive_row_sized, step, row);
}

INLINE float residual_of(const full_step *step, size_t slot, size_t d, size_t rx_dims)
{
    return step->residuals[(slot - slot % LANES) * rx_dims + d * LANES + slot % LANES];
}

/* A survivor that is being extended. The branch g takes it to centre_metric + 2·residual·Hg + ‖Hg‖². */
typedef struct extension {
    const float *branches;
    vfloat centre_metric;
    vfloat residual[MAX_DIMENSIONS];
} extension;

INLINE void start_extension(extension *out, const full_step *step, size_t source, float floor, size_t rx_dims)
{
    const branch_tables *tables = step->tables;
    const size_t row = source & (tables->stride - 1) & tables->row_mask;
    if (step->row_channels[row] != step->channel)
        receive_row(step, row);
    out->branches = step->received + row * (rx_dims + 1) * tables->stride;
    out->centre_metric = vf_set(step->centre_metrics[source] - floor);
    for (size_t d = 0; d < rx_dims; d++)
        out->residual[d] = vf_set(residual_of(step, source, d, rx_dims));
}

INLINE vfloat extended_metric(const extension *from, size_t point, size_t rx_dims)
{
    const float *branch = from->branches + point * (rx_dims + 1);
    vfloat metric = from->centre_metric + vf_load(branch + rx_dims * LANES);
    for (size_t d = 0; d < rx_dims; d++)
        metric = vf_fma(from->residual[d], vf_load(branch + d * LANES), metric);
    return metric;
}

/* Most rivals win nothing, and finding that out needs no stores. */
INLINE bool wins_a_slot(const full_step *step, size_t source, float floor, size_t rx_dims)
{
    const size_t stride = step->tables->stride;
    const float *metrics = step->after.metrics + step->tables->successors[source] * stride;
    extension rival;
    start_extension(&rival, step, source, floor, rx_dims);
    vfloat margin = vf_set(0);
    for (size_t p = 0; p < stride; p += LANES)
        margin = vf_min(margin, extended_metric(&rival, p, rx_dims) - vf_load(metrics + p));
    return vm_bits(vf_less(margin, vf_set(0))) != 0;
}

/* Gives a survivor the slots of its successor that it wins, or all if it leads, and makes it `node`. */
INLINE void extend(const full_step *step, size_t source, size_t node, float floor, bool leads, size_t tx_dims,
                   size_t rx_dims)
{
    const size_t stride = step->tables->stride;
    const size_t group = step->tables->successors[source];
    float *metrics = step->after.metrics + group * stride;
    uint32_t *parents = step->after.parents + group * stride;
    extension winner;
    start_extension(&winner, step, source, floor, rx_dims);
    vfloat worst = vf_set(-INFINITY);
    for (size_t p = 0; p < stride; p += LANES) {
        vfloat metric = extended_metric(&winner, p, rx_dims);
        vint parent = vi_set((uint32_t)node);
        if (!leads) {
            parent = vi_select(vf_less(metric, vf_load(metrics + p)), parent, vi_load(parents + p));
            metric = vf_min(metric, vf_load(metrics + p));
        }
        vf_store(metrics + p, metric);
        vi_store(parents + p, parent);
        worst = vf_max(worst, metric);
    }
    if (!step->tables->rivals_share_row)
        step->ceilings[group] = vf_highest(worst) + floor;
    add_node(step, node, source, (uint32_t)(source & (stride - 1)), tx_dims);
}

/* ρ·‖Hᴴv‖ for a vector of slots. */
INLINE vfloat largest_projection(const full_step *step, const vfloat *v, size_t slot, size_t tx_dims,
                                 size_t rx_dims)
{
    vfloat square = vf_set(0);
    for (size_t d = 0; d < tx_dims; d += 2) {
        const vcomplex part = mix_antenna(vc_zero, step->adjoint + d / 2 * rx_dims, v, rx_dims);
        square += vf_fma(part.real, part.real, part.imaginary * part.imaginary);
    }
    const vfloat radius = vf_load(step->tables->radii + (slot & (step->tables->stride - 1)));
    return radius * step->adjoint_scale * vf_sqrt(square);
}

INLINE vfloat lower_bound(const full_step *step, size_t slot, size_t tx_dims, size_t rx_dims)
{
    const branch_tables *tables = step->tables;
    vfloat residual[MAX_DIMENSIONS];
    vfloat square = vf_set(FLT_MIN);
    for (size_t d = 0; d < rx_dims; d++) {
        residual[d] = vf_load(step->residuals + slot * rx_dims + d * LANES);
        if (tables->rivals_share_row)
            residual[d] -= of_successors(step, step->leader_residuals + d * tables->groups, slot);
        else
            square = vf_fma(residual[d], residual[d], square);
    }
    const vfloat most = largest_projection(step, residual, slot, tx_dims, rx_dims);
    if (tables->rivals_share_row)
        return vf_fnma(vf_set(2), most, vf_load(step->centre_metrics + slot));
    const vfloat gap = vf_max(square - most, vf_set(0));
    return vf_fma(gap / square, gap, vf_load(step->before.metrics + slot));
}

INLINE uint64_t below_ceiling(const full_step *step, const float *bounds, size_t first, size_t count)
{
    uint64_t chances = 0;
    for (size_t i = 0; i < count; i += LANES)
        chances |=
            (uint64_t)vm_bits(vf_less(vf_load(bounds + i), of_successors(step, step->ceilings, first + i)))
            << i;
    return chances;
}

/* Extends the rivals among up to 64 slots, and gives the new number of nodes. */
INLINE size_t extend_rivals(const full_step *step, size_t first, size_t count, size_t nodes, float floor,
                            size_t tx_dims, size_t rx_dims)
{
    _Alignas(64) float bounds[64];
    for (size_t i = 0; i < count; i += LANES)
        vf_store(bounds + i, lower_bound(step, first + i, tx_dims, rx_dims));
    for (uint64_t rivals = below_ceiling(step, bounds, first, count); rivals;) {
        const size_t source = first + (size_t)__builtin_ctzll(rivals);
        rivals &= rivals - 1;
        if (wins_a_slot(step, source, floor, rx_dims)) {
            extend(step, source, nodes++, floor, false, tx_dims, rx_dims);
            rivals &= below_ceiling(step, bounds, first, count);
        }
    }
    return nodes;
}

static void empty_group(const full_step *step, size_t group)
{
    for (size_t slot = group * step->tables->stride; slot < (group + 1) * step->tables->stride; slot++) {
        step->after.metrics[slot] = INFINITY;
        step->after.parents[slot] = 0;
    }
}

/* Adds the direct costs, which are the same for all branches into a slot, and empties the padding. */
INLINE void close_group(const full_step *step, size_t group)
{
    const size_t stride = step->tables->stride;
    float *metrics = step->after.metrics + group * stride;
    for (size_t p = 0; step->direct_costs && p < stride; p += LANES)
        vf_store(metrics + p,
                 vf_fma(vf_set(step->direct_weight), vf_load(step->direct_costs + p), vf_load(metrics + p)));
    for (size_t p = step->tables->points; p < stride; p++)
        metrics[p] = INFINITY;
}

INLINE void advance_full_sized(const full_step *step, size_t tx_dims, size_t rx_dims)
{
    const branch_tables *tables = step->tables;
    for (size_t group = 0; tables->subsets < tables->points && group < tables->groups; group++)
        merge_subsets(step->before.metrics + group * tables->stride, tables);
    const float floor = find_residuals(step, tx_dims, rx_dims);
    choose_leaders(step);

    const size_t slots = tables->groups * tables->stride;
    size_t nodes = 0;
    for (size_t group = 0; group < tables->groups; group++) {
        const uint32_t leader = step->leaders[group];
        if (leader == no_leader) {
            empty_group(step, group);
            continue;
        }
        extend(step, leader, nodes++, floor, true, tx_dims, rx_dims);
        for (size_t d = 0; tables->rivals_share_row && d < rx_dims; d++)
            step->leader_residuals[d * tables->groups + group] = residual_of(step, leader, d, rx_dims);
    }
    for (size_t first = 0; tables->groups * tables->subsets > 1 && first < slots; first += 64)
        nodes = extend_rivals(step, first, size_min(64, slots - first), nodes, floor, tx_dims, rx_dims);
    for (size_t group = 0; group < tables->groups; group++)
        close_group(step, group);
}

static void advance_full(const full_step *step)
{
    WITH_BOTH_DIMENSIONS(step->tx_dimensions, step->rx_dimensions, advance_full_sized, step);
}
