/* What commas and tabs mean in a text. Its lines of numbers decide that together. */
#ifndef PSKH_TABLE_DIALECT_H
#define PSKH_TABLE_DIALECT_H

#include <stdbool.h>

typedef struct table_dialect {
    char decimal_mark;  /* '.' or ',' */
    bool tabs_separate; /* two tabs enclose an empty cell, as in a spreadsheet; otherwise they only align */
} table_dialect;

table_dialect find_dialect(const char *text);

#endif
