#include "table/header.h"

#include "core/text.h"
#include "table/numbers.h"

#include <string.h>

#define PROSE "and vs versus over against for" /* a line with these is a title */

static bool has_word(sheet_cell cell, const char *words)
{
    for (size_t i = 0; i < cell.length; i++) {
        const bool has_capital_start = i > 1 && cell.text[i] < 'a' && cell.text[i - 1] >= 'a' &&
                                       is_letter(cell.text[i - 2]); /* as in "inputPower", but not "dBm" */
        if ((i == 0 || !is_letter(cell.text[i - 1]) || has_capital_start) &&
            starts_with_word(cell.text + i, words))
            return true;
    }
    return false;
}

bool label_has(column_label label, const char *words)
{
    return has_word(label.name, words) || has_word(label.unit, words);
}

/* Gives false if the line does not fit the columns. */
static bool split_labels(sheet_cell *cells, const number_table *table, const sheet_line *line,
                         const char *names)
{
    for (size_t p = 0; p < line->count; p++)
        if (is_number(line->cells[p]) && !is_bare_unit(line->cells[p])) /* "I" may be a name */
            return false;
    if (line->is_delimited || line->count == table->positions[table->columns - 1] + 1) {
        for (size_t column = 0; column < table->columns; column++)
            cells[column] = cell_at(line, table->positions[column]);
        return true;
    }
    size_t count = 0;
    for (const sheet_cell *cell = line->cells; cell < line->cells + line->count; cell++) {
        const bool begins = count == 0 || (has_word(*cell, names) && has_word(cells[count - 1], names));
        if (begins && count++ == table->columns)
            return false;
        if (begins)
            cells[count - 1] = *cell;
        cells[count - 1].length = (uint32_t)(cell->text + cell->length - cells[count - 1].text);
    }
    return count == table->columns;
}

/* A header that is passed over would leave the columns to be taken in another order. */
static pskh_status check_header(const number_table *table, const sheet_line *line, bool fits,
                                const char *names)
{
    size_t named = 0;
    for (size_t p = 0; p < line->count; p++) {
        const sheet_cell cell = line->cells[p];
        if (!line->is_delimited && has_word(cell, PROSE))
            return PSKH_OK;
        named += has_word(cell, names);
        if (fits && line->is_delimited && has_word(cell, names) &&
            cell_at(table->lines, p).kind == CELL_EMPTY)
            return REFUSE(PSKH_ERROR_FORMAT, "line %u: the column \"%s\" is empty; fill it in, or remove it",
                          line->number, text_excerpt(cell.text, cell.length).text);
    }
    if (fits || named < 2 || line + 2 < table->lines)
        return PSKH_OK;
    return REFUSE(
        PSKH_ERROR_FORMAT,
        "line %u does not have one name over each of the %zu columns of numbers; correct or remove it",
        line->number, table->columns);
}

static bool names_columns(const sheet_cell *cells, size_t columns, const sheet_line *line, const char *names)
{
    bool is_known = false;
    for (size_t column = 0; column < columns; column++) {
        if ((column > 0 && cells[column].length == 0) ||
            (!line->is_delimited && has_word(cells[column], PROSE)))
            return false;
        is_known |= has_word(cells[column], names);
    }
    return is_known;
}

pskh_status find_labels(column_labels *header, const number_table *table, const char *names)
{
    sheet_cell cells[MAX_LABELS], units[MAX_LABELS] = {0};
    *header = (column_labels){0};
    for (const sheet_line *line = table->lines; table->columns <= MAX_LABELS && line != table->page.lines;) {
        const bool is_split = split_labels(cells, table, --line, names);
        const bool fits = is_split && names_columns(cells, table->columns, line, names);
        TRY(check_header(table, line, fits, names));
        for (size_t column = 0; fits && column < table->columns; column++)
            header->labels[column] = (column_label){cells[column], units[column]};
        if (fits) {
            header->line = line;
            break;
        }
        if (is_split && line + 1 == table->lines)
            memcpy(units, cells, table->columns * sizeof *cells);
    }
    return PSKH_OK;
}
