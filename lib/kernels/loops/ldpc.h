/* Layered sum-product decoding (Hocevar, IEEE Workshop on Signal Processing Systems, 2004).
 *
 * For each of its bits j, a check takes its old message r_j out of the posterior L_j, and puts a new one in:
 *
 *     q_j = L_j − r_j,    r_j ← ± log2(even_j/odd_j),    L_j ← q_j + r_j.
 *
 * The sign is the product of the signs of the other q. Each of those is wrong with the odds t = 2^−|q|, and
 * even_j and odd_j are the weights of an even and of an odd number of wrong ones. They start as 1 and 0, and
 * a further bit makes them
 *
 *     even + t·odd    and    odd + t·even.
 *
 * One sweep gives the weights of the bits before j, and a sweep back those behind it. Nothing is subtracted,
 * so nothing cancels.
 *
 * The bits of a float, read as an integer, are its logarithm to within 0.09 (Mitchell, IRE Trans. Electronic
 * Computers 11, 1962). That serves for both 2^x and log2, whose errors then partly undo each other.
 *
 * A float holds t only down to 2^−ODDS_RANGE. If all other |q| lie beyond that, the message is about the
 * least of them, so that one's excess is added back. The decoder thus takes LLRs of any size. */
#include "kernels/loops/common.h"

enum {
    STRIP_VECTORS = LDPC_STRIP / LANES,
    ODDS_RANGE = 60, /* so that the product of two odds is a normal number too */
    SAFE_RANGE = 55, /* 2^5 is more than the degree of any check */
};

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument */
#define EACH_VECTOR(v) _Pragma("GCC unroll 4") for (size_t v = 0; v < STRIP_VECTORS; v++)

static const uint32_t sign_bit = 0x80000000;

static void add_llrs(float *sums, const float *llrs, size_t count, float factor)
{
    for (size_t i = 0; i < count; i += LANES) {
        const vfloat llr = count - i >= LANES ? vf_load(llrs + i) : vf_load_first(llrs + i, count - i);
        const vfloat limited = vf_max(vf_min(llr, vf_set(LARGEST_LDPC_INPUT)), vf_set(-LARGEST_LDPC_INPUT));
        vf_store(sums + i, vf_fma(limited, vf_set(factor), vf_load(sums + i)));
    }
}

/* Where the bits of the strip from check `first` on begin. */
INLINE size_t strip_place(ldpc_edge edge, uint32_t first, uint32_t lifting)
{
    const uint32_t bit = first + edge.shift;
    return edge.start + (bit < lifting ? bit : bit - lifting);
}

/* One strip of an edge has run over the end of its column, and has changed the copy there. The others have
 * changed the original. */
INLINE void reconcile_copy(float *values, ldpc_edge edge, uint32_t lifting)
{
    float *column = values + edge.start;
    const uint32_t wrapping = lifting - edge.shift; /* the first check that meets bit 0 */
    const uint32_t changed = (uint32_t)size_min(round_up(wrapping, LDPC_STRIP), lifting) - wrapping;
    vfloat head[STRIP_VECTORS];
    EACH_VECTOR (v)
        head[v] = vf_select(lanes_below(v * LANES, changed), vf_load(column + lifting + v * LANES),
                            vf_load(column + v * LANES));
    EACH_VECTOR (v)
        vf_store(column + v * LANES, head[v]);
    EACH_VECTOR (v)
        vf_store(column + lifting + v * LANES, head[v]);
}

/* 2^−magnitude. Adding 512 + 127 puts the biased exponent and the fraction into the lowest 22 bits. */
INLINE vfloat odds_of_error(vfloat magnitude)
{
    const vfloat biased = (512 + 127) - vf_min(magnitude, vf_set(ODDS_RANGE));
    return vf_from_bits(vf_bits(biased) << 9);
}

typedef struct parity_weights {
    vfloat even, odd;
} parity_weights;

INLINE parity_weights with_further_bit(parity_weights weights, vfloat odds)
{
    return (parity_weights){vf_fma(odds, weights.odd, weights.even), vf_fma(odds, weights.even, weights.odd)};
}

/* 2^23·log2(even/odd), for the bits of both sets together. */
INLINE vfloat joint_log_ratio(parity_weights a, parity_weights b)
{
    const vfloat even = vf_fma(a.odd, b.odd, a.even * b.even);
    const vfloat odd = vf_fma(a.odd, b.even, a.even * b.odd);
    return vi_to_float(vf_bits(even) - vf_bits(odd));
}

/* One strip of a layer, and what the sweep forward leaves for the sweep back. */
typedef struct check_strip {
    size_t degree;
    float *messages;
    float *bits[MAX_CHECK_DEGREE];
    vfloat incoming[MAX_CHECK_DEGREE][STRIP_VECTORS]; /* q */
    vfloat odds[MAX_CHECK_DEGREE][STRIP_VECTORS];
    parity_weights before[MAX_CHECK_DEGREE][STRIP_VECTORS];
    vfloat sign[STRIP_VECTORS]; /* that of the product of all q; 0 past the layer's last check */
} check_strip;

INLINE vfloat times_sign_of(vfloat value, vfloat other)
{
    return vf_from_bits(vf_bits(value) ^ (vf_bits(other) & sign_bit));
}

INLINE void sweep_forward(check_strip *restrict strip, const ldpc_edge *edges, float *posteriors,
                          uint32_t first, uint32_t lifting)
{
    parity_weights weights[STRIP_VECTORS];
    vint signs[STRIP_VECTORS];
    EACH_VECTOR (v) {
        weights[v] = (parity_weights){vf_set(1), vf_set(0)};
        signs[v] = vi_set(0);
    }
    const float *messages = strip->messages;
    for (size_t j = 0; j < strip->degree; j++, messages += LDPC_STRIP) {
        float *bits = strip->bits[j] = posteriors + strip_place(edges[j], first, lifting);
        EACH_VECTOR (v) {
            const vfloat incoming = vf_load(bits + v * LANES) - vf_load(messages + v * LANES);
            const vfloat odds = odds_of_error(vf_abs(incoming));
            strip->incoming[j][v] = incoming;
            strip->odds[j][v] = odds;
            strip->before[j][v] = weights[v];
            weights[v] = with_further_bit(weights[v], odds);
            signs[v] ^= vf_bits(incoming);
        }
    }
    EACH_VECTOR (v)
        strip->sign[v] = times_sign_of(
            vf_select(lanes_below(v * LANES, lifting - first), vf_set(1), vf_set(0)), vf_from_bits(signs[v]));
}

/* Gives whether all messages lie so far within the range of the odds that none has lost an excess. */
INLINE bool sweep_back(const check_strip *restrict strip)
{
    parity_weights behind[STRIP_VECTORS];
    vfloat unit[STRIP_VECTORS];
    vfloat largest = vf_set(0);
    EACH_VECTOR (v) {
        behind[v] = (parity_weights){vf_set(1), vf_set(0)};
        unit[v] = strip->sign[v] * 0x1p-23F;
    }
    float *messages = strip->messages;
    for (size_t j = strip->degree; j-- > 0;) {
        float *bits = strip->bits[j];
        EACH_VECTOR (v) {
            const vfloat incoming = strip->incoming[j][v];
            const vfloat log_ratio = joint_log_ratio(strip->before[j][v], behind[v]);
            const vfloat outgoing = log_ratio * times_sign_of(unit[v], incoming);
            largest = vf_max(largest, log_ratio);
            behind[v] = with_further_bit(behind[v], strip->odds[j][v]);
            vf_store(messages + j * LDPC_STRIP + v * LANES, outgoing);
            vf_store(bits + v * LANES, incoming + outgoing);
        }
    }
    return vm_bits(vf_at_most(largest, vf_set(SAFE_RANGE * 0x1p23F))) == all_lanes;
}

INLINE void add_excess(const check_strip *strip, size_t v)
{
    vfloat least = vf_set(LARGEST_LDPC_MESSAGE), second_least = least;
    for (size_t j = 0; j < strip->degree; j++) {
        const vfloat magnitude = vf_abs(strip->incoming[j][v]);
        second_least = vf_min(second_least, vf_max(least, magnitude));
        least = vf_min(least, magnitude);
    }
    for (size_t j = 0; j < strip->degree; j++) {
        const vfloat incoming = strip->incoming[j][v];
        const vfloat least_other = vf_select(vf_at_most(vf_abs(incoming), least), second_least, least);
        const vfloat excess = vf_max(least_other - ODDS_RANGE, vf_set(0));
        float *message = strip->messages + j * LDPC_STRIP + v * LANES;
        const vfloat outgoing = vf_fma(excess, times_sign_of(strip->sign[v], incoming), vf_load(message));
        vf_store(message, outgoing);
        vf_store(strip->bits[j] + v * LANES, incoming + outgoing);
    }
}

static void iterate_layers(float *posteriors, float *messages, const ldpc_graph *graph)
{
    const uint32_t lifting = graph->lifting;
    check_strip strip;
    strip.messages = messages;
    for (size_t layer = 0; layer < graph->layers; layer++) {
        const ldpc_edge *edges = graph->edges + graph->first_edge[layer];
        strip.degree = graph->first_edge[layer + 1] - graph->first_edge[layer];
        for (uint32_t first = 0; first < lifting; first += LDPC_STRIP) {
            sweep_forward(&strip, edges, posteriors, first, lifting);
            if (!sweep_back(&strip))
                for (size_t v = 0; v < STRIP_VECTORS; v++)
                    add_excess(&strip, v);
            strip.messages += strip.degree * LDPC_STRIP;
        }
        for (size_t j = 0; j < strip.degree; j++)
            reconcile_copy(posteriors, edges[j], lifting);
    }
}

static bool is_codeword(const float *posteriors, const ldpc_graph *graph)
{
    const uint32_t lifting = graph->lifting;
    for (size_t layer = 0; layer < graph->layers; layer++)
        for (uint32_t first = 0; first < lifting; first += LANES) {
            vint signs = vi_set(0);
            vfloat least = vf_set(1);
            for (size_t e = graph->first_edge[layer]; e < graph->first_edge[layer + 1]; e++) {
                const vfloat posterior = vf_load(posteriors + strip_place(graph->edges[e], first, lifting));
                signs ^= vf_bits(posterior);
                least = vf_min(least, vf_abs(posterior));
            }
            const vfloat parity = vf_from_bits(vf_bits(least) | (signs & sign_bit));
            if (vm_bits(vf_at_most(parity, vf_set(0))) & vm_bits(lanes_below(0, lifting - first)))
                return false;
        }
    return true;
}

static void add_messages(float *sums, const float *messages, const ldpc_graph *graph)
{
    const uint32_t lifting = graph->lifting;
    for (size_t layer = 0; layer < graph->layers; layer++) {
        const ldpc_edge *edges = graph->edges + graph->first_edge[layer];
        const size_t degree = graph->first_edge[layer + 1] - graph->first_edge[layer];
        for (uint32_t first = 0; first < lifting; first += LDPC_STRIP)
            for (size_t j = 0; j < degree; j++, messages += LDPC_STRIP) {
                float *bits = sums + strip_place(edges[j], first, lifting);
                EACH_VECTOR (v)
                    vf_store(bits + v * LANES, vf_load(bits + v * LANES) + vf_load(messages + v * LANES));
            }
        for (size_t j = 0; j < degree; j++)
            reconcile_copy(sums, edges[j], lifting);
    }
}
