/* What a table means. Text in the library's own format goes to native.c. In any other, columns.c finds the
 * coordinates and the labels, and layout.c how the coordinates form points.
 *
 * `antennas` is the number that the caller expects, or 0. `*labels` stays NULL if the table has none. Release
 * points and labels also after a failure. */
#ifndef PSKH_CONSTELLATION_IO_READERS_H
#define PSKH_CONSTELLATION_IO_READERS_H

#include "constellation/constellation.h"
#include "table/table.h"

bool is_native(const sheet *page);
pskh_status read_native(pskh_constellation **constellation, number_table *table, uint32_t antennas);

/* As snprintf(): gives the length of the whole text, and `out` may be NULL if `capacity` is 0. */
size_t write_native(const pskh_constellation *constellation, char *out, size_t capacity);

/* With `any_count` the points are for pruning. Points on a sphere get radius 1. */
pskh_status find_points(number_table *table, uint32_t antennas, bool any_count, point_array *points,
                        uint32_t **labels);

/* Leaves only the coordinates in the table. `by_name` tells that a header names real and imaginary parts, so
 * that each row is a point. */
pskh_status choose_columns(number_table *table, uint32_t antennas, bool *by_name, uint32_t **labels);

/* For a table with a point in each column: refuses names of rows that give another order than real,
 * imaginary, real, … */
pskh_status check_row_names(const number_table *table);

/* Whether a column holds each label below the count of rows once: from 0, from 1, or in digits that are bits.
 * `labels` receives them, and needs room for twice as many. */
bool holds_labels(const number_table *table, size_t column, uint32_t *labels);

/* Reads an open table that holds the labels of `points` points alone. */
pskh_status read_labels(number_table *table, uint32_t points, uint32_t *labels);

#endif
