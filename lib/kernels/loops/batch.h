/* The costs of all points for a batch of symbols, and what they say of each symbol. */
#include "kernels/loops/common.h"

/* A loop over the labels takes all vectors of a row together, which hides the latency of its sums. */
enum {
    BATCH_VECTORS = SYMBOL_BATCH / LANES,
    BLOCK_LABELS = BATCH_VECTORS < 8 ? 8 / BATCH_VECTORS : 1, /* that share each load of a weight */
};

INLINE vfloat table_load(const float *table, size_t row, size_t vector)
{
    return vf_load(table + row * SYMBOL_BATCH + vector * LANES);
}

INLINE void table_store(float *table, size_t row, size_t vector, vfloat value)
{
    vf_store(table + row * SYMBOL_BATCH + vector * LANES, value);
}

INLINE void batch_distances_sized(float *restrict costs, const float *observations, const point_set *set,
                                  const uint32_t *labels, size_t first, size_t end, size_t dimensions)
{
    const point_set points = *set;
    for (size_t v = first / LANES; v * LANES < end; v++) {
        const vmask kept = lanes_below(v * LANES, first);
        vfloat y[MAX_DIMENSIONS];
        for (size_t d = 0; d < dimensions; d++)
            y[d] = table_load(observations, d, v);
        for (size_t p = 0; p < points.count; p++) {
            vfloat cost = vf_set(0);
            for (size_t d = 0; d < dimensions; d++) {
                const vfloat gap = y[d] - points.planes[d * points.stride + p];
                cost = vf_fma(gap, gap, cost);
            }
            if (v * LANES < first)
                cost = vf_select(kept, table_load(costs, labels[p], v), cost);
            table_store(costs, labels[p], v, cost);
        }
    }
}

static void batch_distances(float *costs, const float *observations, const point_set *set,
                            const uint32_t *labels, size_t first, size_t end)
{
    WITH_DIMENSIONS(set->dimensions, batch_distances_sized, costs, observations, set, labels, first, end);
}

INLINE void distances_through_sized(float *restrict costs, const float *observations, const point_set *sent,
                                    const uint32_t *labels, const matrix_planes *channels, size_t dimensions)
{
    const point_set points = *sent;
    const matrix_planes h = *channels;
    for (size_t v = 0; v < BATCH_VECTORS; v++)
        for (size_t p = 0; p < points.count; p++) {
            vcomplex x[MAX_DIMENSIONS / 2];
            for (size_t d = 0; d < dimensions; d += 2)
                x[d / 2] = (vcomplex){vf_set(points.planes[d * points.stride + p]),
                                      vf_set(points.planes[(d + 1) * points.stride + p])};
            vfloat cost = vf_set(0);
            for (size_t r = 0; r < h.rows; r++) {
                const float *row = h.values + r * dimensions * h.stride + v * LANES;
                vcomplex mixed = vc_zero;
                for (size_t d = 0; d < dimensions; d += 2)
                    mixed = vc_fma(vc_load(row + d * h.stride, h.stride), x[d / 2], mixed);
                const vfloat real = table_load(observations, 2 * r, v) - mixed.real;
                const vfloat imaginary = table_load(observations, 2 * r + 1, v) - mixed.imaginary;
                cost = vf_fma(imaginary, imaginary, vf_fma(real, real, cost));
            }
            table_store(costs, labels[p], v, cost);
        }
}

static void distances_through(float *costs, const float *observations, const point_set *sent,
                              const uint32_t *labels, const matrix_planes *channels)
{
    WITH_DIMENSIONS(sent->dimensions, distances_through_sized, costs, observations, sent, labels, channels);
}

/* The weight of each feature, as a table. */
INLINE void feature_weights(float *weights, const quadratic_form *form)
{
    const size_t tx = form->gram.columns;
    const size_t stride = form->gram.stride;
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        const vfloat scale = form->scale ? table_load(form->scale, 0, v) : vf_set(1);
        size_t feature = 0;
        for (; feature < 2 * tx; feature++)
            table_store(weights, feature, v, vf_load(form->correlation + feature * stride + v * LANES) * -2);
        for (size_t s = 0; s < tx; s++) {
            const float *row = form->gram.values + 2 * s * tx * stride + v * LANES;
            table_store(weights, feature++, v, vf_load(row + 2 * s * stride) * scale);
            for (size_t part = 2 * s + 2; part < 2 * tx; part++)
                table_store(weights, feature++, v, vf_load(row + part * stride) * scale);
        }
    }
}

/* Adds to sums[i] the features of point i, times their weights. Feature f of that point is
 * values[i·point_spacing + f·feature_spacing]. */
INLINE void weigh_features(vfloat sums[BLOCK_LABELS][BATCH_VECTORS], const float *weights,
                           const float *values, size_t point_spacing, size_t feature_spacing, size_t features)
{
    for (size_t feature = 0; feature < features; feature++)
        for (size_t i = 0; i < BLOCK_LABELS; i++)
            for (size_t v = 0; v < BATCH_VECTORS; v++)
                sums[i][v] = vf_fma(vf_set(values[i * point_spacing + feature * feature_spacing]),
                                    table_load(weights, feature, v), sums[i][v]);
}

static void quadratic_costs(float *restrict costs, const quadratic_form *form, const point_features *points)
{
    _Alignas(64) float weights[MAX_FORM_ANTENNAS * (MAX_FORM_ANTENNAS + 2) * SYMBOL_BATCH];
    feature_weights(weights, form);
    const size_t features = feature_count(points->antennas);
    const size_t labels = (size_t)1 << points->bits;
    const float *values = points->values;
    for (size_t first = 0; first < labels; first += BLOCK_LABELS) {
        vfloat sums[BLOCK_LABELS][BATCH_VECTORS];
        for (size_t i = 0; i < BLOCK_LABELS; i++)
            for (size_t v = 0; v < BATCH_VECTORS; v++)
                sums[i][v] = vf_set(0);
        weigh_features(sums, weights, values + first * features, features, 1, features);
        for (size_t i = 0; i < BLOCK_LABELS; i++)
            for (size_t v = 0; v < BATCH_VECTORS; v++)
                table_store(costs, first + i, v, sums[i][v]);
    }
}

INLINE void table_lowest(vfloat *lowest, const float *table, size_t rows)
{
    for (size_t v = 0; v < BATCH_VECTORS; v++)
        lowest[v] = vf_set(INFINITY);
    for (size_t row = 0; row < rows; row += 2)
        for (size_t v = 0; v < BATCH_VECTORS; v++)
            lowest[v] = vf_min(lowest[v], vf_min(table_load(table, row, v), table_load(table, row + 1, v)));
}

/* `scale` may be NULL for 1. */
INLINE void rescale_vector(float *costs, size_t v, vfloat lowest, const float *scale, uint32_t bits)
{
    const vfloat factor = scale ? table_load(scale, 0, v) : vf_set(1);
    for (size_t label = 0; label < (size_t)1 << bits; label++)
        table_store(costs, label, v,
                    vf_min((table_load(costs, label, v) - lowest) * factor, vf_set(HIGHEST_COST)));
}

static void rescale_table(float *costs, const float *scale, uint32_t bits)
{
    vfloat lowest[BATCH_VECTORS];
    table_lowest(lowest, costs, (size_t)1 << bits);
    for (size_t v = 0; v < BATCH_VECTORS; v++)
        rescale_vector(costs, v, lowest[v], scale, bits);
}

/* One vector of the prior costs of all labels. A prior L costs 0 for the value that it favours, and |L| up to
 * `limit` for the other. */
INLINE void prior_table(float *table, size_t v, const float *priors, uint32_t bits, vfloat limit)
{
    table_store(table, 0, v, vf_set(0));
    for (size_t known = 1, bit = bits; bit-- > 0; known *= 2) {
        const vfloat prior = table_load(priors, bit, v);
        const vfloat of_zero = vf_min(vf_max(-prior, vf_set(0)), limit);
        const vfloat of_one = vf_min(vf_max(prior, vf_set(0)), limit);
        for (size_t label = 0; label < known; label++) {
            const vfloat lower_bits = table_load(table, label, v);
            table_store(table, known + label, v, lower_bits + of_one);
            table_store(table, label, v, lower_bits + of_zero);
        }
    }
}

static void add_priors(float *restrict ranks, const float *costs, const float *priors, uint32_t bits)
{
    const vfloat negligible = vf_set(20); /* a float sum does not feel a term of e^−20 */
    const size_t labels = (size_t)1 << bits;
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        vfloat lowest = vf_set(INFINITY);
        vfloat highest = vf_set(-INFINITY);
        for (size_t label = 0; label < labels; label++) {
            lowest = vf_min(lowest, table_load(costs, label, v));
            highest = vf_max(highest, table_load(costs, label, v));
        }
        prior_table(ranks, v, priors, bits, vf_fma(highest - lowest, vf_set(2), negligible));
        for (size_t label = 0; label < labels; label++)
            table_store(ranks, label, v, table_load(costs, label, v) - lowest + table_load(ranks, label, v));
    }
}

static void prior_costs(float *costs, const uint32_t *labels, const float *priors, uint32_t bits)
{
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        const vint label = vi_load(labels + v * LANES);
        vfloat sum = vf_set(0);
        for (uint32_t bit = 0; bit < bits; bit++) {
            const vfloat prior = table_load(priors, bit, v);
            const vmask is_zero = vi_equal(label & (1U << (bits - 1 - bit)), vi_set(0));
            const vfloat against = vf_select(is_zero, -prior, prior);
            sum += vf_min(vf_max(against, vf_set(0)), vf_set(HIGHEST_COST));
        }
        table_store(costs, 0, v, sum);
    }
}

static void lowest_rank(uint32_t *labels, float *margins, const float *ranks, uint32_t bits)
{
    vfloat best[BATCH_VECTORS];
    vfloat second[BATCH_VECTORS];
    vint winners[BATCH_VECTORS];
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        best[v] = second[v] = vf_set(INFINITY);
        winners[v] = vi_set(0);
    }
    vint number = vi_set(0);
    for (size_t label = 0; label < (size_t)1 << bits; label++, number += 1)
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            const vfloat rank = table_load(ranks, label, v);
            winners[v] = vi_select(vf_less(rank, best[v]), number, winners[v]);
            second[v] = vf_min(second[v], vf_max(rank, best[v]));
            best[v] = vf_min(rank, best[v]);
        }
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        vi_store(labels + v * LANES, winners[v]);
        table_store(margins, 0, v, second[v] - best[v]);
    }
}

INLINE void lowest_few_sized(uint32_t *labels, size_t stride, const float *ranks, uint32_t bits, size_t few)
{
    const uint32_t label_mask = (1U << bits) - 1;
    vfloat lowest[BATCH_VECTORS];
    table_lowest(lowest, ranks, (size_t)1 << bits);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        vfloat best[MAX_CANDIDATES];
        for (size_t place = 0; place < few; place++)
            best[place] = vf_set(INFINITY);
        for (uint32_t label = 0; label <= label_mask; label++)
            rank_value(best, few, table_load(ranks, label, v) - lowest[v], label, label_mask);
        for (size_t place = 0; place < few; place++)
            vi_store(labels + place * stride + v * LANES, vf_bits(best[place]) & label_mask);
    }
}

static void lowest_few(uint32_t *labels, size_t stride, const float *ranks, uint32_t bits, size_t few)
{
    WITH_CANDIDATES(few, lowest_few_sized, labels, stride, ranks, bits);
}

INLINE void means_sized(float *restrict means, size_t stride, const float *ranks, const float *costs,
                        const point_features *points, size_t dimensions)
{
    const size_t features = feature_count(dimensions / 2);
    const size_t labels = (size_t)1 << points->bits;
    const float *values = points->values;
    vfloat lowest[BATCH_VECTORS];
    table_lowest(lowest, ranks, labels);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        vfloat total = vf_set(0);
        vfloat sums[2 * MAX_FORM_ANTENNAS + 1];
        for (size_t d = 0; d <= dimensions; d++)
            sums[d] = vf_set(0);
        for (size_t label = 0; label < labels; label++) {
            const vfloat weight = vf_rough_exp(lowest[v] - table_load(ranks, label, v));
            total += weight;
            for (size_t d = 0; d < dimensions; d++)
                sums[d] = vf_fma(weight, vf_set(values[label * features + d]), sums[d]);
            sums[dimensions] = vf_fma(weight, table_load(costs, label, v), sums[dimensions]);
        }
        for (size_t d = 0; d <= dimensions; d++)
            vf_store(means + d * stride + v * LANES, sums[d] / total);
    }
}

static void batch_means(float *means, size_t stride, const float *ranks, const float *costs,
                        const point_features *points)
{
    WITH_DIMENSIONS(2 * (size_t)points->antennas, means_sized, means, stride, ranks, costs, points);
}
