#include "constellation/io/point_list.h"

#include "core/memory.h"

#include <stdlib.h>

pskh_status open_point_list(point_list *list, size_t antennas, size_t count)
{
    if (antennas > PSKH_MAX_ANTENNAS)
        return REFUSE(PSKH_ERROR_LIMIT, "the points have %zu antennas; at most %d are allowed", antennas,
                      PSKH_MAX_ANTENNAS);
    if (count > MAX_LISTED_POINTS)
        return REFUSE(PSKH_ERROR_LIMIT,
                      "the file has %zu points; a constellation has at most %d, and a "
                      "code for pruning %d",
                      count, PSKH_MAX_POINTS, MAX_LISTED_POINTS);
    if (count < 2)
        return REFUSE(PSKH_ERROR_FORMAT, "the file has %s point; it needs 2 or more", count ? "one" : "no");
    list->antennas = antennas;
    list->count = count;
    TRY(ALLOCATE(list->coordinates, count * 2 * antennas));
    return ALLOCATE(list->places, count);
}

void free_point_list(point_list *list)
{
    deallocate(list->coordinates);
    deallocate(list->labels);
    deallocate(list->places);
}

/* qsort() passes no context, so each entry brings its own. */
typedef struct listed_point {
    const double *coordinates;
    uint32_t dimensions, place;
} listed_point;

static int compare_coordinates(const listed_point *a, const listed_point *b)
{
    for (uint32_t d = 0; d < a->dimensions; d++)
        if (a->coordinates[d] != b->coordinates[d])
            return a->coordinates[d] < b->coordinates[d] ? -1 : 1;
    return 0;
}

static int compare_points(const void *first, const void *second)
{
    const listed_point *a = first, *b = second;
    const int order = compare_coordinates(a, b);
    return order ? order : (a->place > b->place) - (a->place < b->place);
}

pskh_status check_listed_once(const point_list *list)
{
    listed_point *sorted = NULL;
    TRY(ALLOCATE(sorted, list->count));
    const uint32_t dimensions = 2 * (uint32_t)list->antennas;
    for (size_t p = 0; p < list->count; p++)
        sorted[p] = (listed_point){list->coordinates + p * dimensions, dimensions, list->places[p]};
    qsort(sorted, list->count, sizeof *sorted, compare_points);

    pskh_status status = PSKH_OK;
    for (size_t p = 1; p < list->count && status == PSKH_OK; p++)
        if (compare_coordinates(&sorted[p - 1], &sorted[p]) == 0)
            status =
                REFUSE(PSKH_ERROR_FORMAT, "%s %u is a duplicate of the point in %s %u; points must differ",
                       place_word(list), sorted[p].place, place_word(list), sorted[p - 1].place);
    deallocate(sorted);
    return status;
}

pskh_status create_from_list(pskh_constellation **constellation, const point_list *list)
{
    if (list->count > PSKH_MAX_POINTS)
        return REFUSE(PSKH_ERROR_LIMIT, "the file has %zu points; at most %d are allowed", list->count,
                      PSKH_MAX_POINTS);
    if (!is_power_of_two(list->count))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "%ss %u to %u hold %zu points, which is no power of two; check for lost "
                      "rows, or prune the code",
                      place_word(list), list->places[0], list->places[list->count - 1], list->count);
    const pskh_status status = pskh_constellation_create(
        constellation, (uint32_t)list->antennas, (uint32_t)list->count, list->coordinates, list->labels);
    return status == PSKH_ERROR_ARGUMENT ? PSKH_ERROR_FORMAT : status;
}
