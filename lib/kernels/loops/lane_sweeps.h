/* α, β and the extrinsic costs of kernels/lane_trellis.h. */
#include "kernels/loops/common.h"

/* A min* in two parts, so that the logarithms of many can be taken side by side. */
typedef struct scaled_sum {
    vfloat lowest;
    vfloat total; /* of the terms, over the largest */
} scaled_sum;

INLINE scaled_sum sum_terms_of(const vfloat *terms, size_t count, bool max_log)
{
    scaled_sum sum = {terms[0], vf_set(0)};
    for (size_t i = 1; i < count; i++)
        sum.lowest = vf_min(sum.lowest, terms[i]);
    for (size_t i = 0; !max_log && i < count; i++)
        sum.total += vf_rough_exp(sum.lowest - terms[i]);
    return sum;
}

INLINE vfloat cost_of_sum(scaled_sum sum, bool max_log)
{
    return max_log ? sum.lowest : sum.lowest - vf_rough_log(sum.total);
}

/* w for the symbols from k on. */
INLINE void load_symbol_costs(vfloat *costs, const lane_trellis *trellis, ptrdiff_t k, size_t candidates)
{
    for (size_t i = 0; i < candidates; i++) {
        const ptrdiff_t place = (ptrdiff_t)(i * trellis->channels.stride) + k;
        costs[i] = vf_load(trellis->costs + place) + vf_load(trellis->priors + place);
    }
}

/* A branch is its oldest digit, a middle, which is empty for ν = 1, and its newest digit. Messages go from
 * one end to the other, and each middle has its own. */
INLINE void send_messages(const lane_trellis *trellis, ptrdiff_t k, bool forward, bool max_log,
                          size_t candidates)
{
    const size_t stride = trellis->channels.stride;
    const size_t middles = trellis->memory == 1 ? 1 : candidates;
    const size_t states = middles * candidates;
    const float *before = forward ? trellis->forward + k - 1 : trellis->backward + k;
    float *after = forward ? trellis->forward + k : trellis->backward + k - 1;
    vfloat costs[MAX_CANDIDATES];
    load_symbol_costs(costs, trellis, forward ? k - (ptrdiff_t)trellis->memory : k, candidates);
    scaled_sum sums[MAX_LANE_STATES];
    vfloat least = vf_set(INFINITY);
    for (size_t middle = 0; middle < middles; middle++) {
        const float *metrics = lane_metrics_at(trellis, (size_t)k) + middle * candidates * LANES;
        vfloat beliefs[MAX_CANDIDATES];
        for (size_t from = 0; from < candidates; from++) {
            const size_t state = forward ? from * middles + middle : middle * candidates + from;
            beliefs[from] = vf_load(before + state * stride) + costs[from];
        }
        for (size_t to = 0; to < candidates; to++) {
            vfloat terms[MAX_CANDIDATES];
            terms[0] = vf_set(0);
            for (size_t from = 0; from < candidates; from++)
                terms[from] = beliefs[from] +
                              vf_load(metrics + (forward ? from * states + to : to * states + from) * LANES);
            const scaled_sum sum = sum_terms_of(terms, candidates, max_log);
            sums[forward ? middle * candidates + to : to * middles + middle] = sum;
            least = vf_min(least, sum.lowest);
        }
    }
    const vmask is_step = lanes_below((size_t)k, trellis->steps);
    for (size_t state = 0; state < states; state++)
        vf_store(after + state * stride,
                 vf_select(is_step, cost_of_sum(sums[state], max_log) - least, vf_set(0)));
}

/* Each direction runs against its messages, so that it reads only those of the sweep before. */
INLINE void lane_sweep_sized(const lane_trellis *shared, bool max_log, size_t candidates)
{
    const lane_trellis trellis = *shared; /* a copy, which no store of a vector can change */
    for (ptrdiff_t k = (ptrdiff_t)round_up(trellis.steps, LANES) - LANES; k >= 0; k -= LANES)
        send_messages(&trellis, k, true, max_log, candidates);
    for (ptrdiff_t k = 0; k < (ptrdiff_t)trellis.steps; k += LANES)
        send_messages(&trellis, k, false, max_log, candidates);
}

static void lane_sweep(const lane_trellis *trellis, bool max_log)
{
    if (max_log)
        WITH_CANDIDATES(trellis->candidates, lane_sweep_sized, trellis, true);
    else
        WITH_CANDIDATES(trellis->candidates, lane_sweep_sized, trellis, false);
}

static void lane_extrinsics(float *out, const lane_trellis *shared, bool max_log)
{
    const lane_trellis trellis = *shared;
    const size_t stride = trellis.channels.stride;
    const size_t middles = trellis.memory == 1 ? 1 : trellis.candidates;
    for (size_t k = 0; k < trellis.steps; k += LANES) {
        vfloat older_costs[MAX_CANDIDATES];
        older_costs[0] = vf_set(0);
        if (middles > 1)
            load_symbol_costs(older_costs, &trellis, (ptrdiff_t)k - 1, middles);
        for (size_t c = 0; c < trellis.candidates; c++) {
            vfloat terms[MAX_CANDIDATES];
            terms[0] = vf_set(0);
            for (size_t b = 0; b < middles; b++) {
                const size_t place = (b * trellis.candidates + c) * stride + k;
                terms[b] =
                    vf_load(trellis.forward + place) + vf_load(trellis.backward + place) + older_costs[b];
            }
            const bool is_single = max_log || middles == 1;
            vf_store(out + c * stride + k,
                     vf_load(trellis.costs + c * stride + k) +
                         cost_of_sum(sum_terms_of(terms, middles, is_single), is_single));
        }
    }
}
