/* Each line has a shape: which of its tokens are numbers. The shape that holds most of the numbers is that of
 * the rows, and the table runs from the first such line to the last. Other lines between them are faults,
 * except for a repeated header. Other lines above and below are titles and footers, unless they look like
 * damaged rows. */
#include "constellation/io/table.h"

#include "constellation/io/point_list.h"
#include "core/memory.h"
#include "core/text.h"

#include <math.h>
#include <string.h>

enum {
    MAX_OTHER_COLUMNS = 8,
    MAX_NUMBERS = MAX_LISTED_POINTS * (2 * PSKH_MAX_ANTENNAS + MAX_OTHER_COLUMNS),
};

typedef struct line_shape {
    size_t tokens, numbers, words, integers;
    uint64_t pattern; /* a hash of the positions of the numbers; rows of one table share it */
    bool has_complex;
    bool counts_up;         /* 0, 1, 2, … or 1, 2, 3, … */
    uint64_t first, last;   /* of its numbers; UINT64_MAX unless they are natural numbers */
    text_token worst_token; /* the first damaged token, else the first with words, else an empty one */
} line_shape;

static bool is_bare_unit(const text_token *token)
{
    return token->kind == TOKEN_COMPLEX && token->length == 1;
}

/* A bit for each position where "i" or "j" stands in a column of words, and so is no imaginary unit. */
static uint64_t find_name_positions(const number_table *table)
{
    uint64_t units = 0, words = 0, numbers = 0;
    for (text_line line = {0}; next_line(table->text, &line);) {
        token_reader reader = open_tokens(&line, table->decimal_mark);
        text_token token;
        uint64_t own_numbers = 0;
        for (uint64_t position = 1; position && next_token(&reader, &token); position <<= 1) {
            units |= is_bare_unit(&token) ? position : 0;
            words |= token.kind == TOKEN_WORDS ? position : 0;
            own_numbers |= is_number(&token) && !is_bare_unit(&token) ? position : 0;
        }
        /* Numbers far above the first unit may belong to a title. */
        numbers = own_numbers && !units ? own_numbers : numbers | own_numbers;
    }
    return units & words & ~numbers;
}

static bool next_table_token(const number_table *table, token_reader *reader, size_t position,
                             text_token *token)
{
    const bool found = next_token(reader, token);
    if (found && is_bare_unit(token) && position < 64 && table->name_positions >> position & 1)
        token->kind = TOKEN_WORDS;
    return found;
}

static line_shape shape_of(const number_table *table, const text_line *line)
{
    line_shape shape = {.counts_up = true};
    token_reader reader = open_tokens(line, table->decimal_mark);
    text_token token;
    while (next_table_token(table, &reader, shape.tokens, &token)) {
        shape.tokens++;
        if (!is_number(&token)) {
            shape.words += token.kind == TOKEN_WORDS;
            if (token.kind > shape.worst_token.kind)
                shape.worst_token = token;
            continue;
        }
        uint64_t value = 0;
        const number_part *real = &token.parts[0];
        const bool is_integer =
            token.kind == TOKEN_REAL && text_to_integer(real->text, real->length, 10, &value);
        value = is_integer && !real->is_negative ? value : UINT64_MAX;
        const bool is_next = shape.numbers == 0 ? value <= 1 : value == shape.last + 1;
        shape.counts_up &= is_next && is_integer;
        shape.integers += is_integer;
        shape.has_complex |= token.kind == TOKEN_COMPLEX;
        shape.pattern = (shape.pattern ^ shape.tokens) * 0x100000001B3 + 1;
        shape.first = shape.numbers++ == 0 ? value : shape.first;
        shape.last = value;
    }
    return shape;
}

/* The shape that most numbers stand in, by Boyer and Moore's majority vote. Lines without words weigh more.
 */
static pskh_status find_row_shape(const number_table *table, line_shape *row_shape)
{
    line_shape leader = {0};
    size_t lead = 0, numbers = 0;
    for (text_line line = {0}; next_line(table->text, &line);) {
        const line_shape shape = shape_of(table, &line);
        numbers += shape.numbers;
        if (numbers > MAX_NUMBERS)
            return REFUSE(PSKH_ERROR_LIMIT, "line %zu goes beyond the %d numbers that a file may hold",
                          line.number, MAX_NUMBERS);
        const size_t weight = shape.numbers * (shape.worst_token.kind == TOKEN_EMPTY ? 4 : 1);
        if (shape.pattern == leader.pattern) {
            lead += weight;
            leader = shape.words < leader.words ? shape : leader;
        } else if (weight > lead) {
            leader = shape;
            lead = weight - lead;
        } else {
            lead -= weight;
        }
    }
    *row_shape = leader;
    return PSKH_OK;
}

typedef struct table_extent {
    text_line first, second;
    size_t last_line, rows;
    text_line stray; /* the first line for which is_stray_row() holds */
    size_t strays;
    bool has_complex;
} table_extent;

static bool is_prose(const line_shape *shape)
{
    return shape->words >= shape->numbers;
}

/* Prose that happens to have the shape of the rows is no row, unless they are prose themselves. */
static bool is_row(const line_shape *shape, const line_shape *row_shape)
{
    return shape->pattern == row_shape->pattern && shape->numbers == row_shape->numbers &&
           (!is_prose(shape) || is_prose(row_shape));
}

/* Whether a line that is no row may be one with a word too many or too few, which would pass for a title. */
static bool is_stray_row(const line_shape *shape, const line_shape *row_shape)
{
    if (shape->words == 0 || shape->numbers == 0)
        return false;
    return row_shape->words > 0 ? shape->tokens == row_shape->tokens || shape->numbers == row_shape->numbers
                                : shape->tokens == row_shape->tokens && !is_prose(shape);
}

static table_extent find_extent(const number_table *table, const line_shape *row_shape)
{
    table_extent extent = {0};
    for (text_line line = {0}; next_line(table->text, &line);) {
        const line_shape shape = shape_of(table, &line);
        if (!is_row(&shape, row_shape)) {
            if (is_stray_row(&shape, row_shape) && extent.strays++ == 0)
                extent.stray = line;
            continue;
        }
        if (extent.rows < 2)
            *(extent.rows == 0 ? &extent.first : &extent.second) = line;
        extent.rows++;
        extent.last_line = line.number;
        extent.has_complex |= shape.has_complex;
    }
    return extent;
}

/* Whether a line of integers, such as "16 4", states the size of the table. */
static bool states_size(const line_shape *shape, size_t rows)
{
    return shape->integers == shape->numbers && shape->numbers <= 3 &&
           (shape->first == rows || shape->last == rows);
}

/* Whether the first row only numbers the columns, as pandas does, or states the size. */
static bool first_row_is_header(const number_table *table, const table_extent *extent)
{
    if (extent->rows < 3)
        return false;
    const line_shape first = shape_of(table, &extent->first);
    const line_shape second = shape_of(table, &extent->second);
    const bool stands_out = second.integers < second.numbers;
    const bool is_one_too_many =
        is_power_of_two(extent->rows - 1) || (first.numbers == 1 && extent->rows % 2);
    if (first.counts_up)
        return is_one_too_many || (stands_out && first.numbers > 2);
    return states_size(&first, extent->rows - 1) && (stands_out || is_one_too_many);
}

pskh_status refuse_damaged_token(const text_token *token, size_t line)
{
    return REFUSE(PSKH_ERROR_FORMAT,
                  "line %zu: \"%s\" is not a number; write one like -0.5, 1e-3 or 0.5-0.3i", line,
                  text_excerpt(token->text, token->length).text);
}

static pskh_status refuse_row(const text_line *line, const line_shape *shape, const line_shape *row_shape)
{
    const text_token *worst = &shape->worst_token;
    if (shape->numbers == 0 && worst->kind == TOKEN_WORDS)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %zu: the text \"%s\" interrupts the numbers; keep one table in "
                      "a file, and start comments with #",
                      line->number, text_excerpt(line->start, (size_t)(line->end - line->start)).text);
    if (worst->kind > row_shape->worst_token.kind)
        return refuse_damaged_token(worst, line->number);
    if (shape->numbers == row_shape->numbers)
        return REFUSE(PSKH_ERROR_FORMAT, "line %zu has its numbers in other columns than the other rows",
                      line->number);
    return REFUSE(PSKH_ERROR_FORMAT,
                  "line %zu has %zu number%s, but the other rows have %zu; ragged rows are "
                  "not allowed",
                  line->number, shape->numbers, shape->numbers == 1 ? "" : "s", row_shape->numbers);
}

/* Whether a line above or below the rows is more likely a damaged row than a title or a footer. */
static bool resembles_row(const text_line *line, const line_shape *shape, const line_shape *row_shape,
                          const table_extent *extent)
{
    const bool is_above = line->number < extent->first.number;
    if (is_above && (states_size(shape, extent->rows) || shape->counts_up))
        return false;
    const bool is_adjacent =
        line->number + 1 == extent->first.number || line->number == extent->last_line + 1;
    if (is_adjacent && shape->words == 0 && shape->numbers + 1 == row_shape->numbers && shape->numbers > 0)
        return true;
    if (is_above && shape->integers == shape->numbers && shape->numbers < row_shape->numbers)
        return false;
    return !is_prose(shape) &&
           (shape->worst_token.kind == TOKEN_EMPTY || 2 * shape->numbers >= row_shape->numbers);
}

static pskh_status store_row(number_table *table, const text_line *line)
{
    double *out = table->values + table->rows * table->columns * table->parts;
    token_reader reader = open_tokens(line, table->decimal_mark);
    text_token token;
    size_t column = 0;
    for (uint32_t position = 0; next_table_token(table, &reader, position, &token); position++) {
        if (token.kind == TOKEN_DAMAGED && table->damaged_line == 0) {
            table->damaged = token;
            table->damaged_line = line->number;
        }
        if (!is_number(&token))
            continue;
        const double parts[2] = {part_value(&token.parts[0]), part_value(&token.parts[1])};
        if (!isfinite(parts[0]) || !isfinite(parts[1]))
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %zu: \"%s\" is NaN or infinite; coordinates must be finite", line->number,
                          text_excerpt(token.text, token.length).text);
        memcpy(out + column * table->parts, parts, table->parts * sizeof *out);
        table->written_complex[column] |= token.kind == TOKEN_COMPLEX;
        table->positions[column++] = position;
    }
    table->lines[table->rows++] = (uint32_t)line->number;
    return PSKH_OK;
}

static bool have_same_text(const text_line *a, const text_line *b)
{
    const size_t length = (size_t)(a->end - a->start);
    return b->start && length == (size_t)(b->end - b->start) && memcmp(a->start, b->start, length) == 0;
}

static pskh_status store_rows(number_table *table, const line_shape *row_shape, const table_extent *extent,
                              size_t skipped_line)
{
    for (text_line line = {0}, header = {0}; next_line(table->text, &line);) {
        const line_shape shape = shape_of(table, &line);
        const bool is_within = line.number >= extent->first.number && line.number <= extent->last_line;
        if ((shape.numbers == 0 && shape.worst_token.kind == TOKEN_EMPTY) || line.number == skipped_line)
            continue;
        if (is_within && is_row(&shape, row_shape))
            TRY(store_row(table, &line));
        else if (is_within ? !have_same_text(&line, &header)
                           : resembles_row(&line, &shape, row_shape, extent))
            return refuse_row(&line, &shape, row_shape);
        else
            header = line; /* which may come again between the rows */
    }
    return PSKH_OK;
}

pskh_status read_table(number_table *table, const char *text)
{
    *table = (number_table){.text = text, .decimal_mark = find_decimal_mark(text)};
    table->name_positions = find_name_positions(table);
    line_shape row_shape;
    TRY(find_row_shape(table, &row_shape));
    if (row_shape.numbers == 0)
        return REFUSE(PSKH_ERROR_FORMAT, "the file %s; it needs a row of numbers for each point",
                      text[strspn(text, " \t\n")] ? "has no numbers" : "is empty");

    table_extent extent = find_extent(table, &row_shape);
    /* Stray rows pass for titles, unless they are just the rows that a constellation lacks. */
    if (extent.strays > 0 && is_power_of_two(extent.rows + extent.strays)) {
        const line_shape stray = shape_of(table, &extent.stray);
        return refuse_row(&extent.stray, &stray, &row_shape);
    }
    const size_t skipped_line = first_row_is_header(table, &extent) ? extent.first.number : 0;
    if (skipped_line) {
        extent.first = extent.second;
        extent.rows--;
    }
    table->first_row = extent.first;
    table->columns = row_shape.numbers;
    table->parts = 1 + extent.has_complex;

    TRY(ALLOCATE(table->values, extent.rows * table->columns * table->parts));
    TRY(ALLOCATE(table->lines, extent.rows));
    TRY(ALLOCATE(table->positions, table->columns));
    TRY(ALLOCATE(table->written_complex, table->columns));
    return store_rows(table, &row_shape, &extent, skipped_line);
}

void free_table(number_table *table)
{
    deallocate(table->values);
    deallocate(table->lines);
    deallocate(table->positions);
    deallocate(table->written_complex);
}
