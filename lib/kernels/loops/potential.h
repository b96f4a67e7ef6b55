/* The energy of pairs of points and its gradient, from differences or from dot products, and the search for
 * close pairs. constellation/design/pair_energy.h has the equations. */
#include "kernels/loops/common.h"

/* Gives U at each squared distance d², and sets `weight` to U′(d)/d, which is 2·dU/d(d²). A spline's knot is
 * d² with its low bits cleared, so finding it needs no search. */
INLINE vfloat pair_energy(vfloat squared, vfloat *weight, const pair_potential *potential)
{
    squared = vf_max(squared, vf_set(0x1p-48F));
    if (potential->shape == POTENTIAL_SPLINE) {
        const vint knot = vf_bits(squared) >> SPLINE_SHIFT;
        const vint index = knot - SPLINE_FIRST_KNOT;
        const vfloat past_knot = squared - vf_from_bits(knot << SPLINE_SHIFT);
        const vfloat slope = vf_gather(potential->spline + SPLINE_KNOTS, index);
        const vfloat slope_here =
            vf_fma(vf_gather(potential->spline + 2 * SPLINE_KNOTS, index), past_knot, slope);
        *weight = slope_here + slope_here;
        return vf_fma(slope + slope_here, past_knot * 0.5F, vf_gather(potential->spline, index));
    }
    const vfloat distance = vf_sqrt(squared);
    if (potential->shape == POTENTIAL_OVERLAP) {
        const vfloat overlap = potential->cutoff - distance;
        *weight = overlap * -2 / distance;
        return overlap * overlap;
    }
    const vfloat inverse = 1 / distance;
    *weight = inverse * inverse * -inverse;
    return inverse;
}

/* One point of `rows` against the first `count` points of `columns`. */
INLINE float repel_point(point_tile rows, size_t row, point_tile columns, size_t count,
                         pair_potential potential, size_t dimensions)
{
    vfloat point[MAX_DIMENSIONS], difference[MAX_DIMENSIONS], gradient[MAX_DIMENSIONS];
    for (size_t d = 0; d < dimensions; d++) {
        point[d] = vf_set(rows.planes[d * rows.stride + row]);
        gradient[d] = vf_set(0);
    }
    const vfloat cutoff =
        vf_set(potential.shape == POTENTIAL_COULOMB ? INFINITY : potential.cutoff * potential.cutoff);
    vfloat total = vf_set(0);
    for (size_t p = 0; p < count; p += LANES) {
        vfloat squared = vf_set(0), weight;
        for (size_t d = 0; d < dimensions; d++) {
            difference[d] = point[d] - vf_load(columns.planes + d * columns.stride + p);
            squared = vf_fma(difference[d], difference[d], squared);
        }
        const vmask used = lanes_below(p, count);
        const vmask close = vf_less(vf_select(used, squared, cutoff), cutoff);
        if (!vm_bits(close))
            continue;
        total += vf_select(close, pair_energy(squared, &weight, &potential), vf_set(0));
        weight = vf_select(close, weight, vf_set(0));
        for (size_t d = 0; d < dimensions; d++) {
            float *column_gradient = columns.gradient + d * columns.stride + p;
            gradient[d] = vf_fma(weight, difference[d], gradient[d]);
            vf_store(column_gradient, vf_fnma(weight, difference[d], vf_load(column_gradient)));
        }
    }
    for (size_t d = 0; d < dimensions; d++)
        rows.gradient[d * rows.stride + row] += vf_total(gradient[d]);
    return vf_total(total);
}

static double repel(const point_tile *rows, const point_tile *columns, const pair_potential *potential,
                    uint32_t dimensions)
{
    double energy = 0;
    for (size_t row = 0; row < rows->count; row++) {
        const size_t count = rows->planes == columns->planes ? row : columns->count;
        energy += WITH_DIMENSIONS(dimensions, repel_point, *rows, row, *columns, count, *potential);
    }
    return energy;
}

/* One vector of a row's products, with `filler` in the lanes that hold no pair. */
INLINE vfloat load_products(const gram_block *block, size_t row, size_t column, vfloat filler)
{
    vfloat products = vf_load(block->values + row * block->stride + column);
    if (column + LANES > block->columns)
        products = vf_select(lanes_below(column, block->columns), products, filler);
    if (block->on_diagonal)
        products = vf_select(vi_equal(vi_counting(column), vi_set((uint32_t)row)), filler, products);
    return products;
}

static float largest_product(const gram_block *block)
{
    vfloat largest = vf_set(-INFINITY);
    for (size_t row = 0; row < block->rows; row++)
        for (size_t column = 0; column < block->columns; column += LANES)
            largest = vf_max(largest, load_products(block, row, column, vf_set(-INFINITY)));
    return vf_highest(largest);
}

static double weigh_products(const gram_block *given, float *row_sums, float *column_sums,
                             const pair_potential *given_potential)
{
    /* Copies, which the stores below cannot alias. */
    const gram_block block = *given;
    const pair_potential potential = *given_potential;
    /* As a squared distance: beyond any on the sphere, and within a spline's knots. */
    const float no_pair = 6;
    const vfloat cutoff = vf_set(
        potential.shape == POTENTIAL_COULOMB ? no_pair : fminf(potential.cutoff * potential.cutoff, no_pair));
    double energy = 0;
    for (size_t row = 0; row < block.rows; row++) {
        vfloat row_energy = vf_set(0), row_sum = vf_set(0);
        for (size_t column = 0; column < block.columns; column += LANES) {
            const vfloat squared =
                vf_fnma(vf_set(2), load_products(&block, row, column, vf_set(1 - no_pair / 2)), vf_set(2));
            const vmask close = vf_less(squared, cutoff);
            vfloat weight;
            row_energy += vf_select(close, pair_energy(squared, &weight, &potential), vf_set(0));
            weight = vf_select(close, weight, vf_set(0));
            vf_store(block.values + row * block.stride + column, weight);
            row_sum += weight;
            if (!block.on_diagonal)
                vf_store(column_sums + column, vf_load(column_sums + column) + weight);
        }
        row_sums[row] += vf_total(row_sum);
        energy += vf_total(row_energy);
    }
    return block.on_diagonal ? energy / 2 : energy;
}

static void track_largest(float *largest, uint32_t *winners, const gram_block *block, uint32_t first)
{
    for (size_t row = 0; row < block->rows; row++) {
        vfloat best = vf_set(-INFINITY);
        vfloat best_column = vf_set(0);
        for (size_t column = 0; column < block->columns; column += LANES) {
            const vfloat products = load_products(block, row, column, vf_set(-INFINITY));
            best_column = vf_select(vf_less(best, products), vi_to_float(vi_counting(column)), best_column);
            best = vf_max(best, products);
        }
        const float highest = vf_highest(best);
        if (highest > largest[row]) {
            largest[row] = highest;
            winners[row] = first + (uint32_t)vf_lowest(vf_select(vf_less(best, vf_set(highest)),
                                                                 vf_set(INFINITY), best_column));
        }
    }
}

static size_t at_most(uint32_t *out, const float *values, size_t count, float limit)
{
    size_t found = 0;
    for (size_t p = 0; p < count; p += LANES) {
        uint32_t lanes = vm_bits(vf_at_most(vf_load(values + p), vf_set(limit)));
        if (count - p < LANES)
            lanes &= (1U << (count - p)) - 1;
        for (; lanes; lanes &= lanes - 1)
            out[found++] = (uint32_t)p + (uint32_t)__builtin_ctz(lanes);
    }
    return found;
}
