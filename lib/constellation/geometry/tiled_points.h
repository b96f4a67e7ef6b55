/* Points in single precision, cut into tiles that fit the cache. All work on pairs goes tile by tile, so
 * memory stays linear in the number of points. */
#ifndef PSKH_CONSTELLATION_GEOMETRY_TILED_POINTS_H
#define PSKH_CONSTELLATION_GEOMETRY_TILED_POINTS_H

#include "constellation/point_array.h"
#include "core/workspace.h"
#include "kernels/kernels.h"

enum {
    TILE_POINTS = 512,
    TILE_ROOM = TILE_POINTS + KERNEL_LANES, /* the largest stride */
};

typedef struct tiled_points {
    float *values; /* [tile][dimension][stride] */
    size_t stride;
    uint32_t count;
    uint32_t dimensions;
} tiled_points;

/* Makes room for `count` points, all zero. */
pskh_status tiles_create(tiled_points *tiles, workspace *memory, uint32_t count, uint32_t dimensions);
void tiles_fill(const tiled_points *tiles, const point_array *points);

/* The squared distances from the point `row` to those of one tile, into TILE_ROOM floats. */
void tiles_distances(float *squared, const tiled_points *tiles, uint32_t tile, const float *row);

static inline uint32_t tile_count(const tiled_points *tiles)
{
    return (tiles->count + TILE_POINTS - 1) / TILE_POINTS;
}

static inline uint32_t points_in_tile(const tiled_points *tiles, uint32_t tile)
{
    return (uint32_t)size_min(TILE_POINTS, tiles->count - tile * TILE_POINTS);
}

static inline float *tile_planes(const tiled_points *tiles, uint32_t tile)
{
    return tiles->values + tile * tiles->dimensions * tiles->stride;
}

/* A point's first coordinate. The others follow `stride` apart. */
static inline float *tiled_point_at(const tiled_points *tiles, uint32_t index)
{
    return tile_planes(tiles, index / TILE_POINTS) + index % TILE_POINTS;
}

#endif
