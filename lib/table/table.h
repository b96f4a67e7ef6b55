/* The one reader of tables. It finds the rows of numbers in a text, apart from its titles, headers, comments
 * and notes:
 *
 *     open.c      a file or bytes to a sheet
 *     dialect.c   what commas and tabs mean
 *     sheet.c     the text to cells, with numbers.c for one real or complex number
 *     table.c     the lines that are rows, to a matrix
 *     header.c    the names and units over its columns
 *
 * Points, labels, taps and amplifiers each add their rules for what the columns mean. <pskh/file.h> has it
 * all for users. */
#ifndef PSKH_TABLE_TABLE_H
#define PSKH_TABLE_TABLE_H

#include "table/sheet.h"

typedef struct number_table {
    const char *path; /* NULL for bytes in memory */
    sheet page;
    size_t rows, columns; /* of numbers; other cells are left out */
    size_t parts;         /* 2 if any number is complex, else 1 */
    double *values;       /* [row][column][part], all finite */
    sheet_line *lines;    /* [row], among those of the sheet */
    uint32_t *positions;  /* [column]: its place among all cells of a row, from 0 */
    /* Lines right above and below the rows that may be titles as well as damaged rows. Each rule must either
     * know from the count of rows that none is lost, or call refuse_doubt(). */
    const sheet_line *first_doubt;
    size_t doubt_count;
} number_table;

/* These give the table its sheet. After a failure there is nothing to close. */
pskh_status open_file(number_table *table, const char *path);
pskh_status open_bytes(number_table *table, const char *text, size_t size);

/* Finds the rows and columns of the sheet, and their values. */
pskh_status find_table(number_table *table);

/* Gives `status` back, with the file's path in front of the message of a failure. */
pskh_status close_table(number_table *table, pskh_status status);

/* The lines of a list that commas join, as in an array of C, are one row too. */
static inline bool is_one_row(const number_table *table)
{
    return table->rows == 1 || table->lines[1].joint == JOINT_COMMA;
}

static inline double value_at(const number_table *table, size_t row, size_t column)
{
    return table->values[(row * table->columns + column) * table->parts];
}

static inline sheet_cell table_cell(const number_table *table, size_t row, size_t column)
{
    return table->lines[row].cells[table->positions[column]];
}

/* Whether any number of the column has an imaginary part written. */
bool has_complex_cell(const number_table *table, size_t column);

/* Whether the first row may be a line such as "16 4", which states how many rows follow. */
bool first_row_states_size(const number_table *table);

/* For rows that come in powers of two: drops a first row that states the size or numbers the columns. */
void drop_numbered_header(number_table *table);

pskh_status refuse_doubt(const number_table *table);
pskh_status refuse_cell(const sheet_line *line, sheet_cell cell);

#endif
