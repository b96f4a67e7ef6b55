/* The caller's values, with a map that finds the nearest of them quickly. */
#ifndef PSKH_AMPLIFIER_SWITCHES_VALUE_SET_H
#define PSKH_AMPLIFIER_SWITCHES_VALUE_SET_H

#include "core/memory.h"

#include <string.h>

enum {
    SET_REACH = 2,
    SET_SIDE = 128, /* cells; few then have more than one group, for up to a thousand values */
};

typedef float four_floats __attribute__((vector_size(16)));

/* Four candidates are compared at once, and without a branch that could be mispredicted. */
typedef struct candidate_group {
    four_floats real, imaginary;
} candidate_group;

typedef struct value_set {
    size_t size;
    float *values; /* [size] pairs */
    float extent;  /* their largest magnitude */

    /* Square cells cover the plane up to SET_REACH times the extent on each axis. Each lists the values that
     * are the nearest somewhere within it. */
    float cells_per_unit;
    uint32_t *starts; /* [cell + 1], in `groups` */
    candidate_group *groups;
} value_set;

/* The set never changes, so its clones are itself. */
pskh_status value_set_create(const value_set **set, const float *values, size_t size);

static inline size_t place_on_axis(const value_set *set, float coordinate)
{
    return size_min((size_t)(int)(coordinate * set->cells_per_unit + 0.5F * SET_SIDE), SET_SIDE - 1);
}

/* For a point within the reach. */
static inline void nearest_value(float nearest[2], const value_set *set, const float point[2])
{
    const uint32_t *start =
        set->starts + place_on_axis(set, point[1]) * SET_SIDE + place_on_axis(set, point[0]);
    /* Squares are in the order of their bits, so the least key has the nearest candidate's number. */
    uint64_t least = UINT64_MAX;
    uint64_t group = start[0];
    do {
        const four_floats real = set->groups[group].real - point[0],
                          imaginary = set->groups[group].imaginary - point[1];
        const four_floats squares = real * real + imaginary * imaginary;
        uint32_t bits[4];
        memcpy(bits, &squares, sizeof bits);
        for (uint64_t i = 0; i < 4; i++) {
            const uint64_t key = (uint64_t)bits[i] << 32 | (4 * group + i);
            least = key < least ? key : least;
        }
    } while (++group < start[1]);
    const candidate_group *best = set->groups + (uint32_t)least / 4;
    nearest[0] = best->real[least % 4];
    nearest[1] = best->imaginary[least % 4];
}

#endif
