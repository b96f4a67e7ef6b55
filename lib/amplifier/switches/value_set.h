/* The caller's values, with a map that finds the nearest of them quickly. */
#ifndef PSKH_AMPLIFIER_SWITCHES_VALUE_SET_H
#define PSKH_AMPLIFIER_SWITCHES_VALUE_SET_H

#include "core/memory.h"

#include <string.h>

enum {
    SET_REACH = 2,
};

typedef float four_floats __attribute__((vector_size(16)));
typedef uint32_t four_words __attribute__((vector_size(16)));

/* Four candidates are compared at once, and without a branch that could be mispredicted. */
typedef struct candidate_group {
    four_floats real, imaginary;
} candidate_group;

typedef struct value_set {
    size_t size;
    float *values;   /* [size] pairs */
    float extent;    /* their largest magnitude */
    float innermost; /* and their least */

    /* Square cells cover the plane up to SET_REACH times the extent on each axis. Each lists the values that
     * are the nearest somewhere within it. */
    size_t side; /* in cells */
    float cells_per_unit;
    float middle;     /* side/2 */
    uint32_t *starts; /* [cell + 1], in `groups` */
    candidate_group *groups;
} value_set;

/* The set never changes, so its clones are itself. */
pskh_status value_set_create(const value_set **set, const float *values, size_t size);

static inline size_t place_on_axis(const value_set *set, float coordinate)
{
    return size_min((size_t)(int)(coordinate * set->cells_per_unit + set->middle), set->side - 1);
}

/* The least squared distance, with the number of its candidate in place of its last two bits. */
static inline float least_in_group(const candidate_group *group, const float point[2])
{
    const four_floats real = group->real - point[0], imaginary = group->imaginary - point[1];
    const four_floats keys =
        (four_floats)(((four_words)(real * real + imaginary * imaginary) & ~3U) | (four_words){0, 1, 2, 3});
    const float first = keys[0] < keys[1] ? keys[0] : keys[1], second = keys[2] < keys[3] ? keys[2] : keys[3];
    return first < second ? first : second;
}

/* For a point within the reach. */
static inline void nearest_value(float nearest[2], const value_set *set, const float point[2])
{
    const uint32_t *start =
        set->starts + place_on_axis(set, point[1]) * set->side + place_on_axis(set, point[0]);
    const candidate_group *best = set->groups + start[0];
    float least = least_in_group(best, point);
    for (const candidate_group *group = best + 1; group < set->groups + start[1]; group++) {
        const float square = least_in_group(group, point);
        best = square < least ? group : best;
        least = square < least ? square : least;
    }
    uint32_t bits = 0;
    memcpy(&bits, &least, sizeof bits);
    nearest[0] = best->real[bits % 4];
    nearest[1] = best->imaginary[bits % 4];
}

#endif
