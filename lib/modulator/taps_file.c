/* The taps of a pulse in a table: its one row or column that is no index or time axis.
 *
 * A lost or an extra tap gives another pulse that works just as well, so nothing later would show the
 * mistake. Any doubt about a line is therefore a reason to refuse the file. */
#include <pskh/file.h>

#include "core/memory.h"
#include "table/checks.h"
#include "table/numbers.h"

#include <float.h>
#include <math.h>

/* Rounded times make steps differ by less than this share of their mean, and a lost row by more. */
static const double STEP_TOLERANCE = 0.3;

/* A row or a column of the table. */
typedef struct series {
    size_t first, stride, count; /* in cells */
    sheet_cell name;
} series;

static const double *element(const number_table *table, series taps, size_t index)
{
    return table->values + (taps.first + index * taps.stride) * table->parts;
}

static uint32_t line_of(const number_table *table, series taps, size_t index)
{
    return table->lines[(taps.first + index * taps.stride) / table->columns].number;
}

/* Gives the first element that does not rise by the mean step, or 0. */
static size_t find_uneven_step(const number_table *table, series axis)
{
    const double step =
        (*element(table, axis, axis.count - 1) - *element(table, axis, 0)) / (double)(axis.count - 1);
    for (size_t i = 1; i < axis.count; i++)
        if (!(fabs(*element(table, axis, i) - *element(table, axis, i - 1) - step) < STEP_TOLERANCE * step))
            return i;
    return 0;
}

static bool is_axis(const number_table *table, series axis)
{
    return axis.count > 2 && find_uneven_step(table, axis) == 0;
}

static bool is_zero(const number_table *table, series taps)
{
    for (size_t i = 0; i < taps.count; i++)
        if (*element(table, taps, i) != 0)
            return false;
    return true;
}

static bool names_taps(sheet_cell name)
{
    return name.length > 0 && starts_with_word(name.text, "h g p tap taps pulse amplitude coeff* value");
}

static bool names_axis(sheet_cell name)
{
    return name.length > 0 && starts_with_word(name.text, "t n k time index");
}

/* The last line above the rows with a name that is known, and one over each column. */
static const sheet_line *find_header(const number_table *table)
{
    const size_t positions = table->positions[table->columns - 1] + 1;
    for (size_t above = (size_t)(table->lines - table->page.lines); above > 0; above--) {
        const sheet_line *line = &table->page.lines[above - 1];
        size_t known = 0;
        for (size_t p = 0; p < line->count; p++)
            known += names_taps(line->cells[p]) || names_axis(line->cells[p]);
        if (known > 0 && count_numbers(line) == 0 &&
            (line->is_delimited ? line->count >= positions : line->count == positions))
            return line;
    }
    return NULL;
}

static pskh_status refuse_no_taps(const number_table *table)
{
    return REFUSE(
        PSKH_ERROR_FORMAT,
        "line %u: there are no taps, only an index or a time axis; if the taps do rise in equal steps, "
        "end them with a 0",
        table->lines->number);
}

/* Among several rows or columns, drops axes and zeros. Names decide between those that are left. */
static pskh_status choose_series(const number_table *table, series *taps)
{
    const series first_row = {0, 1, table->columns, {0}};
    const bool in_rows = table->columns > table->rows && (table->rows < 3 || is_axis(table, first_row));
    const sheet_line *header = in_rows ? NULL : find_header(table);
    size_t others = 0, named = 0;
    for (size_t i = 0; i < (in_rows ? table->rows : table->columns); i++) {
        series next = {i, table->columns, table->rows,
                       header ? cell_at(header, table->positions[i]) : (sheet_cell){0}};
        if (in_rows)
            next = (series){i * table->columns, 1, table->columns, *table->lines[i].cells};
        const size_t uneven = names_axis(next.name) ? find_uneven_step(table, next) : 0;
        if (uneven > 0)
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u: the index or time does not rise in equal steps; look for a lost row",
                          line_of(table, next, uneven));
        if (names_axis(next.name) || is_axis(table, next) || (others > 0 && is_zero(table, next)))
            continue;
        others++;
        named += names_taps(next.name);
        *taps = named == 0 || names_taps(next.name) ? next : *taps;
    }
    if (others == 0)
        return refuse_no_taps(table);
    if (others > 1 && named != 1)
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: %zu %s may be the taps; keep one, beside an index or a time axis if you like",
                      table->lines->number, others, in_rows ? "rows" : "columns");
    return named == 1 ? PSKH_OK : check_other_cells(table);
}

/* In a row of taps, a cell that is no number stands for a lost tap. */
static pskh_status check_row_is_whole(const number_table *table)
{
    const sheet_line *line = table->lines;
    for (size_t p = table->positions[0]; p < table->positions[table->columns - 1]; p++) {
        if (line->cells[p].kind == CELL_EMPTY)
            return REFUSE(PSKH_ERROR_FORMAT, "line %u has an empty cell where a tap should be", line->number);
        if (!is_number(line->cells[p]))
            return refuse_cell(line, line->cells[p]);
    }
    return PSKH_OK;
}

static pskh_status find_taps(const number_table *table, series *taps)
{
    if (table->doubt_count > 0)
        return refuse_doubt(table);
    TRY(check_commas(table));
    if (table->columns == 1 && first_row_states_size(table) &&
        value_at(table, 1, 0) != floor(value_at(table, 1, 0)))
        return REFUSE(
            PSKH_ERROR_FORMAT,
            "line %u: %zu may be a tap or the number of taps; give it a decimal point, or remove it",
            table->lines->number, table->rows - 1);
    if (!is_one_row(table))
        return choose_series(table, taps);
    *taps = (series){0, 1, table->rows * table->columns, {0}};
    TRY(check_row_is_whole(table));
    return is_axis(table, *taps) ? refuse_no_taps(table) : check_other_cells(table);
}

/* An inverse FFT leaves imaginary parts, too small for the library's floats to hold beside the peak. */
static pskh_status check_taps_are_real(const number_table *table, series taps)
{
    double peak = 0;
    for (size_t i = 0; i < taps.count; i++)
        peak = fmax(peak, fabs(*element(table, taps, i)));
    for (size_t i = 0; i < taps.count && table->parts == 2; i++)
        if (fabs(element(table, taps, i)[1]) > FLT_EPSILON * peak)
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u has an imaginary part; the taps of a pulse must be real",
                          line_of(table, taps, i));
    return PSKH_OK;
}

static pskh_status read_taps(number_table *table, double *taps, size_t capacity, size_t *count)
{
    REQUIRE_POINTER(count);
    series found = {0};
    TRY(find_table(table));
    TRY(find_taps(table, &found));
    TRY(check_taps_are_real(table, found));
    if (taps)
        TRY(check_capacity(capacity, found.count, "taps"));
    for (size_t i = 0; taps && i < found.count; i++)
        taps[i] = *element(table, found, i);
    *count = found.count;
    return PSKH_OK;
}

pskh_status pskh_taps_load(const char *path, double *taps, size_t capacity, size_t *count)
{
    number_table table;
    TRY(open_file(&table, path));
    return close_table(&table, read_taps(&table, taps, capacity, count));
}

pskh_status pskh_taps_parse(const char *text, size_t size, double *taps, size_t capacity, size_t *count)
{
    number_table table;
    TRY(open_bytes(&table, text, size));
    return close_table(&table, read_taps(&table, taps, capacity, count));
}
