#include "constellation/geometry/tiled_points.h"

pskh_status tiles_create(tiled_points *tiles, workspace *memory, uint32_t count, uint32_t dimensions)
{
    *tiles = (tiled_points){.stride = round_up(size_min(count, TILE_POINTS), KERNEL_LANES),
                            .count = count,
                            .dimensions = dimensions};
    /* Planes that lie a large power of two apart would compete for the same lines of the cache. */
    if (tiles->stride == TILE_POINTS || (tiles->stride % 128 == 0 && dimensions > 8))
        tiles->stride += KERNEL_LANES;
    return TAKE(memory, tiles->values, tiles->stride * dimensions * tile_count(tiles));
}

void tiles_fill(const tiled_points *tiles, const point_array *points)
{
    for (uint32_t p = 0; p < points->count; p++)
        for (uint32_t d = 0; d < points->dimensions; d++)
            tiled_point_at(tiles, p)[d * tiles->stride] = (float)point_at(points, p)[d];
}

void tiles_distances(float *squared, const tiled_points *tiles, uint32_t tile, const float *row)
{
    kernels()->points->distances(squared, row, tile_planes(tiles, tile), tiles->stride, tiles->dimensions);
}
