#include "table/checks.h"

#include "core/text.h"
#include "table/numbers.h"

#include <math.h>
#include <string.h>

pskh_status check_other_cells(const number_table *table)
{
    size_t rows = 0;
    const sheet_line *first_line = NULL;
    sheet_cell first = {0};
    for (const sheet_line *line = table->lines; line < table->lines + table->rows; line++) {
        size_t p = 0;
        while (p < line->count && line->cells[p].kind != CELL_DAMAGED)
            p++;
        if (p < line->count && rows++ == 0) {
            first_line = line;
            first = line->cells[p];
        }
    }
    return first_line && 2 * rows > table->rows ? refuse_cell(first_line, first) : PSKH_OK;
}

/* "1,024" or "1.024" beside "512" may be a thousand, if none of the `count` cells from `first` on shows a
 * fraction. */
static pskh_status check_thousands(const number_table *table, size_t first, size_t count, size_t stride)
{
    double largest_whole = 0, largest_marked = 0;
    sheet_cell example = {0};
    unsigned line = 0;
    for (size_t i = first; count-- > 0; i += stride) {
        const sheet_cell cell = table_cell(table, i / table->columns, i % table->columns);
        const char *mark = memchr(cell.text, table->page.dialect.decimal_mark, cell.length);
        const double magnitude = fabs(table->values[i * table->parts]);
        if (mark &&
            (mark + 4 != cell.text + cell.length || strspn(mark + 1, "0123456789") != 3 || magnitude < 1))
            return PSKH_OK;
        if (mark && line == 0) {
            example = cell;
            line = table->lines[i / table->columns].number;
        }
        double *largest = mark ? &largest_marked : &largest_whole;
        *largest = fmax(*largest, magnitude);
    }
    if (largest_marked == 0 || largest_whole <= 4 * largest_marked)
        return PSKH_OK;
    return REFUSE(
        PSKH_ERROR_FORMAT,
        "line %u: the mark in %s may stand for decimals or thousands; add a fourth decimal, or write the "
        "thousands without it",
        line, text_excerpt(example.text, example.length).text);
}

/* In "-1.5;0,25", one column has decimal points and the other decimal commas. */
static bool has_mixed_marks(const number_table *table)
{
    const char *start = table_cell(table, 0, 0).text, *end = table_cell(table, 0, table->columns - 1).text;
    const size_t length = (size_t)(end - start);
    if (table->rows == 1 || table->page.dialect.decimal_mark == ',' || strcspn(start, ";\t") > length)
        return false;
    for (size_t column = 1; column < table->columns; column++) {
        const sheet_cell left = table_cell(table, 0, column - 1), right = table_cell(table, 0, column);
        if (right.text[-1] == ',' && is_digit(*right.text) &&
            !memchr(left.text, '.', left.length + 1 + right.length))
            return strcspn(start, ".") < strcspn(start, "\n");
    }
    return false;
}

/* With commas both in and between its numbers, "-0,61,0,79" is the four whole numbers 0, 61, 0 and 79. */
static bool has_split_decimals(const number_table *table)
{
    if (table->parts == 2 || table->columns % 2 || table->columns == 2)
        return false;
    double largest = 0;
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        const double value = table->values[i];
        const char *text = table_cell(table, i / table->columns, i % table->columns).text;
        if (value != floor(value) || (i % 2 ? value < 0 || text[-1] != ',' : fabs(value) > 9))
            return false;
        largest = fmax(largest, value);
    }
    return largest > 9;
}

pskh_status check_commas(const number_table *table)
{
    if (has_split_decimals(table) || has_mixed_marks(table))
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: the commas seem to be both decimal commas and separators; use one decimal "
                      "mark, and separate with semicolons",
                      table->lines->number);
    if (table->rows == 1)
        return check_thousands(table, 0, table->columns, 1);
    for (size_t column = 0; column < table->columns; column++)
        TRY(check_thousands(table, column, table->rows, table->columns));
    return PSKH_OK;
}
