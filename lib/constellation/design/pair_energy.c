#include "constellation/design/pair_energy.h"

#include "constellation/geometry/spherical_caps.h"
#include "constellation/geometry/tiled_points.h"
#include "core/linear_algebra.h"

#include <math.h>

/* In single precision 2 − 2·G is off by about 2e-7, whatever the distance. Blocks with a smaller squared
 * distance than this go to the kernel, whose differences keep their relative precision. */
static const float MIN_GRAM_SQUARED_DISTANCE = 0.125F;

enum {
    BLOCK = 64, /* points on each side of a block of G */
    MIN_DIMENSIONS = 12,
    MIN_POINTS = 32,
};
static const double MIN_FRACTION_WITHIN_CUTOFF = 0.04;

/* The kernel skips the gradient of pairs beyond the cutoff, and the products cannot. So the kernel wins if
 * few pairs are within it. */
bool products_are_faster(uint32_t count, uint32_t dimensions, const pair_potential *potential)
{
    if (dimensions < MIN_DIMENSIONS || count < MIN_POINTS)
        return false;
    return potential->shape == POTENTIAL_COULOMB ||
           cap_area_fraction(dimensions, 2 * asin(fmin(potential->cutoff / 2, 1))) >=
               MIN_FRACTION_WITHIN_CUTOFF;
}

static point_tile block_of(const point_tile *tile, uint32_t first)
{
    return (point_tile){tile->planes + first, tile->gradient + first, tile->stride,
                        (uint32_t)size_min(BLOCK, tile->count - first)};
}

/* Adds all of one block's gradient but for the diagonal term, whose factors Σⱼ wᵢⱼ it adds to the sums. */
static double repel_block(const point_tile *rows, const point_tile *columns, float *row_sums,
                          float *column_sums, const pair_potential *potential, uint32_t dimensions)
{
    _Alignas(64) float values[BLOCK * BLOCK];
    const matrix_view row_points = {(float *)rows->planes, dimensions, rows->count, rows->stride, false};
    const matrix_view column_points = {(float *)columns->planes, dimensions, columns->count, columns->stride,
                                       false};
    const matrix_view gram = {values, rows->count, columns->count, BLOCK, false};
    multiply_matrices(gram, transposed(row_points), column_points);

    const gram_block block = {values, BLOCK, rows->count, columns->count, rows->planes == columns->planes};
    if (kernels()->pairs->largest_product(&block) > 1 - MIN_GRAM_SQUARED_DISTANCE / 2)
        return kernels()->pairs->repel(rows, columns, potential, dimensions);
    const double energy = kernels()->pairs->weigh_products(&block, row_sums, column_sums, potential);
    if (energy == 0)
        return 0; /* all pairs are beyond the cutoff */

    const matrix_view weights = gram;
    subtract_product((matrix_view){columns->gradient, dimensions, columns->count, columns->stride, false},
                     row_points, weights);
    if (!block.on_diagonal)
        subtract_product((matrix_view){rows->gradient, dimensions, rows->count, rows->stride, false},
                         column_points, transposed(weights));
    return energy;
}

static void add_diagonal_term(const point_tile *tile, const float *weight_sums, uint32_t dimensions)
{
    for (size_t d = 0; d < dimensions; d++)
        for (size_t p = 0; p < tile->count; p++)
            tile->gradient[d * tile->stride + p] += weight_sums[p] * tile->planes[d * tile->stride + p];
}

double repel_by_products(const point_tile *rows, const point_tile *columns, const pair_potential *potential,
                         uint32_t dimensions)
{
    const bool same_tile = rows->planes == columns->planes;
    float row_sums[TILE_POINTS] = {0}, other_sums[TILE_POINTS] = {0};
    float *column_sums = same_tile ? row_sums : other_sums;
    double energy = 0;
    for (uint32_t i = 0; i < rows->count; i += BLOCK)
        for (uint32_t j = 0; j < (same_tile ? i + 1 : columns->count); j += BLOCK) {
            const point_tile row_block = block_of(rows, i), column_block = block_of(columns, j);
            energy +=
                repel_block(&row_block, &column_block, row_sums + i, column_sums + j, potential, dimensions);
        }
    add_diagonal_term(rows, row_sums, dimensions);
    if (!same_tile)
        add_diagonal_term(columns, column_sums, dimensions);
    return energy;
}
