/* The work of kernels/ep.h on the points of one factor: their weights, and the LLRs of their bits. */
#include "kernels/loops/common.h"

/* Calls an INLINE function with the factor's dimensions and bits as its last arguments. They are constants
 * for the axes of QPSK to 256-QAM, so that its loops unroll. */
#ifdef GENERIC_SIZES
#define WITH_FACTOR_SIZE(factor, function, ...) function(__VA_ARGS__, (factor)->dimensions, (factor)->bits)
#else
#define WITH_FACTOR_SIZE(factor, function, ...)                                                              \
    ((factor)->dimensions == 2  ? function(__VA_ARGS__, 2, (factor)->bits)                                   \
     : (factor)->dimensions > 2 ? function(__VA_ARGS__, (factor)->dimensions, (factor)->bits)                \
     : (factor)->bits == 1      ? function(__VA_ARGS__, 1, 1)                                                \
     : (factor)->bits == 2      ? function(__VA_ARGS__, 1, 2)                                                \
     : (factor)->bits == 3      ? function(__VA_ARGS__, 1, 3)                                                \
     : (factor)->bits == 4      ? function(__VA_ARGS__, 1, 4)                                                \
                                : function(__VA_ARGS__, 1, (factor)->bits))
#endif

/* Each exponential is a long chain of steps, and on x86 GCC interleaves such chains only if asked to. */
#ifdef __clang__
#define INTERLEAVED
#else
#define INTERLEAVED __attribute__((optimize("schedule-insns", "sched-pressure")))
#endif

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
INLINE void find_prior_costs(const ep_tables *tables, const point_factor *factor, size_t skipped, size_t bits)
{
    vfloat *restrict costs = tables->priors;
    costs[0] = vf_set(0);
#pragma GCC unroll 4
    for (size_t level = 0; level < bits; level++) {
        const size_t bit = bits - 1 - level, known = (size_t)1 << level;
        const vfloat llr =
            bit == skipped ? vf_set(0) : vf_load(tables->llrs + factor->places[bit] * SYMBOL_BATCH);
        const vfloat of_one = vf_min(vf_max(llr, vf_set(0)), vf_set(HIGHEST_COST));
        const vfloat of_zero = vf_min(vf_max(-llr, vf_set(0)), vf_set(HIGHEST_COST));
        for (size_t point = 0; point < known; point++) {
            costs[known + point] = costs[point] + of_one;
            costs[point] += of_zero;
        }
    }
}

INLINE void find_cavity_costs(vfloat *restrict costs, const ep_tables *tables, const point_factor *factor,
                              ep_cavities cavity, size_t dimensions, size_t bits)
{
    vfloat few[2], *offsets = dimensions <= 2 ? few : tables->offsets;
    for (size_t point = 0; point < (size_t)1 << bits; point++) {
        vfloat cost = vf_set(0);
        for (size_t i = 0; i < dimensions; i++) {
            offsets[i] = factor->values[point * dimensions + i] - cavity.centres[i];
            vfloat slope =
                vf_fma(0.5F * cavity.precisions[i * (dimensions + 1)], offsets[i], -cavity.pulls[i]);
            for (size_t j = 0; j < i; j++)
                slope = vf_fma(cavity.precisions[i * dimensions + j], offsets[j], slope);
            cost = vf_fma(slope, offsets[i], cost);
        }
        costs[point] = cost;
    }
}

/* Step 3. Leaves the moments in the tables, and gives the logarithm of the sum of the weights. */
INLINE vfloat weigh_factor(vint *likeliest, const ep_tables *tables, const point_factor *factor,
                           ep_cavities cavity, size_t dimensions, size_t bits)
{
    const size_t points = (size_t)1 << bits;
    vfloat *restrict weights = tables->costs, lowest = vf_set(INFINITY), total = vf_set(0);
    find_cavity_costs(weights, tables, factor, cavity, dimensions, bits);
    if (tables->llrs)
        find_prior_costs(tables, factor, SIZE_MAX, bits);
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

/* The point that has this value at the bit `mask` of its number, and `others` in the rest. */
INLINE size_t point_with(size_t others, size_t mask, size_t value)
{
    return 2 * (others & -mask) + (others & (mask - 1)) + value * mask;
}

INLINE bit_weights weigh_bit(const vfloat *costs, const vfloat *priors, size_t points, size_t mask,
                             bool max_log)
{
    bit_weights bit;
#pragma GCC unroll 2
    for (size_t value = 0; value < 2; value++) {
        vfloat best = costs[value * mask] + priors[value * mask], lowest = best, sum = vf_set(1);
        for (size_t others = 1; others < points / 2; others++) {
            const size_t point = point_with(others, mask, value);
            lowest = vf_min(lowest, costs[point] + priors[point]);
        }
        /* All points but the best lose one comparison, and only they need an exponential. */
        for (size_t others = 1; others < points / 2 && !max_log; others++) {
            const size_t point = point_with(others, mask, value);
            sum += vf_rough_exp(lowest - vf_max(best, costs[point] + priors[point]));
            best = vf_min(best, costs[point] + priors[point]);
        }
        bit.lowest[value] = lowest;
        bit.sums[value] = sum;
    }
    return bit;
}

/* ln P(0)/P(1), where P is the mixture of two parts. Each is multiplied by the other's total. */
INLINE vfloat mixed_llr(bit_weights parts[2], vfloat odds)
{
    vfloat totals[2];
    for (size_t i = 0; i < 2; i++) {
        bit_weights *part = parts + i;
        const vfloat lowest = vf_min(part->lowest[0], part->lowest[1]);
        const vfloat other = vf_rough_exp(-vf_abs(part->lowest[0] - part->lowest[1]));
        totals[i] =
            vf_select(vf_less(part->lowest[0], part->lowest[1]), vf_fma(other, part->sums[1], part->sums[0]),
                      vf_fma(other, part->sums[0], part->sums[1]));
        for (size_t value = 0; value < 2; value++)
            part->lowest[value] = part->lowest[value] - lowest + vf_max(i == 0 ? odds : -odds, vf_set(0));
    }
    vfloat lowest[2], sums[2];
    for (size_t value = 0; value < 2; value++) {
        const vfloat a = parts[0].lowest[value], b = parts[1].lowest[value],
                     other = vf_rough_exp(-vf_abs(a - b));
        lowest[value] = vf_min(a, b);
        const vfloat first = parts[0].sums[value] * totals[1], second = parts[1].sums[value] * totals[0];
        sums[value] = vf_select(vf_less(a, b), vf_fma(other, second, first), vf_fma(other, first, second));
    }
    return lowest[1] - lowest[0] + vf_rough_log(sums[0] / sums[1]);
}

INLINE void write_factor_llrs(float *llrs, const ep_tables *tables, const ep_mixture *mixture,
                              const point_factor *factor, size_t dimensions, size_t bits)
{
    const size_t points = (size_t)1 << bits;
    for (size_t i = 0; i < 2; i++)
        find_cavity_costs(tables->costs + i * points, tables, factor, mixture->parts[i], dimensions, bits);
    bit_weights parts[MAX_LABEL_BITS][2];
#pragma GCC unroll 4
    for (size_t bit = 0; bit < bits; bit++) {
        if (tables->llrs)
            find_prior_costs(tables, factor, bit, bits);
        for (size_t i = 0; i < 2; i++)
            parts[bit][i] = weigh_bit(tables->costs + i * points, tables->priors, points, points >> (bit + 1),
                                      mixture->max_log);
    }
#pragma GCC unroll 4
    for (size_t bit = 0; bit < bits; bit++)
        vf_store(llrs + factor->places[bit] * SYMBOL_BATCH,
                 mixed_llr(parts[bit], mixture->odds) * mixture->scale);
}

INTERLEAVED static void write_mixed_llrs(float *llrs, const ep_tables *tables, ep_mixture mixture,
                                         const point_factor *factors, size_t count)
{
    if (!tables->llrs)
        memset(tables->priors, 0, ep_sizes_of(factors, count).points * sizeof *tables->priors);
    for (const point_factor *factor = factors; factor < factors + count; factor++) {
        WITH_FACTOR_SIZE(factor, write_factor_llrs, llrs, tables, &mixture, factor);
        for (size_t i = 0; i < 2; i++)
            mixture.parts[i] = next_cavity(mixture.parts[i], factor);
    }
}
