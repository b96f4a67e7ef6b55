/* The two halves of the equaliser's loop: a linear system at each frequency, and the mean of each symbol. */
#include "kernels/loops/common.h"

typedef vcomplex lower_triangle[MAX_EQUALIZED_ANTENNAS][MAX_EQUALIZED_ANTENNAS];

INLINE vcomplex vc_conjugate(vcomplex a)
{
    return (vcomplex){a.real, -a.imaginary};
}

INLINE vcomplex hermitian_entry(lower_triangle a, size_t row, size_t column)
{
    return column <= row ? a[row][column] : vc_conjugate(a[column][row]);
}

/* Sweeping every pivot of a Hermitian A leaves −A⁻¹ (Goodnight, The American Statistician 33, 1979). */
INLINE void sweep_pivot(lower_triangle a, size_t pivot, vfloat least, size_t side)
{
    const vfloat reciprocal = -1 / vf_max(a[pivot][pivot].real, least);
    vcomplex column[MAX_EQUALIZED_ANTENNAS];
#pragma GCC unroll 4
    for (size_t i = 0; i < side; i++)
        column[i] = hermitian_entry(a, i, pivot);
#pragma GCC unroll 4
    for (size_t i = 0; i < side; i++) {
        const vcomplex scaled = vc_times(column[i], reciprocal);
#pragma GCC unroll 4
        for (size_t j = 0; j <= i; j++)
            if (i != pivot && j != pivot)
                a[i][j] = vc_conjugate_fma(column[j], scaled, a[i][j]);
        if (i > pivot)
            a[i][pivot] = vc_times(scaled, vf_set(-1));
        else if (i < pivot)
            a[pivot][i] = vc_conjugate(vc_times(scaled, vf_set(-1)));
        a[i][i].imaginary = vf_set(0);
    }
    a[pivot][pivot].real = reciprocal;
}

INLINE void solve_bin(float *vectors, lower_triangle sums, const float *grams, const bin_systems *systems,
                      size_t side)
{
    const size_t stride = systems->grams.stride;
    const vfloat weight = vf_set(systems->weight);
    lower_triangle a;
    vcomplex x[MAX_EQUALIZED_ANTENNAS];
#pragma GCC unroll 4
    for (size_t i = 0; i < side; i++) {
        x[i] = vc_times(vc_load(vectors + 2 * i * stride, stride), vf_set(-systems->weight));
#pragma GCC unroll 4
        for (size_t j = 0; j <= i; j++) {
            const vcomplex gram = vc_load(grams + 2 * (i * side + j) * stride, stride);
            const float *prior = systems->precision + 2 * (i * side + j);
            a[i][j] = (vcomplex){vf_fma(weight, gram.real, vf_set(prior[0])),
                                 vf_fma(weight, gram.imaginary, vf_set(prior[1]))};
        }
    }
#pragma GCC unroll 4
    for (size_t pivot = 0; pivot < side; pivot++)
        sweep_pivot(a, pivot, vf_set(systems->least_pivot), side);
#pragma GCC unroll 4
    for (size_t i = 0; i < side; i++) {
        vcomplex product = vc_zero;
#pragma GCC unroll 4
        for (size_t j = 0; j < side; j++) {
            product = j <= i ? vc_fma(a[i][j], x[j], product) : vc_conjugate_fma(a[j][i], x[j], product);
            if (j <= i)
                sums[i][j] =
                    (vcomplex){sums[i][j].real - a[i][j].real, sums[i][j].imaginary - a[i][j].imaginary};
        }
        vc_store(vectors + 2 * i * stride, stride, product);
    }
}

INLINE void solve_bins_sized(float *vectors, float *total, size_t count, const bin_systems *systems,
                             size_t dimensions)
{
    const size_t side = dimensions / 2;
    lower_triangle sums;
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j <= i; j++)
            sums[i][j] = vc_zero;
    for (size_t k = 0; k < count; k += LANES)
        solve_bin(vectors + k, sums, systems->grams.values + k, systems, side);
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j < side; j++) {
            const vcomplex sum = hermitian_entry(sums, i, j);
            total[2 * (i * side + j)] = vf_total(sum.real);
            total[2 * (i * side + j) + 1] = vf_total(sum.imaginary);
        }
}

static void solve_bins(float *vectors, float *total, size_t count, const bin_systems *systems)
{
    WITH_FEW_DIMENSIONS(2 * (size_t)systems->grams.rows, solve_bins_sized, vectors, total, count, systems);
}

/* A label costs the LLRs of its ones. Its last bit is the last plane. */
INLINE void label_costs(float *costs, const float *priors, size_t stride, uint32_t bits)
{
    vf_store(costs, vf_set(0));
    for (size_t known = 1; bits-- > 0; known *= 2)
        for (size_t label = 0; label < known; label++)
            vf_store(costs + (known + label) * LANES,
                     vf_load(costs + label * LANES) + vf_load(priors + bits * stride));
}

/* Writes the costs of one vector of symbols, and gives the lowest. */
INLINE vfloat point_costs(float *restrict costs, uint32_t *labels, const symbol_evidence *evidence,
                          size_t place, size_t dimensions)
{
    vfloat twice[2 * MAX_EQUALIZED_ANTENNAS];
    for (size_t d = 0; d < dimensions; d++)
        twice[d] = vf_load(evidence->correlations + d * evidence->stride + place) * 2;
    if (evidence->priors)
        label_costs(costs, evidence->priors + place, evidence->stride, evidence->bits);
    vfloat lowest = vf_set(INFINITY);
    vint best = vi_set(0), number = best;
#pragma GCC unroll 4
    for (size_t label = 0; label < (size_t)1 << evidence->bits; label++, number += 1) {
        vfloat cost = vf_set(evidence->energies[label]);
        if (evidence->priors)
            cost += vf_load(costs + label * LANES);
        for (size_t d = 0; d < dimensions; d++)
            cost = vf_fnma(twice[d], vf_set(evidence->points[label * dimensions + d]), cost);
        vf_store(costs + label * LANES, cost);
        best = vi_select(vf_less(cost, lowest), number, best);
        lowest = vf_min(lowest, cost);
    }
    vi_store(labels, best);
    return lowest;
}

INLINE void symbol_means_sized(float *restrict means, uint32_t *labels, float *totals, size_t count,
                               const symbol_evidence *evidence, size_t dimensions)
{
    const symbol_evidence given = *evidence;
    const size_t points = (size_t)1 << given.bits;
    float *weights = given.scratch, *lane_totals = given.scratch + points * LANES;
    memset(lane_totals, 0, points * LANES * sizeof *lane_totals);
    for (size_t k = 0; k < count; k += LANES) {
        const vfloat lowest = point_costs(weights, labels + k, &given, k, dimensions);
        vfloat sums[2 * MAX_EQUALIZED_ANTENNAS];
        vfloat total = vf_set(0);
        for (size_t d = 0; d < dimensions; d++)
            sums[d] = vf_set(0);
#pragma GCC unroll 4
        for (size_t label = 0; label < points; label++)
            vf_store(weights + label * LANES, vf_rough_exp(lowest - vf_load(weights + label * LANES)));
        for (size_t label = 0; label < points; label++) {
            const vfloat weight = vf_load(weights + label * LANES);
            total += weight;
            for (size_t d = 0; d < dimensions; d++)
                sums[d] = vf_fma(weight, vf_set(given.points[label * dimensions + d]), sums[d]);
        }
        const vfloat scale = 1 / total;
        const vfloat share = scale * vf_load(given.shares + k);
        for (size_t d = 0; d < dimensions; d++)
            vf_store(means + d * given.stride + k, sums[d] * scale);
#pragma GCC unroll 4
        for (size_t place = 0; place < points * LANES; place += LANES)
            vf_store(lane_totals + place,
                     vf_fma(vf_load(weights + place), share, vf_load(lane_totals + place)));
    }
    for (size_t label = 0; label < points; label++)
        totals[label] = vf_total(vf_load(lane_totals + label * LANES));
}

static void symbol_means(float *means, uint32_t *labels, float *totals, size_t count,
                         const symbol_evidence *evidence)
{
    if (evidence->dimensions == 1)
        symbol_means_sized(means, labels, totals, count, evidence, 1);
    else
        WITH_FEW_DIMENSIONS(evidence->dimensions, symbol_means_sized, means, labels, totals, count, evidence);
}
