/* From the costs c(x) of all labels to the LLRs of their bits. With p_j(b) the prior cost of the value b of
 * bit j, the extrinsic LLR of bit i is
 *
 *     L_i = S_i(1) − S_i(0),    S_i(b) = −ln Σ exp(−c(x) − Σ_{j≠i} p_j(x_j)),    over the x with x_i = b.
 *
 * The quick way takes one exponential for each label. The top bit's sums are the two halves of those weights,
 * and adding the halves leaves the same problem at half the size. It holds while floats can span the weights,
 * which is up to LLRs of about 150, and while the priors are small enough to be subtracted again.
 *
 * Other batches stay in logarithms, where each sum is taken relative to its largest term. Each has a term to
 * which the priors add nothing, so a huge prior removes terms but never rounds away those that remain. The
 * labels form a grid of their high and their low bits. The sums along its rows serve all high bits, and those
 * along its columns all low bits. */
#include "kernels/loops/common.h"

enum {
    BOTTOM_OCTAVE = -125, /* smaller weights count as this, which keeps denormal numbers away */
    TRUSTED_OCTAVES = 14, /* by which a sum must exceed what those can add to it */
};

/* That of the largest weight, with which the sum of all is finite. */
INLINE int top_octave(uint32_t bits)
{
    return 126 - (int)bits;
}

/* That of the smallest sum that holds. */
INLINE int trusted_octave(uint32_t bits)
{
    return BOTTOM_OCTAVE + TRUSTED_OCTAVES + (int)bits - 1;
}

static const float largest_small_prior = 64;

/* ln(a/b), even if that ratio is no float. For their mantissas it is 2·atanh((a − b)/(a + b)). */
INLINE vfloat vf_log_ratio(vfloat a, vfloat b)
{
    static const float atanh_series[] = {2,        2.0F / 3, 2.0F / 5,
                                         2.0F / 7, 2.0F / 9, 2.0F / 10}; /* the last takes in the rest */
    const vint fraction = vi_set(0x7FFFFF);
    const vint one = vf_bits(vf_set(1));
    const vfloat octaves = vi_to_float((vf_bits(a) >> 23) - (vf_bits(b) >> 23));
    a = vf_from_bits((vf_bits(a) & fraction) | one);
    b = vf_from_bits((vf_bits(b) & fraction) | one);
    const vfloat ratio = (a - b) / (a + b);
    return vf_fma(octaves, vf_set((float)M_LN2), ratio * vf_polynomial(ratio * ratio, atanh_series, 6));
}

/* weights = 2^top·exp(−(costs − lowest)·scale), in place if they are the same. */
INLINE void weigh_costs(float *weights, const float *costs, uint32_t bits, size_t v, vfloat lowest,
                        vfloat scale)
{
    const size_t labels = (size_t)1 << bits;
    const int top = top_octave(bits);
    const vfloat to_octaves = scale * (float)M_LOG2E;
    for (size_t label = 0; label < labels; label++) {
        const vfloat octaves = (lowest - table_load(costs, label, v)) * to_octaves;
        table_store(weights, label, v,
                    vf_shifted_exp2(vf_max(octaves, vf_set((float)(BOTTOM_OCTAVE - top))), top));
    }
}

/* Sums the weights by their top `bits` bits, 1 or 2, and leaves the sums over those bits in the first `rest`
 * rows. */
INLINE void fold_weights(vfloat zeros[][BATCH_VECTORS], vfloat ones[][BATCH_VECTORS], float *weights,
                         size_t rest, size_t bits)
{
    vfloat sums[4][BATCH_VECTORS];
    for (size_t top = 0; top < 2 * bits; top++)
        for (size_t v = 0; v < BATCH_VECTORS; v++)
            sums[top][v] = vf_set(0);
    for (size_t label = 0; label < rest; label++)
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            vfloat terms[4];
            for (size_t top = 0; top < 2 * bits; top++) {
                terms[top] = table_load(weights, top * rest + label, v);
                sums[top][v] += terms[top];
            }
            const vfloat first_two = terms[0] + terms[1];
            table_store(weights, label, v, bits == 1 ? first_two : first_two + (terms[2] + terms[3]));
        }
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        zeros[0][v] = bits == 1 ? sums[0][v] : sums[0][v] + sums[1][v];
        ones[0][v] = bits == 1 ? sums[1][v] : sums[2][v] + sums[3][v];
        if (bits == 2) {
            zeros[1][v] = sums[0][v] + sums[2][v];
            ones[1][v] = sums[1][v] + sums[3][v];
        }
    }
}

/* For each bit, the weights of the labels in which it is 0, and of those in which it is 1. */
typedef struct weight_sums {
    vfloat of_value[2][MAX_LABEL_BITS][BATCH_VECTORS];
} weight_sums;

/* It uses the weights up. */
static void sum_weights(weight_sums *sums, float *weights, uint32_t bits)
{
    for (size_t bit = 0; bit + 2 <= bits; bit += 2)
        fold_weights(sums->of_value[0] + bit, sums->of_value[1] + bit, weights, (size_t)1 << (bits - bit - 2),
                     2);
    if (bits % 2)
        fold_weights(sums->of_value[0] + bits - 1, sums->of_value[1] + bits - 1, weights, 1, 1);
}

INLINE vmask is_untrusted(vfloat sum, uint32_t bits)
{
    return vf_less(sum, vf_from_bits(vi_set((uint32_t)(127 + trusted_octave(bits)) << 23)));
}

INLINE bool in_any_symbol(vmask lanes, size_t v, const llr_batch *batch)
{
    return (vm_bits(lanes) << v * LANES & ((1U << batch->symbols) - 1)) != 0;
}

INLINE bool are_trusted(const weight_sums *sums, const llr_batch *batch)
{
    bool trusted = true;
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        vfloat smallest = vf_set(INFINITY);
        for (size_t bit = 0; bit < batch->bits; bit++)
            smallest = vf_min(smallest, vf_min(sums->of_value[0][bit][v], sums->of_value[1][bit][v]));
        trusted &= !in_any_symbol(is_untrusted(smallest, batch->bits), v, batch);
    }
    return trusted;
}

INLINE bool has_small_priors(const llr_batch *batch)
{
    bool small = true;
    for (size_t v = 0; batch->priors && v < BATCH_VECTORS; v++) {
        vfloat largest = vf_set(0);
        for (size_t bit = 0; bit < batch->bits; bit++)
            largest = vf_max(largest, vf_abs(table_load(batch->priors, bit, v)));
        small &= !in_any_symbol(vf_less(vf_set(largest_small_prior), largest), v, batch);
    }
    return small;
}

/* The weights included the priors. */
static void llrs_of_sums(float *restrict llrs, const weight_sums *sums, const float *priors, uint32_t bits)
{
    for (size_t bit = 0; bit < bits; bit++)
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            const vfloat posterior = vf_log_ratio(sums->of_value[0][bit][v], sums->of_value[1][bit][v]);
            table_store(llrs, bit, v, priors ? posterior - table_load(priors, bit, v) : posterior);
        }
}

/* The quick way. With priors it takes scaled costs. */
INLINE bool llrs_from_weights(float *llrs, const llr_batch *batch, const vfloat *lowest)
{
    const size_t labels = (size_t)1 << batch->bits;
    float *weights = batch->scratch;
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        if (!batch->priors) {
            weigh_costs(weights, batch->costs, batch->bits, v, lowest[v],
                        batch->scale ? table_load(batch->scale, 0, v) : vf_set(1));
            continue;
        }
        prior_table(weights, v, batch->priors, batch->bits, vf_set(largest_small_prior));
        vfloat best = vf_set(INFINITY);
        for (size_t label = 0; label < labels; label++) {
            const vfloat rank = table_load(weights, label, v) + table_load(batch->costs, label, v);
            table_store(weights, label, v, rank);
            best = vf_min(best, rank);
        }
        weigh_costs(weights, weights, batch->bits, v, best, vf_set(1));
    }
    weight_sums sums;
    sum_weights(&sums, weights, batch->bits);
    llrs_of_sums(llrs, &sums, batch->priors, batch->bits);
    return are_trusted(&sums, batch);
}

/* Terms of the form totals·exp(−costs − priors), as tables. Term i has row i of the priors, and of the others
 * row i·spacing + (i & skip). With a spacing of 1 and skip = −2^n, those are the labels whose bit n is 0. */
typedef struct term_rows {
    const float *costs;
    const float *totals; /* or NULL for 1 */
    const float *priors; /* or NULL for 0 */
    size_t count;
    size_t spacing;
    size_t skip;
} term_rows;

INLINE vfloat term_cost(term_rows terms, size_t i, size_t v)
{
    const vfloat cost = table_load(terms.costs, i * terms.spacing + (i & terms.skip), v);
    return terms.priors ? cost + table_load(terms.priors, i, v) : cost;
}

/* Their sum in the same form, with the lowest cost. */
INLINE void sum_relative(float *cost, float *total, term_rows terms, bool max_log)
{
    vfloat lowest[BATCH_VECTORS];
    vfloat sums[BATCH_VECTORS];
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        lowest[v] = term_cost(terms, 0, v);
        sums[v] = vf_set(0);
    }
    for (size_t i = 1; i < terms.count; i++)
        for (size_t v = 0; v < BATCH_VECTORS; v++)
            lowest[v] = vf_min(lowest[v], term_cost(terms, i, v));
    for (size_t i = 0; !max_log && i < terms.count; i++)
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            const vfloat octaves = (lowest[v] - term_cost(terms, i, v)) * (float)M_LOG2E;
            const vfloat weight = vf_quick_exp2(vf_max(octaves, vf_set(-100)), 0);
            sums[v] = terms.totals
                          ? vf_fma(weight, table_load(terms.totals, i * terms.spacing + (i & terms.skip), v),
                                   sums[v])
                          : weight + sums[v];
        }
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        table_store(cost, 0, v, lowest[v]);
        table_store(total, 0, v, sums[v]);
    }
}

/* The prior costs of `count` bits from `first` on, without bit `left_out`. NULL if there are no priors. */
INLINE const float *priors_of_bits(float *table, const float *priors, size_t first, size_t count,
                                   size_t left_out)
{
    if (!priors)
        return NULL;
    _Alignas(64) float chosen[MAX_LABEL_BITS / 2 * SYMBOL_BATCH];
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        uint32_t kept = 0;
        for (size_t bit = first; bit < first + count; bit++)
            if (bit != left_out)
                table_store(chosen, kept++, v, table_load(priors, bit, v));
        prior_table(table, v, chosen, kept, vf_set(HIGHEST_COST));
    }
    return table;
}

/* The way in logarithms, from scaled costs. */
INLINE void llrs_from_costs_with(float *llrs, const llr_batch *batch, const float *priors)
{
    const size_t group_bits[2] = {batch->bits / 2, batch->bits - batch->bits / 2};
    const size_t first_bits[2] = {0, group_bits[0]};
    const size_t spacings[2] = {(size_t)1 << group_bits[1], 1};
    float *costs = batch->scratch;
    float *totals = costs + spacings[0] * SYMBOL_BATCH;
    float *prior_costs = totals + spacings[0] * SYMBOL_BATCH;
    _Alignas(64) float bit_costs[MAX_LABEL_BITS][2][SYMBOL_BATCH];
    _Alignas(64) float bit_totals[MAX_LABEL_BITS][2][SYMBOL_BATCH];
    for (size_t group = 0, other = 1; group < 2; group++, other--) {
        const size_t values = (size_t)1 << group_bits[group];
        const float *others =
            priors_of_bits(prior_costs, priors, first_bits[other], group_bits[other], SIZE_MAX);
        for (size_t value = 0; value < values; value++)
            sum_relative(costs + value * SYMBOL_BATCH, totals + value * SYMBOL_BATCH,
                         (term_rows){batch->costs + value * spacings[group] * SYMBOL_BATCH, NULL, others,
                                     (size_t)1 << group_bits[other], spacings[other], 0},
                         batch->max_log);
        for (size_t bit = first_bits[group], place = values / 2; place > 0; bit++, place /= 2) {
            others = priors_of_bits(prior_costs, priors, first_bits[group], group_bits[group], bit);
            for (size_t value = 0, row = 0; value < 2; value++, row += place * SYMBOL_BATCH)
                sum_relative(bit_costs[bit][value], bit_totals[bit][value],
                             (term_rows){costs + row, totals + row, others, values / 2, 1, -place},
                             batch->max_log);
        }
    }
    for (size_t bit = 0; bit < batch->bits; bit++)
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            const vfloat largest_terms =
                table_load(bit_costs[bit][1], 0, v) - table_load(bit_costs[bit][0], 0, v);
            table_store(llrs, bit, v,
                        batch->max_log ? largest_terms
                                       : largest_terms + vf_log_ratio(table_load(bit_totals[bit][0], 0, v),
                                                                      table_load(bit_totals[bit][1], 0, v)));
        }
}

static void llrs_from_costs(float *llrs, const llr_batch *shared)
{
    const llr_batch batch = *shared; /* a copy, which no store of a vector can change */
    if (batch.priors)
        llrs_from_costs_with(llrs, &batch, batch.priors);
    else
        llrs_from_costs_with(llrs, &batch, NULL);
}

static void extrinsic_llrs(float *llrs, const llr_batch *shared)
{
    const llr_batch batch = *shared;
    const bool tries_weights = !batch.max_log && !batch.expects_large && has_small_priors(&batch);
    const bool scales_first = batch.priors || !tries_weights;
    vfloat lowest[BATCH_VECTORS];
    table_lowest(lowest, batch.costs, (size_t)1 << batch.bits);
    for (size_t v = 0; scales_first && v < BATCH_VECTORS; v++)
        rescale_vector(batch.costs, v, lowest[v], batch.scale, batch.bits);
    if (tries_weights && llrs_from_weights(llrs, &batch, lowest))
        return;
    for (size_t v = 0; !scales_first && v < BATCH_VECTORS; v++)
        rescale_vector(batch.costs, v, lowest[v], batch.scale, batch.bits);
    llrs_from_costs(llrs, &batch);
}
