#include "table/header.h"

#include "table/numbers.h"

#include <string.h>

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

const sheet_line *find_labels(column_label labels[MAX_LABELS], const number_table *table, const char *names)
{
    sheet_cell cells[MAX_LABELS], units[MAX_LABELS] = {0};
    for (const sheet_line *line = table->lines; table->columns <= MAX_LABELS && line != table->page.lines;) {
        if (!split_labels(cells, table, --line, names))
            continue;
        bool is_known = false, is_title = false;
        for (size_t column = 0; column < table->columns; column++) {
            is_known |= has_word(cells[column], names);
            is_title |= column > 0 && cells[column].length == 0;
            is_title |= !line->is_delimited && has_word(cells[column], "and vs versus over against for");
        }
        for (size_t column = 0; is_known && !is_title && column < table->columns; column++)
            labels[column] = (column_label){cells[column], units[column]};
        if (is_known && !is_title)
            return line;
        if (line + 1 == table->lines && !is_known)
            memcpy(units, cells, table->columns * sizeof *cells);
    }
    return NULL;
}
