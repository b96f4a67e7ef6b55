/* Which columns of a table are coordinates, in which order, and which one holds labels. */
#ifndef PSKH_CONSTELLATION_IO_COLUMNS_H
#define PSKH_CONSTELLATION_IO_COLUMNS_H

#include "table/table.h"

/* Leaves only the coordinates in the table. `antennas` is the caller's number, or 0. `by_name` tells that a
 * header names real and imaginary parts, so that each row is a point. `*labels` stays NULL if the table has
 * none; release it with deallocate(), also after a failure. */
pskh_status choose_columns(number_table *table, uint32_t antennas, bool *by_name, uint32_t **labels);

/* For a table with a point in each column: refuses names of rows that give another order than real,
 * imaginary, real, … */
pskh_status check_row_names(const number_table *table);

#endif
