/* The energy E = Σ U(dᵢⱼ) over all pairs of points on the unit sphere, with dᵢⱼ = ‖xᵢ − xⱼ‖, and its gradient
 *
 *     ∂E/∂xᵢ = Σⱼ wᵢⱼ·(xᵢ − xⱼ),   where wᵢⱼ = U′(dᵢⱼ)/dᵢⱼ.
 *
 * With few dimensions, one kernel takes the differences pair by pair. With many, matrix products are faster.
 * If the points are the columns of X, then
 *
 *     dᵢⱼ² = 2 − 2·Gᵢⱼ with the Gram matrix G = Xᵀ·X,   and   ∂E/∂X = X·diag(Σⱼ wᵢⱼ) − X·W.
 *
 * G and W are made in small blocks, so memory stays linear in the number of points. */
#ifndef PSKH_CONSTELLATION_DESIGN_PAIR_ENERGY_H
#define PSKH_CONSTELLATION_DESIGN_PAIR_ENERGY_H

#include "kernels/pairs.h"

#include <stdbool.h>

/* Whether repel_by_products() is faster than the kernel `repel` for a design of this size. */
bool products_are_faster(uint32_t count, uint32_t dimensions, const pair_potential *potential);

/* As the kernel `repel`, for tiles of up to TILE_POINTS unit vectors. */
double repel_by_products(const point_tile *rows, const point_tile *columns, const pair_potential *potential,
                         uint32_t dimensions);

#endif
