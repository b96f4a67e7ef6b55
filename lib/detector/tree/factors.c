/* The points are a product of their first dimensions and the rest if the counts of different values in both
 * parts multiply to their own. Values are told apart one dimension at a time, by splitting classes of
 * points. */
#include "detector/tree/factors.h"

#include "core/memory.h"

#include <math.h>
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
    uint32_t *paths;   /* [point] */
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

/* Finds the finest factors, and each point's path. Gives false if they would not make a useful tree. */
static bool find_factors(factorization *product, const point_classes *classes)
{
    const uint32_t points = classes->points->points;
    const uint32_t dimensions = 2 * classes->points->antennas;
    uint32_t counts_from[MAX_DIMENSIONS + 1];
    counts_from[dimensions] = 1;
    for (size_t d = dimensions; d-- > 0;)
        counts_from[d] = split_classes(classes, d);
    if (counts_from[0] != points) /* some differ only in double precision */
        return false;
    join_classes(classes);
    for (uint32_t first = 0, end = 1, place_value = 1; end <= dimensions; end++) {
        const uint32_t count = split_classes(classes, end - 1);
        if (count > LARGEST_FACTOR || count > points / LEAST_OTHERS)
            return false;
        if (count * counts_from[end] != counts_from[first])
            continue;
        if (count > 1)
            product->factors[product->count++] = (point_factor){.first_dimension = first,
                                                                .dimensions = end - first,
                                                                .points = count,
                                                                .place_value = place_value};
        for (size_t p = 0; p < points; p++)
            classes->paths[p] += classes->of_point[p] * place_value;
        join_classes(classes);
        place_value *= count;
        first = end;
    }
    return true;
}

static void describe_factor(point_factor *factor, const factorization *product,
                            const pskh_constellation *points)
{
    for (uint32_t point = 0; point < factor->points; point++) {
        const uint32_t symbol = factor_symbol(product, factor, point);
        const float *values = points->rows + (size_t)symbol * 2 * points->antennas + factor->first_dimension;
        float energy = 0;
        for (size_t d = 0; d < factor->dimensions; d++)
            energy += values[d] * values[d];
        factor->peak_energy = energy > factor->peak_energy ? energy : factor->peak_energy;
        factor->label_mask |= points->labels[symbol] ^ points->labels[product->symbol_of_path[0]];
    }
    factor->spacing = factor->peak_energy / powf((float)factor->points, 2 / (float)factor->dimensions) /
                      (float)factor->dimensions;
}

static bool splits_labels(const factorization *product, const pskh_constellation *points)
{
    uint32_t covered = 0;
    for (const point_factor *factor = product->factors; factor < product->factors + product->count;
         factor++) {
        if (covered & factor->label_mask)
            return false;
        covered |= factor->label_mask;
        for (uint32_t path = 0; path < points->points; path++) {
            const uint32_t alone =
                factor_symbol(product, factor, path / factor->place_value % factor->points);
            if ((points->labels[product->symbol_of_path[path]] ^ points->labels[alone]) & factor->label_mask)
                return false;
        }
    }
    return true;
}

pskh_status factorization_find(factorization *product, const pskh_constellation *points)
{
    *product = (factorization){0};
    if (points->points < LEAST_POINTS)
        return PSKH_OK;
    SCOPED point_classes *classes = NULL;
    TRY(ALLOCATE(classes, 1));
    classes->points = points;
    TRY(ALLOCATE_PART(classes, of_point, points->points));
    TRY(ALLOCATE_PART(classes, slots, 2 * (size_t)points->points));
    TRY(ALLOCATE_PART(classes, paths, points->points));
    if (!find_factors(product, classes)) {
        product->count = 0;
        return PSKH_OK;
    }
    TRY(ALLOCATE(product->symbol_of_path, points->points));
    for (uint32_t symbol = 0; symbol < points->points; symbol++)
        product->symbol_of_path[classes->paths[symbol]] = symbol;
    for (size_t i = 0; i < product->count; i++)
        describe_factor(product->factors + i, product, points);
    product->splits_labels = splits_labels(product, points);
    return PSKH_OK;
}
