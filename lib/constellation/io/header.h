/* What a header says about the columns of a table of points. */
#ifndef PSKH_CONSTELLATION_IO_HEADER_H
#define PSKH_CONSTELLATION_IO_HEADER_H

#include "table/table.h"

enum {
    MAX_NAMED_COLUMNS = 256 /* a wider table cannot have a point in each row */
};

typedef enum column_role {
    ROLE_REAL = 0,
    ROLE_IMAGINARY = 1,
    ROLE_LABEL,
    ROLE_UNKNOWN,
} column_role;

typedef struct column_name {
    column_role role;
    uint32_t number; /* the first in the name, as in "Re2" and "tx2_I"; 0 without one */
} column_name;

typedef struct table_header {
    uint32_t line; /* 0 if there is none */
    size_t count;
    size_t parts[2]; /* how many names are of real parts, and of imaginary parts */
    bool is_aligned; /* the names stand above their columns; words between spaces may as well be a sentence */
    column_name names[MAX_NAMED_COLUMNS];
} table_header;

column_name read_column_name(sheet_cell cell);

/* The last line above the rows that names real and imaginary parts. */
table_header find_header(const number_table *table);

#endif
