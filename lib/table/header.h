/* The words that stand over a table's columns: their names, and their units. */
#ifndef PSKH_TABLE_HEADER_H
#define PSKH_TABLE_HEADER_H

#include "table/table.h"

enum {
    MAX_LABELS = 32
};

typedef struct column_label {
    sheet_cell name;
    sheet_cell unit; /* from a line of its own, below the names; or empty */
} column_label;

/* Whether the name or the unit has one of the words, which are as for starts_with_word(). */
bool label_has(column_label label, const char *words);

typedef struct column_labels {
    const sheet_line *line; /* or NULL */
    column_label labels[MAX_LABELS];
} column_labels;

/* Finds the last line above the rows that has a label for each column, and one of the `names` among them.
 * Where only spaces separate, a label reaches from one of the names to the next. */
pskh_status find_labels(column_labels *header, const number_table *table, const char *names);

#endif
