/* The points that a table holds. */
#ifndef PSKH_CONSTELLATION_IO_LAYOUT_H
#define PSKH_CONSTELLATION_IO_LAYOUT_H

#include "constellation/point_array.h"
#include "table/table.h"

/* `antennas` is the caller's number, or 0. With `any_count` the points are for pruning. Points on a sphere
 * get radius 1. `*labels` is NULL if the table has none. Release both results, also after a failure. */
pskh_status find_points(number_table *table, uint32_t antennas, bool any_count, point_array *points,
                        uint32_t **labels);

#endif
