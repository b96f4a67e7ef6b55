/* The k nearest neighbours of every point a, by exhaustive search with a max-heap for each point.
 *
 * Single precision gives each other point b a score: ‖a − b‖², or with many dimensions ‖b‖² − 2·a·b, which is
 * a matrix product. Only the points whose score, less its rounding error, could beat the top of the heap are
 * measured in double precision. So the lists are exact, and the same on every path. */
#include "constellation/geometry/neighbors.h"

#include "constellation/geometry/tiled_points.h"
#include "core/linear_algebra.h"

#include <math.h>
#include <string.h>

enum {
    BATCH = 32,                  /* points that search a tile while it is in the cache */
    MIN_PRODUCT_DIMENSIONS = 32, /* from here on, products are faster than differences */
    MIN_PRODUCT_POINTS = 1024,
};

typedef struct neighbor_search {
    const point_array *points;
    tiled_points tiles;
    ranked_point *heaps; /* [point][neighbors], the farthest on top */
    uint32_t neighbors;
    float *products; /* [BATCH][TILE_ROOM], or NULL if the scores come from differences */
    float *energies; /* [point]: ‖b‖², for the products */
} neighbor_search;

static bool ranks_before(ranked_point a, ranked_point b)
{
    return a.key < b.key || (a.key == b.key && a.index < b.index);
}

static void replace_top(ranked_point *heap, size_t size, ranked_point entry)
{
    size_t parent = 0;
    for (size_t child = 1; child < size; parent = child, child = 2 * child + 1) {
        child += child + 1 < size && ranks_before(heap[child], heap[child + 1]);
        if (!ranks_before(entry, heap[child]))
            break;
        heap[parent] = heap[child];
    }
    heap[parent] = entry;
}

/* The largest score that single precision can give to a point within √squared of one of this radius.
 * Differences keep their relative precision. A sum of D products is off by up to D·2^−24 of the sum of their
 * magnitudes, which is at most (‖a‖ + ‖b‖)². */
static float score_limit(const neighbor_search *search, double squared, double radius)
{
    const double distance = sqrt(squared) * (1 + 1e-5) + 3e-7 * radius;
    if (!search->products)
        return (float)(distance * distance);
    const double both_radii = 2 * radius + distance;
    return (float)(distance * distance - radius * radius +
                   (search->points->dimensions + 8) * 0x1p-24 * both_radii * both_radii);
}

/* Offers the points of a tile that score low enough to the heap of the point `index`. */
static void search_tile(const neighbor_search *search, uint32_t index, double radius, uint32_t tile,
                        const float *scores)
{
    const point_array *points = search->points;
    ranked_point *heap = search->heaps + (size_t)index * search->neighbors;
    float limit = score_limit(search, heap->key, radius);
    uint32_t candidates[TILE_POINTS];
    const size_t found =
        kernels()->points->at_most(candidates, scores, points_in_tile(&search->tiles, tile), limit);
    for (size_t i = 0; i < found; i++) {
        const uint32_t other = tile * TILE_POINTS + candidates[i];
        if (other == index || scores[candidates[i]] > limit)
            continue;
        const ranked_point entry = {
            squared_distance(point_at(points, index), point_at(points, other), points->dimensions), other};
        if (ranks_before(entry, *heap)) {
            replace_top(heap, search->neighbors, entry);
            limit = score_limit(search, heap->key, radius);
        }
    }
}

/* ‖b‖² − 2·a·b for each point a of a batch and each point b of a tile. */
static void score_by_products(const neighbor_search *search, matrix_view doubled_batch, uint32_t tile)
{
    const tiled_points *tiles = &search->tiles;
    const size_t count = points_in_tile(tiles, tile);
    for (size_t i = 0; i < doubled_batch.rows; i++)
        memcpy(search->products + i * TILE_ROOM, search->energies + (size_t)tile * TILE_POINTS,
               count * sizeof(float));
    subtract_product((matrix_view){search->products, doubled_batch.rows, count, TILE_ROOM, false},
                     doubled_batch,
                     (matrix_view){tile_planes(tiles, tile), tiles->dimensions, count, tiles->stride, false});
}

double neighbor_seconds(const point_array *points, uint32_t neighbors)
{
    return points->count * (points->count * (points->dimensions + 4.0) * 5e-11 + neighbors * 3e-7);
}

static void search_batch(const neighbor_search *search, uint32_t first, uint32_t count)
{
    const point_array *points = search->points;
    float rows[BATCH][MAX_DIMENSIONS], squared[TILE_ROOM];
    double radii[BATCH];
    for (uint32_t i = 0; i < count; i++) {
        radii[i] = sqrt(squared_norm(points, first + i));
        for (uint32_t d = 0; d < points->dimensions; d++)
            rows[i][d] = (float)point_at(points, first + i)[d] * (search->products ? 2.0F : 1.0F);
    }
    /* Outwards from the points' own tile, since regular constellations have their neighbours there. */
    const uint32_t tiles = tile_count(&search->tiles), home = first / TILE_POINTS;
    for (uint32_t step = 0; step < tiles; step++) {
        const uint32_t tile = (home + (step % 2 ? tiles - (step + 1) / 2 : step / 2)) % tiles;
        if (search->products)
            score_by_products(search,
                              (matrix_view){rows[0], count, points->dimensions, MAX_DIMENSIONS, false}, tile);
        for (uint32_t i = 0; i < count; i++) {
            if (!search->products)
                tiles_distances(squared, &search->tiles, tile, rows[i]);
            search_tile(search, first + i, radii[i], tile,
                        search->products ? search->products + (size_t)i * TILE_ROOM : squared);
        }
    }
}

pskh_status find_neighbors(ranked_point **lists, const point_array *points, uint32_t neighbors,
                           design_run *run)
{
    const size_t entries = size_product(points->count, neighbors);
    TRY(ALLOCATE(*lists, entries));
    SCOPED workspace memory = {0};
    neighbor_search search = {.points = points, .heaps = *lists, .neighbors = neighbors};
    TRY(tiles_create(&search.tiles, &memory, points->count, points->dimensions));
    tiles_fill(&search.tiles, points);
    if (points->dimensions >= MIN_PRODUCT_DIMENSIONS && points->count >= MIN_PRODUCT_POINTS) {
        TRY(TAKE(&memory, search.products, BATCH * TILE_ROOM));
        TRY(TAKE(&memory, search.energies, points->count));
        for (uint32_t p = 0; p < points->count; p++)
            search.energies[p] = (float)squared_norm(points, p);
    }
    for (size_t i = 0; i < entries; i++)
        search.heaps[i].key = INFINITY;

    for (uint32_t first = 0; first < points->count; first += BATCH) {
        const uint32_t count = (uint32_t)size_min(BATCH, points->count - first);
        search_batch(&search, first, count);
        for (size_t p = first; p < first + count; p++)
            sort_ranked(search.heaps + p * neighbors, neighbors);
        TRY(run_spend(run, neighbor_seconds(points, neighbors) * count / points->count));
    }
    return PSKH_OK;
}

pskh_status find_min_distance(const point_array *points, double *distance, design_run *run)
{
    SCOPED ranked_point *nearest = NULL;
    TRY(find_neighbors(&nearest, points, 1, run));
    *distance = INFINITY;
    for (uint32_t p = 0; p < points->count; p++)
        *distance = fmin(*distance, sqrt(nearest[p].key));
    return PSKH_OK;
}

/* Whether a link of `point` is missing from the list of its other end. */
static bool one_sided(const ranked_point *lists, size_t neighbors, uint32_t point, ranked_point link)
{
    return ranks_before(lists[(link.index + 1) * neighbors - 1], (ranked_point){link.key, point});
}

pskh_status graph_create(neighbor_graph *graph, workspace *memory, const point_array *points, uint32_t most,
                         design_run *run)
{
    const size_t count = points->count, neighbors = size_min(most, count - 1);
    SCOPED ranked_point *lists = NULL;
    TRY(find_neighbors(&lists, points, (uint32_t)neighbors, run));

    /* first[p] is made the end of p's links, and moves back to their start as they are filled in. */
    TRY(TAKE(memory, graph->first, count + 1));
    for (uint32_t p = 0; p < count; p++)
        for (size_t i = p * neighbors; i < (p + 1) * neighbors; i++) {
            graph->first[p]++;
            graph->first[lists[i].index] += one_sided(lists, neighbors, p, lists[i]);
        }
    for (uint32_t p = 0; p < count; p++)
        graph->first[p + 1] += graph->first[p];

    TRY(TAKE(memory, graph->links, graph->first[count]));
    for (uint32_t p = 0; p < count; p++)
        for (size_t i = p * neighbors; i < (p + 1) * neighbors; i++) {
            graph->links[--graph->first[p]] = lists[i];
            if (one_sided(lists, neighbors, p, lists[i]))
                graph->links[--graph->first[lists[i].index]] = (ranked_point){lists[i].key, p};
        }
    return PSKH_OK;
}
