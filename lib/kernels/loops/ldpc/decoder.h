/* Layered belief propagation (Hocevar, IEEE Workshop on Signal Processing Systems, 2004) in bytes.
 *
 * For each of its bits j, a check takes its old message r_j out of the posterior L_j, and puts a new one in:
 *
 *     q_j = L_j − r_j,    r_j ← ± ⊞ of the other |q|,    L_j ← q_j + r_j,
 *     a ⊞ b = min(a, b) − c(|a − b|) + c(a + b),    c(d) = ln(1 + e^−d).
 *
 * The sign is the product of the signs of the other q. By the A-min* rule (Jones, Vallés, Smith and
 * Villasenor, MILCOM 2003), only the bit with the least |q| gets that magnitude. All others get the ⊞ of all,
 * so one sweep finds both. The term c(a + b) counts only where the least is joined.
 *
 * A posterior that saturates keeps the message for good. If that could be taken out again, two checks could
 * erase what twenty had agreed on, and one block in 10,000 would collapse just before it is decoded. */
#include "kernels/loops/ldpc/columns.h"

static void quantize(int8_t *steps, const float *llrs, size_t count, float factor)
{
    for (size_t i = 0; i < count; i += BYTE_LANES) {
        float last[BYTE_LANES];
        const float *in = llrs + i;
        if (count - i < BYTE_LANES)
            in = memcpy(memset(last, 0, sizeof last), in, (count - i) * sizeof *in);
        vfloat scaled[BYTE_LANES / LANES];
        for (size_t v = 0; v < BYTE_LANES / LANES; v++)
            scaled[v] = vf_max(vf_min(vf_load(in + v * LANES) * factor, vf_set(LARGEST_LDPC_INPUT)),
                               vf_set(-LARGEST_LDPC_INPUT));
        vb_store(steps + i, vb_round(scaled));
    }
}

static void add_steps(int8_t *sums, const int8_t *terms, size_t count, int sign)
{
    for (size_t i = 0; i < count; i += BYTE_LANES)
        vb_store(sums + i,
                 vb_saturated_sum(vb_load(sums + i), vb_times_sign(vb_load(terms + i), vb_set(sign))));
}

enum {
    STRIPS_AT_ONCE = 2, /* since each ⊞ waits for the one before */
};

/* What the sweep forward leaves of a strip of checks. The messages lack the sign of the bit's own q. */
typedef struct check_summary {
    vbyte least, to_least, to_others;
} check_summary;

typedef struct check_layer {
    size_t degree;
    size_t lifting;
    int8_t *messages; /* [edge][Z in whole strips]; between the sweeps they hold q */
    const int8_t *sources[MAX_CHECK_DEGREE];
    int8_t *targets[MAX_CHECK_DEGREE];
    check_summary summaries[MAX_LDPC_LIFTING / BYTE_LANES];
} check_layer;

INLINE int8_t *messages_of(const check_layer *layer, size_t edge, size_t strip)
{
    return layer->messages + edge * round_up(layer->lifting, BYTE_LANES) + strip * BYTE_LANES;
}

INLINE vbyte take_message_out(const check_layer *layer, size_t edge, size_t strip, bool is_first)
{
    const vbyte posterior = vb_load(layer->sources[edge] + strip * BYTE_LANES);
    int8_t *message = messages_of(layer, edge, strip);
    const vbyte q = is_first ? posterior : vb_saturated_difference(posterior, vb_load(message));
    vb_store(message, q);
    return q;
}

/* The least |q| so far, the ⊞ of the others, and a byte with the sign of the product of all. */
typedef struct check_sums {
    vbyte least, rest, signs;
} check_sums;

INLINE check_sums with_further_bit(check_sums sums, vbyte q, vtable corrections)
{
    const vbyte other = vb_max(sums.least, vb_abs(q));
    const vbyte low = vb_min(sums.rest, other), high = vb_max(sums.rest, other);
    return (check_sums){vb_min(sums.least, vb_abs(q)),
                        vb_excess(low, vb_lookup(corrections, vb_difference(high, low))),
                        vb_xor(sums.signs, q)};
}

INLINE check_summary summarize(check_sums sums, const check_rule *rule)
{
    const vtable corrections = vb_table(rule->last_corrections);
    const vbyte low = vb_min(sums.rest, sums.least), high = vb_max(sums.rest, sums.least);
    const vbyte correction = vb_excess(vb_lookup(corrections, vb_difference(high, low)),
                                       vb_lookup(corrections, vb_saturated_sum(high, low)));
    const vbyte all = vb_excess(low, correction);
    const vbyte largest = vb_set(LARGEST_LDPC_MESSAGE);
    return (check_summary){sums.least, vb_times_sign(vb_min(sums.rest, largest), sums.signs),
                           vb_times_sign(vb_min(all, largest), sums.signs)};
}

INLINE void sweep_forward(check_layer *restrict layer, size_t strip, size_t count, const check_rule *rule,
                          bool is_first)
{
    const vtable corrections = vb_table(rule->corrections);
    check_sums sums[STRIPS_AT_ONCE];
    for (size_t s = 0; s < count; s++) {
        const vbyte a = take_message_out(layer, 0, strip + s, is_first);
        const vbyte b = take_message_out(layer, 1, strip + s, is_first);
        sums[s] = (check_sums){vb_min(vb_abs(a), vb_abs(b)), vb_max(vb_abs(a), vb_abs(b)), vb_xor(a, b)};
    }
    for (size_t j = 2; j < layer->degree; j++)
        for (size_t s = 0; s < count; s++)
            sums[s] = with_further_bit(sums[s], take_message_out(layer, j, strip + s, is_first), corrections);
    for (size_t s = 0; s < count; s++)
        layer->summaries[strip + s] = summarize(sums[s], rule);
}

INLINE void sweep_back(const check_layer *restrict layer, size_t strip, size_t count)
{
    check_summary summaries[STRIPS_AT_ONCE];
    for (size_t s = 0; s < count; s++)
        summaries[s] = layer->summaries[strip + s];
    for (size_t j = 0; j < layer->degree; j++) {
        int8_t *messages = messages_of(layer, j, strip), *target = layer->targets[j] + strip * BYTE_LANES;
        for (size_t s = count; s-- > 0;) {
            const vbyte q = vb_load(messages + s * BYTE_LANES);
            const vbyte message = vb_times_sign(
                vb_if_equal(vb_abs(q), summaries[s].least, summaries[s].to_least, summaries[s].to_others), q);
            const vbyte posterior = vb_saturated_sum(q, message);
            vb_store(messages + s * BYTE_LANES,
                     vb_if_equal(posterior, vb_sum(q, message), message, vb_set(0)));
            store_twice(target + s * BYTE_LANES, layer->lifting, posterior);
        }
    }
}

/* It leaves each column turned as its checks have read it. */
INLINE void update_layer(check_layer *restrict layer, const check_rule *rule, bool is_first)
{
    const size_t strips = round_up(layer->lifting, BYTE_LANES) / BYTE_LANES;
    const size_t paired = strips - strips % STRIPS_AT_ONCE;
    for (size_t strip = 0; strip < paired; strip += STRIPS_AT_ONCE)
        sweep_forward(layer, strip, STRIPS_AT_ONCE, rule, is_first);
    if (paired < strips) {
        sweep_forward(layer, paired, 1, rule, is_first);
        sweep_back(layer, paired, 1);
    }
    for (size_t strip = paired; strip > 0; strip -= STRIPS_AT_ONCE)
        sweep_back(layer, strip - STRIPS_AT_ONCE, STRIPS_AT_ONCE);
}

static void iterate_layers(ldpc_columns *posteriors, int8_t *messages, const ldpc_graph *graph,
                           const check_rule *rule, bool is_first)
{
    const size_t lifting = graph->lifting, stride = ldpc_stride(graph);
    check_layer layer;
    layer.lifting = lifting;
    layer.messages = messages;
    for (size_t turn = 0; turn < graph->layers; turn++) {
        const uint32_t *first_edge = graph->first_edge + graph->schedule[turn];
        layer.degree = first_edge[1] - first_edge[0];
        for (size_t j = 0; j < layer.degree; j++) {
            const ldpc_edge edge = graph->edges[first_edge[0] + j];
            layer.sources[j] = values_of(posteriors, edge, lifting, stride);
            layer.targets[j] = posteriors->values + edge.column * stride;
            posteriors->turns[edge.column] = edge.shift;
        }
        if (is_first)
            update_layer(&layer, rule, true);
        else
            update_layer(&layer, rule, false);
        layer.messages = messages_of(&layer, layer.degree, 0);
    }
}

static bool is_codeword(const ldpc_columns *posteriors, const ldpc_graph *graph)
{
    const size_t lifting = graph->lifting, stride = ldpc_stride(graph);
    for (size_t layer = 0; layer < graph->layers; layer++) {
        const ldpc_edge *edges = graph->edges + graph->first_edge[layer];
        const size_t degree = graph->first_edge[layer + 1] - graph->first_edge[layer];
        const int8_t *sources[MAX_CHECK_DEGREE];
        for (size_t j = 0; j < degree; j++)
            sources[j] = values_of(posteriors, edges[j], lifting, stride);
        for (size_t first = 0; first < lifting; first += BYTE_LANES) {
            vbyte signs = vb_set(0), least = vb_set(1);
#pragma GCC unroll 4
            for (size_t j = 0; j < degree; j++) {
                signs = vb_xor(signs, vb_load(sources[j] + first));
                least = vb_min(least, vb_load(sources[j] + first));
            }
            const uint64_t failed = vb_sign_bits(vb_if_equal(least, vb_set(0), vb_set(-1), signs));
            if (failed << (64 - size_min(lifting - first, BYTE_LANES)))
                return false;
        }
    }
    return true;
}
