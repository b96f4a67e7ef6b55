/* The loops of kernels/list_trellis.h, which defines r, s and λ. Lanes run over pairs of candidates, so that
 * a term is either loaded or spread by one permutation. */
#include "kernels/loops/common.h"

/* For the vector of pairs from `first`, the values of their older or their newer symbol. */
INLINE void spread_older(vfloat *out, const float *planes, size_t stride, const list_shape *shape,
                         size_t first, size_t dimensions)
{
    const uint32_t lowest = shape->shifted[first];
    const vint place = vi_load(shape->shifted + first) - lowest;
    for (size_t d = 0; d < dimensions; d++)
        out[d] = vf_lookup(planes + d * stride + lowest, place, LANES);
}

INLINE vfloat of_newer(const float *values, const list_shape *shape, size_t first)
{
    return vf_lookup(values, vi_load(shape->newest + first), shape->candidates);
}

INLINE void spread_newer(vfloat *out, const float *planes, const list_shape *shape, size_t first,
                         size_t dimensions)
{
    for (size_t d = 0; d < dimensions; d++)
        out[d] = of_newer(planes + d * shape->list_stride, shape, first);
}

INLINE void gather_candidates_sized(float *restrict gathered, const uint32_t *symbols,
                                    const list_pairs *pairs, size_t tx_dims, size_t rx_dims)
{
    const size_t stride = pairs->shape->list_stride;
    for (size_t p = 0; p < pairs->shape->candidates; p += LANES) {
        vfloat sent[MAX_DIMENSIONS];
        for (size_t d = 0; d < tx_dims; d++) {
            sent[d] = vf_pick(pairs->points + d * pairs->stride, symbols + p);
            vf_store(gathered + d * stride + p, sent[d]);
        }
        store_mixed(gathered + tx_dims * stride + p, stride, pairs->matrix, sent, tx_dims, rx_dims);
        if (!pairs->precursor_mean)
            continue;
        for (size_t d = 0; d < tx_dims; d++)
            sent[d] = vf_pick(pairs->precursor_mean + d * pairs->stride, symbols + p);
        store_mixed(gathered + (tx_dims + rx_dims) * stride + p, stride, pairs->matrix, sent, tx_dims,
                    rx_dims);
    }
}

static void gather_candidates(float *gathered, const uint32_t *symbols, const list_pairs *pairs)
{
    WITH_BOTH_DIMENSIONS(pairs->tx_dimensions, pairs->rx_dimensions, gather_candidates_sized, gathered,
                         symbols, pairs);
}

/* Describes the arcs of one vector of pairs. Their angles are those before the channel, and the vectors that
 * a term weighs are those after it. */
INLINE void describe_pairs(float *restrict arcs, const float *older, const float *newer,
                           const list_shape *shape, size_t first, size_t tx_dims, size_t rx_dims)
{
    vfloat a[MAX_DIMENSIONS];
    vfloat b[MAX_DIMENSIONS];
    spread_older(a, older, shape->list_stride, shape, first, tx_dims);
    spread_newer(b, newer, shape, first, tx_dims);
    const arc_lanes arc = measure_arcs(a, b, tx_dims);
    spread_older(a, older + tx_dims * shape->list_stride, shape->list_stride, shape, first, rx_dims);
    spread_newer(b, newer + tx_dims * shape->list_stride, shape, first, rx_dims);
    store_arcs(arcs, LANES, &arc, a, b, rx_dims);
}

INLINE void weigh_pairs_sized(float *restrict out, const float *older, const float *newer,
                              const list_pairs *pairs, size_t tx_dims, size_t rx_dims)
{
    const list_shape shape = *pairs->shape; /* a copy, which no store of a vector can change */
    const size_t stride = shape.pair_stride;
    for (size_t p = 0; p < (size_t)shape.candidates * shape.candidates; p += LANES) {
        /* T_ν is needed only for the first K pairs, whose older symbol is the reference. */
        const size_t terms = shape.memory + (p < shape.candidates ? 1 : 0);
        if (pairs->curved) {
            _Alignas(64) float arcs[(2 * MAX_DIMENSIONS + 1) * LANES];
            describe_pairs(arcs, older, newer, &shape, p, tx_dims, rx_dims);
            for (size_t j = 0; j < terms; j++)
                weigh_arcs_sized(out + j * rx_dims * stride + p, stride, arcs, LANES, pairs->terms + j, false,
                                 rx_dims);
        } else {
            vfloat point[MAX_DIMENSIONS];
            spread_newer(point, newer + tx_dims * shape.list_stride, &shape, p, rx_dims);
            for (size_t j = 0; j < terms; j++)
                for (size_t d = 0; d < rx_dims; d++)
                    vf_store(out + (j * rx_dims + d) * stride + p, point[d] * pairs->terms[j].along[0]);
        }
    }
}

static void weigh_pairs(float *out, const float *older, const float *newer, const list_pairs *pairs)
{
    WITH_BOTH_DIMENSIONS(pairs->tx_dimensions, pairs->rx_dimensions, weigh_pairs_sized, out, older, newer,
                         pairs);
}

/* Gives −2·r and ‖r‖² for each prefix. Each round extends all prefixes by one digit. */
INLINE const float *prefix_residuals(const list_step *step, const list_shape *shape, size_t dimensions)
{
    const size_t stride = shape->prefix_stride;
    const size_t radix = shape->candidates;
    float *prefixes = step->prefixes[0];
    for (size_t d = 0; d < dimensions; d++) {
        float target = step->residual[d];
        for (size_t j = 0; j <= shape->memory; j++)
            target += step->terms[j][d * shape->pair_stride];
        vf_store(prefixes + d * stride, vf_set(target));
    }
    for (size_t digits = 1, count = 1; digits < shape->memory; digits++, count *= radix) {
        const float *term = step->terms[shape->memory + 1 - digits];
        float *longer = step->prefixes[digits % 2];
        for (size_t prefix = 0; prefix < count; prefix += radix)
            for (size_t p = 0; p < size_min(count, radix) * radix; p += LANES) {
                vfloat residual[MAX_DIMENSIONS];
                spread_older(residual, prefixes + prefix, stride, shape, p, dimensions);
                for (size_t d = 0; d < dimensions; d++)
                    vf_store(longer + d * stride + prefix * radix + p,
                             residual[d] - vf_load(term + d * shape->pair_stride + p));
            }
        prefixes = longer;
    }
    for (size_t prefix = 0; prefix < shape->prefix_count; prefix += LANES) {
        vfloat energy = vf_set(0);
        for (size_t d = 0; d < dimensions; d++) {
            const vfloat residual = vf_load(prefixes + d * stride + prefix);
            energy = vf_fma(residual, residual, energy);
            vf_store(prefixes + d * stride + prefix, residual * -2);
        }
        vf_store(prefixes + dimensions * stride + prefix, energy);
    }
    return prefixes;
}

/* s and ‖s‖² for each d_2, which is `last`, and each pair (d_1, d_0). */
INLINE void suffix_signals(const list_step *step, const list_shape *shape, size_t dimensions)
{
    const size_t stride = shape->pair_stride;
    const size_t radix = shape->candidates;
    for (size_t p = 0; p < radix * radix; p += LANES) {
        const vfloat direct =
            step->direct_costs ? of_newer(step->direct_costs, shape, p) * step->direct_weight : vf_set(0);
        vfloat newest[MAX_DIMENSIONS];
        for (size_t d = 0; d < dimensions; d++) {
            newest[d] = vf_load(step->terms[0] + d * stride + p);
            if (step->precursor_mean)
                newest[d] += of_newer(step->precursor_mean + d * shape->list_stride, shape, p);
        }
        for (size_t last = 0; last < size_min(radix, shape->prefix_count); last++) {
            float *suffix = step->suffixes + (last * stride + p) * (dimensions + 1);
            vfloat term[MAX_DIMENSIONS];
            spread_older(term, step->terms[1] + last * radix, stride, shape, p, dimensions);
            vfloat energy = direct;
            for (size_t d = 0; d < dimensions; d++) {
                const vfloat sum = term[d] + newest[d];
                energy = vf_fma(sum, sum, energy);
                vf_store(suffix + d * LANES, sum);
            }
            vf_store(suffix + dimensions * LANES, energy);
        }
    }
}

INLINE void branch_metrics_sized(float *metrics, const list_step *shared, size_t dimensions)
{
    /* Copies, which no store of a vector can change. */
    const list_step step = *shared;
    const list_shape shape = *shared->shape;
    const size_t pairs = (size_t)shape.candidates * shape.candidates;
    const float *prefixes = prefix_residuals(&step, &shape, dimensions);
    suffix_signals(&step, &shape, dimensions);
    for (size_t prefix = 0, last = 0; prefix < shape.prefix_count; prefix++) {
        vfloat residual[MAX_DIMENSIONS + 1];
        for (size_t d = 0; d <= dimensions; d++)
            residual[d] = vf_set(prefixes[d * shape.prefix_stride + prefix]);
        const float *suffix = step.suffixes + last * shape.pair_stride * (dimensions + 1);
        for (size_t p = 0; p < pairs; p += LANES, suffix += (dimensions + 1) * LANES) {
            vfloat metric = residual[dimensions] + vf_load(suffix + dimensions * LANES);
            for (size_t d = 0; d < dimensions; d++)
                metric = vf_fma(residual[d], vf_load(suffix + d * LANES), metric);
            vf_store(metrics + prefix * pairs + p, metric);
        }
        last = last + 1 < shape.candidates ? last + 1 : 0;
    }
}

static void branch_metrics(float *metrics, const list_step *step)
{
    WITH_DIMENSIONS(step->dimensions, branch_metrics_sized, metrics, step);
}

static void add_compare_select(float *restrict after, uint32_t *restrict survivors, const float *before,
                               const float *metrics, const list_shape *shared)
{
    const list_shape shape = *shared;
    vfloat lowest = vf_set(INFINITY);
    for (size_t q = 0; q < shape.states; q += LANES) {
        const vint place = vi_load(shape.shifted + q) - shape.shifted[q];
        const float *sources = before + shape.shifted[q];
        vfloat best = vf_lookup(sources, place, LANES) + vf_load(metrics + q);
        vint survivor = vi_set(0);
        for (size_t oldest = 1; oldest < shape.candidates; oldest++) {
            const vfloat metric = vf_lookup(sources + oldest * shape.prefix_count, place, LANES) +
                                  vf_load(metrics + oldest * shape.states + q);
            survivor = vi_select(vf_less(metric, best), vi_set((uint32_t)oldest), survivor);
            best = vf_min(metric, best);
        }
        vf_store(after + q, best);
        vi_store(survivors + q, survivor);
        const vmask is_state = lanes_below(q, shape.states);
        lowest = vf_min(lowest, vf_select(is_state, best, lowest));
    }
    lowest = vf_set(vf_lowest(lowest));
    for (size_t q = 0; q < shape.states; q += LANES)
        vf_store(after + q, vf_load(after + q) - lowest);
}
