/* Which columns of a table are coordinates, in which order, and which one holds labels. */
#include "constellation/io/header.h"
#include "constellation/io/readers.h"
#include "core/memory.h"
#include "table/checks.h"

#include <math.h>
#include <string.h>

typedef struct column_list {
    size_t count;
    uint32_t columns[MAX_NAMED_COLUMNS];
} column_list;

/* Whether a column holds whole numbers that rise, from 0 or above. */
static bool is_index(const number_table *table, size_t column)
{
    for (size_t row = 0; row < table->rows; row++) {
        const double value = value_at(table, row, column);
        if (value != floor(value) || value <= (row > 0 ? value_at(table, row - 1, column) : -1))
            return false;
    }
    return !has_complex_cell(table, column);
}

/* Lists the columns that neither number the rows nor hold labels, and finds the labels. `room` is for
 * holds_labels(). */
static pskh_status drop_numbering(const number_table *table, const table_header *header, column_list *kept,
                                  uint32_t *room, size_t *label_column)
{
    /* With two or three rows, 0 and 1 are likely coordinates unless one column is too many. */
    size_t drops_left = table->rows > 3 ? table->columns : table->parts == 2 || table->columns % 2;
    bool has_named_labels = false;
    for (size_t column = 0; column < table->columns; column++) {
        const uint32_t position = table->positions[column];
        const bool may_drop = drops_left > 0 && table->columns - (column - kept->count) > 1;
        const bool permutes = holds_labels(table, column, room), rises = is_index(table, column);
        const bool named =
            header->is_aligned && position < header->count && header->names[position].role == ROLE_LABEL;
        if (named && !permutes)
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u names column %u as labels, but it does not hold each of 0 to %zu once",
                          header->line, position + 1, table->rows - 1);
        if (!named && !(may_drop && (permutes || (column == 0 && table->rows > 3 && rises)))) {
            kept->columns[kept->count++] = (uint32_t)column;
            continue;
        }
        drops_left -= drops_left > 0;
        if (permutes && !has_named_labels && (named || !rises)) {
            *label_column = column;
            has_named_labels = named;
        }
    }
    return PSKH_OK;
}

/* Puts the named columns in the order real, imaginary, real, …, by the numbers in their names. If there is
 * one name for each column in the list, the names need not stand above them. */
static pskh_status follow_header(const number_table *table, const table_header *header, column_list *list)
{
    const size_t reals = header->parts[ROLE_REAL], imaginaries = header->parts[ROLE_IMAGINARY];
    if (reals != imaginaries)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u names %zu real and %zu imaginary parts; each antenna needs one of each",
                      header->line, reals, imaginaries);
    const column_list given = *list;
    list->count = 2 * reals;
    for (uint32_t position = 0, column = 0, named = 0; position < header->count; position++) {
        const column_name name = header->names[position];
        column += column < table->columns && table->positions[column] < position;
        if (name.role > ROLE_IMAGINARY)
            continue;
        if (given.count != list->count && (column == table->columns || table->positions[column] != position))
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u names column %u as a coordinate, but it holds no numbers", header->line,
                          position + 1);
        size_t rank = 0;
        for (size_t j = 0; j < header->count; j++) {
            const column_name other = header->names[j];
            rank += other.role == name.role &&
                    (other.number < name.number || (other.number == name.number && j < position));
        }
        list->columns[2 * rank + name.role] = given.count == list->count ? given.columns[named++] : column;
    }
    return PSKH_OK;
}

static void keep_columns(number_table *table, const column_list *list)
{
    double row[2 * MAX_NAMED_COLUMNS];
    const size_t size = table->parts * sizeof *row;
    for (size_t r = 0; r < table->rows; r++) {
        for (size_t c = 0; c < list->count; c++)
            memcpy(row + c * table->parts,
                   table->values + (r * table->columns + list->columns[c]) * table->parts, size);
        memcpy(table->values + r * list->count * table->parts, row, list->count * size);
    }
    table->columns = list->count;
}

/* Among complex numbers, a column of real ones may be a norm, a weight or half of a split number. */
static pskh_status check_all_complex(const number_table *table, const column_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (!has_complex_cell(table, list->columns[i]))
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u: column %u is real in every row, beside complex ones; "
                          "remove it, or give the number of antennas if it is a coordinate",
                          table->lines->number, table->positions[list->columns[i]] + 1);
    return PSKH_OK;
}

pskh_status choose_columns(number_table *table, uint32_t antennas, bool *by_name, uint32_t **labels)
{
    if (table->rows == 1 || table->columns >= MAX_NAMED_COLUMNS)
        return check_other_cells(table);
    const table_header header = find_header(table);
    column_list list = {0};
    size_t label_column = SIZE_MAX;
    TRY(ALLOCATE(*labels, 2 * table->rows));
    TRY(drop_numbering(table, &header, &list, *labels, &label_column));
    if (label_column == SIZE_MAX || !holds_labels(table, label_column, *labels)) {
        deallocate(*labels);
        *labels = NULL;
    }
    const size_t names = header.parts[ROLE_REAL] + header.parts[ROLE_IMAGINARY];
    *by_name = names > 0 && table->parts == 1 && (names == list.count || header.is_aligned);
    TRY(*by_name ? follow_header(table, &header, &list) : check_other_cells(table));
    if (table->parts == 2 && list.count != antennas && list.count <= table->rows)
        TRY(check_all_complex(table, &list));
    keep_columns(table, &list);
    return PSKH_OK;
}

pskh_status check_row_names(const number_table *table)
{
    for (size_t row = 0; row < table->rows && table->parts == 1; row++)
        if (read_column_name(*table->lines[row].cells).role == (row % 2 ? ROLE_REAL : ROLE_IMAGINARY))
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u: with a point in each column, real and imaginary parts must take turns",
                          table->lines[row].number);
    return PSKH_OK;
}
