/* What the columns of a data sheet or of a network analyser's export mean. A column that is taken for another
 * gives an amplifier that works just as well, so any doubt is a reason to refuse the file. */
#include <pskh/file.h>

#include "core/memory.h"
#include "core/text.h"
#include "table/checks.h"
#include "table/header.h"
#include "table/numbers.h"

#include <math.h>

typedef enum quantity {
    PHASE,
    EFFICIENCY,
    UNUSED,
    GAIN,
    OUTPUT,
    INPUT,
    RESPONSE, /* the gain or the output level */
    LEVEL,    /* that of the input in a table of gains, and otherwise of the output */
    UNUSED_UNIT,
    QUANTITIES
} quantity;

#define PHASE_NAMES "phase* angle ang arg phi pm ampm "
#define EFFICIENCY_NAMES "eff* pae eta de "
#define UNUSED_NAMES "freq* current id idd icc ids idc pdc vdd temp* time index step no point* "
#define GAIN_NAMES "gain* s21 mag* "
#define OUTPUT_NAMES "pout* po vout* out output* obo "
#define INPUT_NAMES "pin pindbm pi vin input* drive ibo "
#define BACKOFF_NAMES "backoff* back "

/* The first that a label has decides, so "output phase" is a phase and "gain in dB" a gain. */
static const char *const names[QUANTITIES] = {PHASE_NAMES "deg* rad radian*",
                                              EFFICIENCY_NAMES "percent",
                                              UNUSED_NAMES,
                                              GAIN_NAMES "g",
                                              OUTPUT_NAMES "delivered",
                                              INPUT_NAMES "source",
                                              "am amam",
                                              BACKOFF_NAMES "power level p in amplitude",
                                              "hz khz mhz ghz ma"};
static const char all_names[] =
    PHASE_NAMES EFFICIENCY_NAMES UNUSED_NAMES GAIN_NAMES OUTPUT_NAMES INPUT_NAMES BACKOFF_NAMES "am amam";

/* Levels without a unit that lie so close are more likely amplitudes than decibels. */
static const double narrowest_range_db = 3;

typedef struct reading {
    const number_table *table;
    column_labels header;
    size_t columns[QUANTITIES]; /* from 1; 0 if there is none */
} reading;

static pskh_status name_columns(reading *self, const sheet_line *header, pskh_table_kind kind)
{
    const sheet_cell *unknown = NULL;
    for (size_t column = 0; column < self->table->columns; column++) {
        const sheet_cell *name = &self->header.labels[column].name;
        quantity found = 0;
        while (found < QUANTITIES && !label_has(self->header.labels[column], names[found]))
            found++;
        if (found == QUANTITIES) {
            unknown = name->length > 0 ? name : unknown;
            continue;
        }
        found = found != LEVEL ? found : kind == PSKH_TABLE_GAIN ? INPUT : OUTPUT;
        const bool matters = found != UNUSED && found != UNUSED_UNIT &&
                             found != (kind == PSKH_TABLE_GAIN ? EFFICIENCY : PHASE);
        if (self->columns[found] && matters)
            return REFUSE(PSKH_ERROR_FORMAT,
                          "line %u: \"%s\" and \"%s\" seem to hold the same; keep one of them",
                          header->number, text_excerpt(name->text, name->length).text,
                          text_excerpt(self->header.labels[self->columns[found] - 1].name.text,
                                       self->header.labels[self->columns[found] - 1].name.length)
                              .text);
        self->columns[found] = column + 1;
    }
    if (unknown && kind == PSKH_TABLE_GAIN && !self->columns[PHASE])
        return REFUSE(PSKH_ERROR_FORMAT,
                      "line %u: what \"%s\" holds is unknown; call it Pin, Pout, gain or phase, or remove it",
                      header->number, text_excerpt(unknown->text, unknown->length).text);
    return PSKH_OK;
}

static pskh_status find_columns(reading *self, pskh_table_kind kind)
{
    const number_table *table = self->table;
    const bool has_gains = kind == PSKH_TABLE_GAIN;
    const char *wanted = has_gains ? "Pin, gain or Pout, and phase" : "Pout or backoff, and efficiency";
    TRY(find_labels(&self->header, table, all_names));
    const sheet_line *header = self->header.line;
    if (table->parts == 2)
        return REFUSE(PSKH_ERROR_FORMAT, "the table has complex numbers; it needs the columns %s", wanted);
    if (header) {
        TRY(name_columns(self, header, kind));
    } else if (table->columns == 2 || (has_gains && table->columns == 3)) {
        TRY(check_other_cells(table));
        self->columns[has_gains ? INPUT : OUTPUT] = 1;
        self->columns[has_gains ? RESPONSE : EFFICIENCY] = 2;
        self->columns[PHASE] = table->columns == 3 ? 3 : 0;
    }
    const size_t *columns = self->columns;
    const int known = !!columns[INPUT] + !!columns[OUTPUT] + (columns[GAIN] || columns[RESPONSE]);
    if (has_gains ? known >= 2 : columns[EFFICIENCY] && (columns[OUTPUT] || known >= 2))
        return PSKH_OK;
    TRY(check_other_cells(table));
    return REFUSE(PSKH_ERROR_FORMAT, "line %u: the table has %zu column%s; it needs a header that names %s",
                  (header ? header : table->lines)->number, table->columns, table->columns == 1 ? "" : "s",
                  wanted);
}

/* In dB or degrees. It is 0 without such a column, and not finite for a power of 0 or less. */
static double value_of(const reading *self, quantity wanted, size_t row)
{
    if (!self->columns[wanted])
        return 0;
    const column_label label = self->header.labels[self->columns[wanted] - 1];
    const double value = value_at(self->table, row, self->columns[wanted] - 1);
    if (wanted == PHASE || wanted == EFFICIENCY)
        return label_has(label, "rad radian*") ? value * 180 / M_PI : value;
    if (label_has(label, BACKOFF_NAMES "obo ibo"))
        return -fabs(value);
    if (label_has(label, "db*"))
        return value;
    if (label_has(label, "w mw kw watt*"))
        return 10 * log10(value);
    return label_has(label, "v mv vrms vpp vin vout* volt* lin linear") ? 20 * log10(value) : value;
}

/* Small signals have a steady gain, and an output that rises with them. */
static void settle_response(reading *self)
{
    size_t lowest = 0, count = 0;
    double highest_db = -INFINITY, rise_db = 0, run_db = 0;
    for (size_t row = 0; row < self->table->rows; row++) {
        lowest = value_of(self, INPUT, row) < value_of(self, INPUT, lowest) ? row : lowest;
        highest_db = fmax(highest_db, value_of(self, INPUT, row));
    }
    for (size_t row = 0; row < self->table->rows; row++) {
        const double above_db = value_of(self, INPUT, row) - value_of(self, INPUT, lowest);
        if (above_db > 0 && (2 * above_db <= highest_db - value_of(self, INPUT, lowest) || count++ == 0)) {
            run_db += above_db;
            rise_db += value_of(self, RESPONSE, row) - value_of(self, RESPONSE, lowest);
        }
    }
    size_t *column = &self->columns[rise_db > 0.3 * run_db ? OUTPUT : GAIN];
    *column = *column ? *column : self->columns[RESPONSE];
}

static pskh_status check_levels(const reading *self, quantity level)
{
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t row = 0; row < self->table->rows; row++) {
        if (!isfinite(value_of(self, INPUT, row) + value_of(self, OUTPUT, row) + value_of(self, GAIN, row) +
                      value_of(self, RESPONSE, row)))
            return REFUSE(PSKH_ERROR_FORMAT, "line %u has a power or an amplitude of 0 or less; remove it",
                          self->table->lines[row].number);
        lowest = fmin(lowest, value_of(self, level, row));
        highest = fmax(highest, value_of(self, level, row));
    }
    if (highest - lowest >= narrowest_range_db ||
        label_has(self->header.labels[self->columns[level] - 1], "db*"))
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_FORMAT,
                  "the levels only go from %g to %g; give their unit in a header: dBm, W or V", lowest,
                  highest);
}

/* Appends to the caller's buffer, as far as there is one. */
typedef struct number_list {
    double *numbers;
    size_t capacity, count;
} number_list;

static void append(number_list *list, double number)
{
    if (list->numbers && list->count < list->capacity)
        list->numbers[list->count] = number;
    list->count++;
}

static pskh_status read_levels(const number_table *table, pskh_table_kind kind, number_list *list)
{
    reading self = {.table = table};
    TRY(find_columns(&self, kind));
    const size_t *columns = self.columns;
    TRY(check_levels(&self, columns[INPUT] ? INPUT : OUTPUT));
    if (columns[RESPONSE])
        settle_response(&self);
    double last_db = NAN;
    for (size_t row = 0; row < table->rows; row++) {
        const double input_db = value_of(&self, INPUT, row), gain_db = value_of(&self, GAIN, row);
        const double output_db = columns[OUTPUT] ? value_of(&self, OUTPUT, row) : input_db + gain_db;
        if (kind == PSKH_TABLE_GAIN) {
            append(list, columns[INPUT] ? input_db : output_db - gain_db);
            append(list, columns[GAIN] ? gain_db : output_db - input_db);
            append(list, value_of(&self, PHASE, row));
        } else if (!(columns[INPUT] &&
                     fabs(output_db - last_db) < 1e-3)) { /* a sweep may go on in saturation */
            append(list, last_db = output_db);
            append(list, value_of(&self, EFFICIENCY, row));
        }
    }
    return PSKH_OK;
}

static bool counts_rows(const number_table *table)
{
    for (size_t row = 1; row < table->rows; row++)
        if (value_at(table, row, 0) != value_at(table, row - 1, 0) + 1)
            return false;
    return table->rows > 2;
}

static pskh_status read_complex(const number_table *table, number_list *list)
{
    column_labels header;
    TRY(find_labels(&header, table, "i q re real* im imag* mag* abs amplitude phase* angle time index"));
    const column_label *labels = header.labels;
    const bool is_list = table->parts == 2 && is_one_row(table);
    const size_t width = table->parts == 2 ? 1 : size_min(table->columns, 2);
    const size_t first = table->columns == width + 1 && !is_list &&
                         (counts_rows(table) || label_has(labels[0], "t time index"));
    if (!is_list && table->columns != first + width)
        return REFUSE(
            PSKH_ERROR_FORMAT,
            "line %u: the table has %zu columns; it must have one of complex numbers, or two for I and Q",
            table->lines->number, table->columns);
    if (width == 2 && label_has(labels[first + 1], PHASE_NAMES "deg* rad"))
        return REFUSE(PSKH_ERROR_FORMAT, "the table has magnitudes and phases; give I and Q instead");
    TRY(check_other_cells(table));
    const size_t swap = width == 2 && label_has(labels[first], "q im imag*");
    for (size_t i = 0; is_list && i < 2 * table->rows * table->columns; i++)
        append(list, table->values[i]);
    for (size_t row = 0; !is_list && row < table->rows; row++) {
        const double *pair = table->values + (row * table->columns + first) * table->parts;
        append(list, pair[swap]);
        append(list, width * table->parts == 2 ? pair[1 - swap] : 0);
    }
    return PSKH_OK;
}

/* A spreadsheet writes an efficiency as "45.5%", and its unit makes no difference. */
static void take_percentages(const sheet *page)
{
    for (sheet_cell *cell = page->cells; cell < page->cells + page->cell_count; cell++) {
        number_part parts[2];
        if (cell->kind == CELL_DAMAGED && cell->text[cell->length - 1] == '%' &&
            find_number(cell->text, page->dialect.decimal_mark, parts) == cell->text + cell->length - 1 &&
            !parts[1].text)
            cell->kind = CELL_REAL;
    }
}

static pskh_status read_rows(number_table *table, pskh_table_kind kind, double *rows, size_t capacity,
                             size_t *count)
{
    REQUIRE_POINTER(count);
    TRY(check_integer("kind", (uint32_t)kind, PSKH_TABLE_GAIN, PSKH_TABLE_COMPLEX));
    if (kind == PSKH_TABLE_EFFICIENCY && table->page.cells)
        take_percentages(&table->page);
    TRY(find_table(table));
    if (table->doubt_count > 0)
        return refuse_doubt(table);
    TRY(check_commas(table));
    number_list list = {.capacity = capacity};
    list.numbers = rows;
    TRY(kind == PSKH_TABLE_COMPLEX ? read_complex(table, &list) : read_levels(table, kind, &list));
    if (rows)
        TRY(check_capacity(capacity, list.count, "numbers"));
    *count = list.count;
    return PSKH_OK;
}

pskh_status pskh_table_load(const char *path, pskh_table_kind kind, double *rows, size_t capacity,
                            size_t *count)
{
    number_table table;
    TRY(open_file(&table, path));
    return close_table(&table, read_rows(&table, kind, rows, capacity, count));
}

pskh_status pskh_table_parse(const char *text, size_t size, pskh_table_kind kind, double *rows,
                             size_t capacity, size_t *count)
{
    number_table table;
    TRY(open_bytes(&table, text, size));
    return close_table(&table, read_rows(&table, kind, rows, capacity, count));
}
