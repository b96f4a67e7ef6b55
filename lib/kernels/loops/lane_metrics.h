/* The costs u and the branch metrics λ of kernels/lane_trellis.h. */
#include "kernels/loops/common.h"

/* The terms of the arcs from each candidate a to one b, or from one a to each b. Such a term is of_older·a +
 * of_newer·b + turned·j·a, also behind a channel. */
typedef struct term_row {
    vfloat of_older[MAX_CANDIDATES];
    vfloat of_newer[MAX_CANDIDATES];
    vfloat turned[MAX_CANDIDATES]; /* 0 unless the points are opposite */
    bool any_turned;               /* if not, `turned` is not set */
} term_row;

/* Applies the rule for opposite points. */
INLINE vmask are_opposite(const float *a, const float *b, size_t stride, size_t dimensions)
{
    vfloat largest = vf_set(0);
    for (size_t d = 0; d < dimensions; d++)
        largest = vf_max(largest, vf_abs(vf_load(a + d * stride) + vf_load(b + d * stride)));
    return vf_less(largest, vf_set(OPPOSITE_THRESHOLD));
}

/* `one` is the planes of a point, and `each` those of the candidates. Each step is a short loop over those,
 * so that the long chains of operations overlap. */
INLINE void weigh_row(term_row *restrict row, const float *one, const float *each,
                      const lane_trellis *trellis, const arc_term *term, size_t dimensions)
{
    const size_t stride = trellis->channels.stride;
    const size_t count = trellis->candidates;
    row->any_turned = false;
    if (!trellis->curved) {
        for (size_t i = 0; i < count; i++) {
            row->of_older[i] = vf_set(0);
            row->of_newer[i] = vf_set(term->along[0]);
        }
        return;
    }
    vfloat cosines[MAX_CANDIDATES];
    vfloat shortest = vf_set(INFINITY);
    for (size_t i = 0; i < count; i++) {
        vfloat squares[2] = {vf_set(0), vf_set(0)};
        for (size_t d = 0; d < dimensions; d++) {
            const vfloat sum = vf_load(one + d * stride) + vf_load(each + (i * dimensions + d) * stride);
            squares[d % 2] = vf_fma(sum, sum, squares[d % 2]);
        }
        cosines[i] = squares[0] + squares[1];
        shortest = vf_min(shortest, cosines[i]);
    }
    for (size_t i = 0; i < count; i++) {
        const vfloat length = vf_sqrt(cosines[i]);
        cosines[i] = length * 0.5F;
        row->of_older[i] = 1 / vf_max(length, vf_set(OPPOSITE_THRESHOLD));
    }
    const float short_square = 2 * MAX_FORM_ANTENNAS * OPPOSITE_THRESHOLD * OPPOSITE_THRESHOLD;
    row->any_turned = vm_bits(vf_at_most(shortest, vf_set(short_square))) != 0;
    for (size_t i = 0; i < count; i++)
        row->turned[i] = vf_polynomial(cosines[i], term->along, ARC_COEFFICIENTS);
    for (size_t i = 0; row->any_turned && i < count; i++)
        row->of_older[i] = vf_select(are_opposite(one, each + i * dimensions * stride, stride, dimensions),
                                     vf_set(0), row->of_older[i]);
    for (size_t i = 0; i < count; i++) {
        const vfloat across = vf_polynomial(cosines[i], term->across, ARC_COEFFICIENTS);
        const vfloat of_both = row->turned[i] * row->of_older[i];
        if (row->any_turned)
            row->turned[i] = vf_select(vf_less(vf_set(0), row->of_older[i]), vf_set(0), row->turned[i]);
        row->of_older[i] = vf_fnma(across, vf_set(0.5F), of_both);
        row->of_newer[i] = vf_fma(across, vf_set(0.5F), of_both);
    }
}

/* out = from − term i, or −term i if `from` is NULL. Signals behind the channel are whole vectors in a
 * row. */
INLINE void subtract_term(vfloat *restrict out, const float *from, const term_row *row, size_t i,
                          const float *a, const float *b, size_t dimensions)
{
    for (size_t d = 0; d < dimensions; d++)
        out[d] = vf_fnma(
            row->of_newer[i], vf_load(b + d * LANES),
            vf_fnma(row->of_older[i], vf_load(a + d * LANES), from ? vf_load(from + d * LANES) : vf_set(0)));
    for (size_t d = 0; row->any_turned && d < dimensions; d += 2) {
        out[d] = vf_fma(row->turned[i], vf_load(a + (d + 1) * LANES), out[d]);
        out[d + 1] = vf_fnma(row->turned[i], vf_load(a + d * LANES), out[d + 1]);
    }
}

INLINE void store_signal(float *out, const vfloat *signal, size_t dimensions)
{
    for (size_t d = 0; d < dimensions; d++)
        vf_store(out + d * LANES, signal[d]);
}

/* The scratch has a signal for each candidate in each of these groups. Group j < ν + 1 has the points of
 * symbol t − j, behind the step's channel. */
enum {
    OLDEST_PART = MAX_LANE_MEMORY + 1, /* e + H·s(0, 0, 0) − H·T(d, oldest) */
    NEWEST_PART,                       /* −H·T(newest, d) */
    NEWER_PAIRS,                       /* that, less H·T(b, c) for the b in hand */
    NEIGHBOR, /* has two signals: H·d before the oldest symbol, and after the newest */
};

/* One vector of steps. */
typedef struct lane_step {
    const lane_trellis *trellis;
    size_t k;
    size_t tx_dims;
    size_t rx_dims;
} lane_step;

INLINE float *signal_at(lane_step step, size_t group, size_t candidate)
{
    return step.trellis->scratch + (group * step.trellis->candidates + candidate) * step.rx_dims * LANES;
}

INLINE const float *point_at_age(lane_step step, ptrdiff_t age, size_t candidate)
{
    return step.trellis->points + candidate * step.tx_dims * step.trellis->channels.stride + step.k - age;
}

INLINE void receive_point(float *restrict out, const vcomplex *channel_row, const float *point,
                          lane_step step)
{
    const size_t stride = step.trellis->channels.stride;
    vcomplex sum = vc_zero;
    for (size_t d = 0; d < step.tx_dims; d += 2)
        sum = vc_fma(channel_row[d / 2], vc_load(point + d * stride, stride), sum);
    vc_store(out, LANES, sum);
}

INLINE void receive_points(lane_step step)
{
    const lane_trellis *trellis = step.trellis;
    const size_t stride = trellis->channels.stride;
    for (size_t d = 0; d < step.rx_dims; d += 2) {
        vcomplex row[MAX_FORM_ANTENNAS];
        for (size_t t = 0; t < step.tx_dims / 2; t++)
            row[t] =
                vc_load(trellis->channels.values + (d / 2 * step.tx_dims + 2 * t) * stride + step.k, stride);
        for (size_t age = 0; age <= trellis->memory; age++)
            for (size_t i = 0; i < trellis->candidates; i++)
                receive_point(signal_at(step, age, i) + d * LANES, row, point_at_age(step, (ptrdiff_t)age, i),
                              step);
        for (size_t newest = 0; newest < 2; newest++)
            receive_point(signal_at(step, NEIGHBOR, newest) + d * LANES, row,
                          point_at_age(step, newest ? -1 : (ptrdiff_t)trellis->memory + 1, 0), step);
    }
}

INLINE void outer_costs(lane_step step)
{
    const lane_trellis *trellis = step.trellis;
    const size_t stride = trellis->channels.stride;
    const float *matched = trellis->matched + step.k - trellis->own_age;
    const float *reference = signal_at(step, trellis->own_age, 0);
    for (size_t i = 0; i < trellis->candidates; i++) {
        vfloat energy = vf_set(0);
        vfloat pull = vf_set(0);
        for (size_t d = 0; d < step.rx_dims; d++) {
            const vfloat gap =
                vf_load(signal_at(step, trellis->own_age, i) + d * LANES) - vf_load(reference + d * LANES);
            energy = vf_fma(gap, gap, energy);
            pull = vf_fma(gap, vf_load(matched + d * stride), pull);
        }
        vf_store(trellis->costs + i * stride + step.k - trellis->own_age,
                 vf_fnma(pull, vf_set(2), energy * trellis->outer_energy));
    }
}

/* The terms that join the oldest or the newest symbol to the reference beyond it. */
INLINE void outer_terms_of(lane_step step, bool newest)
{
    const lane_trellis *trellis = step.trellis;
    const size_t age = newest ? 0 : trellis->memory;
    const float *neighbor = signal_at(step, NEIGHBOR, newest);
    term_row terms;
    weigh_row(&terms, point_at_age(step, newest ? -1 : (ptrdiff_t)age + 1, 0),
              point_at_age(step, (ptrdiff_t)age, 0), trellis, trellis->terms + (newest ? 0 : age + 1),
              step.tx_dims);
    for (size_t i = 0; i < trellis->candidates; i++) {
        const float *received = signal_at(step, age, i);
        vfloat part[MAX_DIMENSIONS];
        subtract_term(part, NULL, &terms, i, newest ? received : neighbor, newest ? neighbor : received,
                      step.rx_dims);
        store_signal(signal_at(step, newest ? NEWEST_PART : OLDEST_PART, i), part, step.rx_dims);
    }
}

/* The newer part of the error of each branch through b, of which there are K for ν = 2, and one for ν = 1. */
INLINE const float *newer_parts(lane_step step, size_t b)
{
    const lane_trellis *trellis = step.trellis;
    if (trellis->memory == 1)
        return signal_at(step, NEWEST_PART, b);
    term_row terms;
    weigh_row(&terms, point_at_age(step, 1, b), point_at_age(step, 0, 0), trellis, trellis->terms + 1,
              step.tx_dims);
    for (size_t c = 0; c < trellis->candidates; c++) {
        vfloat part[MAX_DIMENSIONS];
        subtract_term(part, signal_at(step, NEWEST_PART, c), &terms, c, signal_at(step, 1, b),
                      signal_at(step, 0, c), step.rx_dims);
        store_signal(signal_at(step, NEWER_PAIRS, c), part, step.rx_dims);
    }
    return signal_at(step, NEWER_PAIRS, 0);
}

/* Adds e + H·s(0, 0, 0) to the oldest parts, given the two parts of −H·s(0, 0, 0). */
INLINE void add_target(lane_step step, const vfloat *older, const float *newer)
{
    for (size_t d = 0; d < step.rx_dims; d++) {
        const vfloat target = vf_load(step.trellis->residual + d * step.trellis->channels.stride + step.k) -
                              (older[d] + vf_load(newer + d * LANES));
        for (size_t a = 0; a < step.trellis->candidates; a++) {
            float *part = signal_at(step, OLDEST_PART, a) + d * LANES;
            vf_store(part, vf_load(part) + target);
        }
    }
}

/* All branches whose second oldest symbol is b. */
INLINE void branches_through(float *restrict metrics, lane_step step, size_t b)
{
    const lane_trellis *trellis = step.trellis;
    const size_t age = trellis->memory;
    const size_t width = age == 1 ? 1 : trellis->candidates;
    const float *newer = newer_parts(step, b);
    term_row terms;
    weigh_row(&terms, point_at_age(step, (ptrdiff_t)age - 1, b), point_at_age(step, (ptrdiff_t)age, 0),
              trellis, trellis->terms + age, step.tx_dims);
    vfloat older[MAX_DIMENSIONS];
    if (b == 0) {
        subtract_term(older, signal_at(step, OLDEST_PART, 0), &terms, 0, signal_at(step, age, 0),
                      signal_at(step, age - 1, 0), step.rx_dims);
        add_target(step, older, newer);
    }
    for (size_t a = 0; a < trellis->candidates; a++) {
        subtract_term(older, signal_at(step, OLDEST_PART, a), &terms, a, signal_at(step, age, a),
                      signal_at(step, age - 1, b), step.rx_dims);
        for (size_t c = 0; c < width; c++) {
            vfloat metric = vf_set(0);
            for (size_t d = 0; d < step.rx_dims; d++) {
                const vfloat error = older[d] + vf_load(newer + (c * step.rx_dims + d) * LANES);
                metric = vf_fma(error, error, metric);
            }
            vf_store(metrics + ((a * trellis->candidates + b) * width + c) * LANES, metric);
        }
    }
}

/* The metrics of the vector of steps from k on, as [oldest digit][new state]. */
INLINE float *lane_metrics_at(const lane_trellis *trellis, size_t k)
{
    return trellis->metrics +
           k * trellis->candidates * lane_trellis_states(trellis->candidates, trellis->memory);
}

INLINE void lane_metrics_sized(const lane_trellis *shared, size_t tx_dims, size_t rx_dims)
{
    const lane_trellis trellis = *shared; /* a copy, which no store of a vector can change */
    for (size_t k = 0; k < trellis.steps; k += LANES) {
        const lane_step step = {&trellis, k, tx_dims, rx_dims};
        receive_points(step);
        outer_costs(step);
        for (int newest = 0; newest < 2; newest++)
            outer_terms_of(step, newest);
        for (size_t b = 0; b < trellis.candidates; b++)
            branches_through(lane_metrics_at(&trellis, k), step, b);
    }
}

static void lane_start(const lane_trellis *trellis)
{
    const size_t stride = trellis->channels.stride;
    for (size_t state = 0; state < lane_trellis_states(trellis->candidates, trellis->memory); state++)
        for (size_t k = 0; k <= trellis->steps; k += LANES) {
            vf_store(trellis->forward + state * stride + k - 1, vf_set(0));
            vf_store(trellis->backward + state * stride + k - 1, vf_set(0));
        }
    for (size_t i = 0; i < trellis->candidates; i++)
        for (size_t age = 1; age <= trellis->memory; age++) /* the symbols at both ends are held */
            (trellis->costs + i * stride - age)[0] = (trellis->costs + i * stride - age)[trellis->steps] = 0;
    WITH_BOTH_DIMENSIONS(2 * (size_t)trellis->channels.columns, 2 * (size_t)trellis->channels.rows,
                         lane_metrics_sized, trellis);
}
