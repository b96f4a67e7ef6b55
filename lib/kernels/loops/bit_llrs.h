/* From the costs c(x) of all labels to the LLRs of their bits. With p_j(b) the prior cost of the value b of
 * bit j, the extrinsic LLR of bit i is
 *
 *     L_i = S_i(1) − S_i(0),    S_i(b) = −ln Σ exp(−c(x) − Σ_{j≠i} p_j(x_j)),    over the x with x_i = b.
 *
 * The quick way takes one exponential for each label. The top bit's sums are the two halves of those weights,
 * and adding the halves leaves the same problem at half the size. It holds while floats can span the weights,
 * which is up to LLRs of about 140, and while the priors are small enough to be subtracted again.
 *
 * Other symbols stay in logarithms, where each sum is taken relative to its largest term. Each has a term to
 * which the priors add nothing, so a huge prior removes terms but never rounds away those that remain. The
 * labels form a grid of their high and their low bits. The sums along its rows serve all high bits, and those
 * along its columns all low bits. */
#include "kernels/loops/common.h"

enum {
    TOP_OCTAVE = 110,     /* of the largest weight, so that the sum of 2^16 of them is finite */
    BOTTOM_OCTAVE = -125, /* smaller weights count as this, which keeps denormal numbers away */
    TRUSTED_OCTAVES = 20, /* by which a sum must exceed what those can add to it */
};

static const float largest_small_prior = 64;

/* ln(a/b), even if that ratio is no float. */
INLINE vfloat vf_log_ratio(vfloat a, vfloat b)
{
    const vint fraction = vi_set(0x7FFFFF);
    const vint one = vf_bits(vf_set(1));
    const vfloat octaves = vi_to_float(vi_sub(vi_right(vf_bits(a), 23), vi_right(vf_bits(b), 23)));
    const vfloat ratio = vf_div(vf_from_bits(vi_or(vi_and(vf_bits(a), fraction), one)),
                                vf_from_bits(vi_or(vi_and(vf_bits(b), fraction), one)));
    return vf_fma(octaves, vf_set((float)M_LN2), vf_log(ratio));
}

/* weights = 2^TOP_OCTAVE·exp(−(costs − lowest)·scale), in place if they are the same. */
INLINE void weigh_costs(float *weights, const float *costs, size_t labels, size_t v, vfloat lowest,
                        vfloat scale)
{
    const vfloat to_octaves = vf_mul(scale, vf_set((float)M_LOG2E));
    for (size_t label = 0; label < labels; label++) {
        const vfloat octaves = vf_mul(vf_sub(lowest, table_load(costs, label, v)), to_octaves);
        table_store(weights, label, v,
                    vf_shifted_exp2(vf_max(octaves, vf_set(BOTTOM_OCTAVE - TOP_OCTAVE)), TOP_OCTAVE));
    }
}

/* Gives the posterior LLRs, and each lane's smallest sum. */
INLINE void sum_weights(float *llrs, vfloat *smallest, float *weights, uint32_t bits)
{
    for (size_t v = 0; v < BATCH_VECTORS; v++)
        smallest[v] = vf_set(INFINITY);
    for (size_t bit = 0, half = (size_t)1 << (bits - 1); bit < bits; bit++, half /= 2) {
        vfloat zeros[BATCH_VECTORS];
        vfloat ones[BATCH_VECTORS];
        for (size_t v = 0; v < BATCH_VECTORS; v++)
            zeros[v] = ones[v] = vf_set(0);
        for (size_t label = 0; label < half; label++)
            for (size_t v = 0; v < BATCH_VECTORS; v++) {
                const vfloat zero = table_load(weights, label, v);
                const vfloat one = table_load(weights, half + label, v);
                zeros[v] = vf_add(zeros[v], zero);
                ones[v] = vf_add(ones[v], one);
                table_store(weights, label, v, vf_add(zero, one));
            }
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            smallest[v] = vf_min(smallest[v], vf_min(zeros[v], ones[v]));
            table_store(llrs, bit, v, vf_log_ratio(zeros[v], ones[v]));
        }
    }
}

/* The quick way. It marks the lanes for which it fails. With priors it takes scaled costs. */
INLINE void llrs_from_weights(float *llrs, vmask *failed, const llr_batch *batch, const vfloat *lowest)
{
    const size_t labels = (size_t)1 << batch->bits;
    float *weights = batch->scratch;
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        if (!batch->priors) {
            weigh_costs(weights, batch->costs, labels, v, lowest[v],
                        batch->scale ? table_load(batch->scale, 0, v) : vf_set(1));
            continue;
        }
        prior_table(weights, v, batch->priors, batch->bits, vf_set(largest_small_prior));
        vfloat best = vf_set(INFINITY);
        for (size_t label = 0; label < labels; label++) {
            const vfloat rank = vf_add(table_load(weights, label, v), table_load(batch->costs, label, v));
            table_store(weights, label, v, rank);
            best = vf_min(best, rank);
        }
        weigh_costs(weights, weights, labels, v, best, vf_set(1));
    }
    vfloat smallest[BATCH_VECTORS];
    sum_weights(llrs, smallest, weights, batch->bits);
    const vint least = vi_set((127 + BOTTOM_OCTAVE + TRUSTED_OCTAVES + batch->bits) << 23);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        for (size_t bit = 0; batch->priors && bit < batch->bits; bit++) {
            const vfloat prior = table_load(batch->priors, bit, v);
            table_store(llrs, bit, v, vf_sub(table_load(llrs, bit, v), prior));
            smallest[v] =
                vf_select(vf_at_most(vf_abs(prior), vf_set(largest_small_prior)), smallest[v], vf_set(0));
        }
        failed[v] = vf_less(smallest[v], vf_from_bits(least));
    }
}

/* −ln Σ exp(−costs[i·spacing] − priors[i]) over `count` rows. Both tables start at the vector in hand. */
INLINE vfloat sum_of_costs(const float *costs, size_t spacing, const float *priors, size_t count,
                           bool max_log)
{
    vfloat lowest = vf_set(INFINITY);
    for (size_t i = 0; i < count; i++)
        lowest = vf_min(lowest, vf_add(table_load(costs, i * spacing, 0), table_load(priors, i, 0)));
    if (max_log)
        return lowest;
    vfloat sum = vf_set(0);
    for (size_t i = 0; i < count; i++) {
        const vfloat cost = vf_add(table_load(costs, i * spacing, 0), table_load(priors, i, 0));
        sum = vf_add(sum, vf_exp(vf_sub(lowest, cost)));
    }
    return vf_sub(lowest, vf_log(sum));
}

/* The LLRs of a few bits, from the costs of their values. `scratch` has room for as many. */
static void llrs_of_group(float *llrs, const float *costs, const float *priors, uint32_t bits, bool max_log,
                          float *scratch)
{
    const size_t half = ((size_t)1 << bits) / 2;
    float *other_priors = scratch;
    float *terms = scratch + half * SYMBOL_BATCH;
    for (size_t bit = 0, place = half; bit < bits; bit++, place /= 2) {
        _Alignas(64) float others[MAX_LABEL_BITS / 2 * SYMBOL_BATCH];
        for (size_t other = 0; other + 1 < bits; other++)
            table_store(others, other, 0, table_load(priors, other + (other >= bit), 0));
        prior_table(other_priors, 0, others, bits - 1, vf_set(HIGHEST_COST));
        vfloat sums[2];
        for (size_t value = 0; value < 2; value++) {
            for (size_t i = 0; i < half; i++)
                table_store(terms, i, 0, table_load(costs, 2 * i - (i & (place - 1)) + value * place, 0));
            sums[value] = sum_of_costs(terms, 1, other_priors, half, max_log);
        }
        table_store(llrs, bit, 0, vf_sub(sums[1], sums[0]));
    }
}

/* The way in logarithms, for one vector of scaled costs. */
static void llrs_from_costs(float *llrs, const llr_batch *batch, size_t v)
{
    static const float no_priors[MAX_LABEL_BITS * SYMBOL_BATCH];
    const float *priors = (batch->priors ? batch->priors : no_priors) + v * LANES;
    const float *costs = batch->costs + v * LANES;
    const uint32_t group_bits[2] = {batch->bits / 2, batch->bits - batch->bits / 2};
    const size_t spacings[2] = {(size_t)1 << group_bits[1], 1};
    const size_t first_bits[2] = {0, group_bits[0]};
    float *sums = batch->scratch;
    float *scratch = sums + spacings[0] * SYMBOL_BATCH;
    for (size_t group = 0; group < 2; group++) {
        const size_t other = 1 - group;
        prior_table(scratch, 0, priors + first_bits[other] * SYMBOL_BATCH, group_bits[other],
                    vf_set(HIGHEST_COST));
        for (size_t value = 0; value < (size_t)1 << group_bits[group]; value++)
            table_store(sums, value, 0,
                        sum_of_costs(costs + value * spacings[group] * SYMBOL_BATCH, spacings[other], scratch,
                                     (size_t)1 << group_bits[other], batch->max_log));
        llrs_of_group(llrs + first_bits[group] * SYMBOL_BATCH + v * LANES, sums,
                      priors + first_bits[group] * SYMBOL_BATCH, group_bits[group], batch->max_log, scratch);
    }
}

static void extrinsic_llrs(float *llrs, const llr_batch *shared)
{
    const llr_batch batch = *shared; /* a copy, which no store of a vector can change */
    const bool scaled = batch.priors || batch.max_log;
    vfloat lowest[BATCH_VECTORS];
    table_lowest(lowest, batch.costs, (size_t)1 << batch.bits);
    for (size_t v = 0; scaled && v < BATCH_VECTORS; v++)
        rescale_vector(batch.costs, v, lowest[v], batch.scale, batch.bits);
    if (batch.max_log) {
        for (size_t v = 0; v < BATCH_VECTORS; v++)
            llrs_from_costs(llrs, &batch, v);
        return;
    }
    vmask failed[BATCH_VECTORS];
    llrs_from_weights(llrs, failed, &batch, lowest);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        if (vm_bits(failed[v]) == 0)
            continue;
        _Alignas(64) float exact[MAX_LABEL_BITS * SYMBOL_BATCH];
        if (!scaled)
            rescale_vector(batch.costs, v, lowest[v], batch.scale, batch.bits);
        llrs_from_costs(exact, &batch, v);
        for (size_t bit = 0; bit < batch.bits; bit++)
            table_store(llrs, bit, v,
                        vf_select(failed[v], table_load(exact, bit, v), table_load(llrs, bit, v)));
    }
}
