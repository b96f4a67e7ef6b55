/* Branch metrics and add-compare-select over lists of candidates. Lanes run over pairs, then over states. */
#include "kernels/loops/common.h"

INLINE void pick_planes(float *restrict picks, size_t pick_stride, const uint32_t *symbols,
                        const float *planes, size_t stride, size_t dimensions)
{
    for (size_t p = 0; p < pick_stride; p += LANES) {
        const vint index = vi_load(symbols + p);
        for (size_t d = 0; d < dimensions; d++)
            vf_store(picks + d * pick_stride + p, vf_lookup(planes + d * stride, index, stride));
    }
}

INLINE void lookup_planes(vfloat *out, const float *planes, vint index, size_t stride, size_t dimensions)
{
    for (size_t d = 0; d < dimensions; d++)
        out[d] = vf_lookup(planes + d * stride, index, stride);
}

INLINE void describe_pairs_sized(float *restrict arcs, float *restrict picks, const uint32_t *symbols,
                                 const list_shape *shape, const list_points *points, size_t tx, size_t rx)
{
    const size_t pick_stride = shape->pick_stride;
    const size_t pair_stride = shape->pair_stride;
    float *sent = picks + 2 * rx * pick_stride;
    pick_planes(picks, pick_stride, symbols, points->received, points->stride, rx);
    if (points->ahead)
        pick_planes(picks + rx * pick_stride, pick_stride, symbols, points->ahead, points->stride, rx);
    pick_planes(sent, pick_stride, symbols, points->sent, points->stride, tx);

    for (size_t p = 0; p < pair_stride; p += LANES) {
        const vint older = vi_load(shape->pair_older + p);
        const vint newer = vi_load(shape->pair_newer + p);
        vfloat a[MAX_DIMENSIONS];
        vfloat b[MAX_DIMENSIONS];
        if (points->curved) {
            lookup_planes(a, sent, older, pick_stride, tx);
            lookup_planes(b, sent, newer, pick_stride, tx);
            const arc_lanes arc = measure_arcs(a, b, tx);
            lookup_planes(a, picks, older, pick_stride, rx);
            lookup_planes(b, picks, newer, pick_stride, rx);
            store_arcs(arcs + p, pair_stride, &arc, a, b, rx);
        } else {
            lookup_planes(b, picks, newer, pick_stride, rx);
            for (size_t d = 0; d < rx; d++)
                vf_store(arcs + d * pair_stride + p, b[d]);
        }
    }
}

static void describe_pairs(float *arcs, float *picks, const uint32_t *symbols, const list_shape *shape,
                           const list_points *points)
{
    WITH_BOTH_DIMENSIONS(points->tx_dimensions, points->rx_dimensions, describe_pairs_sized, arcs, picks,
                         symbols, shape, points);
}

/* Weighs the terms, and adds the reference's share of them back to the residual. The newest term g becomes
 * −2·g, and the plane after all terms holds ‖g‖² and the direct cost. */
INLINE void weigh_terms(vfloat *target, const list_step *step, size_t stride, size_t dimensions)
{
    for (size_t d = 0; d < dimensions; d++)
        target[d] = vf_set(step->residual[d]);
    for (size_t j = 0; j < step->term_count; j++) {
        float *term = step->weighed + j * dimensions * stride;
        weigh_arcs_sized(term, stride, step->arcs[j], stride, step->terms + j, false, dimensions);
        for (size_t d = 0; d < dimensions; d++)
            target[d] = vf_add(target[d], vf_set(term[d * stride]));
    }
    const size_t pick_stride = step->shape->pick_stride;
    for (size_t p = 0; p < stride; p += LANES) {
        const vint newer = vi_load(step->shape->pair_newer + p);
        vfloat energy = vf_set(0);
        if (step->direct_costs)
            energy = vf_mul(vf_set(step->direct_weight), vf_lookup(step->direct_costs, newer, pick_stride));
        for (size_t d = 0; d < dimensions; d++) {
            vfloat term = vf_load(step->weighed + d * stride + p);
            if (step->ahead)
                term = vf_add(term, vf_lookup(step->ahead + d * pick_stride, newer, pick_stride));
            energy = vf_fma(term, term, energy);
            vf_store(step->weighed + d * stride + p, vf_mul(term, vf_set(-2)));
        }
        vf_store(step->weighed + step->term_count * dimensions * stride + p, energy);
    }
}

/* For each state, the residual r without the newest term, and in the last plane ‖r‖² plus its path metric. */
INLINE void leave_states(const list_step *step, const list_paths *paths, size_t stride, size_t dimensions)
{
    const list_shape *shape = step->shape;
    vfloat target[MAX_DIMENSIONS];
    weigh_terms(target, step, stride, dimensions);
    for (size_t s = 0; s < shape->state_stride; s += LANES) {
        vfloat residual[MAX_DIMENSIONS];
        for (size_t d = 0; d < dimensions; d++)
            residual[d] = target[d];
        vint history = paths ? vi_load(paths->histories + s) : vi_set(0);
        vint digit = vi_load(shape->state_pairs + (shape->memory - 1) * shape->state_stride + s);
        if (paths)
            vi_store(step->moved + s,
                     vi_and(vi_or(vi_left(history, HISTORY_BITS), digit), vi_set(paths->history_mask)));
        for (size_t j = 1; j < step->term_count; j++) {
            vint pair;
            if (j < shape->memory) {
                pair = vi_load(shape->state_pairs + (j - 1) * shape->state_stride + s);
            } else {
                const vint older = vi_and(history, vi_set((1U << HISTORY_BITS) - 1));
                pair = vi_add(vi_mul(older, vi_set(shape->candidates)), digit);
                digit = older;
                history = vi_right(history, HISTORY_BITS);
            }
            for (size_t d = 0; d < dimensions; d++)
                residual[d] = vf_sub(residual[d],
                                     vf_lookup(step->weighed + (j * dimensions + d) * stride, pair, stride));
        }
        vfloat cost = paths ? vf_sub(vf_load(paths->metrics + s), vf_set(paths->lowest)) : vf_set(0);
        for (size_t d = 0; d < dimensions; d++) {
            vf_store(step->partial + d * shape->state_stride + s, residual[d]);
            cost = vf_fma(residual[d], residual[d], cost);
        }
        vf_store(step->partial + dimensions * shape->state_stride + s, cost);
    }
}

/* The newest term of the branches into a vector of states; its energy comes last. */
INLINE void newest_term(vfloat *term, const list_step *step, vint pair, size_t stride, size_t dimensions)
{
    lookup_planes(term, step->weighed, pair, stride, dimensions);
    term[dimensions] = vf_lookup(step->weighed + step->term_count * dimensions * stride, pair, stride);
}

/* Enters states q … q + LANES − 1 from each oldest digit. It selects the best paths, or else keeps all
 * `costs`. */
INLINE void enter_states(const list_step *step, const list_paths *paths, float *costs, size_t q,
                         size_t stride, size_t dimensions)
{
    const list_shape *shape = step->shape;
    const vint place = vi_sub(vi_load(shape->shifted + q), vi_set(shape->shifted[q]));
    const vint pair = vi_load(shape->state_pairs + q);
    vfloat term[MAX_DIMENSIONS + 1];
    newest_term(term, step, pair, stride, dimensions);
    vfloat best = vf_set(INFINITY);
    vint history = vi_set(0);
    for (uint32_t oldest = 0; oldest < shape->candidates; oldest++) {
        if (shape->memory == 1)
            newest_term(term, step, vi_add(pair, vi_set(oldest * shape->candidates)), stride, dimensions);
        const size_t source = (size_t)oldest * shape->sources_per_digit + shape->shifted[q];
        const float *partial = step->partial + source;
        vfloat cost =
            vf_add(vf_lookup(partial + dimensions * shape->state_stride, place, LANES), term[dimensions]);
        for (size_t d = 0; d < dimensions; d++)
            cost = vf_fma(vf_lookup(partial + d * shape->state_stride, place, LANES), term[d], cost);
        if (paths) {
            history = vi_select(vf_less(cost, best), vi_lookup(step->moved + source, place, LANES), history);
            best = vf_min(cost, best);
        } else if (q < shape->states) {
            vf_store_first(costs + (size_t)oldest * shape->states + q, cost,
                           size_min(LANES, shape->states - q));
        }
    }
    if (paths) {
        vf_store(paths->metrics + q, best);
        vi_store(paths->new_histories + q, history);
    }
}

INLINE void cross_step(const list_step *step, const list_paths *paths, float *costs, size_t stride,
                       size_t dimensions)
{
    leave_states(step, paths, stride, dimensions);
    for (size_t q = 0; q < step->shape->state_stride; q += LANES)
        enter_states(step, paths, costs, q, stride, dimensions);
}

static void advance_list(const list_step *step, list_paths *paths)
{
    /* Local copies, which no store of a vector can change. Lookups are cheaper where their size is a
     * constant. */
    const list_shape shape = *step->shape;
    const list_paths before = *paths;
    list_step local = *step;
    local.shape = &shape;
    if (LANES > 4 && shape.pair_stride == 16)
        WITH_DIMENSIONS(local.dimensions, cross_step, &local, &before, NULL, 16);
    else if (LANES > 4 && shape.pair_stride == 32)
        WITH_DIMENSIONS(local.dimensions, cross_step, &local, &before, NULL, 32);
    else
        WITH_DIMENSIONS(local.dimensions, cross_step, &local, &before, NULL, shape.pair_stride);

    vfloat lowest = vf_set(INFINITY);
    vfloat highest = vf_set(0);
    for (size_t q = 0; q < shape.state_stride; q += LANES) {
        lowest = vf_min(lowest, vf_load(before.metrics + q));
        highest = vf_max(highest, vi_to_float(vi_load(before.new_histories + q)));
    }
    paths->lowest = vf_lowest(lowest);
    paths->highest_history = (uint32_t)vf_highest(highest);
}

static void list_costs(float *costs, const list_step *step)
{
    WITH_DIMENSIONS(step->dimensions, cross_step, step, NULL, costs, step->shape->pair_stride);
}
