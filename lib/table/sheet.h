/* Plain text split into cells, as a spreadsheet would show it. Nothing here knows what the cells are for. */
#ifndef PSKH_TABLE_SHEET_H
#define PSKH_TABLE_SHEET_H

#include <pskh/status.h>

#include <stdbool.h>

typedef enum cell_kind {
    CELL_EMPTY,
    CELL_WORDS,
    CELL_KEY,     /* words that end with ':' or '=' */
    CELL_DAMAGED, /* no number, but it looks like one: "0.3.1", "#DIV/0!", "about 0.5" */
    CELL_REAL,    /* NaN and infinity count as numbers */
    CELL_COMPLEX,
} cell_kind;

typedef struct sheet_cell {
    const char *text;
    uint32_t length;
    cell_kind kind;
} sheet_cell;

/* How a line hangs on the one before it. */
typedef enum line_joint {
    JOINT_NONE,
    JOINT_BRACKET, /* both are within one pair of brackets */
    JOINT_COMMA,   /* and a comma is between them, as in an array of C */
    JOINT_CERTAIN, /* they are one row: "..." is between them, or their brackets are within others */
} line_joint;

/* A line that has any cell. A row that was wrapped over several lines is one. */
typedef struct sheet_line {
    sheet_cell *cells;
    uint32_t count;
    uint32_t number; /* in the file, from 1 */
    line_joint joint;
    bool is_comment;   /* its cells are the words of the comment, which may be a header */
    bool is_delimited; /* it has separators other than spaces, so a cell may have several words */
} sheet_line;

typedef struct table_dialect {
    char decimal_mark;  /* '.' or ',' */
    bool tabs_separate; /* two tabs enclose an empty cell, as in a spreadsheet; otherwise they only align */
} table_dialect;

table_dialect find_dialect(const char *text);

typedef struct sheet {
    char *text; /* from plain_text(); the cells point into it */
    table_dialect dialect;
    sheet_line *lines;
    sheet_cell *cells;
    size_t line_count, cell_count;
} sheet;

/* The sheet starts as zero. Release its text, lines and cells, also after a failure. */
pskh_status split_sheet(sheet *page, const char *bytes, size_t size);

/* Past the line's end, that is an empty cell. */
static inline sheet_cell cell_at(const sheet_line *line, size_t position)
{
    return position < line->count ? line->cells[position] : (sheet_cell){"", 0, CELL_EMPTY};
}

static inline bool is_number(sheet_cell cell)
{
    return cell.kind == CELL_REAL || cell.kind == CELL_COMPLEX;
}

static inline bool is_bare_unit(sheet_cell cell)
{
    return cell.kind == CELL_COMPLEX && cell.length == 1;
}

size_t count_numbers(const sheet_line *line);

#endif
