#include "constellation/io/columns.h"

#include "constellation/io/column_names.h"
#include "constellation/io/point_list.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

enum {
    MAX_NAMED_COLUMNS = 256 /* a wider table cannot have a point in each row */
};

typedef struct column_list {
    size_t count;
    uint32_t columns[MAX_NAMED_COLUMNS];
} column_list;

typedef struct table_header {
    size_t line; /* 0 if there is none */
    size_t count;
    size_t parts[2]; /* how many names are of real parts, and of imaginary parts */
    bool delimited;
    column_name names[MAX_NAMED_COLUMNS];
} table_header;

static double value_at(const number_table *table, size_t row, size_t column)
{
    return table->values[(row * table->columns + column) * table->parts];
}

/* Whether a column holds only whole numbers from 0 up. */
static bool holds_naturals(const number_table *table, size_t column)
{
    for (size_t row = 0; row < table->rows; row++) {
        const double value = value_at(table, row, column);
        if (value < 0 || value > 0x1p53 || value != floor(value))
            return false;
    }
    return !table->written_complex[column];
}

static bool ascends(const number_table *table, size_t column)
{
    for (size_t row = 1; row < table->rows; row++)
        if (value_at(table, row, column) <= value_at(table, row - 1, column))
            return false;
    return true;
}

typedef enum numbering {
    FROM_ZERO,
    FROM_ONE,
    AS_BITS, /* decimal digits that are all 0 or 1 */
    NUMBERINGS
} numbering;

static uint64_t read_label(uint64_t value, numbering kind)
{
    if (kind != AS_BITS)
        return value - (kind == FROM_ONE);
    uint64_t label = 0;
    for (uint64_t bit = 1; value > 0; value /= 10, bit *= 2) {
        if (value % 10 > 1)
            return UINT64_MAX;
        label += value % 10 * bit;
    }
    return label;
}

/* Whether the column holds each of the numbers below the count of rows once. `labels` receives them. */
static bool is_permutation(const number_table *table, size_t column, uint32_t *labels, bool *seen)
{
    if (!holds_naturals(table, column))
        return false;
    for (numbering kind = FROM_ZERO; kind < NUMBERINGS; kind++) {
        memset(seen, 0, table->rows);
        size_t row = 0;
        for (; row < table->rows; row++) {
            const uint64_t label = read_label((uint64_t)value_at(table, row, column), kind);
            if (label >= table->rows || seen[label])
                break;
            seen[label] = true;
            labels[row] = (uint32_t)label;
        }
        if (row == table->rows)
            return true;
    }
    return false;
}

static table_header read_header(const text_line *line, char decimal_mark)
{
    table_header header = {.line = line->number};
    text_line content = *line;
    const char *comment = comment_of(line);
    content.start = comment ? comment : line->start;
    token_reader reader = open_tokens(&content, decimal_mark);
    header.delimited = reader.delimited;
    text_token token;
    while (header.count < MAX_NAMED_COLUMNS && next_token(&reader, &token)) {
        /* A merged cell of a spreadsheet comes with empty ones behind it. */
        const bool is_merged = token.kind == TOKEN_EMPTY && header.count > 0;
        header.names[header.count] = is_merged ? header.names[header.count - 1] : read_column_name(&token);
        header.count++;
    }
    if (header.count > 0 && header.count < MAX_NAMED_COLUMNS && reader.token_is_due) {
        header.names[header.count] = header.names[header.count - 1];
        header.count++;
    }
    return header;
}

/* Drops repeated names beyond the last column, and counts the names of real and imaginary parts. A leading
 * "i" without an imaginary partner names an index. */
static void count_parts(table_header *header, size_t positions)
{
    while (header->count > positions &&
           header->names[header->count - 1].role == header->names[header->count - 2].role &&
           header->names[header->count - 1].number == header->names[header->count - 2].number)
        header->count--;
    for (size_t i = 0; i < header->count; i++)
        if (header->names[i].role <= ROLE_IMAGINARY)
            header->parts[header->names[i].role]++;
    if (header->names[0].may_be_index && header->parts[ROLE_REAL] == header->parts[ROLE_IMAGINARY] + 1) {
        header->names[0].role = ROLE_UNKNOWN;
        header->parts[ROLE_REAL]--;
    }
}

/* The last line above the rows that names real and imaginary parts. */
static table_header find_header(const number_table *table)
{
    table_header found = {0};
    for (text_line line = {0}; next_line(table->text, &line) && line.number < table->first_row.number;) {
        table_header header = read_header(&line, table->decimal_mark);
        count_parts(&header, table->positions[table->columns - 1] + 1);
        if (header.parts[ROLE_REAL] > 0 && header.parts[ROLE_IMAGINARY] > 0)
            found = header;
    }
    return found;
}

/* Whether the names stand above their columns. Words between spaces may as well be a sentence. */
static bool is_aligned(const table_header *header, const number_table *table)
{
    const size_t positions = table->positions[table->columns - 1] + 1;
    const size_t named = header->parts[ROLE_REAL] + header->parts[ROLE_IMAGINARY];
    return header->delimited ? header->count >= positions
                             : header->count == positions && 2 * named > positions;
}

static bool is_named_label(const table_header *header, const number_table *table, size_t column)
{
    return is_aligned(header, table) && header->names[table->positions[column]].role == ROLE_LABEL;
}

/* Lists the columns that neither number the rows nor hold labels, and takes the labels. */
static pskh_status drop_numbering(const number_table *table, const table_header *header, column_list *kept,
                                  column_choice *choice, bool *seen, uint32_t *labels)
{
    /* With two or three rows, 0 and 1 are likely coordinates unless one column is too many. */
    size_t drops_left = table->rows > 3 ? table->columns : table->parts == 2 || table->columns % 2;
    bool has_named_labels = false;
    for (size_t column = 0; column < table->columns; column++) {
        const bool may_drop = drops_left > 0 && table->columns - (column - kept->count) > 1;
        const bool permutes = is_permutation(table, column, labels, seen);
        const bool named = is_named_label(header, table, column);
        if (named && !permutes)
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %zu names column %u as labels, but it does not hold each of "
                          "0 to %zu once",
                          header->line, table->positions[column] + 1, table->rows - 1);
        const bool is_index = column == 0 && table->rows > 3 && holds_naturals(table, 0) && ascends(table, 0);
        if (!named && !(may_drop && (permutes || is_index))) {
            kept->columns[kept->count++] = (uint32_t)column;
            continue;
        }
        drops_left -= drops_left > 0;
        if (permutes && !has_named_labels && (named || !ascends(table, column))) {
            deallocate(choice->labels);
            choice->labels = duplicate(labels, table->rows, sizeof *labels);
            if (!choice->labels)
                return PSKH_ERROR_MEMORY;
            has_named_labels = named;
        }
    }
    return PSKH_OK;
}

static pskh_status find_coordinates(const number_table *table, const table_header *header, column_list *kept,
                                    column_choice *choice)
{
    bool *seen = NULL;
    uint32_t *labels = NULL;
    pskh_status status = ALLOCATE(seen, table->rows);
    if (status == PSKH_OK)
        status = ALLOCATE(labels, table->rows);
    if (status == PSKH_OK)
        status = drop_numbering(table, header, kept, choice, seen, labels);
    deallocate(seen);
    deallocate(labels);
    return status;
}

/* Gives the column under each name of a real or an imaginary part, in the order of the names. */
static pskh_status list_named(const number_table *table, const table_header *header, column_list *named)
{
    named->count = 0;
    size_t column = 0;
    for (uint32_t position = 0; position < header->count; position++) {
        while (column < table->columns && table->positions[column] < position)
            column++;
        if (header->names[position].role > ROLE_IMAGINARY)
            continue;
        if (column == table->columns || table->positions[column] != position)
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %zu names column %u as a coordinate, but it holds no numbers", header->line,
                          position + 1);
        named->columns[named->count++] = (uint32_t)column;
    }
    return PSKH_OK;
}

/* Turns the order of the names into real, imaginary, real, …, by the numbers in the names. */
static void sort_by_name(const table_header *header, column_list *list)
{
    const column_list given = *list;
    for (size_t i = 0, source = 0; i < header->count; i++) {
        const column_name name = header->names[i];
        if (name.role > ROLE_IMAGINARY)
            continue;
        size_t rank = 0;
        for (size_t j = 0; j < header->count; j++) {
            const column_name other = header->names[j];
            rank += other.role == name.role &&
                    (other.number < name.number || (other.number == name.number && j < i));
        }
        list->columns[2 * rank + name.role] = given.columns[source++];
    }
}

static pskh_status follow_header(const number_table *table, const table_header *header, column_list *list,
                                 bool *by_name)
{
    const size_t reals = header->parts[ROLE_REAL], imaginaries = header->parts[ROLE_IMAGINARY];
    const bool names_each = reals + imaginaries == list->count;
    *by_name = header->line > 0 && table->parts == 1 && (names_each || is_aligned(header, table));
    if (!*by_name)
        return PSKH_OK;
    if (reals != imaginaries)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %zu names %zu real and %zu imaginary parts; each antenna needs "
                      "one of each",
                      header->line, reals, imaginaries);
    if (!names_each)
        TRY(list_named(table, header, list));
    sort_by_name(header, list);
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
        if (!table->written_complex[list->columns[i]])
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u: column %u is real in every row, beside complex ones; "
                          "remove it, or give the number of antennas if it is a coordinate",
                          table->lines[0], table->positions[list->columns[i]] + 1);
    return PSKH_OK;
}

pskh_status choose_columns(number_table *table, uint32_t antennas, column_choice *choice)
{
    *choice = (column_choice){0};
    const bool may_hold_points = table->rows > 1 && table->columns < MAX_NAMED_COLUMNS;
    column_list list = {0};
    if (may_hold_points) {
        const table_header header = find_header(table);
        TRY(find_coordinates(table, &header, &list, choice));
        TRY(follow_header(table, &header, &list, &choice->by_name));
    }
    if (table->damaged_line > 0 && !choice->by_name)
        return refuse_damaged_token(&table->damaged, table->damaged_line);
    if (!may_hold_points)
        return PSKH_OK;
    if (table->parts == 2 && list.count != antennas && list.count <= table->rows)
        TRY(check_all_complex(table, &list));
    keep_columns(table, &list);
    return PSKH_OK;
}

pskh_status check_row_names(const number_table *table)
{
    text_line line = table->first_row;
    for (size_t row = 0; row < table->rows && table->parts == 1; row++) {
        while (line.number < table->lines[row])
            next_line(table->text, &line);
        token_reader reader = open_tokens(&line, table->decimal_mark);
        text_token token;
        if (next_token(&reader, &token) &&
            read_column_name(&token).role == (row % 2 ? ROLE_REAL : ROLE_IMAGINARY))
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %zu: with a point in each column, real and imaginary parts "
                          "must take turns",
                          line.number);
    }
    return PSKH_OK;
}
