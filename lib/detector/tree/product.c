/* The points are a product of their first dimensions and the rest if the counts of different values in both
 * parts multiply to their own. Values are told apart one dimension at a time, by splitting classes of
 * points. */
#include "detector/tree/product.h"

#include "kernels/kernels.h"

#include <string.h>

enum {
    LEAST_POINTS = 4096, /* fewer are searched faster all at once */
    LARGEST_FACTOR = 1024,
    LEAST_OTHERS = 16, /* points that go with each of a factor's */
};

typedef struct class_slot {
    uint64_t key;
    uint32_t number; /* from 1 on; 0 for a free slot */
} class_slot;

typedef struct point_classes {
    const pskh_constellation *points;
    uint32_t *of_point;
    class_slot *slots; /* a hash table of twice as many as the points */
} point_classes;

static void join_classes(const point_classes *classes)
{
    memset(classes->of_point, 0, classes->points->points * sizeof *classes->of_point);
}

/* Splits the classes by one more dimension, and gives their number. They are numbered as they first occur. */
static uint32_t split_classes(const point_classes *classes, size_t dimension)
{
    const pskh_constellation *points = classes->points;
    const size_t slots = 2 * (size_t)points->points;
    memset(classes->slots, 0, slots * sizeof *classes->slots);
    uint32_t count = 0;
    for (size_t p = 0; p < points->points; p++) {
        const float value = points->planes[dimension * points->stride + p] + 0; /* which turns −0 into 0 */
        uint32_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        const uint64_t key = (uint64_t)classes->of_point[p] << 32 | bits;
        size_t slot = key * 0x9E3779B97F4A7C15 >> (63 - points->bits);
        while (classes->slots[slot].number != 0 && classes->slots[slot].key != key)
            slot = (slot + 1) % slots;
        if (classes->slots[slot].number == 0)
            classes->slots[slot] = (class_slot){key, ++count};
        classes->of_point[p] = classes->slots[slot].number - 1;
    }
    return count;
}

/* Gives each factor its own bits of the labels, or false if one would be too large. */
static bool label_by_factors(uint32_t *labels, const point_classes *classes)
{
    const uint32_t dimensions = 2 * classes->points->antennas;
    uint32_t counts_from[MAX_DIMENSIONS + 1];
    counts_from[dimensions] = 1;
    for (size_t d = dimensions; d-- > 0;)
        counts_from[d] = split_classes(classes, d);
    if (counts_from[0] != classes->points->points) /* some differ only in double precision */
        return false;
    join_classes(classes);
    for (uint32_t first = 0, end = 1; end <= dimensions; end++) {
        const uint32_t count = split_classes(classes, end - 1);
        if (count > LARGEST_FACTOR)
            return false;
        if (count * counts_from[end] != counts_from[first])
            continue;
        for (size_t p = 0; p < classes->points->points; p++)
            labels[p] += classes->of_point[p] * counts_from[end];
        join_classes(classes);
        first = end;
    }
    return true;
}

static size_t largest_factor(const pskh_constellation *points)
{
    return ep_sizes_of(points->factors, points->factor_count).points;
}

bool has_small_factors(const pskh_constellation *points)
{
    return points->factor_count > 1 && largest_factor(points) <= LARGEST_FACTOR;
}

static bool repays_tree(const pskh_constellation *points)
{
    return has_small_factors(points) && largest_factor(points) * LEAST_OTHERS <= points->points;
}

pskh_status product_for_tree(const pskh_constellation **product, const pskh_constellation *points)
{
    if (points->points < LEAST_POINTS)
        return PSKH_OK;
    if (repays_tree(points))
        return clone_memory(product, points);
    SCOPED point_classes *classes = NULL;
    SCOPED uint32_t *labels = NULL;
    SCOPED pskh_constellation *relabeled = NULL;
    TRY(ALLOCATE(labels, points->points));
    TRY(ALLOCATE(classes, 1));
    classes->points = points;
    TRY(ALLOCATE_PART(classes, of_point, points->points));
    TRY(ALLOCATE_PART(classes, slots, 2 * (size_t)points->points));
    if (!label_by_factors(labels, classes))
        return PSKH_OK;
    TRY(pskh_constellation_create(&relabeled, points->antennas, points->points, points->coordinates, labels));
    return clone_memory(product, repays_tree(relabeled) ? relabeled : NULL);
}
