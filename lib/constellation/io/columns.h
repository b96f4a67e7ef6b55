/* Which columns of a table are coordinates, in which order, and which one holds labels. */
#ifndef PSKH_CONSTELLATION_IO_COLUMNS_H
#define PSKH_CONSTELLATION_IO_COLUMNS_H

#include "constellation/io/table.h"

typedef struct column_choice {
    bool by_name;     /* a header says which are real and imaginary parts, so each row is a point */
    uint32_t *labels; /* [row], or NULL; to be released with deallocate(), also after a failure */
} column_choice;

/* Leaves only the coordinates in the table. `antennas` is the caller's number, or 0. */
pskh_status choose_columns(number_table *table, uint32_t antennas, column_choice *choice);

/* For a table with a point in each column: refuses names of rows that give another order than real,
 * imaginary, real, … */
pskh_status check_row_names(const number_table *table);

#endif
