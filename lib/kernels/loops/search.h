/* Distances from received vectors to a set of points, and the nearest of them. */
#include "kernels/loops/common.h"

INLINE void distances_sized(float *restrict out, const float *row, const float *planes, size_t stride,
                            size_t dimensions)
{
    for (size_t p = 0; p < stride; p += LANES)
        vf_store(out + p, add_distance(vf_set(0), row, 1, planes + p, stride, dimensions));
}

static void distances(float *out, const float *row, const float *planes, size_t stride, uint32_t dimensions)
{
    WITH_DIMENSIONS(dimensions, distances_sized, out, row, planes, stride);
}

static void energies(float *out, const float *planes, size_t stride, uint32_t dimensions)
{
    static const float origin[MAX_DIMENSIONS] = {0};
    distances(out, origin, planes, stride, dimensions);
}

/* The point g nearest to a row r has the least score ‖g‖² − 2·r·g, which takes one FMA for each dimension.
 * The searches put one row in each lane. This loads −2·r; lanes past the last row repeat it. */
INLINE void load_rows(vfloat *lanes, const float *rows, size_t count, size_t dimensions)
{
    uint32_t places[LANES];
    row_places(places, count, dimensions);
    pick_rows((float *)lanes, LANES, rows, places, dimensions);
    for (size_t d = 0; d < dimensions; d++)
        lanes[d] *= -2;
}

INLINE vfloat score_point(const vfloat *lanes, const point_set *set, size_t point, size_t dimensions)
{
    vfloat score = vf_set(set->energies[point]);
    for (size_t d = 0; d < dimensions; d++)
        score = vf_fma(lanes[d], vf_set(set->planes[d * set->stride + point]), score);
    return score;
}

/* The vectors of rows that share each load of a point. */
enum {
    SEARCH_VECTORS = REGISTERS / 16 + 1
};

/* `margins` may be NULL. */
INLINE void nearest_vectors(uint32_t *out, float *margins, const float *rows, size_t count,
                            const point_set *set, size_t vectors, size_t dimensions)
{
    vfloat lanes[SEARCH_VECTORS][MAX_DIMENSIONS];
    vfloat best[SEARCH_VECTORS];
    vfloat second[SEARCH_VECTORS];
    vint winner[SEARCH_VECTORS];
    for (size_t v = 0; v < vectors; v++) {
        load_rows(lanes[v], rows + v * LANES * dimensions, size_min(LANES, count - v * LANES), dimensions);
        best[v] = second[v] = vf_set(INFINITY);
        winner[v] = vi_set(0);
    }
    vint point_number = vi_set(0);
    for (size_t point = 0; point < set->count; point++) {
#pragma GCC unroll 4
        for (size_t v = 0; v < vectors; v++) {
            const vfloat score = score_point(lanes[v], set, point, dimensions);
            winner[v] = vi_select(vf_less(score, best[v]), point_number, winner[v]);
            second[v] = vf_min(second[v], vf_max(score, best[v]));
            best[v] = vf_min(score, best[v]);
        }
        point_number += 1;
    }
    uint32_t winners[SEARCH_VECTORS * LANES];
    for (size_t v = 0; v < vectors; v++)
        vi_store(winners + v * LANES, winner[v]);
    memcpy(out, winners, count * sizeof *out);
    for (size_t v = 0; margins && v < vectors; v++)
        vf_store(margins + v * LANES, second[v] - best[v]);
}

INLINE void nearest_sized(uint32_t *out, float *margins, const float *rows, size_t count,
                          const point_set *set, size_t dimensions)
{
    const size_t widest = (size_t)SEARCH_VECTORS * LANES;
    size_t k = 0;
    for (; k + widest <= count; k += widest)
        nearest_vectors(out + k, margins ? margins + k : NULL, rows + k * dimensions, widest, set,
                        SEARCH_VECTORS, dimensions);
    for (; k < count; k += LANES)
        nearest_vectors(out + k, margins ? margins + k : NULL, rows + k * dimensions,
                        size_min(LANES, count - k), set, 1, dimensions);
}

static void nearest(uint32_t *out, const float *rows, size_t count, const point_set *set)
{
    WITH_DIMENSIONS(set->dimensions, nearest_sized, out, NULL, rows, count, set);
}

static void nearest_by_margin(uint32_t *out, float *margins, const float *rows, size_t count,
                              const point_set *set)
{
    WITH_DIMENSIONS(set->dimensions, nearest_sized, out, margins, rows, count, set);
}

/* Keeps the `few` lowest values in order. They must not be negative, and their number takes the place of
 * their last bits, those of `mask`. So sorting takes only minima and maxima. */
INLINE void rank_value(vfloat *best, size_t few, vfloat value, uint32_t number, uint32_t mask)
{
    const vfloat normal = vf_max(value, vf_set(0x1p-120F));
    const vfloat key = vf_from_bits((vf_bits(normal) & ~mask) | number);
    /* Early on, some lane nearly always has a new entry, and the test would only be mispredicted. */
    if (number >= 4 * few * LANES && vm_bits(vf_less(key, best[few - 1])) == 0)
        return;
    for (size_t place = few - 1; place > 0; place--)
        best[place] = vf_max(best[place - 1], vf_min(key, best[place]));
    best[0] = vf_min(key, best[0]);
}

INLINE void nearest_few_vector(uint32_t *out, const float *rows, size_t count, const point_set *set,
                               size_t few, size_t dimensions)
{
    vfloat lanes[MAX_DIMENSIONS];
    load_rows(lanes, rows, count, dimensions);
    vfloat energy = vf_set(0);
    for (size_t d = 0; d < dimensions; d++)
        energy = vf_fma(lanes[d] * 0.25F, lanes[d], energy);
    vfloat best[MAX_CANDIDATES];
    for (size_t place = 0; place < few; place++)
        best[place] = vf_set(INFINITY);
    const uint32_t mask = UINT32_MAX >> __builtin_clz((set->count - 1) | 1);
    for (uint32_t point = 0; point < set->count; point++)
        rank_value(best, few, score_point(lanes, set, point, dimensions) + energy, point, mask);
    for (size_t place = 0; place < few; place++) {
        uint32_t numbers[LANES];
        vi_store(numbers, vf_bits(best[place]) & mask);
        for (size_t k = 0; k < count; k++)
            out[k * few + place] = numbers[k];
    }
}

static void nearest_few(uint32_t *out, const float *rows, size_t count, const point_set *set, uint32_t few)
{
    for (size_t k = 0; k < count; k += LANES)
        WITH_DIMENSIONS(set->dimensions, nearest_few_vector, out + k * few, rows + k * set->dimensions,
                        size_min(LANES, count - k), set, few);
}
