/* The work of kernels/ep.h on the points of one factor: their weights, and the LLRs of their bits. */
#include "kernels/loops/common.h"

/* Calls an INLINE function with the factor's dimensions as its last argument. */
#define WITH_FACTOR_SIZE(factor, function, ...)                                                              \
    ((factor)->dimensions == 1   ? function(__VA_ARGS__, 1)                                                  \
     : (factor)->dimensions == 2 ? function(__VA_ARGS__, 2)                                                  \
                                 : function(__VA_ARGS__, (factor)->dimensions))

/* Those of all factors in turn. */
typedef struct ep_cavities {
    vfloat *centres;    /* m */
    vfloat *pulls;      /* h */
    vfloat *precisions; /* Λ, [dimension][dimension] */
} ep_cavities;

typedef struct ep_tables {
    const float *llrs; /* the priors as planes, or NULL */
    vfloat *priors;    /* [point] */
    vfloat *costs;     /* [2][point] */
    vfloat *offsets;   /* [dimension]: a point's ε, and in the end its variance */
    vfloat *moves;     /* [dimension]: the mean of ε */
} ep_tables;

typedef struct ep_mixture {
    ep_cavities parts[2];
    vfloat odds; /* the logarithm of those of the second part */
    vfloat scale;
    bool max_log;
} ep_mixture;

INLINE ep_cavities next_cavity(ep_cavities cavity, const point_factor *factor)
{
    const size_t step = factor->dimensions;
    return (ep_cavities){cavity.centres + step, cavity.pulls + step, cavity.precisions + step * step};
}

/* A bit costs its LLR if it goes against that, so no prior takes digits from the points that agree with it.
 * The bit `skipped` costs nothing. */
INLINE void find_prior_costs(const ep_tables *tables, const point_factor *factor, size_t skipped)
{
    vfloat *costs = tables->priors;
    costs[0] = vf_set(0);
    for (size_t bit = factor->bits, known = 1; bit-- > 0; known *= 2) {
        const vfloat llr = bit == skipped ? vf_set(0) : vf_load(tables->llrs + factor->places[bit] * SYMBOL_BATCH);
        const vfloat of_one = vf_min(vf_max(llr, vf_set(0)), vf_set(HIGHEST_COST));
        const vfloat of_zero = vf_min(vf_max(-llr, vf_set(0)), vf_set(HIGHEST_COST));
        for (size_t point = 0; point < known; point++) {
            costs[known + point] = costs[point] + of_one;
            costs[point] += of_zero;
        }
    }
}

INLINE void find_cavity_costs(vfloat *restrict costs, const ep_tables *tables, const point_factor *factor,
                              ep_cavities cavity, size_t dimensions)
{
    vfloat few[2], *offsets = dimensions <= 2 ? few : tables->offsets;
    for (size_t point = 0; point < factor_points(factor); point++) {
        vfloat cost = vf_set(0);
        for (size_t i = 0; i < dimensions; i++) {
            offsets[i] = factor->values[point * dimensions + i] - cavity.centres[i];
            vfloat slope = vf_fma(0.5F * cavity.precisions[i * (dimensions + 1)], offsets[i], -cavity.pulls[i]);
            for (size_t j = 0; j < i; j++)
                slope = vf_fma(cavity.precisions[i * dimensions + j], offsets[j], slope);
            cost = vf_fma(slope, offsets[i], cost);
        }
        costs[point] = cost;
    }
}

/* Step 3. Leaves the moments in the tables, and gives the logarithm of the sum of the weights. */
INLINE vfloat weigh_factor(vint *likeliest, const ep_tables *tables, const point_factor *factor,
                           ep_cavities cavity, size_t dimensions)
{
    const size_t points = factor_points(factor);
    vfloat *restrict weights = tables->costs, lowest = vf_set(INFINITY), total = vf_set(0);
    find_cavity_costs(weights, tables, factor, cavity, dimensions);
    if (tables->llrs)
        find_prior_costs(tables, factor, SIZE_MAX);
    vint best = vi_set(0);
    for (size_t point = 0; point < points; point++) {
        if (tables->llrs)
            weights[point] += tables->priors[point];
        best = vi_select(vf_less(weights[point], lowest), vi_set((uint32_t)point), best);
        lowest = vf_min(lowest, weights[point]);
    }
    for (size_t point = 0; point < points; point++)
        total += weights[point] = vf_rough_exp(lowest - weights[point]);
    const vfloat reciprocal = 1 / total;
    for (size_t i = 0; i < dimensions; i++) {
        vfloat sum = vf_set(0), squares = vf_set(0);
        for (size_t point = 0; point < points; point++) {
            const vfloat offset = factor->values[point * dimensions + i] - cavity.centres[i];
            sum = vf_fma(weights[point], offset, sum);
            squares = vf_fma(weights[point] * offset, offset, squares);
        }
        tables->moves[i] = sum * reciprocal;
        tables->offsets[i] = vf_max((squares - sum * tables->moves[i]) * reciprocal, vf_set(0));
    }
    *likeliest = best;
    return vf_rough_log(total) - lowest;
}

/* The costs of a bit's two values are lowest[value] − ln sums[value]. */
typedef struct bit_weights {
    vfloat lowest[2];
    vfloat sums[2];
} bit_weights;

/* `mask` is the bit in a point's number. `priors` may be NULL. */
INLINE bit_weights weigh_bit(const vfloat *costs, const vfloat *priors, size_t points, size_t mask, bool max_log)
{
    bit_weights bit = {{vf_set(INFINITY), vf_set(INFINITY)}, {vf_set(max_log), vf_set(max_log)}};
    for (size_t one = mask; one < points; one = (one + 1) | mask)
        for (size_t value = 0, point = one - mask; value < 2; value++, point = one)
            bit.lowest[value] = vf_min(bit.lowest[value], priors ? costs[point] + priors[point] : costs[point]);
    for (size_t one = mask; !max_log && one < points; one = (one + 1) | mask)
        for (size_t value = 0, point = one - mask; value < 2; value++, point = one)
            bit.sums[value] += vf_rough_exp(bit.lowest[value] - (priors ? costs[point] + priors[point] : costs[point]));
    return bit;
}

/* ln P(0)/P(1), where P is the mixture of two parts that each add up to 1. */
INLINE vfloat mixed_llr(bit_weights parts[2], vfloat odds)
{
    for (size_t i = 0; i < 2; i++) {
        bit_weights *part = parts + i;
        const vfloat lowest = vf_min(part->lowest[0], part->lowest[1]);
        const vfloat other = vf_rough_exp(-vf_abs(part->lowest[0] - part->lowest[1]));
        const vfloat reciprocal =
            1 / vf_select(vf_less(part->lowest[0], part->lowest[1]), vf_fma(other, part->sums[1], part->sums[0]),
                          vf_fma(other, part->sums[0], part->sums[1]));
        for (size_t value = 0; value < 2; value++) {
            part->lowest[value] = part->lowest[value] - lowest + vf_max(i == 0 ? odds : -odds, vf_set(0));
            part->sums[value] *= reciprocal;
        }
    }
    vfloat lowest[2], sums[2];
    for (size_t value = 0; value < 2; value++) {
        const vfloat a = parts[0].lowest[value], b = parts[1].lowest[value], other = vf_rough_exp(-vf_abs(a - b));
        lowest[value] = vf_min(a, b);
        sums[value] = vf_select(vf_less(a, b), vf_fma(other, parts[1].sums[value], parts[0].sums[value]),
                                vf_fma(other, parts[0].sums[value], parts[1].sums[value]));
    }
    return lowest[1] - lowest[0] + vf_rough_log(sums[0] / sums[1]);
}

static void write_mixed_llrs(float *llrs, const ep_tables *tables, ep_mixture mixture,
                             const point_factor *factors, size_t count)
{
    for (const point_factor *factor = factors; factor < factors + count; factor++) {
        const size_t points = factor_points(factor);
        for (size_t i = 0; i < 2; i++) {
            WITH_FACTOR_SIZE(factor, find_cavity_costs, tables->costs + i * points, tables, factor, mixture.parts[i]);
            mixture.parts[i] = next_cavity(mixture.parts[i], factor);
        }
        for (size_t bit = 0; bit < factor->bits; bit++) {
            bit_weights parts[2];
            if (tables->llrs)
                find_prior_costs(tables, factor, bit);
            for (size_t i = 0; i < 2; i++)
                parts[i] = weigh_bit(tables->costs + i * points, tables->llrs ? tables->priors : NULL, points,
                                     points >> (bit + 1), mixture.max_log);
            vf_store(llrs + factor->places[bit] * SYMBOL_BATCH, mixed_llr(parts, mixture.odds) * mixture.scale);
        }
    }
}
