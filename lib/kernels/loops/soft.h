/* Sums of probabilities that are held as costs, −ln p. */
#include "kernels/loops/common.h"

static float posterior(float *values, size_t stride, float scale)
{
    const float lowest = lowest_of(values, stride);
    vfloat total = vf_set(0);
    vfloat weighted = vf_set(0);
    for (size_t p = 0; p < stride; p += LANES) {
        const vfloat exponent = vf_max((lowest - vf_load(values + p)) * scale, vf_set(-80));
        const vfloat weight = vf_exp(exponent);
        vf_store(values + p, weight);
        total += weight;
        weighted = vf_fma(weight, exponent, weighted);
    }
    return logf(vf_total(total)) - vf_total(weighted) / vf_total(total);
}

/* The terms are vectors that lie `spacing` floats apart. */
INLINE vfloat soft_min_of(const float *terms, size_t count, size_t spacing, bool max_log)
{
    vfloat lowest = vf_set(INFINITY);
    for (size_t term = 0; term < count; term++)
        lowest = vf_min(lowest, vf_load(terms + term * spacing));
    if (max_log)
        return lowest;
    vfloat sum = vf_set(0);
    for (size_t term = 0; term < count; term++)
        sum += vf_exp(lowest - vf_load(terms + term * spacing));
    return lowest - vf_log(sum);
}

static void soft_min(float *out, size_t count, const cost_grid *grid, bool max_log)
{
    const cost_grid in = *grid;
    for (size_t i = 0; i < count; i += LANES) {
        const size_t lanes = size_min(LANES, count - i);
        if (in.spacing == 1) {
            vf_store_first(out + i, soft_min_of(in.costs + i, in.terms, in.term_spacing, max_log), lanes);
            continue;
        }
        uint32_t places[LANES];
        _Alignas(64) float terms[MAX_ROW_TERMS * LANES];
        row_places(places, lanes, in.spacing);
        pick_rows(terms, LANES, in.costs + i * in.spacing, places, in.terms);
        vf_store_first(out + i, soft_min_of(terms, in.terms, LANES, max_log), lanes);
    }
}

static void rescale(float *costs, size_t count, float scale)
{
    const size_t whole = count - count % LANES;
    float lowest = lowest_of(costs, whole);
    for (size_t i = whole; i < count; i++)
        lowest = costs[i] < lowest ? costs[i] : lowest;
    for (size_t i = 0; i < count; i += LANES) {
        const size_t lanes = size_min(LANES, count - i);
        const vfloat excess = vf_load_first(costs + i, lanes) - lowest;
        vf_store_first(costs + i, vf_min(excess * scale, vf_set(HIGHEST_COST)), lanes);
    }
}

static void add_to_branches(float *sums, const float *branches, const float *state_costs, bool at_source,
                            const list_shape *shape)
{
    for (size_t q = 0; q < shape->states; q += LANES) {
        const size_t lanes = size_min(LANES, shape->states - q);
        const vint place = vi_load(shape->shifted + q) - shape->shifted[q];
        for (size_t oldest = 0; oldest < shape->candidates; oldest++) {
            const float *sources = state_costs + oldest * shape->prefix_count + shape->shifted[q];
            const vfloat cost = at_source ? vf_lookup(sources, place, LANES) : vf_load(state_costs + q);
            const size_t branch = oldest * shape->states + q;
            vf_store_first(sums + branch, vf_load(branches + branch) + cost, lanes);
        }
    }
}
