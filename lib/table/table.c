/* The columns are those in which most of the numbers stand, and a row is a line with a number in each of
 * them. Any other line between two rows is a fault, except for a repeated header. Lines above and below are
 * titles and notes, unless they look like damaged rows. */
#include "table/table.h"

#include "core/memory.h"
#include "core/text.h"
#include "table/numbers.h"

#include <math.h>
#include <string.h>

typedef struct line_shape {
    size_t numbers, naturals, words, damaged, keys;
    uint64_t pattern;     /* a hash of the positions of the numbers */
    bool counts_up;       /* its numbers are 0, 1, 2, … or 1, 2, 3, … */
    uint64_t first, last; /* of its natural numbers */
} line_shape;

static bool read_natural(sheet_cell cell, uint64_t *value)
{
    return cell.kind == CELL_REAL && text_to_integer(cell.text, cell.length, 10, value);
}

static line_shape shape_of(const sheet_line *line)
{
    line_shape shape = {.counts_up = true};
    for (size_t p = 0; p < line->count && !line->is_comment; p++) {
        const sheet_cell cell = line->cells[p];
        shape.words += cell.kind == CELL_WORDS || cell.kind == CELL_KEY;
        shape.keys += cell.kind == CELL_KEY;
        shape.damaged += cell.kind == CELL_DAMAGED;
        if (!is_number(cell))
            continue;
        uint64_t value = 0;
        const bool is_natural = read_natural(cell, &value);
        shape.counts_up &= is_natural && (shape.numbers == 0 ? value <= 1 : value == shape.last + 1);
        shape.pattern = (shape.pattern ^ (p + 1)) * 0x100000001B3 + 1;
        shape.first = shape.numbers++ == 0 ? value : shape.first;
        shape.last = value;
        shape.naturals += is_natural;
    }
    return shape;
}

/* A line of the pattern that most numbers stand in, by Boyer and Moore's majority vote; NULL without numbers.
 */
static const sheet_line *find_model_row(const sheet *page)
{
    const sheet_line *model = NULL;
    line_shape leader = {0};
    size_t lead = 0;
    for (const sheet_line *line = page->lines; line < page->lines + page->line_count; line++) {
        const line_shape shape = shape_of(line);
        const size_t weight =
            (shape.numbers + (shape.numbers > 0)) * (shape.words + shape.damaged == 0 ? 4 : 1);
        const bool agrees = shape.pattern == leader.pattern;
        if (agrees ? shape.words < leader.words : weight > lead) {
            model = line;
            leader = shape;
        }
        lead = agrees ? lead + weight : weight > lead ? weight - lead : lead - weight;
    }
    return model;
}

/* Behind its columns, a row may have a remark. Numbers in that must follow some words. */
static bool is_row(const number_table *table, const sheet_line *line)
{
    size_t column = 0;
    for (size_t p = 0; p < line->count && !line->is_comment; p++) {
        if (column == table->columns && line->cells[p].kind != CELL_EMPTY)
            return !is_number(line->cells[p]);
        if (column < table->columns && is_number(line->cells[p]) != (p == table->positions[column]))
            return false;
        column += is_number(line->cells[p]);
    }
    return column == table->columns;
}

/* Whether a row may as well be a title that starts with a number, such as "9 taps". */
static bool may_be_title(const number_table *table, const sheet_line *line, const line_shape *model)
{
    const line_shape shape = shape_of(line);
    const bool is_count = shape.naturals > model->naturals && shape.first > 1;
    return model->words == 0 && shape.words > 0 && table->columns == 1 && (is_count || !line->is_delimited);
}

pskh_status refuse_cell(const sheet_line *line, sheet_cell cell)
{
    return REFUSE(PSKH_ERROR_FORMAT, "line %u: \"%s\" is not a number; write one like -0.5, 1e-3 or 0.5-0.3i",
                  line->number, text_excerpt(cell.text, cell.length).text);
}

static excerpt text_of(const sheet_line *line)
{
    const sheet_cell last = line->cells[line->count - 1];
    return text_excerpt(line->cells->text, (size_t)(last.text + last.length - line->cells->text));
}

static pskh_status refuse_row(const number_table *table, const sheet_line *line)
{
    const line_shape shape = shape_of(line);
    if (shape.numbers + shape.damaged == 0)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: the text \"%s\" interrupts the numbers; keep one table in a file, and start "
                      "comments with #",
                      line->number, text_of(line).text);
    if (shape.numbers == table->columns)
        return REFUSE(PSKH_ERROR_FORMAT, "line %u has its numbers in other columns than the other rows",
                      line->number);
    for (size_t p = table->positions[0]; p < line->count && shape.numbers < table->columns; p++)
        if (!is_number(line->cells[p]) && line->cells[p].kind != CELL_EMPTY)
            return refuse_cell(line, line->cells[p]);
    return REFUSE(PSKH_ERROR_FORMAT,
                  "line %u has %zu number%s, but the other rows have %zu; ragged rows and empty cells "
                  "are not allowed",
                  line->number, shape.numbers, shape.numbers == 1 ? "" : "s", table->columns);
}

pskh_status refuse_doubt(const number_table *table)
{
    const sheet_line *line = table->first_doubt;
    if (shape_of(line).words <= shape_of(table->lines).words || line->count > table->columns + 1)
        return refuse_row(table, line);
    return REFUSE(PSKH_ERROR_FORMAT,
                  "line %u: \"%s\" may be a title or a damaged row; start it with #, or correct it",
                  line->number, text_of(line).text);
}

static bool states_size(const line_shape *shape, size_t rows)
{
    return shape->naturals == shape->numbers && shape->numbers <= 3 &&
           (shape->first == rows || shape->last == rows);
}

/* Whether a line holds a total, or the units of the columns, such as "1/T,1" and "-,-". */
static bool is_legend(const sheet_line *line)
{
    size_t units = 0, dashes = 0, others = 0;
    for (const sheet_cell *cell = line->cells; cell < line->cells + line->count; cell++) {
        if (cell->kind == CELL_WORDS)
            units += cell->text[0] == '1' ||
                     starts_with_word(cell->text, "s ms us ?s ns t ts v mv db dbm deg % sample* symbol* a.u");
        else if (cell->length == 1 && is_one_of(*cell->text, "1-"))
            dashes += *cell->text == '-';
        else
            others += cell->kind != CELL_EMPTY;
    }
    return (others == 0 && (units > 0 || dashes > 1)) ||
           starts_with_word(line->cells->text, "sum summe total mean");
}

/* Whether half of the columns or more have something like their numbers in this line. */
static bool fills_columns(const number_table *table, const sheet_line *line, bool has_words)
{
    /* "about 0.5" is two cells if only spaces separate. */
    const size_t shift = table->columns == 1 && line->count == table->positions[0] + 2;
    size_t filled = 0;
    for (size_t column = 0; column < table->columns + shift; column++) {
        const sheet_cell cell =
            cell_at(line, column < table->columns ? table->positions[column] : line->count - 1);
        uint64_t value = 0, other = 0;
        const bool is_count =
            has_words && read_natural(cell, &value) && value > 1 &&
            !read_natural(table_cell(table, 0, size_min(column, table->columns - 1)), &other);
        filled += (is_number(cell) || cell.kind == CELL_DAMAGED) && !is_count && !is_bare_unit(cell);
    }
    return 2 * filled >= table->columns;
}

/* Refuses a line above or below the rows if it is a damaged row, and notes a doubt if it may be one. */
static pskh_status check_outer_line(number_table *table, const sheet_line *line, bool is_adjacent)
{
    const line_shape shape = shape_of(line);
    if (line < table->lines && shape.numbers > 0 && shape.naturals == shape.numbers) {
        const bool numbers_columns =
            shape.counts_up && shape.words == 0 && line->count > table->positions[table->columns - 1];
        const bool is_short = shape.numbers + is_adjacent < table->columns;
        if (is_legend(line) ||
            (shape.damaged == 0 && (states_size(&shape, table->rows) || numbers_columns || is_short)))
            return PSKH_OK;
    }
    if (shape.numbers > shape.words &&
        (shape.words + shape.damaged == 0 || 2 * shape.numbers >= table->columns))
        return refuse_row(table, line);
    const bool is_sentence =
        !line->is_delimited && line->count > table->lines->count + 1 && !is_row(table, line);
    if ((is_adjacent || shape.words == 0) && shape.keys <= shape_of(table->lines).keys && !is_sentence &&
        !is_legend(line) && fills_columns(table, line, shape.words > 0) && table->doubt_count++ == 0)
        table->first_doubt = line;
    return PSKH_OK;
}

/* Goes up or down from the rows. A line is adjacent if only comments and lines in doubt are between it and
 * them. */
static pskh_status check_outer_lines(number_table *table, ptrdiff_t step)
{
    const sheet_line *first = table->lines, *last = first + table->rows - 1;
    /* Some files have an empty line behind each row. */
    const int64_t spacing = table->rows > 2 ? (last->number - first->number) / (int64_t)(table->rows - 1) : 1;
    const sheet_line *const edge =
        step < 0 ? table->page.lines : table->page.lines + table->page.line_count - 1;
    bool is_adjacent = true;
    for (const sheet_line *line = step < 0 ? first : last; line != edge; line += step) {
        const size_t doubts = table->doubt_count;
        is_adjacent &= step * ((int64_t)line[step].number - line->number) <= spacing;
        if (line[step].is_comment)
            continue;
        TRY(check_outer_line(table, line + step, is_adjacent));
        is_adjacent &= table->doubt_count > doubts;
    }
    return PSKH_OK;
}

/* Finds the rows, and takes comments and repeated headers from between them out of the sheet. */
static pskh_status find_rows(number_table *table, const line_shape *model)
{
    sheet *page = &table->page;
    sheet_line *first = page->lines, *end = first + page->line_count;
    const sheet_line *const end_of_page = end;
    while (first + 1 < end && (!is_row(table, first) || may_be_title(table, first, model)))
        first++;
    while (end - 1 > first && (!is_row(table, end - 1) || may_be_title(table, end - 1, model)))
        end--;
    table->lines = first;
    for (const sheet_line *line = first; line < end; line++) {
        if (is_row(table, line))
            table->lines[table->rows++] = *line;
        else if (!line->is_comment &&
                 (first == page->lines || strcmp(text_of(line).text, text_of(first - 1).text) != 0))
            return refuse_row(table, line);
    }
    memmove(first + table->rows, end, (size_t)(end_of_page - end) * sizeof *end);
    page->line_count -= (size_t)(end - first) - table->rows;
    return PSKH_OK;
}

bool has_complex_cell(const number_table *table, size_t column)
{
    for (size_t row = 0; row < table->rows; row++)
        if (table_cell(table, row, column).kind == CELL_COMPLEX)
            return true;
    return false;
}

static pskh_status read_values(number_table *table)
{
    table->parts = 1;
    for (size_t column = 0; column < table->columns; column++)
        table->parts = has_complex_cell(table, column) ? 2 : table->parts;
    TRY(ALLOCATE(table->values, table->rows * table->columns * table->parts));
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        const sheet_cell cell = table_cell(table, i / table->columns, i % table->columns);
        number_part found[2];
        find_number(cell.text, table->page.dialect.decimal_mark, found);
        const double parts[2] = {part_value(&found[0]), part_value(&found[1])};
        if (!isfinite(parts[0]) || !isfinite(parts[1]))
            return REFUSE(PSKH_ERROR_FORMAT, "line %u: \"%s\" is NaN or infinite; each number must be finite",
                          table->lines[i / table->columns].number, text_excerpt(cell.text, cell.length).text);
        memcpy(table->values + i * table->parts, parts, table->parts * sizeof *parts);
    }
    return PSKH_OK;
}

pskh_status find_table(number_table *table)
{
    const sheet_line *model = find_model_row(&table->page);
    if (!model)
        return REFUSE(PSKH_ERROR_FORMAT, "the file %s",
                      table->page.line_count ? "has no numbers" : "is empty");
    const line_shape shape = shape_of(model);
    TRY(ALLOCATE(table->positions, shape.numbers));
    for (uint32_t p = 0; p < model->count; p++)
        if (is_number(model->cells[p]))
            table->positions[table->columns++] = p;
    TRY(find_rows(table, &shape));
    TRY(check_outer_lines(table, -1));
    TRY(check_outer_lines(table, 1));
    return read_values(table);
}

bool first_row_states_size(const number_table *table)
{
    const line_shape first = shape_of(table->lines);
    return table->rows > 2 && states_size(&first, table->rows - 1);
}

void drop_numbered_header(number_table *table)
{
    const line_shape first = shape_of(table->lines);
    const bool lacks_doubts = table->doubt_count > 0 && is_power_of_two(table->rows + table->doubt_count);
    if (table->rows < 3 || first.words > 0 || lacks_doubts)
        return;
    bool stands_out = false;
    for (size_t column = 0; column < table->columns; column++)
        stands_out |= table->parts == 2 || value_at(table, 1, column) != floor(value_at(table, 1, column));
    const bool is_one_too_many = is_power_of_two(table->rows - 1) || (first.numbers == 1 && table->rows % 2);
    if (first.counts_up ? is_one_too_many || (stands_out && first.numbers > 2)
                        : first_row_states_size(table) && (stands_out || is_one_too_many)) {
        const size_t width = table->columns * table->parts;
        memmove(table->values, table->values + width, --table->rows * width * sizeof *table->values);
        table->lines++;
    }
}
