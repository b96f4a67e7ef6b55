/* Labels in a table: one of its columns, or all of it. */
#include "constellation/io/readers.h"
#include "core/memory.h"
#include "table/checks.h"
#include "table/numbers.h"

#include <math.h>
#include <string.h>

typedef enum numbering {
    FROM_ZERO,
    FROM_ONE,
    AS_BITS, /* decimal digits that are all 0 or 1 */
    NUMBERINGS
} numbering;

/* Gives infinity for what is no label. */
static double read_label(double value, numbering kind)
{
    if (value < (kind == FROM_ONE) || value > 0x1p53 || value != floor(value))
        return INFINITY;
    if (kind != AS_BITS)
        return value - (kind == FROM_ONE);
    double label = 0;
    for (uint64_t digits = (uint64_t)value, bit = 1; digits > 0; digits /= 10, bit *= 2)
        label += digits % 10 > 1 ? INFINITY : (double)(digits % 10 * bit);
    return label;
}

/* Gives how many of the values are distinct labels, in the numbering that gets furthest. */
static size_t count_labels(const double *values, size_t stride, size_t count, uint32_t *labels)
{
    uint32_t *is_taken = labels + count;
    size_t most = 0;
    for (numbering kind = FROM_ZERO; kind < NUMBERINGS && most < count; kind++) {
        memset(is_taken, 0, count * sizeof *is_taken);
        size_t p = 0;
        for (; p < count; p++) {
            const double label = read_label(values[p * stride], kind);
            if (label >= (double)count || is_taken[(size_t)label]++)
                break;
            labels[p] = (uint32_t)label;
        }
        most = size_max(most, p);
    }
    return most;
}

bool holds_labels(const number_table *table, size_t column, uint32_t *labels)
{
    const double *values = table->values + column * table->parts;
    return !has_complex_cell(table, column) &&
           count_labels(values, table->columns * table->parts, table->rows, labels) == table->rows;
}

/* Leaves one number for each point at the start of the values: its label, or its bits as digits. */
static pskh_status gather_numbers(number_table *table, size_t points)
{
    const size_t bits = bits_of((uint32_t)points), size = table->rows * table->columns;
    const bool has_rows = table->rows == points;
    if (table->parts == 1 && size == points && (has_rows || is_one_row(table)))
        return PSKH_OK;
    const bool has_index =
        has_rows && table->columns == 2 && value_at(table, points - 1, 0) >= (double)points - 1;
    if (table->parts == 2 || !(has_index || (size == points * bits && (has_rows || table->rows == bits))))
        return REFUSE(
            PSKH_ERROR_FORMAT,
            "line %u: there are %zu by %zu numbers; the labels of %zu points are %zu whole numbers, or %zu "
            "rows, columns or strings of %zu bits",
            table->lines->number, table->rows, table->columns, points, points, points, bits);
    const double first_index = table->values[0];
    for (size_t p = 0; p < points; p++) {
        if (has_index && value_at(table, p, 0) != first_index + (double)p)
            return REFUSE(PSKH_ERROR_FORMAT, "line %u: the first of two columns must count the points",
                          table->lines[p].number);
        double number = has_index ? value_at(table, p, 1) : 0;
        for (size_t b = 0; b < bits && !has_index; b++) {
            const double bit = has_rows ? value_at(table, p, b) : value_at(table, b, p);
            if (bit != 0 && bit != 1)
                return REFUSE(PSKH_ERROR_FORMAT, "line %u has %g among its bits; each must be 0 or 1",
                              table->lines[has_rows ? p : b].number, bit);
            number = 10 * number + bit;
        }
        table->values[p] = number;
    }
    return PSKH_OK;
}

static pskh_status refuse_label(const double *numbers, size_t point, size_t points)
{
    for (size_t other = 0; other < point; other++)
        if (numbers[other] == numbers[point])
            return REFUSE(PSKH_ERROR_FORMAT,
                          "it gives points %zu and %zu the same label; each must occur once", other + 1,
                          point + 1);
    return REFUSE(PSKH_ERROR_FORMAT, "point %zu has the label %.17g; labels are from 0 to %zu, and whole",
                  point + 1, numbers[point], points - 1);
}

/* Where a header of several cells names the labels, or SIZE_MAX. */
static size_t find_named_position(const number_table *table)
{
    const sheet_line *header = table->lines > table->page.lines ? table->lines - 1 : NULL;
    for (size_t p = 0; header && header->is_delimited && p < header->count; p++)
        if (starts_with_word(header->cells[p].text, "label* bits") &&
            header->cells[p].length < sizeof "labels ")
            return p;
    return SIZE_MAX;
}

/* `room` has two labels for each point. */
static pskh_status find_labels(number_table *table, size_t points, uint32_t *room)
{
    if (table->rows != points)
        drop_numbered_header(table);
    const size_t named = find_named_position(table);
    if (named != SIZE_MAX && named > table->positions[table->columns - 1])
        return REFUSE(PSKH_ERROR_FORMAT, "line %u names column %zu as labels, but it holds no numbers",
                      table->lines[-1].number, named + 1);
    for (size_t column = 0; column < table->columns && table->rows == points; column++)
        if (table->positions[column] == named && holds_labels(table, column, room))
            return PSKH_OK;
    TRY(check_other_cells(table));
    if (gather_numbers(table, points) != PSKH_OK)
        return table->doubt_count > 0 ? refuse_doubt(table) : PSKH_ERROR_FORMAT;
    const size_t count = count_labels(table->values, 1, points, room);
    return count == points ? PSKH_OK : refuse_label(table->values, count, points);
}

pskh_status read_labels(number_table *table, uint32_t points, uint32_t *labels)
{
    REQUIRE_POINTER(labels);
    TRY(constellation_check_size(1, points));
    TRY(find_table(table));
    SCOPED uint32_t *room = NULL;
    TRY(ALLOCATE(room, 2 * (size_t)points));
    TRY(find_labels(table, points, room));
    memcpy(labels, room, points * sizeof *labels);
    return PSKH_OK;
}
