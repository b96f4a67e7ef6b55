/* Add-compare-select over all points, without the survivors that cannot win.
 *
 * A survivor's branches lie in a ball, which bounds the metrics that it can offer from below. In each group
 * the most promising survivor goes first. Another one is extended only if its bound is below the worst metric
 * of that group so far, so the result is that of the whole search. */
#include "kernels/loops/common.h"

INLINE size_t lowest_place(const float *values, size_t count)
{
    vfloat lowest = vf_load(values);
    for (size_t i = LANES; i < count; i += LANES)
        lowest = vf_min(lowest, vf_load(values + i));
    lowest = vf_set(vf_lowest(lowest));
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

/* The centre of the branches of each survivor in a vector of slots. Few of them have different parents. */
INLINE void expected_signal(vfloat *signal, const full_step *step, size_t slot, size_t point, uint32_t alive,
                            size_t tx)
{
    const branch_tables *tables = step->tables;
    for (size_t d = 0; d < tx; d++)
        signal[d] = vf_load(tables->next + d * tables->stride + point);
    while (tables->tail_size > 0 && alive) {
        const uint32_t parent = step->before.parents[slot + (size_t)__builtin_ctz(alive)];
        const vmask children = vi_equal(vi_load(step->before.parents + slot), vi_set(parent));
        const size_t row = step->before.nodes[parent].symbol & tables->row_mask;
        const float *next = tables->next + row * tx * tables->stride + point;
        const float *pending = step->before.pending + parent * step->pending_stride;
        for (size_t d = 0; d < tx; d++)
            signal[d] = vf_select(children, vf_add(vf_load(next + d * tables->stride), vf_set(pending[d])),
                                  signal[d]);
        alive &= ~vm_bits(children);
    }
}

/* Fills in residuals, estimates and bounds, and gives the lowest metric. */
INLINE float survey(const full_step *step, size_t tx, size_t rx)
{
    const size_t slots = step->tables->groups * step->tables->stride;
    vfloat lowest = vf_set(INFINITY);
    for (size_t slot = 0; slot < slots; slot += LANES) {
        const size_t point = slot & (step->tables->stride - 1);
        const vfloat metric = vf_load(step->before.metrics + slot);
        const uint32_t alive = vm_bits(vf_less(metric, vf_set(INFINITY)));
        vfloat square = vf_set(0);
        if (alive) {
            vfloat signal[MAX_DIMENSIONS];
            expected_signal(signal, step, slot, point, alive, tx);
            for (size_t d = 0; d < rx; d += 2) {
                vfloat real = vf_set(-step->observation[d]);
                vfloat imaginary = vf_set(-step->observation[d + 1]);
                mix_antenna(&real, &imaginary, step->matrix + d / 2 * tx, signal, tx);
                vf_store(step->residuals + d * slots + slot, real);
                vf_store(step->residuals + (d + 1) * slots + slot, imaginary);
                square = vf_add(square, vf_fma(real, real, vf_mul(imaginary, imaginary)));
            }
        }
        const vfloat gap = vf_max(
            vf_fnma(vf_set(step->gain), vf_load(step->tables->radii + point), vf_sqrt(square)), vf_set(0));
        vf_store(step->estimates + slot, vf_add(metric, square));
        vf_store(step->bounds + slot, vf_fma(gap, gap, metric));
        lowest = vf_min(lowest, metric);
    }
    return vf_lowest(lowest);
}

static const uint32_t no_leader = UINT32_MAX;

INLINE void choose_leaders(const full_step *step)
{
    const branch_tables *tables = step->tables;
    if (tables->groups == 1) {
        step->leaders[0] = (uint32_t)lowest_place(step->estimates, tables->stride);
        return;
    }
    for (size_t group = 0; group < tables->groups; group++) {
        step->ceilings[group] = INFINITY;
        step->leaders[group] = no_leader;
    }
    for (size_t slot = 0; slot < tables->groups * tables->stride; slot += LANES) {
        const vfloat best = vf_lookup(step->ceilings, vi_load(tables->successors + slot), tables->groups);
        uint32_t better = vm_bits(vf_less(vf_load(step->estimates + slot), best));
        for (; better; better &= better - 1) {
            const size_t source = slot + (size_t)__builtin_ctz(better);
            const uint32_t group = tables->successors[source];
            if (step->estimates[source] < step->ceilings[group]) {
                step->ceilings[group] = step->estimates[source];
                step->leaders[group] = (uint32_t)source;
            }
        }
    }
}

INLINE void add_node(const full_step *step, size_t node, size_t source, uint32_t symbol, size_t tx)
{
    const branch_tables *tables = step->tables;
    const uint32_t parent = step->before.parents[source];
    step->after.nodes[node] = (path_node){symbol, parent};
    const size_t row = step->before.nodes[parent].symbol & tables->row_mask;
    const float *tail = tables->tails + (row * tables->points + symbol) * tables->tail_size;
    const float *inherited = step->before.pending + parent * step->pending_stride + tx;
    float *pending = step->after.pending + node * step->pending_stride;
    for (size_t i = 0; i < tables->tail_size; i += LANES)
        vf_store(pending + i, vf_add(vf_load(inherited + i), vf_load(tail + i)));
}

/* Offers a survivor's branches to its successor group, and gives 1 if it has become `node`. */
INLINE size_t extend(const full_step *step, size_t source, size_t node, float floor, bool leads, size_t tx,
                     size_t rx)
{
    const branch_tables *tables = step->tables;
    const size_t stride = tables->stride;
    const uint32_t symbol = (uint32_t)(source & (stride - 1));
    const size_t row = symbol & tables->row_mask;
    float *received = step->received + row * rx * stride;
    if (step->row_channels[row] != step->channel) {
        step->row_channels[row] = step->channel;
        mix_planes(received, tables->branches + row * tx * stride, stride, step->matrix, (uint32_t)rx / 2,
                   (uint32_t)tx / 2);
    }

    vfloat residual[MAX_DIMENSIONS];
    for (size_t d = 0; d < rx; d++)
        residual[d] = vf_set(step->residuals[d * tables->groups * stride + source]);
    const vfloat start = vf_set(step->before.metrics[source] - floor);
    const size_t group = tables->successors[source];
    float *metrics = step->after.metrics + group * stride;
    uint32_t *parents = step->after.parents + group * stride;
    vfloat worst = vf_set(0);
    uint32_t won = 0;
    for (size_t p = 0; p < stride; p += LANES) {
        vfloat metric = start;
        for (size_t d = 0; d < rx; d++) {
            const vfloat error = vf_add(residual[d], vf_load(received + d * stride + p));
            metric = vf_fma(error, error, metric);
        }
        vint parent = vi_set((uint32_t)node);
        if (!leads) {
            const vmask wins = vf_less(metric, vf_load(metrics + p));
            metric = vf_min(metric, vf_load(metrics + p));
            parent = vi_select(wins, parent, vi_load(parents + p));
            won |= vm_bits(wins);
        }
        vf_store(metrics + p, metric);
        vi_store(parents + p, parent);
        worst = vf_max(worst, metric);
    }
    if (!leads && !won)
        return 0;
    step->ceilings[group] = vf_highest(worst) + floor;
    add_node(step, node, source, symbol, tx);
    return 1;
}

static void empty_group(const full_step *step, size_t group)
{
    for (size_t slot = group * step->tables->stride; slot < (group + 1) * step->tables->stride; slot++) {
        step->after.metrics[slot] = INFINITY;
        step->after.parents[slot] = 0;
    }
}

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

INLINE void advance_full_sized(const full_step *step, size_t tx, size_t rx)
{
    const branch_tables *tables = step->tables;
    for (size_t group = 0; tables->subsets < tables->points && group < tables->groups; group++)
        merge_subsets(step->before.metrics + group * tables->stride, tables);
    const float floor = survey(step, tx, rx);
    choose_leaders(step);

    size_t nodes = 0;
    for (size_t group = 0; group < tables->groups; group++)
        if (step->leaders[group] == no_leader)
            empty_group(step, group);
        else
            nodes += extend(step, step->leaders[group], nodes, floor, true, tx, rx);

    const size_t slots = tables->groups * tables->stride;
    for (size_t word = 0; word < slots; word += 64) {
        uint64_t rivals = 0;
        for (size_t slot = word; slot < size_min(slots, word + 64); slot += LANES) {
            const vfloat ceiling =
                vf_lookup(step->ceilings, vi_load(tables->successors + slot), tables->groups);
            rivals |= (uint64_t)vm_bits(vf_less(vf_load(step->bounds + slot), ceiling)) << (slot - word);
        }
        for (; rivals; rivals &= rivals - 1) {
            const size_t source = word + (size_t)__builtin_ctzll(rivals);
            const size_t group = tables->successors[source];
            if (source != step->leaders[group] && step->bounds[source] < step->ceilings[group])
                nodes += extend(step, source, nodes, floor, false, tx, rx);
        }
    }
    for (size_t group = 0; group < tables->groups; group++)
        close_group(step, group);
}

static void advance_full(const full_step *step)
{
    /* Local copies, which no store of a vector can change. */
    const branch_tables tables = *step->tables;
    full_step local = *step;
    local.tables = &tables;
    WITH_BOTH_DIMENSIONS(local.tx_dimensions, local.rx_dimensions, advance_full_sized, &local);
}
