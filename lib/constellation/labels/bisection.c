/* Labels from recursive bisection, as in a k-d tree: cut the points at the median of one axis after the
 * other, and let each cut give one bit. A grid such as QAM gets Gray labels. */
#include "constellation/constellation.h"
#include "constellation/labels/annealing.h"

/* A cell's number holds the bits of the cuts so far. As in a reflected Gray code, the cell is cut in the
 * opposite direction if its earlier cuts along the same axis gave an odd number of ones. */
static bool is_mirrored(uint32_t cell, uint32_t depth, uint32_t dimensions)
{
    bool odd = false;
    for (uint32_t back = dimensions; back <= depth; back += dimensions)
        odd ^= cell >> (back - 1) & 1;
    return odd;
}

pskh_status label_by_bisection(uint32_t *labels, const point_array *points)
{
    SCOPED ranked_point *order = NULL;
    TRY(ALLOCATE(order, points->count));
    for (uint32_t p = 0; p < points->count; p++)
        order[p].index = p;

    for (uint32_t depth = 0; depth < bits_of(points->count); depth++) {
        const uint32_t size = points->count >> depth, axis = depth % points->dimensions;
        for (uint32_t cell = 0; cell < 1U << depth; cell++) {
            ranked_point *members = order + (size_t)cell * size;
            const double sign = is_mirrored(cell, depth, points->dimensions) ? -1 : 1;
            for (uint32_t i = 0; i < size; i++)
                members[i].key = sign * point_at(points, members[i].index)[axis];
            sort_ranked(members, size);
        }
    }
    for (uint32_t label = 0; label < points->count; label++)
        labels[order[label].index] = label;
    return PSKH_OK;
}
