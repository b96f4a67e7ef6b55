/* Let b be the value nearest to the centre c of a cell of the side h. The difference |p − v|² − |p − b|² is
 * linear in the point p, so v beats b somewhere in the cell only if it does at a corner:
 *
 *     |c − v|² − |c − b|² ≤ h·(|Re(v − b)| + |Im(v − b)|). */
#include "amplifier/switches/value_set.h"

#include "core/matrix.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

enum {
    MAX_VALUES = 4096,
    /* Few cells then have more than one group, and the map of a small set stays in the first cache. */
    CELLS_PER_VALUE = 40,
    LONGEST_SIDE = 128
};

static float squared_distance(const float *a, const float *b)
{
    return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
}

/* Gives the number of a cell's groups, and lists them unless `found` is NULL. */
static uint32_t find_candidates(const value_set *set, size_t cell, candidate_group *found)
{
    const float side = 1 / set->cells_per_unit;
    const size_t column = cell % set->side, row = cell / set->side;
    const float center[2] = {((float)column + 0.5F - set->middle) * side,
                             ((float)row + 0.5F - set->middle) * side};
    const float *best = set->values, *end = set->values + 2 * set->size;
    float least = INFINITY;
    for (const float *value = set->values; value < end; value += 2)
        if (squared_distance(center, value) < least) {
            least = squared_distance(center, value);
            best = value;
        }
    uint32_t count = 0;
    for (const float *value = set->values; value < end; value += 2) {
        const float slack = side * (fabsf(value[0] - best[0]) + fabsf(value[1] - best[1]));
        if (value != best && squared_distance(center, value) - least >= slack)
            continue;
        for (size_t i = count % 4; found && i < 4; i++) { /* the last fills its group */
            found[count / 4].real[i] = value[0];
            found[count / 4].imaginary[i] = value[1];
        }
        count++;
    }
    return (count + 3) / 4;
}

pskh_status value_set_create(const value_set **set, const float *values, size_t size)
{
    TRY(check_integer("the number of values", size, 2, MAX_VALUES));
    REQUIRE_POINTER(values);
    TRY(check_finite("values", values, 2 * size));
    double extent = 0, innermost = INFINITY, spread = 0;
    for (size_t i = 0; i < size; i++) {
        extent = fmax(extent, cabs(load_pair(values, i)));
        innermost = fmin(innermost, cabs(load_pair(values, i)));
        spread = fmax(spread, cabs(load_pair(values, i) - load_pair(values, 0)));
    }
    TRY(check_real("the largest magnitude of the values", extent, 1e-6, 1e6));
    if (spread == 0)
        return REFUSE(PSKH_ERROR_ARGUMENT, "the values are all equal; a load modulator needs two or more");

    const size_t side = size_min(2 * (size_t)ceil(sqrt((double)(CELLS_PER_VALUE * size)) / 2), LONGEST_SIDE);
    SCOPED value_set *self = NULL;
    TRY(ALLOCATE(self, 1));
    *self = (value_set){size,
                        .extent = (float)extent,
                        .innermost = (float)innermost,
                        .side = side,
                        .middle = (float)side / 2,
                        .cells_per_unit = (float)(0.5 * (double)side / SET_REACH / extent)};
    TRY(ALLOCATE_PART(self, values, 2 * size));
    memcpy(self->values, values, 2 * size * sizeof *values);
    TRY(ALLOCATE_PART(self, starts, side * side + 1));
    for (size_t cell = 0; cell < side * side; cell++)
        self->starts[cell + 1] = self->starts[cell] + find_candidates(self, cell, NULL);
    TRY(ALLOCATE_PART(self, groups, self->starts[side * side]));
    for (size_t cell = 0; cell < side * side; cell++)
        find_candidates(self, cell, self->groups + self->starts[cell]);
    make_shared(self);
    *set = self;
    self = NULL;
    return PSKH_OK;
}
