/* The quick way of bit_llrs.h in one pass from the observations to the weights.
 *
 * A cost is ‖y‖² − 2·y·H·x + ‖H·x‖², a weighted sum of the point's features, and its weight is not taken
 * relative to the best point's. Both hold only while ‖y‖²/N0 is moderate: rounding moves a cost by about 1e-7
 * of that.
 *
 * Where a sum is too small for the weights, a second pass raises all of them, and cuts off those that grow
 * too large. None of those is in such a sum. That doubles the range of the LLRs. */
#include "kernels/loops/common.h"

static const float largest_energy_over_n0 = 320;

/* The features of the points, and the weights that make octaves of them. */
typedef struct octave_form {
    _Alignas(64) float weights[(MAX_DIMENSIONS + 1) * SYMBOL_BATCH];
    vfloat constants[BATCH_VECTORS];
    size_t features;
} octave_form;

/* Gives false if a symbol has too much energy. Where H varies, that of the points counts too. */
INLINE bool start_octaves(octave_form *form, const observed_batch *observed, const llr_batch *batch)
{
    const uint32_t tx = observed->features->antennas;
    form->features = observed->received ? observed->dimensions + 1 : feature_count(tx);
    if (!observed->received)
        feature_weights(form->weights, observed->form);
    bool too_strong = false;
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        vfloat energy = vf_set(0);
        for (size_t d = 0; d < observed->dimensions; d++) {
            const vfloat y = table_load(observed->observations, d, v);
            energy = vf_fma(y, y, energy);
            if (observed->received)
                table_store(form->weights, d, v, y * -2);
        }
        vfloat largest = energy;
        if (observed->received)
            table_store(form->weights, observed->dimensions, v, vf_set(1));
        for (size_t t = 0; !observed->received && t < tx; t++)
            largest = vf_max(largest, table_load(observed->form->gram.values, 2 * t * (tx + 1), v) *
                                          observed->features->peak_energy);
        const vfloat inverse_n0 = table_load(batch->scale, 0, v);
        too_strong |= in_any_symbol(vf_less(vf_set(largest_energy_over_n0), largest * inverse_n0), v, batch);
        const vfloat per_cost = inverse_n0 * (float)-M_LOG2E;
        form->constants[v] = energy * per_cost;
        for (size_t feature = 0; feature < form->features; feature++)
            table_store(form->weights, feature, v, table_load(form->weights, feature, v) * per_cost);
    }
    return !too_strong;
}

INLINE vfloat weight_of_octaves(vfloat octaves, int top)
{
    return vf_quick_exp2(vf_max(octaves, vf_set((float)(BOTTOM_OCTAVE - top))), top);
}

/* Leaves the weights in the scratch, and their octaves in the table of costs. With priors, the scratch holds
 * their costs beforehand. */
INLINE void weigh_points(const octave_form *form, const llr_batch *batch, const float *values,
                         size_t point_spacing, size_t feature_spacing, bool has_priors, size_t dimensions)
{
    float *restrict weights = batch->scratch;
    float *restrict octaves = batch->costs;
    const size_t count = (size_t)1 << batch->bits;
    const int top = top_octave(batch->bits);
    for (size_t first = 0; first < count; first += BLOCK_LABELS) {
        vfloat sums[BLOCK_LABELS][BATCH_VECTORS];
        for (size_t i = 0; i < BLOCK_LABELS; i++)
            for (size_t v = 0; v < BATCH_VECTORS; v++)
                sums[i][v] = has_priors ? vf_fma(table_load(weights, first + i, v), vf_set((float)-M_LOG2E),
                                                 form->constants[v])
                                        : form->constants[v];
        weigh_features(sums, form->weights, values + first * point_spacing, point_spacing, feature_spacing,
                       dimensions + 1);
#pragma GCC unroll 8
        for (size_t i = 0; i < BLOCK_LABELS; i++)
            for (size_t v = 0; v < BATCH_VECTORS; v++) {
                table_store(octaves, first + i, v, sums[i][v]);
                table_store(weights, first + i, v, weight_of_octaves(sums[i][v], top));
            }
    }
}

INLINE void sum_points(weight_sums *sums, const octave_form *form, const observed_batch *observed,
                       const llr_batch *batch)
{
    const bool has_priors = batch->priors != NULL;
    for (size_t v = 0; has_priors && v < BATCH_VECTORS; v++)
        prior_table(batch->scratch, v, batch->priors, batch->bits, vf_set(largest_small_prior));
    const point_set *received = observed->received;
    if (received)
        WITH_DIMENSIONS(observed->dimensions, weigh_points, form, batch, received->planes, 1,
                        received->stride, has_priors);
    else
        weigh_points(form, batch, observed->features->values, form->features, 1, has_priors,
                     form->features - 1);
    sum_weights(sums, batch->scratch, batch->bits);
}

INLINE void sum_lifted(weight_sums *sums, const llr_batch *batch, float lift)
{
    float *restrict weights = batch->scratch;
    const float *octaves = batch->costs;
    const size_t count = (size_t)1 << batch->bits;
    const int top = top_octave(batch->bits);
    for (size_t label = 0; label < count; label++)
        for (size_t v = 0; v < BATCH_VECTORS; v++)
            table_store(weights, label, v,
                        weight_of_octaves(vf_min(table_load(octaves, label, v) + lift, vf_set(0)), top));
    sum_weights(sums, weights, batch->bits);
}

static bool direct_llrs(float *llrs, const observed_batch *observed, const llr_batch *batch)
{
    octave_form form;
    if (!has_small_priors(batch) || !start_octaves(&form, observed, batch))
        return false;
    weight_sums sums;
    sum_points(&sums, &form, observed, batch);
    if (are_trusted(&sums, batch)) {
        llrs_of_sums(llrs, &sums, batch->priors, batch->bits);
        return true;
    }
    const float lift = (float)(top_octave(batch->bits) - trusted_octave(batch->bits) - 1);
    weight_sums lifted;
    sum_lifted(&lifted, batch, lift);
    _Alignas(64) float offsets[MAX_LABEL_BITS * SYMBOL_BATCH]; /* to be subtracted, as priors are */
    for (size_t bit = 0; bit < batch->bits; bit++)
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            vfloat offset = batch->priors ? table_load(batch->priors, bit, v) : vf_set(0);
            for (size_t value = 0; value < 2; value++) {
                vfloat *sum = &sums.of_value[value][bit][v];
                const vmask replaced = is_untrusted(*sum, batch->bits);
                *sum = vf_select(replaced, lifted.of_value[value][bit][v], *sum);
                offset += vf_select(replaced, vf_set((float)M_LN2 * (value ? -lift : lift)), vf_set(0));
            }
            table_store(offsets, bit, v, offset);
        }
    llrs_of_sums(llrs, &sums, offsets, batch->bits);
    return are_trusted(&sums, batch);
}
